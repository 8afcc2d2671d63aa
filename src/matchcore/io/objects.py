"""Games from and to networkx graphs, and the exact values of other libraries' numbers."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, fitted
from matchcore.io.columns import ColumnSample, choose_weight, columns_under
from matchcore.io.draft import Draft, Request, stored_capacities
from matchcore.io.edge_terms import TermColumns
from matchcore.io.graphs.attributed import valid_side
from matchcore.io.graphs.node_attributes import node_attributes
from matchcore.io.incomplete import complete_rows
from matchcore.io.inside import node_attribute
from matchcore.io.numerals import Amounts, ones, read_vector
from matchcore.io.spelling import is_money, read_spelled
from matchcore.io.statements import Statements
from matchcore.io.stating import stated_amounts, stated_owners
from matchcore.kernel.text import Mask, Texts
from matchcore.market import Game, Listing, Locate, among, is_null
from matchcore.market.quantities import has_periods, table_of_mapping
from matchcore.proof.quantities import Quantities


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
    columns = columns_under(list(map(str, keys)), samples)
    terms = TermColumns(columns, request, name)
    chosen = choose_weight(columns, terms.taken, request, name) if edges else None

    def cells_of(column: ColumnSample) -> list[Any]:
        key = keys[column.position]
        return [data.get(key, defaults.get(key)) for _, _, data in edges]

    numbers = None if chosen is None else cells_of(chosen)
    kept, (weights, currency) = weighted_rows(np.zeros(len(edges), dtype=np.bool_), numbers, locate, request, "edge")
    edges, one, other = [edges[at] for at in kept.tolist()], one[kept], other[kept]
    sides = [side for _, side in graph.nodes(data="bipartite")]
    marked = all(type(side) in (int, bool) for side in sides)
    first_side = valid_side(np.array(sides) == 0, one, other) if marked else None
    default = graph.graph.get("node_default", {}).get("capacity")
    written = [capacity for _, capacity in graph.nodes(data="capacity", default=default)]
    stored = stored_capacities(players, written, lambda _: name)
    listing = Listing(players, one, other, weights, locate, first_side, currency=currency)
    listing = replace(listing, terms=terms.read(lambda column: cell_texts(cells_of(column)), among(locate, kept)))
    return _with_stated(Draft(name, listing, stored or None, undirected=not graph.is_directed()), graph, request)


def _with_stated(draft: Draft, graph: Any, request: Request) -> Draft:
    """With the node attributes that are asked for. A quantity may be a mapping from periods, or a sequence."""
    defaults = graph.graph.get("node_default", {})
    for what in request.inside:
        keys = {str(key): key for data in (defaults, *graph.nodes.values()) for key in data}
        key = keys[node_attribute(what, list(keys), request, draft.name)]
        cells = dict(graph.nodes(data=key, default=defaults.get(key)))
        if what == "quantity" and any(map(has_periods, cells.values())):
            draft = replace(draft, quantities=table_of_mapping(cells))
        else:
            stated = stated_objects(what, np.arange(len(cells)), list(cells.values()), lambda _: "The graph", request)
            draft = replace(draft, stated=[*draft.stated, stated])
    return draft


def stated_objects(what: str, players: Index, cells: Sequence[Any], locate: Locate, request: Request) -> Statements:
    """Owners, which keep their labels, or amounts."""
    if what == "owner":
        return stated_owners(players, cells, locate)
    texts = Texts.of(list(map(_written, cells)))
    return stated_amounts(
        what, players, texts, locate, lambda at, where: _amounts(texts, cells, at, where, what, request)
    )


def _sampled(cell: object) -> str:
    """A flag is no candidate for a weight."""
    return str(cell) if isinstance(cell, bool) else _written(cell)


def to_networkx(game: Game) -> Any:
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(zip(game.players, node_attributes(game), strict=True))
    if game.owners is not None:
        networkx.set_node_attributes(graph, game.owners, "owner")
    if game.costs is not None:
        networkx.set_node_attributes(graph, {player: _plain(cost) for player, cost in game.costs.items()}, "cost")
    graph.add_weighted_edges_from((one, other, _plain(weight)) for one, other, weight in game.edges)
    if game.supply is not None:
        _add_quantities(graph, game, game.supply)
    return graph


def _add_quantities(graph: Any, game: Game, supply: Quantities) -> None:
    if len(supply.dated.slots):
        raise InputError("A graph cannot hold edges that differ between periods. Write the game as JSON instead.")
    graph.graph["net"] = supply.net
    for player, own in (game.quantities or {}).items():
        del graph.nodes[player]["capacity"]
        plain = _plain(own) if supply.periods is None else {period: _plain(amount) for period, amount in own.items()}
        graph.nodes[player]["quantity"] = plain
    for (one, other, _), limit in zip(game.edges, supply.limits or (), strict=False):
        if limit >= 0:
            graph[one][other]["limit"] = _plain(limit)


def _plain(number: Fraction) -> Fraction | int:
    return number.numerator if number.denominator == 1 else number


def weighted_rows(
    unnamed: Mask, numbers: Any, locate: Locate, request: Request, thing: str = "row"
) -> tuple[Index, Amounts]:
    """The places of the complete rows, and their weights: from an array or list, or 1 if there is none."""
    texts = None if numbers is None else _texts(numbers)
    kept = complete_rows(unnamed, texts, locate, request, thing)
    if texts is None:
        return kept, Amounts(ones(len(kept)) if numbers is None else Vector(fitted(numbers[kept].astype(np.int64))))
    return kept, _amounts(texts, numbers, kept, among(locate, kept), "weight", request)


def weights_of(numbers: Any, locate: Locate, request: Request) -> Amounts:
    """The exact values of an array or list."""
    texts = _texts(numbers)
    if texts is None:
        return Amounts(Vector(fitted(numbers.astype(np.int64))))
    return _amounts(texts, numbers, np.arange(len(texts)), locate, "weight", request)


def _amounts(texts: Texts, cells: Any, kept: Index, locate: Locate, what: str, request: Request) -> Amounts:
    """Those of the cells that are kept. Texts that carry a currency sign are read as they would be in a file."""
    texts = texts.take(kept)
    try:
        return Amounts(read_vector(texts, locate, what))
    except InputError:
        if not any(map(is_money, texts.tolist())):
            raise
    typed = np.array([not isinstance(cells[at], str) for at in kept.tolist()])
    return read_spelled(texts, typed, locate, what, replace(request, is_frame=True), european=False)


def _texts(numbers: Any) -> Texts | None:
    """None for an array of machine integers. A float means its shortest decimal, in its own precision."""
    kind = numbers.dtype.kind if isinstance(numbers, np.ndarray) else "O"
    if kind in "bi" or (kind == "u" and numbers.dtype.itemsize < 8):
        return None
    cells = numbers.tolist() if kind in "uU" or (kind == "f" and numbers.dtype.itemsize == 8) else numbers
    return Texts.of([repr(cell) if type(cell) is float else _written(cell) for cell in cells])


def cell_texts(cells: Sequence[Any]) -> Texts:
    """A null is empty."""
    return Texts.of(["" if is_null(cell) else _written(cell) for cell in cells])


def _written(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    if isinstance(cell, int | Fraction) and max(abs(cell.numerator), cell.denominator).bit_length() > 4000:
        return "9" * 2000  # too long for `str`, and refused as too long in its turn
    return "" if is_null(cell) and not isinstance(cell, float | np.floating) else str(cell)
