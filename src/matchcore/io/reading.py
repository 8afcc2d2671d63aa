"""`matchcore.read`: from a file in any format to a game."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from os import PathLike
from typing import Any

from matchcore.errors import InputError, option
from matchcore.io import glimpse
from matchcore.io.draft import Draft, Request, arranged, finish
from matchcore.io.formats import GRAPH_FORMATS, known_format, recognised, refuse_foreign
from matchcore.io.layers import layered
from matchcore.io.limits import within_memory
from matchcore.io.quantities import supplied
from matchcore.io.source import Source, load
from matchcore.io.tables.delimited import delimited_sheet
from matchcore.io.tables.edge_list import read_edge_list
from matchcore.io.tables.layout import find_matrix
from matchcore.io.tables.matrix import read_matrix
from matchcore.io.tables.sheet import Sheet, content_rows
from matchcore.market import Capacity, Game, PlayerTable, whole_capacity

# The options that only some readers heed, and those readers. None is a table in text.
_HEEDED_BY = {
    "sheet": ("workbook", "pajek"),
    **dict.fromkeys(("layout", "header", "decimal"), (None, "workbook", "arrow")),
    "separator": (None,),
    "columns": (None, "workbook", "arrow", "node_link"),
    "relation": ("pajek", "gexf"),
    "skip_incomplete": (None, "workbook", "arrow", "node_link", "graphml", "gexf", "gml", "attribute_list", "konect"),
}


def read(
    path: str | PathLike[str],
    *,
    capacity: int | Mapping[Any, int] | str | PathLike[str] | None = None,
    default_capacity: int | None = None,
    weight: str | int | None = None,
    columns: Sequence[str | int] | None = None,
    duplicates: str | None = None,
    two_sided: bool = False,
    mutual: bool = False,
    sheet: str | int | None = None,
    format: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    relation: str | int | None = None,
    skip_incomplete: bool = False,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    joint_costs: bool = False,
    quantities: PlayerTable = None,
    net: bool = False,
) -> Game:
    """The game in a table, workbook or graph file, or on standard input for "-". Its `notes` say how it was read.

    `capacity` is a number, a mapping, or the path of a table; without it the file's own capacities count, or else 2.
    `weight` and the two `columns` of players are headings, or positions from 1. `duplicates` ("sum", "max" or "min")
    merges a pair listed with several weights, `mutual` keeps only pairs listed both ways, and `two_sided` keeps the
    two columns' players apart even where their names coincide. `skip_incomplete` leaves out rows that lack a player
    or weight.

    `owners` gives each player its owner, and `costs` what it pays alone. Each is the path of a table, a mapping, a
    Series or a frame; or two columns of the file, one for each end; or the name of a node attribute. With
    `joint_costs` a weight is what the pair costs together, and it gains its two costs less that.

    `quantities` takes the place of `capacity`, and makes a weight a gain for each unit. It is given like `costs`, or is
    "margins" for those of a matrix. Its table is player,quantity, or player,period,quantity, or has a row for each
    period and a column for each player. The edges may then have the columns `limit` and `period`. With `net` a positive
    quantity is a surplus, a negative one a need, and only opposite signs trade.

    The other options settle what would otherwise be told from the file; an error names the one it needs.
    A note that begins with "Warning" marks a reading to check. Time and memory grow in proportion to the file.

    >>> from importlib.resources import files
    >>> read(files("matchcore") / "data/hauliers.csv", capacity=1).notes[1:]
    ("players from 'source' and 'target'", "weights from 'weight'")
    """
    table = sheet, layout, header, separator, decimal, encoding
    layers = owners, costs, joint_costs, quantities, net
    request = Request(weight, columns, duplicates, two_sided, mutual, *table, relation, skip_incomplete, *layers)
    with within_memory(str(path)):
        draft = layered(arranged(_draft(load(path), known_format(format), request), request), request)
        draft = supplied(draft, request, capacity, default_capacity)
        return finish(draft, request, _capacity(capacity, draft, request), default_capacity)


def _draft(source: Source, format: str | None, request: Request) -> Draft:
    if source.is_workbook:
        from matchcore.io.tables.workbook import workbook_sheet

        _note_idle_options("workbook", request)
        return _table(workbook_sheet(source, request), request)
    if source.is_arrow:
        from matchcore.io.tables.arrow import arrow_sheet

        _note_idle_options("arrow", request)
        return _table(arrow_sheet(source, request), request)
    if format is None:
        refuse_foreign(source)
    content = source.utf8(request.encoding, request.notes)
    if not content or content.isspace():
        raise InputError(f"{source.name} is empty. List one pair a row, like Lyon,Nice,120.")
    glimpse.see_text(content)
    module = GRAPH_FORMATS.get(format) if format else recognised(source, content, request)
    _note_idle_options(module, request)
    if module is None:
        return _table(delimited_sheet(source, content, request), request)
    draft: Draft = import_module(f"matchcore.io.graphs.{module}").read(source.name, content, request)
    return draft


def _note_idle_options(reader: str | None, request: Request) -> None:
    """No error, since an option may be meant for a table of capacities or payoffs."""
    idle = [name for name, readers in _HEEDED_BY.items() if reader not in readers]
    if given := [option(name) for name in idle if getattr(request, name) != getattr(Request, name)]:
        request.note(f"{', '.join(given)} not used for this kind of file")


def _table(sheet: Sheet, request: Request) -> Draft:
    grid, first = sheet.grid, range(min(len(sheet.grid), glimpse.ROWS))
    glimpse.see_rows(lambda: ((int(grid.lines[row]), grid.row(row, glimpse.CELLS)) for row in first))
    rows = content_rows(sheet, request)
    block = find_matrix(sheet, rows, request)
    if block is None and request.from_margins and request.layout is None:
        block = find_matrix(sheet, rows, replace(request, layout="matrix"))
    return read_edge_list(sheet, rows, request) if block is None else read_matrix(sheet, block, request)


def _capacity(given: Any, draft: Draft, request: Request) -> Capacity | None:
    if isinstance(given, str) and re.fullmatch(r"[+-]?\d+(\.\d*)?", given):
        return whole_capacity(given)
    if not isinstance(given, str | PathLike):
        return given  # type: ignore[no-any-return]
    from matchcore.io.numbers_table import read_capacities

    edges = draft.name * draft.name.startswith(f"{given}, sheet ")  # whose weights must not pass for capacities
    return read_capacities(given, list(map(str, draft.listing.players)), request, edges)
