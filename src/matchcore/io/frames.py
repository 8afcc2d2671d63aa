"""pandas and polars frames with one edge a row. Neither library is imported to read one."""

import re
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.columns import (
    Columns,
    ColumnSample,
    Ends,
    choose_ends,
    choose_weight,
    columns_under,
    names_pair,
    requested_weight,
)
from matchcore.io.draft import Draft, Request, locator, stored_capacities
from matchcore.io.edge_terms import TermColumns
from matchcore.io.headings import known_ends, names_party, plural
from matchcore.io.inside import EndColumns
from matchcore.io.objects import cell_texts, stated_objects, weighted_rows
from matchcore.io.spelling import duration_text
from matchcore.io.statements import Statements
from matchcore.io.tables.edge_list import capacity_columns, side_names
from matchcore.io.tables.sheet import Sheet, headed_sheet
from matchcore.kernel.text import Texts
from matchcore.market import Listing, among, is_null

_NAME = "The frame"
_NUMERIC = re.compile("u?int|float|double|decimal", re.IGNORECASE)


def frame_draft(frame: Any, request: Request) -> Draft:
    if hasattr(frame, "to_frame") and hasattr(frame, "index"):  # a Series, as `groupby(...).sum()` leaves it
        frame = frame.to_frame("weight" if frame.name is None else frame.name)
    series, labels, described = with_levels(frame)
    width = len(frame.columns)
    columns, levels = described[:width], described[width:]
    request = _by_label(request, labels)
    inside = EndColumns(described, request, _NAME)
    terms = TermColumns(described, request, _NAME)
    ends = _ends(terms.others(inside.others(levels)), terms.others(inside.others(columns)), request)
    request.note(f"players from {ends[0]} and {ends[1]}")
    capacities = capacity_columns(columns, ends)
    asked = [level for level in levels if level in ends or level.heading == request.weight]
    weight = choose_weight([*columns, *asked], (*ends, *capacities, *inside.taken, *terms.taken), request, _NAME)
    players, codes = _numbered([label for end in ends for label in series[end.position].to_list()])
    is_unnamed = np.array(list(map(_is_empty, players)), dtype=np.bool_)
    numbers = None if weight is None else array_of(series[weight.position], request)
    locate = locator(_NAME, "row", lambda row: row + 1)
    kept, (weights, currency) = weighted_rows(is_unnamed[codes[0]] | is_unnamed[codes[1]], numbers, locate, request)
    if len(kept) < codes.shape[1]:
        players, codes = _numbered([players[code] for code in codes[:, kept].ravel().tolist()])
    listing = Listing(players, codes[0], codes[1], weights, among(locate, kept), currency=currency)
    listing = replace(listing, terms=terms.read(lambda each: _texts(series[each.position]).take(kept), listing.locate))
    stored = _capacities([series[each.position] for each in capacities], kept, listing)
    stated = [
        _stated(what, [series[each.position] for each in pair], kept, listing, request)
        for what, pair in inside.of(ends).items()
    ]
    return Draft(_NAME, listing, stored, side_names(ends), stated=stated)


def with_levels(frame: Any) -> tuple[list[Any], list[Any], list[ColumnSample]]:
    """The columns and then the levels of an index that does more than count rows: their cells, labels and samples."""
    series, labels = columns_of(frame), list(frame.columns)
    for level in range(frame.index.nlevels if hasattr(frame, "index") else 0):
        label = frame.index.names[level]
        if label not in labels and (label is not None or frame.index.nlevels > 1):
            series.append(frame.index.get_level_values(level).to_series())
            labels.append(f"level_{level}" if label is None else label)
    return series, labels, columns_under(list(map(_heading, labels)), map(_sample, series))


def frame_sheet(frame: Any, name: str) -> Sheet:
    """The frame as a table of texts. Its index comes first, unless that only counts the rows of several columns."""
    series, labels = columns_of(frame), list(frame.columns)
    index = getattr(frame, "index", None)
    if index is not None and (len(series) < 2 or index.name is not None or type(index).__name__ != "RangeIndex"):
        levels = [at for at, label in enumerate(index.names) if label is None or label not in labels]
        series = [*(index.get_level_values(at) for at in levels), *series]
        labels = [*("" if index.names[at] is None else index.names[at] for at in levels), *labels]
    if not len(frame) or not series:
        raise InputError(f"{name} is empty. Give it a row for each player, or for each period.")
    headings, *columns = Texts.of(list(map(str, labels))), *map(_texts, series)
    buffers = [each.buffer for each in (headings, *columns)]
    starts = np.cumsum(list(map(len, buffers)), dtype=np.uint64)
    spans = np.vstack((headings.spans, np.column_stack([each.spans for each in columns]) + starts[:-1]))
    return headed_sheet(name, buffers, spans, [bool(_NUMERIC.match(str(cells.dtype))) for cells in series])


def _texts(cells: Any) -> Texts:
    """A null is empty. Each library spares most of the work for each cell, unless those are odd objects."""
    with suppress(Exception):  # each has errors of its own
        if not hasattr(cells, "factorize"):
            return Texts.of(cells.cast(str).fill_null("").to_list())
        codes, distinct = cells.factorize()
        return cell_texts([*(distinct.to_numpy() if distinct.dtype.kind == "f" else distinct), None]).take(codes)
    return cell_texts(cells.to_list())


