"""Quantities as meters export them: a row for each period, and a column for each player."""

import re
from collections.abc import Sequence

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.columns import ColumnSample
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for, names_period, names_total
from matchcore.io.side.readings import Labels, amounts_at, in_order, may_repeat, period_column, player_places
from matchcore.io.side.roster import Roster
from matchcore.io.side.rows import Head, side_rows
from matchcore.io.spelling import is_number, is_word
from matchcore.io.tables.header import HEAD_ROWS
from matchcore.io.tables.sheet import Sheet
from matchcore.market import Locate, QuantityTable, counted, some

_SEEN_COLUMNS = 100
_BEFORE_UNITS = re.compile(r"(units?|einheit(en)?|unités?|[\[(].*|-*):?", re.I)


def wide_table(sheet: Sheet, roster: Roster, request: Request) -> QuantityTable | None:
    """None if no row heads the columns with players."""
    rows = side_rows(sheet, roster)
    head = [sheet.names(sheet.grid.row(row, _SEEN_COLUMNS)) for row in rows[:HEAD_ROWS].tolist()]
    if (top := _header(head, roster, sheet.headed)) is None:
        return None
    sheet.note_left_out(rows[:top].tolist(), "title", request)
    headings = sheet.names(sheet.grid.row(rows[top]))
    body = _period_rows(sheet, rows[top + 1 :], headings, request)
    sheet.refuse_wide_rows(body, headings)
    timed, columns = _columns(sheet, body, headings, roster, request)

    def heading_place(entries: Sequence[int]) -> str:
        return f"{sheet.name}, column{'s' * (len(entries) > 1)} {' and '.join(str(columns[at] + 1) for at in entries)}"

    def place(entries: Sequence[int]) -> str:
        row, column = divmod(entries[0], len(columns))
        return f"{sheet.place(body[row])}, column {headings[columns[column]]!r}"

    players = player_places([headings[at] for at in columns], roster, heading_place, request)
    roster.refuse_repeats(players, roster.names, heading_place, "column")
    periods, locate = list(map(str, range(len(body)))), sheet.locator(body)
    if timed:
        labels = period_column(sheet, body, timed)
        periods = in_order(labels, _seconds(labels, locate), locate, request).texts
    origin = f" from {headings[timed[0]]!r}" if timed and headings[timed[0]] else " numbered from 0" * (not timed)
    request.note(f"{counted(len(periods), 'period')}{origin}, one a row")
    grid, at = sheet.grid, np.array(columns, dtype=np.int32)
    places = np.where(at < grid.widths[body, None], grid.firsts[body, None] + at, len(grid.cells) - 1).ravel()
    names, amounts = [roster.names[player] for player in players.tolist()], amounts_at(sheet, places, place, request)
    return QuantityTable(names, tuple(periods), amounts, sheet.name, lambda entry: place([entry]))


def _header(head: Head, roster: Roster, is_headed: bool) -> int | None:
    """The first row that names players, unless it is a row of a long table."""
    for at, cells in enumerate(head[: min(1, len(head) - 1) if is_headed else -1]):
        known = {name for name in map(roster.find, cells) if name is not None}
        if len(cells) < 2:
            continue
        if len(known) < 3 and any(is_number(cell) and not roster.find(cell) for cell in cells):
            return None
        below = head[at + 1 : at + 6]
        if not all(map(is_number, known)):
            is_listed = any(not is_number(cell) and roster.find(cell) for row in below for cell in row)
            return None if is_listed and len(known) < 3 else at
        if known:  # numerals may be readings too: they must be most players, and under no other header
            is_listed = not is_headed and len(cells) < 4 and all(roster.find(row[0]) for row in (cells, *below))
            is_first = all(len(row) < len(cells) for row in head[:at])
            return at if is_first and not is_listed and 2 * len(known) > min(len(roster.names), _SEEN_COLUMNS) else None
    return None


def _period_rows(sheet: Sheet, rows: Index, headings: list[str], request: Request) -> Index:
    """Without a row of units, repeats of the header, and totals and remarks."""
    grid = sheet.grid
    starts = grid.column(rows, next(at for at, heading in enumerate(headings) if heading or not at)).tolist()
    last = [at for at in range(max(len(rows) - 3, 1), len(rows)) if grid.fields[rows[at]] == 1]
    units = list(filter(None, grid.row(rows[0])[1:]))
    has_units = units and all(map(is_word, units)) and _BEFORE_UNITS.fullmatch(starts[0])
    if has_units and len(scales := {unit.strip("[]()") for unit in units}) > 1:
        raise InputError(f"{sheet.place(rows[0])}: the units are {some(sorted(scales))}. Convert all readings to one.")
    words = len(starts[min(bool(has_units), len(rows) - 1)].split())  # in a label, which a row that is cut off has too
    left_out = {
        "total": [at for at, cell in enumerate(starts) if not cell[:1].isdigit() and names_total(cell)],
        "unit row": [0] if has_units else [],
        "remark": [
            at
            for at in last
            if 1 < len(starts[at].split()) != words and not starts[at][0].isdigit() and len(starts[at]) > 20
        ],
        "repeated header": [
            at for at, cell in enumerate(starts) if cell == headings[0] and grid.row(rows[at]) == headings
        ],
    }
    for thing, places in left_out.items():
        sheet.note_left_out(rows[places].tolist(), thing, request)
    body = np.delete(rows, [at for places in left_out.values() for at in places])
    if not len(body):
        raise InputError(f"{sheet.name} has a header and no quantities. Add a row for each period.")
    return body


def _columns(
    sheet: Sheet, body: Index, headings: list[str], roster: Roster, request: Request
) -> tuple[list[int], list[int]]:
    """Those that label the periods, and those that hold quantities. Any other column of numbers must be a player's."""
    timed: list[ColumnSample] = []
    columns: list[int] = []
    unused = []
    for at, heading in enumerate(headings):
        if roster.find(heading):
            columns.append(at)
            continue
        cells = sheet.grid.column(body, at)
        column = ColumnSample(at, heading, cells.take(np.flatnonzero(~cells.empty())[:30]).tolist())
        is_leading = not columns and not (timed and column.numeric)
        if column.sample and (is_leading or names_period(heading)):
            timed.append(column)
        elif column.numeric and not names_total(heading):
            columns.append(at)
        elif column.sample:
            unused.append(heading or str(column))
    request.note_unused(unused)
    if len(timed) > 1 and not timed[0].heading and timed[0].numeric:
        timed = timed[1:]  # the numbers of the rows
    return [each.position for each in sorted(timed, key=lambda each: not is_named_for(each.heading, "period"))], columns


def _seconds(labels: Labels, locate: Locate) -> Index:
    """The rows that repeat a period."""
    codes, texts = labels
    counts = np.bincount(codes)
    seconds = np.delete(np.arange(len(codes)), np.unique(codes, return_index=True)[1])
    for code in codes[seconds].tolist():
        if counts[code] > 2 or not may_repeat(texts[code]):
            raise InputError(
                f"{locate(np.flatnonzero(codes == code)[:2].tolist())}: the period {texts[code]!r} is listed twice. "
                "Keep one row. If these are two periods, label them apart."
            )
    return seconds
