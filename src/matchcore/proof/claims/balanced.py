"""The contracts are pairwise stable, and in each one both sides get the same amount above their outside options.

To take a new partner a player gives up its worst share, or nothing if it has room. Its outside option is the most, and
at least 0, that it keeps of an edge outside the matching after it pays the other end what that gives up.
"""

from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Index, Vector, aligned, indicator, joined, magnitude, sum_by
from matchcore.proof import saved
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.deal import require_contracts
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require


def contracts_under(graph: Graph, matching: Index, cover: Cover) -> saved.Contracts:
    """Each tail gets what the cover pays at its end, up to the weight, and the head gets the rest."""
    prices, shares, weights, common = aligned(cover.prices, cover.shares, graph.weights.take(matching))
    paid = prices[graph.tail[matching]] + sum_by(cover.ends, shares, 2 * graph.m)[2 * matching]
    first = np.minimum(paid, weights)
    return saved.Contracts(matching, Vector(first, common), Vector(weights - first, common))


def given_up(graph: Graph, contracts: saved.Contracts) -> Vector:
    """By each player, for a new partner. It means nothing for one of capacity 0."""
    edges, shares = contracts.pairs, joined([contracts.source_shares, contracts.target_shares])
    worst = np.full(graph.n, magnitude(shares.numerators), dtype=shares.numerators.dtype)
    np.minimum.at(worst, np.append(graph.tail[edges], graph.head[edges]), shares.numerators)
    worst[graph.degrees(edges) < graph.capacity] = 0
    return Vector(worst, shares.denominator)


def other_edges(graph: Graph, matching: Index) -> Index:
    """The usable edges outside the matching."""
    return np.flatnonzero(graph.usable > indicator(graph.m, matching).numerators)


def offers(graph: Graph, contracts: saved.Contracts) -> tuple[Index, Index, Vector]:
    """For each end of an edge outside the matching: its player, the one at the other end, and what that leaves it."""
    edges = other_edges(graph, contracts.pairs)
    asked, weights, common = aligned(given_up(graph, contracts), graph.weights.take(edges))
    tail, head = graph.tail[edges], graph.head[edges]
    others = np.append(head, tail)
    return np.append(tail, head), others, Vector(np.tile(weights, 2) - asked[others], common)


def outside_option(graph: Graph, contracts: saved.Contracts, player: int) -> tuple[Fraction, int | None]:
    """And the first player who offers it, unless it is 0."""
    players, others, amounts = offers(graph, contracts)
    own = np.flatnonzero(players == player)
    best, first = max(zip(amounts.take(own), (-others[own]).tolist(), strict=True), default=(Fraction(0), 0))
    return (best, -first) if best > 0 else (Fraction(0), None)


def require_balanced(result: saved.Solution) -> list[str]:
    graph, edges, cover = result.game.graph, result.matching, result.certificate.in_core
    stable = result.game.is_plain and result.verdict == "pairwise-stable" and isinstance(cover, Cover)
    require(stable, "a balanced outcome needs a pairwise-stable game of players, and a cover")
    contracts = contracts_under(graph, edges, cast(Cover, cover))
    require_contracts(graph, contracts, edges, result.payoffs, None)
    moved = ((result.contracts or contracts).source_shares - contracts.source_shares).magnitude()
    require(result.rounding is not None or not moved, "the contracts are not the balanced ones")
    players, _, amounts = offers(graph, contracts)
    offered, asked, first, second, _ = aligned(amounts, given_up(graph, contracts), *contracts[1:])
    options = np.zeros(graph.n, dtype=offered.dtype)
    np.maximum.at(options, players, offered)
    require((options <= asked).all(), "a player has an outside option above its worst share")
    above = first - options[graph.tail[edges]], second - options[graph.head[edges]]
    require(np.array_equal(*above), "a contract is not balanced")
    return ["contracts"] * (result.rounding is not None and moved >= result.rounding.unit)
