"""A table's cells, from text or from a workbook alike, and the rows of it that hold data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.columns import ColumnSample, columns_under
from matchcore.io.draft import Request, locator
from matchcore.io.headings import known_ends
from matchcore.io.numerals import Amounts
from matchcore.io.output import plain_cell
from matchcore.io.spelling import UNSAVED, is_number, read_spelled
from matchcore.kernel.text import MARKED, OTHER, Mask, TextGrid, Texts
from matchcore.market import Locate
from matchcore.market.currencies import may_be_same

COMMENT_MARKS = "#%/"
_SEARCHED_COLUMNS = 30
_PLAINLY_COMMENT = re.compile(r"(#+|%+|//+)(\s|$)")
_RULE = re.compile(r"[-=:+_|─═\s]*|```\w*")


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    grid: TextGrid
    separator: str | None  # None in a workbook
    typed: Mask | None = None  # which of a workbook's cells are true numbers
    repeated: Mask | None = None  # which of a workbook's cells only repeat a merged cell above
    headed: bool = False  # whether the format itself makes the first row the headings, and all others data
    signs: NDArray[np.object_] | None = None  # the currency sign, or "", in the format of each of a workbook's cells

    @property
    def unit(self) -> str:
        return "line" if self.separator else "row"

    def line(self, row: int) -> str:
        return f"{self.unit} {self.grid.lines[row]}"

    def place(self, row: int) -> str:
        return f"{self.name}, {self.line(row)}"

    def gap_after(self, row: int) -> bool:
        """Whether an empty line follows the row."""
        return row + 1 < len(self.grid) and bool(self.grid.lines[row + 1] > self.grid.lines[row] + 1)

    def locator(self, rows: Index) -> Locate:
        lines = self.grid.lines
        return locator(self.name, self.unit, lambda entry: lines[rows[entry]])

    def places(self, rows: Index, column: int) -> Index:
        """Where among the grid's cells these rows have this column."""
        places = self.grid.places(rows, column)
        return np.arange(places.start, places.stop, places.step) if isinstance(places, slice) else places

    def numbers(self, places: Index | slice, locate: Locate, what: str, request: Request) -> Amounts:
        typed, cells = None if self.typed is None else self.typed[places], self.grid.cells.take(places)
        self.refuse_unsaved(cells)
        if self.repeated is not None and self.repeated[places].any():
            raise InputError(
                f"{locate([int(self.repeated[places].argmax())])}: the {what} is merged with the one above. "
                "Unmerge the cells, and give each row its own."
            )
        written = read_spelled(cells, typed, locate, what, request, self.separator == ";")
        return written if self.signs is None else _as_formatted(written, self.signs[places].tolist(), locate, request)

    def refuse_unsaved(self, cells: Texts) -> None:
        """A formula with no saved value does no harm until its cell is needed."""
        for cell in cells.take(cells.begin_with(b"#")).tolist() if self.separator is None else ():
            if cell.startswith(UNSAVED):
                raise InputError(
                    f"{self.name}, cell {cell.removeprefix(UNSAVED)}: the formula has no saved value. "
                    "Open the workbook in a spreadsheet, recalculate it, and save it."
                )

    def refuse_wide_rows(self, body: Index, headings: Sequence[str] | None) -> None:
        """A separator inside a name or number leaves a row longer than its header."""
        if headings is not None and self.separator and len(wide := body[self.grid.widths[body] > len(headings)]):
            raise InputError(
                f"{self.place(wide[0])} has more cells than the header's {len(headings)}. Give each column a heading, "
                "and put a name or number that holds the separator in double quotes."
            )

    def names(self, cells: list[str]) -> list[str]:
        """The cells without the apostrophes that keep a text file's names from being run as formulas."""
        return list(map(plain_cell, cells)) if self.separator and "'" in "".join(cells) else cells

    def columns(self, rows: Index, headings: Sequence[str] | None, most: int = 1000) -> list[ColumnSample]:
        """The columns, each with cells from the first rows, from rows throughout, and from the widest."""
        widths = self.grid.widths[rows]
        picks = np.concatenate((rows[:30], rows[:: len(rows) // 30 + 1], rows[[widths.argmax()]]))
        sample = [self.grid.row(row, most) for row in sorted(set(picks.tolist()))]
        count = min(most, int(widths.max()) if headings is None else len(headings))
        samples = []
        for at in range(count):
            cells = [row[at] for row in sample if at < len(row) and row[at]]
            if not cells and at < _SEARCHED_COLUMNS:  # an empty sample must mean an empty column
                whole = self.grid.column(rows, at)
                cells = whole.take(np.flatnonzero(~whole.empty())[:30]).tolist()
            samples.append(cells)
        return columns_under(headings, samples)

    def note_left_out(self, rows: Sequence[int], thing: str, request: Request) -> None:
        if len(rows) == 1:
            request.note(f"{thing} in {self.line(rows[0])} left out")
        elif rows:
            request.note_count(len(rows), thing, f"left out, from {self.line(rows[0])}")


def headed_sheet(
    name: str, buffers: Sequence[NDArray[np.uint8]], spans: NDArray[np.uint64], numeric: Sequence[bool]
) -> Sheet:
    """From the span of each cell in the joined buffers, with the headings as row 0. `numeric` marks whole columns."""
    filled, count = spans >= 1 << 32, len(numeric)
    widths = np.where(filled.any(axis=1), count - filled[:, ::-1].argmax(axis=1), 0)
    written = np.arange(count) < widths[:, None]
    rows = np.flatnonzero(widths)
    cells = Texts(np.concatenate([*buffers, np.zeros(1, dtype=np.uint8)]), np.append(spans[written], np.uint64(0)))
    firsts = np.append(0, np.cumsum(widths[rows]))
    grid = TextGrid(cells, firsts, np.full(len(rows), count), rows, np.zeros(len(rows), dtype=np.uint8))
    typed = np.broadcast_to(numeric, spans.shape)[written]
    return Sheet(name, grid, None, np.append(typed, False), headed=True)


def _as_formatted(written: Amounts, signs: list[str], locate: Locate, request: Request) -> Amounts:
    """A format is easily copied by mistake, so formats that disagree only cost the amounts their sign."""
    shown = list(filter(None, dict.fromkeys(signs)))
    first = written.currency or next(iter(shown), "")
    if odd := next((sign for sign in shown if not may_be_same(first, sign)), None):
        request.warn(
            f"{locate([signs.index(odd)])} is formatted in {odd}, and other amounts are in {first}. "
            "All are read as they stand. If the currencies do differ, convert them to one."
        )
        return Amounts(written.values)
    return Amounts(written.values, first or None)


def content_rows(sheet: Sheet, request: Request) -> Index:
    """The rows other than comments and ruled lines."""
    marked = (sheet.grid.flags & MARKED).astype(np.bool_)
    kept = ~marked
    if marked.any():
        kept[_marked_data(sheet, np.flatnonzero(marked), np.flatnonzero(kept))] = True
        sheet.note_left_out(np.flatnonzero(~kept).tolist(), "comment", request)
    kept[ruled_rows(sheet.grid)] = False
    if not kept.any():
        raise InputError(f"{sheet.name} is empty. List one pair a row, like Lyon,Nice,120.")
    return np.flatnonzero(kept)


def ruled_rows(grid: TextGrid) -> list[int]:
    """Rows such as ---,---,---, which only set others apart."""
    lasts = grid.cells.take(grid.firsts[1:] - 1)
    rows = np.flatnonzero(lasts.begin_with(b"-=:+_`\xe2"))
    rows = rows[lasts.take(rows).ratios().forms == OTHER]
    return [row for row in rows.tolist() if len(line := "".join(grid.row(row))) > 2 and _RULE.fullmatch(line)]


def _marked_data(sheet: Sheet, marked: Index, plain: Index) -> list[int]:
    """The rows that begin with a name such as #1, and so only look like comments."""
    grid = sheet.grid
    sample = [grid.row(row, 64) for row in plain[-50:].tolist()]
    weighted = any(is_number(cell) for row in sample for cell in row[1:])
    widths = set(map(len, sample))
    rows, paths = [], []
    for row in marked.tolist():
        cells = grid.row(row, 64)
        if cells[0].startswith("/") and not cells[0].startswith("//"):
            paths.append(row)
        elif len(cells) < 2 or _PLAINLY_COMMENT.match(cells[0]) or known_ends(cells):
            continue
        elif sheet.separator != " " or len(cells) in widths or not widths:
            rows += [row] * (not weighted or any(map(is_number, cells[1:])))
    only_header = len(plain) == 0 or (len(plain) == 1 and not weighted)
    if rows and not only_header:
        mark = grid.row(rows[0], 1)[0][0].encode()
        elsewhere = grid.cells.begin_with(mark)
        elsewhere[grid.firsts[marked]] = False
        if not elsewhere.any():
            raise InputError(
                f"{sheet.place(rows[0])} could be a comment, or begin with the name {grid.row(rows[0], 1)[0]!r}. "
                f"For a comment put a space after the {mark.decode()}; for a name put it in double quotes."
            )
    return rows + paths
