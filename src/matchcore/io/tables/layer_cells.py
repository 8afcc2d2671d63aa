"""The cells of a table that hold owners, costs or quantities."""

from matchcore.exact import Index
from matchcore.io.draft import Request
from matchcore.io.statements import Statements
from matchcore.io.stating import stated_amounts, written_owners
from matchcore.io.tables.sheet import Sheet
from matchcore.market import Locate


def stated_in(sheet: Sheet, places: Index, what: str, players: Index, locate: Locate, request: Request) -> Statements:
    """What the cells at these places say of these players."""
    cells = sheet.grid.cells.take(places)
    sheet.refuse_unsaved(cells)
    if what != "owner":
        return stated_amounts(
            what, players, cells, locate, lambda at, where: sheet.numbers(places[at], where, what, request)
        )
    codes, names = cells.intern()
    return written_owners(players, codes, sheet.names(names), locate, request)
