"""From the values and marks of a workbook's sheet to the cells of a table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from matchcore.io.draft import Request
from matchcore.io.headings import names_amount, names_moment
from matchcore.io.spelling import UNSAVED, duration_text
from matchcore.io.tables.sheet import Sheet
from matchcore.io.tables.workbook_marks import Cell, SheetMarks, address
from matchcore.kernel.text import MARKED, PADDED, TextGrid, Texts
from matchcore.market import counted

# How ods leaves a duration of a day or more.
_ISO_DURATION = re.compile(r"(-?)PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


@dataclass(frozen=True)
class Tab:
    """One sheet as the workbook holds it. A time has a length in microseconds, and a text if it is a time of day."""

    title: str
    visible: bool
    first_row: int
    first_column: int
    rows: list[list[object]]
    may_have_times: bool

    @property
    def headings(self) -> list[str]:
        """The first row of more than one cell, if there is one."""
        return next((list(map(str, row)) for row in self.rows if len(row) - row.count("") > 1), [])


def sheet_of(tab: Tab, marks: SheetMarks, name: str, verbatim: bool, request: Request) -> Sheet:
    cells = _TabValues(tab, marks)
    cells.fill_merged(marks.merged)
    if tab.may_have_times:
        cells.read_times()
    sheet = _sheet(cells, name, verbatim, marks.signs)
    _note(marks, cells, sheet, request)
    return sheet


class _TabValues:
    """A tab's rows, which it changes in place, with a mark for each formula that has no value."""

    def __init__(self, tab: Tab, marks: SheetMarks) -> None:
        # Such formulas may lie outside the values, as a whole column of them does. One far outside is no part of it.
        height, width = len(tab.rows), len(tab.rows[0]) if tab.rows else 0
        near = [
            (row, column)
            for row, column in marks.unsaved
            if abs(column - tab.first_column) <= 2 * width + 20 and abs(row - tab.first_row) <= 2 * height + 20
        ]
        self.top = min([tab.first_row, *(row for row, _ in near)])
        self.left = min([tab.first_column, *(column for _, column in near)])
        self.width = max([tab.first_column + width, *(column + 1 for _, column in near)]) - self.left
        bottom = max([tab.first_row + height, *(row + 1 for row, _ in near)])
        before = tab.first_column - self.left
        self.filled: list[tuple[int, int]] = []  # the row and place of each cell that repeats a merged one
        self.rows = tab.rows
        if near:
            self.rows = [[""] * self.width for _ in range(self.top, bottom)]
            for at, cells in enumerate(tab.rows, tab.first_row - self.top):
                self.rows[at][before : before + width] = cells
        for row, column in near:
            self.rows[row - self.top][column - self.left] = UNSAVED + address((row, column))

    def fill_merged(self, merged: list[tuple[range, int]]) -> None:
        """A name that spans rows belongs to each, and a heading does not. An amount is refused where it is needed."""
        if not merged:
            return
        has_number = (
            at
            for at, row in enumerate(self.rows)
            if any(type(cell) is not str for cell in row) and len(row) - row.count("") >= min(3, self.width)
        )
        is_full = (at + 1 for at, row in enumerate(self.rows) if len(row) - row.count("") > 1)
        start = next(has_number, None)
        start = next(is_full, 0) if start is None else start
        reached = [0] * self.width  # merged cells cannot overlap, whatever a file claims
        for rows, column in sorted(merged, key=lambda each: each[0].start):
            top, at = rows.start - self.top, column - self.left
            if not (0 <= at < self.width and max(start, reached[at]) <= top < len(self.rows)):
                continue
            first, reached[at] = self.rows[top], rows.stop - self.top
            for line, row in enumerate(self.rows[top + 1 : rows.stop - self.top], rows.start + 1):
                if row[at] == "" != first[at] and row.count("") < len(row):
                    row[at] = first[at]
                    self.filled.append((line, at))

    def read_times(self) -> None:
        """Durations become seconds. So does a time of day that stands where a weight would, as a typed 1:30 is one."""
        are_durations = False  # of the column to the right
        timed = [at for at in range(self.width) if _has_times([row[at] for row in self.rows])]
        for at in reversed(timed):
            column = [row[at] for row in self.rows]
            heading = " ".join(cell for cell in column[:12] if isinstance(cell, str))
            has_numbers = any(type(cell) in (int, float) and cell for cell in column)
            is_meant = names_amount(heading) or not heading.strip() or {1, 2} <= set(timed)  # the last in a matrix
            is_placed = timed[0] > 0 and (at > 1 or (are_durations and 2 in timed)) and is_meant
            are_durations = (is_placed and not has_numbers and not names_moment(heading)) or any(
                (time := _time(cell)) and not time[1] for cell in column
            )
            for row in self.rows:
                if time := _time(row[at]):
                    row[at] = duration_text(time[0]) if are_durations else time[1]

    def holds(self, cell: Cell) -> bool:
        return 0 <= cell[0] - self.top < len(self.rows) and 0 <= cell[1] - self.left < self.width


