"""Tables as pages and notebooks show them: numbers in even columns, with their exact values and their exact order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from matchcore.exact import text
from matchcore.report.amounts import fixed, places_for
from matchcore.report.plain import harmless
from matchcore.results import Table


class Cell(NamedTuple):
    words: str
    rank: int | None = None  # of a number in its column. A browser's floats could not order exact numbers.
    exactly: str = ""  # where `words` is rounded


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[Cell]
    numeric: bool = False


@dataclass(frozen=True)
class Grid:
    """The first rows of a table that has `length` rows."""

    title: str
    columns: Sequence[Column]
    length: int
    about: str = ""

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def words(heading: str, entries: Iterable[object]) -> Column:
    return Column(heading, [Cell(harmless(_spelled(entry))) for entry in entries])


def numbers(heading: str, entries: Iterable[Fraction | int | None], places: int | None = None) -> Column:
    amounts = [None if entry is None else Fraction(entry) for entry in entries]
    distinct = sorted({amount for amount in amounts if amount is not None})
    places = places_for(distinct) if places is None else places
    cells: dict[Fraction | None, Cell] = {None: Cell("")}
    for rank, amount in enumerate(distinct):
        shown = fixed(amount, places)
        cells[amount] = Cell(shown, rank, text(amount) if "≈" in shown else "")
    return Column(heading, [cells[amount] for amount in amounts], numeric=True)


def grid_of(table: Table, most_rows: int) -> Grid:
    """One of a result's own tables."""
    columns = []
    for heading, content in table.columns.items():
        entries: list[Any] = list(islice(content, most_rows))
        kinds = set(map(type, entries)) - {type(None)}
        exact = heading not in table.labels and kinds and kinds <= {int, Fraction}
        columns.append((numbers if exact else words)(title_of(heading), entries))
    return Grid(title_of(table.name), columns, len(table))


def title_of(identifier: str) -> str:
    spaced = harmless(identifier.replace("_", " "))
    return spaced[:1].upper() + spaced[1:]


def _spelled(entry: object) -> str:
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    return "" if entry is None else text(entry) if isinstance(entry, Fraction) else str(entry)
