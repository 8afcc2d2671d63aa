"""Games from and to networkx graphs, and from pandas and polars frames. None of these is imported to read one."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, fitted
from matchcore.game import Game, Listing
from matchcore.io.draft import Draft, Request, locator, single, stored_capacities
from matchcore.io.graphs.network import nodes_of, valid_side
from matchcore.io.headings import Column, choose_ends, choose_weight
from matchcore.io.numerals import Place, ones, vector_of
from matchcore.io.tables.edge_list import capacity_columns, side_names
from matchcore.kernel.text import Texts


def networkx_draft(graph: Any, request: Request) -> Draft:
    name = "The graph"
    if not (hasattr(graph, "is_multigraph") and hasattr(graph, "nodes")):
        raise InputError(f"Give a networkx graph, not a {type(graph).__name__}.")
    players, edges = list(graph), list(graph.edges(data=True))
    number = dict(zip(players, range(len(players)), strict=True))
    one, other = (np.array([number[edge[end]] for edge in edges], dtype=np.int32) for end in (0, 1))

    def locate(rows: Sequence[int]) -> str:
        return f"{name}, edge {' and '.join(dict.fromkeys(str(edges[row][:2]) for row in rows))}"

    defaults = graph.graph.get("edge_default", {})  # where networkx keeps those of a GraphML file
    keys = list(dict.fromkeys(key for _, _, data in edges for key in data) | defaults)
    held = [defaults, *(data for _, _, data in edges)]
    samples = (list(islice((_sampled(data[key]) for data in held if key in data), 50)) for key in keys)
    columns = [Column(at, str(key), sample) for at, (key, sample) in enumerate(zip(keys, samples, strict=True))]
    chosen = choose_weight(columns, (), request, name) if edges else None
    if chosen is None:
        weights = ones(len(edges))
    else:
        key = keys[chosen.position]
        weights = weights_of([data.get(key, defaults.get(key)) for _, _, data in edges], single(locate))
    sides = [side for _, side in graph.nodes(data="bipartite")]
    marked = all(type(side) in (int, bool) for side in sides)
    first_side = valid_side(np.array(sides) == 0, one, other) if marked else None
    default = graph.graph.get("node_default", {}).get("capacity")
    stored = stored_capacities(
        players, [data.get("capacity", default) for _, data in graph.nodes(data=True)], lambda _: name
    )
    return Draft(name, Listing(players, one, other, weights, locate, first_side), stored or None)


def _sampled(cell: object) -> str:
    """A flag is no candidate for a weight."""
    return str(cell) if isinstance(cell, bool) else _written(cell)


def to_networkx(game: Game) -> Any:
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from((game.players[node.number], node.attributes) for node in nodes_of(game))
    graph.add_weighted_edges_from(
        (one, other, weight.numerator if weight.denominator == 1 else weight) for one, other, weight in game.edges
    )
    return graph


def frame_draft(frame: Any, request: Request) -> Draft:
    name = "The frame"
    series = columns_of(frame)
    locate = locator(name, "row", lambda row: row + 1)
    columns = [
        Column(at, str(heading), [str(cell) for cell in cells.head(60).to_list() if not is_null(cell)])
        for at, (heading, cells) in enumerate(zip(frame.columns, series, strict=True))
    ]
    request = _by_label(request, list(frame.columns))
    ends = choose_ends(columns, request, name)
    request.notes.append(f"players from {ends[0]} and {ends[1]}")
    capacities = capacity_columns(columns, ends)
    weight = choose_weight(columns, (*ends, *capacities), request, name)
    count = len(series[0])
    labels = [label for end in ends for label in series[end.position].to_list()]
    players, codes = _numbered(labels, lambda at: locate([at % count]))
    weights = ones(count) if weight is None else weights_of(array_of(series[weight.position]), single(locate))
    written = [None if is_null(cell) else cell for each in capacities for cell in series[each.position].to_list()]
    stored = stored_capacities(labels, written, lambda at: locate([at % count])) if written else None
    return Draft(name, Listing(players, codes[:count], codes[count:], weights, locate), stored, side_names(ends))


def _by_label(request: Request, labels: list[Any]) -> Request:
    """Where a frame's columns are labelled 0, 1, 2, a number means a label and not a position."""

    def named(wanted: Any) -> Any:
        return str(wanted) if wanted is not None and wanted in labels else wanted

    columns = None if request.columns is None else list(map(named, request.columns))
    return replace(request, weight=named(request.weight), columns=columns)


def columns_of(frame: Any) -> list[Any]:
    if hasattr(frame, "get_columns"):
        return list(frame.get_columns())
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        return [cells for _, cells in frame.items()]
    raise InputError(f"Give a pandas or polars DataFrame, not a {type(frame).__name__}.")


def is_null(cell: object) -> bool:
    if isinstance(cell, float | np.floating):
        return bool(np.isnan(cell))
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def array_of(cells: Any) -> Any:
    """A column as an array of the same values: NumPy would turn whole numbers beside a null into floats."""
    array = cells.to_numpy()
    widened = array.dtype.kind == "f" and "float" not in str(cells.dtype).lower()
    return np.array(cells.to_list(), dtype=object) if widened else array


def _numbered(labels: list[Any], place: Place) -> tuple[list[Hashable], Index]:
    try:
        number = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    except TypeError:
        raise InputError("A player in the frame is not hashable. Name players by text, numbers or tuples.") from None
    codes = np.fromiter(map(number.__getitem__, labels), dtype=np.int32, count=len(labels))
    for label, code in number.items():
        if is_null(label) or label == "":
            raise InputError(f"{place(int((codes == code).argmax()))}: a player is missing. Name it, or drop the row.")
    return list(number), codes


def weights_of(numbers: Any, place: Place) -> Vector:
    """The exact values of an array or list. A float means its shortest decimal, in its own precision."""
    kind = numbers.dtype.kind if isinstance(numbers, np.ndarray) else "O"
    if kind in "bi" or (kind == "u" and numbers.dtype.itemsize < 8):
        return Vector(fitted(numbers.astype(np.int64)))
    cells = numbers.tolist() if kind in "uU" or (kind == "f" and numbers.dtype.itemsize == 8) else numbers
    return vector_of(
        Texts.of([repr(cell) if type(cell) is float else _written(cell) for cell in cells]), place, "weight"
    )


def _written(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    if isinstance(cell, int | Fraction) and max(abs(cell.numerator), cell.denominator).bit_length() > 4000:
        return "9" * 2000  # too long for `str`, and refused as too long in its turn
    return "" if cell is None else str(cell)