def cells_of(series: Any, what: str, request: Request) -> list[Any]:
    """A column of owners or of amounts."""
    return list(series.to_list() if what == "owner" else array_of(series, request))


def _stated(what: str, pair: list[Any], kept: Index, listing: Listing, request: Request) -> Statements:
    both = [cells_of(series, what, request) for series in pair]
    cells = [column[row] for row in kept.tolist() for column in both]
    players, locate = (
        np.column_stack((listing.one, listing.other)).ravel(),
        among(listing.locate, np.arange(len(kept)).repeat(2)),
    )
    return replace(stated_objects(what, players, cells, locate, request), by_ends=True)


def _is_empty(cell: object) -> bool:
    return is_null(cell) or (isinstance(cell, str) and not cell)


def _sample(cells: Any) -> list[str]:
    present = cells.drop_nulls() if hasattr(cells, "drop_nulls") else cells.dropna()
    head = [cell for cell in present.head(60).to_list() if not _is_empty(cell)]
    head = head or [cell for cell in present.to_list() if isinstance(cell, str) and cell][:60]
    return [duration_text(cell) if isinstance(cell, timedelta) else str(cell) for cell in head]


def _ends(levels: Columns, columns: Columns, request: Request) -> Ends:
    """The players are in the columns, unless those have no room for them or the index is headed more like players."""
    both = [*levels, *columns]
    if request.columns is not None or not levels:
        return choose_ends(both, request, _NAME)
    weight = requested_weight(both, request, _NAME)
    possible = [each for each in columns if each is not weight and not each.amounts and not each.fractional]
    in_index, in_columns = _parties(levels), _parties(possible)
    if len(levels) > 1 and in_columns < 2 and (in_index > 1 or names_pair(levels)):
        part = levels
    elif names_pair(columns):
        part = columns
    elif len(possible) < 2 or in_index > in_columns or known_ends([each.heading for each in both]):
        part = levels if len(levels) > 1 and not in_columns else both
    else:
        part = columns
        if len(levels) > 1 and in_columns < 2:
            request.warn("the index is not used. If it names the players, give its two levels as columns=.")
    return choose_ends([each for each in part if each is not weight], replace(request, weight=None), _NAME)


def _parties(columns: Columns) -> int:
    return sum(names_party(column.heading) and not column.bookkeeping for column in columns)


def _heading(label: object) -> str:
    """An aggregate is labelled like ("saving", "sum")."""
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _by_label(request: Request, labels: list[Any]) -> Request:
    """Where a frame's columns are labelled 0, 1, 2, a number means a label and not a position."""

    def named(wanted: Any) -> Any:
        return _heading(wanted) if wanted is not None and wanted in labels else wanted

    columns = None if request.columns is None else list(map(named, request.columns))
    pairs: dict[str, Any] = {
        plural(what): list(map(named, each)) for what, each in request.inside.items() if not isinstance(each, str)
    }
    return replace(request, weight=named(request.weight), columns=columns, is_frame=True, **pairs)


def columns_of(frame: Any) -> list[Any]:
    if hasattr(frame, "get_columns"):
        return list(frame.get_columns())
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        return [cells for _, cells in frame.items()]
    raise InputError(f"Give a pandas or polars DataFrame, not a {type(frame).__name__}.")


def array_of(cells: Any, request: Request) -> Any:
    """A column as an array of the same values, with durations in seconds.

    NumPy would turn whole numbers beside a null into floats, and has no integers of 128 bits.
    """
    kind = str(cells.dtype).lower()
    holds_objects = kind == "object" and {type(cell) for cell in cells.to_list() if not is_null(cell)} == {timedelta}
    if holds_objects or kind.startswith(("timedelta", "duration")):
        request.notes.extend({"durations read in seconds"} - set(request.notes))
        seconds = [None if is_null(cell) else duration_text(cell).split()[0] for cell in cells.to_list()]
        return np.array(seconds, dtype=object)
    array = None if "int128" in kind else cells.to_numpy()
    if array is None or (array.dtype.kind == "f" and "float" not in kind):
        return np.array(cells.to_list(), dtype=object)
    return array


def _numbered(labels: list[Any]) -> tuple[list[Hashable], Index]:
    """The distinct labels, and the place of each among them: in one row for the first ends, and one for the second."""
    try:
        number = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    except TypeError:
        raise InputError("A player in the frame is not hashable. Name players by text, numbers or tuples.") from None
    return list(number), np.fromiter(map(number.__getitem__, labels), dtype=np.int32, count=len(labels)).reshape(2, -1)


def _capacities(series: list[Any], kept: Index, listing: Listing) -> dict[Any, int] | None:
    if not series or not len(kept):
        return None
    listed = [cells.to_list() for cells in series]
    written = [None if is_null(cells[row]) else cells[row] for cells in listed for row in kept.tolist()]
    owners = [listing.players[code] for code in np.concatenate((listing.one, listing.other)).tolist()]
    return stored_capacities(owners, written, among(listing.locate, np.tile(np.arange(len(kept)), 2)))
