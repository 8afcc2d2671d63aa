"""What long and wide tables of quantities share: whose the readings are, their periods, and their values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.io.draft import Request
from matchcore.io.side.roster import Roster
from matchcore.io.tables.sheet import Sheet
from matchcore.market import Locate, among, counted, some
from matchcore.market.periods import again, as_days, plainly
from matchcore.market.quantities import KEEP_OR_REMOVE

# Clocks go back between 23:00 and 04:00, wherever they do. A time with its offset from UTC cannot occur twice.
_CLOCK = re.compile(r"(?<![\d:+])(\d\d?):[0-5]\d(?::[\d.]+)?(?: ?([ap])\.?m\b)?", re.I)
_OFFSET = re.compile(r":\d\d(?:\.\d+)? ?(?:Z|UTC|[+-]\d\d(?::?00|:?30|:?45)?)$")


class Labels(NamedTuple):
    codes: Index  # each row's place among the texts
    texts: list[str]  # distinct


def player_places(cells: Sequence[str], roster: Roster, locate: Locate, request: Request) -> Index:
    places, unknown = replace(roster, is_open=True).match(cells, locate, request)
    if unknown:
        lacking = [roster.names[at] for at in np.setdiff1d(np.arange(len(roster.names)), places)[:6].tolist()]
        hint = f", and no quantity is given for {some(lacking[:5])}" + " and more" * (len(lacking) > 5)
        raise InputError(
            f"{locate([min(unknown)])}: the game has no player {some([cells[at] for at in unknown])}"
            + (f"{hint}. Check the spelling." if lacking else f". {KEEP_OR_REMOVE}")
        )
    return places


def first_rows(codes: Index, count: int) -> Index:
    """Where each of `count` codes first occurs."""
    firsts = np.full(count, len(codes))
    np.minimum.at(firsts, codes, np.arange(len(codes)))
    return firsts


def period_column(sheet: Sheet, body: Index, positions: Sequence[int]) -> Labels:
    """The label of each row. A further column joins it if it is a time beside a date, or tells more rows apart."""
    labels = _column(sheet, body, positions[0])
    for other in (_column(sheet, body, position) for position in positions[1:]):
        pairs, codes = np.unique(labels.codes.astype(np.int64) * len(other.texts) + other.codes, return_inverse=True)
        if len(pairs) > len(labels.texts) or (_CLOCK.fullmatch(other.texts[0]) and ":" not in labels.texts[0]):
            parts = zip(*(part.tolist() for part in np.divmod(pairs, len(other.texts))), strict=True)
            labels = _distinct(codes, [f"{labels.texts[one]} {other.texts[two]}" for one, two in parts])
    return labels


def _column(sheet: Sheet, body: Index, position: int) -> Labels:
    cells = sheet.grid.column(body, position)
    sheet.refuse_unsaved(cells)
    if (empty := cells.empty()).any():
        raise InputError(f"{sheet.place(body[empty.argmax()])}: the period is missing. Give each row its label.")
    codes, texts = cells.intern()
    return _distinct(codes, sheet.names(texts) if sheet.separator else as_days(list(map(plainly, texts))))


def _distinct(codes: Index, texts: list[str]) -> Labels:
    place = {label: at for at, label in enumerate(dict.fromkeys(texts))}
    return Labels(codes if len(place) == len(texts) else np.array([place[each] for each in texts])[codes], list(place))


def may_repeat(label: str) -> bool:
    """Whether this time may be one that occurs twice when the clocks go back."""
    hours = (int(hour) % 12 + 12 * (half in "pP") if half else int(hour) for hour, half in _CLOCK.findall(label))
    return any(hour <= 4 or hour in (23, 24) for hour in hours) and not _OFFSET.search(label)


def in_order(labels: Labels, seconds: Index, locate: Locate, request: Request) -> Labels:
    """The periods in the order of their first rows. The rows `seconds` are in the repeat of their period."""
    codes, texts = labels
    if len(seconds):
        repeated, turns = np.unique(codes[seconds], return_inverse=True)
        codes, example = codes.copy(), texts[codes[seconds[0]]]
        codes[seconds] = len(texts) + turns
        texts = [*texts, *(again(texts[code]) for code in repeated.tolist())]
        if len(set(texts)) < len(texts):
            raise InputError(
                f"{locate([int(seconds[0])])}: {example!r} is listed twice. Give each period its own label."
            )
        request.warn(
            f"{counted(len(repeated), 'period')} listed twice, as when the clocks go back. Both count: "
            f"{locate([int(seconds[0])]).rpartition(', ')[2]} begins {again(example)!r}. If that is a copy, delete it."
        )
    order = np.argsort(first_rows(codes, len(texts)))
    return Labels(np.argsort(order)[codes], [texts[at] for at in order.tolist()])


def amounts_at(sheet: Sheet, places: Index, locate: Locate, request: Request) -> Vector:
    """Decimal commas are read one by one, so each distinct text that a meter repeats is read only once."""
    sample = sheet.grid.cells.take(places[:: len(places) // 200 + 1]).tolist()
    if sheet.separator is None or "," not in "".join(sample):
        return sheet.numbers(places, locate, "quantity", request).values
    codes, texts = sheet.grid.cells.take(places).intern()
    firsts = first_rows(codes, len(texts))
    kept = np.sort(firsts)
    amounts = sheet.numbers(places[kept], among(locate, kept), "quantity", request).values
    return amounts.take(np.searchsorted(kept, firsts)[codes])
