"""A number for each player: capacities, payoffs or the coefficients of an objective."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from matchcore.assemble import MAX_CAPACITY, Locate
from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.game import Game
from matchcore.io.draft import Request, folded, single, stored_capacities
from matchcore.io.headings import Column, key_of, names_player, names_total
from matchcore.io.limits import within_memory
from matchcore.io.numerals import Place, exact_vector
from matchcore.io.output import PathLike
from matchcore.io.safe_json import parse_json
from matchcore.io.source import Source, load
from matchcore.io.spelling import is_number
from matchcore.io.tables.delimited import delimited_sheet
from matchcore.io.tables.header import HEAD_ROWS
from matchcore.io.tables.sheet import Sheet, ruled_rows
from matchcore.kernel.text import MARKED

_MISTAKEN_FOR = {"capacity": "payoff", "payoff": "capacity"}


def read_numbers(
    path: PathLike,
    game: Game,
    what: str,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    notes: list[str] | None = None,
) -> dict[str, Fraction]:
    """The numbers by name, from a table of player,number, a JSON object or a saved result.

    `what` is "payoff", "capacity" or the like, and picks among several columns. Players may be left out.
    """
    request = Request(decimal=decimal, encoding=encoding, sheet=sheet, notes=[] if notes is None else notes)
    return numbers_by_name(path, game.names, what, request)


def numbers_by_name(path: PathLike, names: Sequence[str], what: str, request: Request) -> dict[str, Fraction]:
    own = Request(decimal=request.decimal, encoding=request.encoding, sheet=request.sheet)
    with within_memory(str(path)):
        source, roll = load(path), _Roll(names)
        if source.is_workbook:
            numbers = _from_workbook(source, roll, what, own)
        elif (content := source.utf8(own.encoding, own.notes)).lstrip().startswith(b"{"):
            numbers = _from_json(replace(source, content=content), roll, what, own)
        else:
            numbers = _from_sheet(delimited_sheet(source, content, own), roll, what, own)
    if own.notes:
        request.notes.append(f"{source.name}: {', '.join(own.notes)}")
    return numbers


class _Roll:
    """The game's names, looked up exactly or else regardless of case and spacing."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = set(names)
        self._loose: dict[str, str] | None = None

    def find(self, cell: str) -> str | None:
        if cell in self.names:
            return cell
        if self._loose is None:
            keys = {name: folded(name) for name in self.names}
            counts = Counter(keys.values())
            self._loose = {key: name for name, key in keys.items() if counts[key] == 1}
        return self._loose.get(folded(cell))


def _from_json(source: Source, roll: _Roll, what: str, request: Request) -> dict[str, Fraction]:
    document = parse_json(source)
    if isinstance(document.get("game"), dict) and what != "payoff":
        raise InputError(f"{source.name} is a saved result, with no {what} in it. Give a table of player,{what}.")
    if isinstance(document.get("payoffs"), dict):
        document = document["payoffs"]
    elif isinstance(document.get("game"), dict):
        raise InputError(f"{source.name} is a result without payoffs. Give a table of player,payoff.")
    names = _players(list(document), roll, lambda _: source.name, request)
    _refuse_repeats(names, lambda _: source.name, what)
    return dict(zip(names, exact_vector(list(document.values()), source.name), strict=True))


def _from_workbook(source: Source, roll: _Roll, what: str, request: Request) -> dict[str, Fraction]:
    """The sheet that is named for `what`, or is asked for, or else the only one that can be read."""
    from matchcore.io.tables.workbook import Workbook

    book = Workbook(source, request)
    asked = None if request.sheet is None else book.page(request.sheet)
    pages = [page for page in book.tables() if _is_named_for(page.title, what)] or book.tables()
    if asked is not None and len(pages) > 1:
        pages = [asked, *(page for page in pages if page is not asked)]
    read, faults = [], []
    for page in pages:
        trial = replace(request, notes=[])
        try:
            read.append((page, _from_sheet(book.sheet(page, trial), roll, what, trial), trial.notes))
        except InputError as fault:
            faults.append(fault)
        if read and page is asked:
            break
    if not read:
        raise faults[0]
    read = [each for each in read if each[0].title == "players"] or read  # as in a saved result
    if len(read) > 1:
        raise book.ambiguous([page for page, _, _ in read])
    request.notes.extend(read[0][2])
    return read[0][1]


def _is_named_for(heading: str, what: str) -> bool:
    return key_of(heading) in (what, f"{what}s", f"{what[:-1]}ies")


def _from_sheet(sheet: Sheet, roll: _Roll, what: str, request: Request) -> dict[str, Fraction]:
    rows = _content_rows(sheet, roll)
    head = [sheet.names(sheet.grid.row(row, 100)) for row in rows[:HEAD_ROWS].tolist()]
    start = _first_data_row(head, what)
    if start is None:
        raise _nothing(sheet, what)
    headings = head[start - 1] if start and len(head[start - 1]) > 1 else None
    columns = sheet.columns(rows[start:], None, 100)
    if headings is not None:
        columns = [replace(each, heading=_cell(headings, each)) for each in columns]
    players = _player_column(columns, sheet, roll)
    for row, cells in zip(rows[:start].tolist(), head, strict=False):
        if _cell(cells, players) in roll.names and not (cells is headings and names_player(_cell(cells, players))):
            raise InputError(f"{sheet.place(row)}: the {what} is missing or no number. Correct it.")
    sheet.note_left_out(rows[: start - (headings is not None)].tolist(), "title", request)
    number = _number_column([each for each in columns if each is not players], sheet, what, request)
    body, cells = _without_totals(sheet, rows[start:], players, roll, request)
    place = single(sheet.locator(body))
    names = _players(cells, roll, place, request)
    _refuse_repeats(names, sheet.locator(body), what)
    numbers = sheet.numbers(sheet.grid.places(body, number.position), place, what, request)
    numerators = numbers.numerators.tolist()
    distinct = {numerator: Fraction(numerator, numbers.denominator) for numerator in set(numerators)}
    if what == "capacity" and not all(n.denominator == 1 and 0 <= n <= MAX_CAPACITY for n in distinct.values()):
        stored_capacities(names, numbers.texts(), place)  # refuses the bad one by its line
    return dict(zip(names, map(distinct.__getitem__, numerators), strict=True))


