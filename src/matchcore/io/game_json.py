"""matchcore's own game file, which every saved result embeds. game.schema.json describes it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, fitted, joined, magnitude
from matchcore.io.limits import MAX_EDGES, MAX_PLAYERS, at_most
from matchcore.io.numerals import exact_vector
from matchcore.market import Capacity, Game, ListedTerms, Listing, QuantityTable, names_nobody, owner_names
from matchcore.proof.game_reading import listed_game
from matchcore.proof.quantities import NO_LIMIT, Quantities
from matchcore.proof.saved import FORMAT


def game_to_json(
    game: Game,
    places: Callable[[Index], object] = np.ndarray.tolist,
    numbers: Callable[[Vector], object] = Vector.texts,
) -> dict[str, Any]:
    """The game as plain lists and dicts. Edges are three parallel lists, and name players by their place."""
    graph = game.graph
    uniform = graph.capacity.min() == graph.capacity.max()
    capacity = int(graph.capacity[0]) if uniform else places(graph.capacity)
    sides = {} if game.first_side is None else {"first_side": places(game.locate(game.first_side))}
    return {
        "format": FORMAT,
        "kind": "game",
        "players": list(game.names),
        **({"capacity": capacity} if game.supply is None else {}),
        **sides,
        **({} if game.ownership is None else {"owners": owner_names(game)}),
        **({} if game.player_costs is None else {"costs": numbers(game.player_costs)}),
        **({"from_joint_costs": True} if game.from_joint_costs else {}),
        **({} if game.currency is None else {"currency": game.currency}),
        "edges": {"source": places(graph.tail), "target": places(graph.head), "weight": numbers(graph.weights)},
        **({} if game.supply is None else {"quantities": _quantities_json(game.supply, graph.m, places, numbers)}),
    }


def _quantities_json(
    supply: Quantities, m: int, places: Callable[[Index], object], numbers: Callable[[Vector], object]
) -> dict[str, Any]:
    def limits(vector: Vector) -> object:
        numerators = fitted(vector.numerators, max(magnitude(vector.numerators), vector.denominator))
        return numbers(Vector(np.where(numerators < 0, NO_LIMIT * vector.denominator, numerators), vector.denominator))

    stored: dict[str, Any] = {} if supply.periods is None else {"periods": list(supply.periods)}
    stored |= {"net": supply.net, "amounts": numbers(supply.amounts)}
    if supply.limits is not None:
        stored["limits"] = limits(supply.limits)
    if len((dated := supply.dated).slots):
        period, edge = map(places, np.divmod(dated.slots, m))
        stored["dated"] = {
            "period": period,
            "edge": edge,
            "weight": numbers(dated.weights),
            "limit": limits(dated.limits),
        }
    return stored


def listing_from_json(document: object, where: str) -> tuple[Listing, Capacity]:
    """The inverse of `game_to_json`, for a document from anyone. `where` begins any message."""
    names, capacity, one, other, weights, first_side, owners, costs, currency, joint, supply = listed_game(
        document, where, exact_vector
    )
    at_most(len(names), MAX_PLAYERS, "players", where)
    at_most(len(one), MAX_EDGES, "edges", where)
    if owners is not None and any(map(names_nobody, set(owners))):
        name = next(name for name, owner in zip(names, owners, strict=True) if names_nobody(owner))
        raise InputError(f'{where}: {name!r} has no owner. Name one in "owners".')

    def locate(rows: Sequence[int]) -> str:
        return f"{where}, edges {' and '.join(str(row + 1) for row in rows)}"

    uniform = capacity.min() == capacity.max()
    given = int(capacity[0]) if uniform else dict(zip(names, capacity.tolist(), strict=True))
    listing = Listing(names, one, other, weights, locate, first_side, owners=owners, costs=costs)
    listing = replace(listing, from_joint_costs=joint, currency=currency)
    return listing if supply is None else _with_quantities(listing, supply, where), given


def _with_quantities(listing: Listing, supply: Quantities, where: str) -> Listing:
    """Dated terms become further rows, as an edge table lists them."""
    general, dated = ListedTerms.none(len(listing.one)), supply.dated
    period, edge = np.divmod(dated.slots, max(len(listing.one), 1))
    limits = joined([supply.limits or general.limits, dated.limits])
    return replace(
        listing.take(np.append(np.arange(len(listing.one)), edge)),
        weights=joined([listing.weights, dated.weights]),
        terms=ListedTerms(limits, np.append(general.period, period), supply.periods or (), are_stored=True),
        quantities=QuantityTable(list(map(str, listing.players)), supply.periods, supply.amounts, where),
        net=supply.net,
    )
