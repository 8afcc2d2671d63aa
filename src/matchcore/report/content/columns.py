"""A report's tables, in exact numbers. The page and the workbook each lay them out in their own way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from matchcore.exact import Vector
from matchcore.report.amounts import places_for, with_cents

Kind = Literal["words", "amount", "quantity", "count", "share"]


@dataclass(frozen=True)
class Column:
    """A cell that is None stays empty."""

    heading: str
    cells: Sequence[Any] | Vector
    kind: Kind = "words"
    places: int = 0  # of an amount or a quantity
    summed: bool = False  # whether its total means something


class ReportTable(NamedTuple):
    title: str
    columns: Sequence[Column]
    length: int  # of the whole table, of which the columns may hold only the first rows
    about: str = ""


@dataclass(frozen=True)
class Fact:
    """One figure, and what it means."""

    meaning: str
    figure: Fraction | int | str  # an amount or a share, a count, or a word
    total_of: str = ""  # the heading of the column that adds up to it
    words: str = ""
    is_share: bool = False

    @property
    def kind(self) -> Kind:
        if isinstance(self.figure, Fraction):
            return "share" if self.is_share else "amount"
        return "words" if isinstance(self.figure, str) else "count"


def amounts(heading: str, cells: Sequence[Fraction | None] | Vector, *, summed: bool = True) -> Column:
    return Column(heading, cells, "amount", with_cents(_places(cells)), summed)


def quantities(heading: str, cells: Vector) -> Column:
    """Amounts of what is traded, which carry no currency sign."""
    return Column(heading, cells, "quantity", _places(cells), summed=True)


def _places(cells: Sequence[Fraction | None] | Vector) -> int:
    if isinstance(cells, Vector):  # these two decide, which spares a long column its fractions
        return places_for([Fraction(1, cells.reduced().denominator), cells.magnitude()])
    return places_for(cell for cell in cells if cell is not None)


def evened(columns: Iterable[Column], least: int, apart: Sequence[str] = ()) -> list[Column]:
    """With as many places in all amounts, and at least `least`. Columns that are `apart` may have more."""
    listed = list(columns)
    shared = max([with_cents(least), *(column.places for column in listed if column.heading not in apart)])
    return [replace(each, places=max(each.places, shared)) if each.kind == "amount" else each for each in listed]
