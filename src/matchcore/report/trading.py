"""What is told of the trade in a game with quantities: its two sides, its totals, and who gets nothing for it."""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector, aligned, sum_by
from matchcore.market import Game
from matchcore.proof.certificates import ExtremePrices
from matchcore.proof.quantities import Quantities
from matchcore.results import Finding, Flows, Result, Solution


class Routes(NamedTuple):
    """For each pair that trades, and each way in which it does: the totals of all periods."""

    edges: Index
    sources: Index
    targets: Index
    amounts: Vector
    earns: Vector


def flows_of(result: Result) -> Flows | None:
    """Of a proposal, the best trade of all."""
    if isinstance(result, Finding):
        trade = result.certificate.optimality.trade
        return None if trade is None else Flows(result.game, trade)
    return getattr(result, "flows", None)


def pays_market_prices(result: Result) -> bool:
    return isinstance(result, Solution) and result.flows is not None and result.rule in ("midpoint", "no-transfer")


def is_net(game: Game) -> bool:
    return game.supply is not None and game.supply.net


def sides_of(game: Game) -> tuple[str, str] | None:
    """What the sources and the targets of flows are called, where they differ by more than the order of names."""
    return ("sellers", "buyers") if is_net(game) else ("sources", "targets") if game.first_side else None


def side_gains(flows: Flows, extremes: ExtremePrices) -> tuple[Vector, Vector]:
    """What market prices give each flow's source and target. Without sides: its better paid end, and the other."""
    first, gains, common = aligned(flows.source_gains(extremes), flows.traded.gains)
    if sides_of(flows.game) is None:
        first = np.maximum(first, gains - first)
    return Vector(first, common), Vector(gains - first, common)


def summed(groups: Index, amounts: Vector, count: int) -> Vector:
    return Vector(sum_by(groups, amounts.numerators, count), amounts.denominator)


def quantities_by(game: Game, groups: Index, count: int) -> dict[str, Vector]:
    """By name: the surplus and the need, or without signs the quantity. `groups` has one for each place."""
    given = cast(Quantities, game.supply).amounts
    signs = {"surplus": 1, "need": -1} if is_net(game) else {"quantity": 1}
    return {
        what: summed(groups, Vector(np.maximum(sign * given.numerators, 0), given.denominator), count)
        for what, sign in signs.items()
    }


def party_quantities(game: Game, party_of: Index) -> dict[str, Vector]:
    """The totals of all periods."""
    return quantities_by(game, np.tile(party_of, cast(Quantities, game.supply).count), int(party_of.max()) + 1)


def routes_of(flows: Flows) -> Routes:
    graph, edges = flows.game.graph, flows.trade.edges.astype(np.int64)
    ways = 2 * edges + (flows.ends()[0] != graph.tail[edges])
    amounts, earns = (summed(ways, each, 2 * graph.m) for each in (flows.trade.amounts, flows.traded.gains))
    used = np.flatnonzero(amounts.numerators)
    ends = np.column_stack((graph.tail, graph.head)).ravel()
    return Routes(used // 2, ends[used], ends[used ^ 1], amounts.take(used), earns.take(used))


def amounts_traded(flows: Flows) -> dict[str, Vector]:
    """For each party, by the verb: what its players sell and buy, or without signs what they trade."""
    game = flows.game
    sold, bought = (game.by_party(summed(end, flows.trade.amounts, game.graph.n)) for end in flows.ends())
    return {"sells": sold, "buys": bought} if is_net(game) else {"trades": sold + bought}


def between_parties(game: Game, edges: Index) -> NDArray[np.bool_]:
    return np.not_equal(game.party_of[game.graph.tail[edges]], game.party_of[game.graph.head[edges]])


def unpaid_traders(game: Game, edges: Index, gains: Vector) -> Index:
    """The parties that trade with another along these edges, and have no gain over what they earn alone."""
    traders = game.party_of[game.graph.players_of(edges[between_parties(game, edges)])]
    return np.intersect1d(traders, np.flatnonzero(gains.numerators == 0))
