"""Tables as pages and notebooks show them: numbers in even columns, with their exact values and their exact order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from matchcore.exact import text
from matchcore.market import Game
from matchcore.report.amounts import fixed, places_for
from matchcore.report.currency import signed
from matchcore.report.plain import harmless
from matchcore.results import Table

# The columns of results' tables whose fractions are no amounts. With costs, a spread is a ratio.
_NO_AMOUNTS = ("share", "coefficient", "objective", "spread", "estimate_confidence")

_OF_TRADE = ("matching", "flows", "periods", "prices")  # tables in which an amount is a quantity, and no money


class DisplayCell(NamedTuple):
    words: str
    rank: int | None = None  # of a number in its column. A browser's floats could not order exact numbers.
    exactly: str = ""  # where `words` is rounded


@dataclass(frozen=True)
class DisplayColumn:
    heading: str
    cells: Sequence[DisplayCell]
    numeric: bool = False


@dataclass(frozen=True)
class DisplayTable:
    """The first rows of a table that has `length` rows."""

    title: str
    columns: Sequence[DisplayColumn]
    length: int
    about: str = ""

    @property
    def rows(self) -> list[tuple[DisplayCell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def words(heading: str, entries: Iterable[object]) -> DisplayColumn:
    return DisplayColumn(heading, [DisplayCell(harmless(_spelled(entry))) for entry in entries])


def numbers(heading: str, entries: Iterable[Fraction | int | None], places: int | None = None) -> DisplayColumn:
    amounts = [None if entry is None else Fraction(entry) for entry in entries]
    distinct = sorted({amount for amount in amounts if amount is not None})
    places = places_for(distinct) if places is None else places
    cells: dict[Fraction | None, DisplayCell] = {None: DisplayCell("")}
    for rank, amount in enumerate(distinct):
        shown = fixed(amount, places)
        cells[amount] = DisplayCell(shown, rank, text(amount) if "≈" in shown else "")
    return DisplayColumn(heading, [cells[amount] for amount in amounts], numeric=True)


def money(heading: str, entries: Iterable[Fraction | int | None], places: int | None = None) -> DisplayColumn:
    """`numbers`, with the sign of the current currency."""
    cells = [cell._replace(words=signed(cell.words)) for cell in numbers(heading, entries, places).cells]
    return DisplayColumn(heading, cells, numeric=True)


def display_of(table: Table, most_rows: int, game: Game) -> DisplayTable:
    """One of the own tables of a result on this game."""
    renamed = {} if game.supply is None or table.name == "contracts" else {"weight": "gain per unit"}
    columns, bare = [], _NO_AMOUNTS + ("amount", "quantity") * (table.name in _OF_TRADE)
    for heading, content in table.columns.items():
        entries: list[Any] = list(islice(content, most_rows))
        kinds = set(map(type, entries)) - {type(None)}
        if heading == "period" and not kinds:
            continue
        exact = heading not in table.labels and kinds and kinds <= {int, Fraction}
        has_amounts = Fraction in kinds and heading not in bare
        column = (money if has_amounts else numbers) if exact else words
        columns.append(column(title_of(renamed.get(heading, heading)), entries))
    name = table.name if game.supply is None else table.name.replace("matching", "pairs that trade")
    return DisplayTable(title_of(name), columns, len(table))


def title_of(identifier: str) -> str:
    spaced = harmless(identifier.replace("_", " "))
    return spaced[:1].upper() + spaced[1:]


def _spelled(entry: object) -> str:
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    return "" if entry is None else text(entry) if isinstance(entry, Fraction) else str(entry)