def _has_times(column: list[object]) -> bool:
    return dict in set(map(type, column)) or any(_time(cell) for cell in set(column))


def _time(cell: object) -> tuple[timedelta, str] | None:
    """Its length, and its text if it may be a time of day."""
    if type(cell) is dict:
        return timedelta(microseconds=cell["length"]), cell["clock"]
    if type(cell) is str and (parts := _ISO_DURATION.fullmatch(cell)):
        length = timedelta(hours=int(parts[2]), minutes=int(parts[3]), seconds=float(parts[4]))
        return -length if parts[1] else length, ""
    return None


def _sheet(held: _TabValues, name: str, verbatim: bool, formats: Mapping[Cell, str]) -> Sheet:
    signs: list[str] = []
    cells: list[str] = []
    typed: list[bool] = []
    firsts, lines, flags = [0], [], []
    for line, row in enumerate(held.rows, held.top):
        written = [cell if isinstance(cell, str) else str(cell).removesuffix(".0") for cell in row]
        texts = written if verbatim else [cell.strip() for cell in written]
        padded = texts != written
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            cells += texts
            typed += [type(cell) in (int, float) for cell in row[: len(texts)]]
            if formats:
                signs += [formats.get((line, held.left + at), "") for at in range(len(texts))]
            firsts.append(len(cells))
            lines.append(line)
            flags.append(PADDED * padded + MARKED * (not verbatim and texts[0].startswith(("# ", "% ", "// "))))
    starts = np.array(firsts)
    grid = TextGrid(Texts.of([*cells, ""]), starts, np.diff(starts), np.array(lines), np.array(flags, dtype=np.uint8))
    first_of = dict(zip(lines, firsts, strict=False)) if held.filled else {}
    repeated = np.zeros(len(cells) + 1, dtype=np.bool_)
    repeated[[first_of[line] + at for line, at in held.filled if str(held.rows[line - held.top][at]).strip()]] = True
    is_typed = np.array([*typed, False])
    shown = np.where(is_typed, np.array([*signs, ""], dtype=object), "") if formats else None
    return Sheet(name, grid, None, is_typed, repeated=repeated, signs=shown)


def _note(marks: SheetMarks, cells: _TabValues, sheet: Sheet, request: Request) -> None:
    if marks.failed:
        request.warn(
            f"formulas that show an error, such as #N/A, count as empty: {counted(len(marks.failed), 'cell')}, "
            f"from {address(min(marks.failed))}."
        )
    if marks.doubtful:
        request.warn(
            f"{counted(len(marks.doubtful), 'formula')} read as 0, from {address(marks.doubtful[0])}, though the "
            "workbook asks to be recalculated. To be sure, open it in a spreadsheet, recalculate it, and save it."
        )
    if emptied := list(filter(cells.holds, marks.emptied)):
        request.note(f"{counted(len(emptied), 'formula')} with no result taken as empty, from {address(min(emptied))}")
    if rows := _among(sheet.grid.lines.tolist(), marks.hidden_rows):
        hidden_rows = counted(len(rows), "hidden row")
        request.warn(f"{hidden_rows} read like the others, from row {rows[0]}. To leave rows out, delete them.")
    hidden = _among(list(range(cells.left, cells.left + cells.width)), marks.hidden_columns)
    if columns := [column for column in hidden if any(row[column - cells.left] != "" for row in cells.rows)]:
        letter = address((1, columns[0]))[:-1]
        request.note_count(len(columns), "hidden column", f"read like the others, from column {letter}")


def _among(places: list[int], spans: list[range]) -> list[int]:
    """Those of the places that lie in one of the spans."""
    starts, stops = sorted(span.start for span in spans), sorted(span.stop for span in spans)
    depth = np.searchsorted(starts, places, side="right") - np.searchsorted(stops, places, side="right")
    return [places[at] for at in np.flatnonzero(depth > 0).tolist()]
