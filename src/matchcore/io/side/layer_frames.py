"""Owners or costs in a pandas Series, or in a pandas or polars frame."""

from dataclasses import replace
from typing import Any

from matchcore.io.columns import ColumnSample
from matchcore.io.draft import Request, locator
from matchcore.io.frames import cells_of, with_levels
from matchcore.io.objects import stated_objects
from matchcore.io.side.files import pass_on
from matchcore.io.side.layer_files import matched
from matchcore.io.side.roster import Roster
from matchcore.io.side.rows import nothing
from matchcore.io.side.value_column import number_column, owner_column, player_column
from matchcore.market import Layer, is_null


def layer_in_frame(given: Any, roster: Roster, what: str, request: Request) -> Layer:
    own, is_frame = replace(request, notes=[]), hasattr(type(given), "columns")
    where = f"The {'frame' if is_frame else 'Series'} of {what}s"
    names, entries = _columns(given, roster, what, where, own) if is_frame else (given.index, given)
    locate = locator(where, "row", lambda row: row + 1)
    cells = ["" if is_null(cell) else cell for cell in names.to_list()]
    places, labels = matched(cells, roster, what, where, locate, own)
    layer = stated_objects(what, places, cells_of(entries, what, own), locate, own).settled(labels, where)
    pass_on(own.notes, f"{what}s", request)
    return layer


def _columns(frame: Any, roster: Roster, what: str, where: str, request: Request) -> tuple[Any, Any]:
    """The players, which may be the index, and their owners or costs."""
    series, _, columns = with_levels(frame)
    if hasattr(frame, "index") and len(series) == len(frame.columns) and frame.index.name is None:
        sample = list(map(str, frame.index[:60]))
        columns.append(ColumnSample(len(series), "", sample, lacks_heading=True))
        series.append(frame.index)
    if sum(bool(column.sample) for column in columns) < 2:
        raise nothing(where, what, "player")
    players = player_column(columns, lambda each: list(map(str, series[each.position].to_list())), roster, request)
    others = [each for each in columns if each is not players and not each.lacks_heading]
    column = (
        owner_column(others, where, request)
        if what == "owner"
        else number_column(others, where, what, "player", request)
    )
    return series[players.position], series[column.position]
