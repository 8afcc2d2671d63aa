"""One page of a long table, searched and sorted in exact numbers."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.report.content.columns import Column, ReportTable
from matchcore.report.display_tables import DisplayTable
from matchcore.report.page.listings import FIRST_ROWS, shown_table
from matchcore.web.choices import Choices

_ACCENTS = re.compile("[\u0300-\u036f]")
_ON_ORDER = re.compile(r"[^.]* come first[^.]*\.")
_DIGITS = re.compile(r"([0-9]+)")


class TablePage(NamedTuple):
    key: str  # KEY:find, KEY:sort and KEY:page are its choices
    exact: ReportTable
    shown: DisplayTable
    number: int
    pages: int
    first: int  # of its rows among the `found`, from 0
    found: int


@dataclass(frozen=True)
class PagedTable:
    """`rows` makes just the rows that are asked for. Only a search or a sort needs them all."""

    rows: Callable[[Index], ReportTable]
    order: Index

    def page(self, choices: Choices, key: str) -> TablePage:
        wanted, heading = _searchable(choices[f"{key}:find"]).strip(), choices[f"{key}:sort"]
        places = np.arange(len(self.order))
        if heading and (column := next((each for each in self._whole if each.heading == heading[1:]), None)):
            places = _sorted(column, descending=heading[0] == "-")
        if wanted:
            found = [place for place in places.tolist() if wanted in self._texts[place]]
            found.sort(key=lambda place: not self._texts[place].startswith(wanted + "\n"))  # the very name first
            places = np.array(found, dtype=np.int64)
        pages, asked = max(1, -(-len(places) // FIRST_ROWS)), choices[f"{key}:page"]
        number = min(max(int(asked), 1), pages) if re.fullmatch(r"[0-9]{1,12}", asked) else 1
        first = (number - 1) * FIRST_ROWS
        table = self.rows(self.order[places[first : first + FIRST_ROWS]])
        table = table._replace(about=_ON_ORDER.sub("", table.about)) if heading else table
        return TablePage(key, table, shown_table(table), number, pages, first, len(places))

    @cached_property
    def _whole(self) -> Sequence[Column]:
        return self.rows(self.order).columns

    @cached_property
    def _texts(self) -> list[str]:
        rows = zip(*(column.cells for column in self._whole if column.kind == "words"), strict=True)
        return [_searchable("\n".join(row) + "\n") for row in rows]


def paged(whole: ReportTable) -> PagedTable:
    """For a table that is already made."""

    def cells(column: Column, rows: Index) -> Any:
        every = column.cells
        return every.take(rows) if isinstance(every, Vector) else [every[row] for row in rows.tolist()]

    def rows_of(rows: Index) -> ReportTable:
        return whole._replace(columns=[replace(each, cells=cells(each, rows)) for each in whole.columns])

    return PagedTable(rows_of, np.arange(whole.length))


def _searchable(words: str) -> str:
    """Without case and accents, so that "zurich" finds "Zürich"."""
    return (words if words.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFD", words))).casefold()


def _sorted(column: Column, descending: bool) -> Index:
    """Empty cells stay at the end, and the digits in a name count as a number."""
    cells = column.cells
    if isinstance(cells, Vector):
        return np.argsort(-cells.numerators if descending else cells.numerators, kind="stable")
    keys: Sequence[Any] = cells
    if column.kind == "words":
        keys = [_DIGITS.sub(lambda digits: digits[0].zfill(20), _searchable(cell)) for cell in cells]
    filled = sorted((row for row, key in enumerate(keys) if key is not None), key=keys.__getitem__, reverse=descending)
    return np.array([*filled, *(row for row, key in enumerate(keys) if key is None)], dtype=np.int64)
