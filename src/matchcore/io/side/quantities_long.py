"""A table of player,quantity or of player,period,quantity."""

from collections.abc import Sequence

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.columns import Columns, ColumnSample
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for, names_period, names_total
from matchcore.io.side.readings import (
    Labels,
    amounts_at,
    first_rows,
    in_order,
    may_repeat,
    period_column,
    player_places,
)
from matchcore.io.side.roster import Roster
from matchcore.io.side.rows import Parts, first_numbered_row, nothing, parts_of
from matchcore.io.side.value_column import number_column, player_column
from matchcore.io.tables.sheet import Sheet
from matchcore.kernel.text import Mask
from matchcore.market import Locate, QuantityTable, among, counted


def long_table(sheet: Sheet, roster: Roster, request: Request) -> QuantityTable:
    parts = parts_of(sheet, roster, "quantity", first_numbered_row)
    filled = [column for column in parts.columns if column.sample or is_named_for(column.heading, "quantity")]
    timed = [column for column in filled if names_period(column.heading)]
    timed = sorted(timed, key=lambda column: column.key != "period")[: max(len(filled) - 2, 0)]
    free = [column for column in filled if column not in timed]
    if sum(bool(column.sample) for column in free) < 2:
        raise nothing(sheet.name, "quantity", "player")
    named = _player_column(parts, free, request)
    parts.leave_out_titles(named, request)
    body, codes, cells = parts.coded_rows(named, request)
    sheet.refuse_wide_rows(body, parts.headings)
    if timed:
        kept = _without_totals(sheet, body, timed[0].position, request)
        body, codes = body[kept], codes[kept]
    locate = sheet.locator(body)
    listed, players = np.unique(
        player_places(cells, roster, among(locate, first_rows(codes, len(cells))), request), return_inverse=True
    )
    names, players = [roster.names[at] for at in listed.tolist()], players[codes]
    others = [column for column in free if column is not named]
    if not timed and len(others) == 2 and (len(names) < len(body) or parts.headings is None):
        timed = _untitled_period(others)
    others = [column for column in others if column not in timed]
    column = number_column(others, sheet.name, "quantity", "player", request, sheet.separator)
    periods, slots = None, players
    if timed:
        labels = period_column(sheet, body, [each.position for each in timed])
        labels = in_order(labels, _seconds(labels, players, names, locate), locate, request)
        periods, slots = tuple(labels.texts), labels.codes * len(names) + players
        request.note(f"{counted(len(periods), 'period')} from {' and '.join(map(str, timed))}")
    else:
        roster.refuse_repeats(players, names, locate, "quantity", ", or head the column of periods 'period'")
    rows = np.empty(len(slots), dtype=np.int64)
    rows[slots] = np.arange(len(slots))
    amounts = amounts_at(sheet, sheet.places(body, column.position), locate, request).take(rows)
    return QuantityTable(names, periods, amounts, sheet.name, lambda at: locate([int(rows[at])]))


def _player_column(parts: Parts, free: Columns, request: Request) -> ColumnSample:
    sheet, data = parts.sheet, parts.rows[len(parts.above) :]
    seen = data[:: len(data) // 1000 + 1]
    return player_column(
        [column for column in free if not is_named_for(column.heading, "quantity")] or free,
        lambda column: sheet.names(sheet.grid.column(seen, column.position).tolist()),
        parts.roster,
        request,
    )


def _without_totals(sheet: Sheet, body: Index, position: int, request: Request) -> Mask:
    """The rows of periods, unless there are none."""
    codes, labels = sheet.grid.column(body, position).intern()
    is_total = np.array([not label[:1].isdigit() and names_total(label) for label in labels])[codes]
    is_total &= not is_total.all()
    sheet.note_left_out(body[is_total].tolist(), "total", request)
    return np.asarray(~is_total)


def _untitled_period(pair: Columns) -> list[ColumnSample]:
    """Of two columns, neither headed like periods: the one without quantities, or without headings the first."""
    likely = [column for column in pair if not is_named_for(column.heading, "quantity")]
    if len(likely) > 1:
        likely = [column for column in pair if not column.numeric] if pair[0].numeric != pair[1].numeric else likely
    return likely[:1] if len(likely) == 1 or not any(column.heading for column in pair) else []


def _seconds(labels: Labels, players: Index, names: Sequence[str], locate: Locate) -> Index:
    """The rows that repeat a player's period. Every player must have each period, and equally often."""
    codes, texts = labels
    sizes = np.bincount(codes)
    keys = codes.astype(np.int64) * len(names) + players
    if sizes.min() < len(names):  # and then a table of all counts might not fit in memory
        faulty = sizes < len(names)
    else:
        counts = np.bincount(keys, minlength=len(texts) * len(names)).reshape(len(texts), -1)
        faulty = (counts != 1).any(axis=1)
        twice = np.flatnonzero((counts == 2).all(axis=1))
        faulty[twice] = [not may_repeat(texts[code]) for code in twice.tolist()]
    if faulty.any():
        code = codes[faulty[codes].argmax()]
        rows = np.flatnonzero(codes == code)
        raise _uneven(texts[code], players[rows], names, among(locate, rows))
    repeated = np.flatnonzero((sizes > len(names))[codes])
    return np.delete(repeated, np.unique(keys[repeated], return_index=True)[1])


def _uneven(label: str, players: Index, names: Sequence[str], locate: Locate) -> InputError:
    """The refusal of a period that has rows for these players."""
    counts = np.bincount(players, minlength=len(names))
    if not counts.all():
        return InputError(
            f"{locate([0])}: {names[players[0]]!r} has a quantity in the period {label!r}, and "
            f"{names[int(counts.argmin())]!r} has none. Add its row, with 0 if that is meant."
        )
    player = int(counts.argmax())
    return InputError(
        f"{locate(np.flatnonzero(players == player)[:2].tolist())}: {names[player]!r} is listed twice in the period "
        f"{label!r}. Keep one row. If these are two periods, label them apart for every player."
    )