def _cell(cells: list[str], column: Column) -> str:
    return cells[column.position] if column.position < len(cells) else ""


def _nothing(sheet: Sheet, what: str) -> InputError:
    return InputError(f"{sheet.name} gives no {what}. List one player and its {what} a row, like Lyon,2.")


def _refuse_repeats(names: list[str], locate: Locate, what: str) -> None:
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        both = [at for at, name in enumerate(names) if name == twice][:2]
        raise InputError(f"{locate(both)}: {twice!r} is listed twice. Keep one {what} for each player.")


def _content_rows(sheet: Sheet, roll: _Roll) -> Index:
    """All but ruled lines and comments. A row that begins with a player's name is no comment."""
    grid = sheet.grid
    kept = np.ones(len(grid), dtype=np.bool_)
    kept[ruled_rows(grid)] = False
    for row in np.flatnonzero(grid.flags & MARKED).tolist():
        cells = grid.row(row, 2)
        is_meant = len(cells) > 1 and sheet.separator != " " and not cells[0].startswith(("# ", "% ", "// "))
        kept[row] = cells[0] in roll.names or is_meant
    return np.flatnonzero(kept)


def _first_data_row(head: list[list[str]], what: str) -> int | None:
    """The row below a usual header, or else the first with a number."""
    for at, (cells, below) in enumerate(pairwise(head)):
        usual = any(names_player(cell) or _is_named_for(cell, what) for cell in cells)
        if usual and len(cells) > 1 and not any(map(is_number, cells)) and any(map(is_number, below)):
            return at + 1
    for at, cells in enumerate(head):
        is_pandas_header = cells == ["", "0"]
        if len(cells) - cells.count("") > 1 and any(map(is_number, cells)) and not is_pandas_header:
            return at
    return None


def _player_column(columns: list[Column], sheet: Sheet, roll: _Roll) -> Column:
    """The column that is headed as players and names some, or else names some in words, or else comes first."""

    def likelihood(column: Column) -> tuple[bool, bool]:
        known = any(map(roll.names.__contains__ if column.numeric else roll.find, sheet.names(list(column.sample))))
        return known and names_player(column.heading or ""), known and not column.numeric

    filled = [column for column in columns if column.sample]
    headed = [column for column in filled if column.heading != "" or column.position]
    best = max(filled, key=likelihood)
    return best if any(likelihood(best)) else (headed if len(headed) > 1 else filled)[0]


def _number_column(columns: list[Column], sheet: Sheet, what: str, request: Request) -> Column:
    filled = [column for column in columns if column.sample]
    found = (
        [column for column in columns if _is_named_for(column.heading or "", what)]
        or [column for column in filled if column.numeric and not (column.bookkeeping and column.position == 0)]
        or filled[:1]
    )
    if not found:
        raise _nothing(sheet, what)
    overflow = [column for column in filled if column.position > found[0].position and column.heading == ""]
    if len(found) > 1 or (sheet.separator == "," and any(column.numeric for column in overflow)):
        listed = ", ".join(map(str, dict.fromkeys(map(str, (*found, *overflow)))))
        raise InputError(
            f"{sheet.name}: the {what} could be in {listed}. Head the right column {what!r}, "
            "and put a number with a comma in double quotes."
        )
    if (other := _MISTAKEN_FOR.get(what)) and _is_named_for(found[0].heading or "", other):
        raise InputError(
            f"{sheet.name} gives each player a {other}, where a {what} is needed. "
            f"Give the right file, or head the column {what!r}."
        )
    if len(filled) > 1:
        request.notes.append(f"{what} from {found[0]}")
    return found[0]


def _without_totals(
    sheet: Sheet, body: Index, players: Column, roll: _Roll, request: Request
) -> tuple[Index, list[str]]:
    cells = sheet.names(sheet.grid.column(body, players.position).tolist())
    unknown = [at for at, cell in enumerate(cells) if cell not in roll.names and not roll.find(cell)]
    totals = [at for at in unknown if any(map(names_total, sheet.grid.row(body[at], 100)))]
    remarks = [
        at
        for at in unknown[-3:]
        if at >= len(body) - 3 and at and sheet.grid.widths[body[at]] == 1 and " " in cells[at]
    ]
    sheet.note_left_out(body[totals].tolist(), "total", request)
    sheet.note_left_out(body[remarks].tolist(), "remark", request)
    dropped = {*totals, *remarks}
    return np.delete(body, list(dropped)), [cell for at, cell in enumerate(cells) if at not in dropped]


def _players(cells: list[str], roll: _Roll, place: Place, request: Request) -> list[str]:
    if roll.names.issuperset(cells):
        return cells
    names = []
    for at, cell in enumerate(cells):
        if (name := roll.find(cell)) is None:
            fault = f"the game has no player {cell!r}. Check the spelling" if cell else "the player is missing. Name it"
            raise InputError(f"{place(at)}: {fault}.")
        names.append(name)
    cell, name = next(pair for pair in zip(cells, names, strict=True) if pair[0] != pair[1])
    request.notes.append(f"{cell!r} taken as {name!r}")
    return names
