"""Some edges are a matching, whole or fractional, so their players can earn what they weigh."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, sum_by, times
from matchcore.proof import saved
from matchcore.proof.certificates import Usage
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.refusals import require, require_increasing

Trades = Sequence[Vector]  # for each trade that is shown to be allowed, what it gains on each edge


def matching_weight(graph: Graph, edges: Index, players: Index | None = None) -> Fraction:
    """What these edges earn. They must respect the capacities, and stay among `players` if those are given."""
    require_increasing(edges, graph.m, "a matching's edges")
    room = graph.capacity
    if players is not None:
        listed = np.bincount(players, minlength=graph.n)
        require((listed <= 1).all(), "a coalition lists a player twice")
        room = room * listed
    require((graph.degrees(edges) <= room).all(), "a matching gives a player more partners than it may have")
    return graph.weights.take(edges).total()


def whole_usage(matching: Index) -> Usage:
    return Usage(matching, Vector(np.ones(len(matching), dtype=np.int64)))


def earned_with(game: NamedGraph, edges: Index, parties: Index | None = None, trades: Trades = ()) -> Fraction:
    """`matching_weight` among parties. With quantities it is the most that one of the trades gains on these edges."""
    graph, players = game.graph, None if parties is None else game.members(parties)
    if game.supply is None:
        return matching_weight(graph, edges, players)
    matching_weight(replace(graph, capacity=np.full(graph.n, graph.n)), edges, players)
    return max((gains.take(edges).total() for gains in trades), default=Fraction(0))


def require_earnings(
    game: NamedGraph, group: saved.Group | saved.Claim | saved.Demand | saved.Violation, trades: Trades = ()
) -> None:
    require(earned_with(game, group.pairs, group.players, trades) == group.earns, "a group's earnings are wrong")


def require_blocking(
    game: NamedGraph, group: saved.Group | saved.Violation, payoffs: Vector, trades: Trades = ()
) -> None:
    require_earnings(game, group, trades)
    require(payoffs.take(group.players).total() == group.gets, "a group's payoffs are added wrongly")
    require(group.earns > group.gets, "the group said to block gains nothing by leaving")


def matching_weights(graph: Graph, matchings: Sequence[Index], owners: Index, players: Index) -> Vector:
    """`matching_weight` for many groups at once. players[i] is a member of group owners[i]."""
    edges, formed_by = np.concatenate(matchings), np.arange(len(matchings)).repeat(list(map(len, matchings)))
    require(((edges >= 0) & (edges < graph.m)).all(), "a group forms an unknown edge")
    require_increasing(formed_by * graph.m + edges, len(matchings) * graph.m, "a group's edges")
    ends = np.append(formed_by * graph.n + graph.tail[edges], formed_by * graph.n + graph.head[edges])
    members, partners = np.unique(ends, return_counts=True)
    require(np.array_equal(members, np.sort(owners * graph.n + players)), "a group is not the players of its pairs")
    require((partners <= graph.capacity[members % graph.n]).all(), "a group gives a player too many partners")
    return Vector(sum_by(formed_by, graph.weights.numerators[edges], len(matchings)), graph.weights.denominator)


def usage_weight(graph: Graph, usage: Usage) -> Fraction:
    """w·x, for an x with 0 < x ≤ 1 on its edges that respects the capacities."""
    amounts, one = usage.amounts.numerators, usage.amounts.denominator
    require_increasing(usage.edges, graph.m, "the used edges")
    require(len(amounts) == len(usage.edges), "each used edge needs one amount")
    require(((amounts > 0) & (amounts <= one)).all(), "an edge's use is not between 0 and 1")
    require((graph.degrees(usage.edges, amounts) <= times(graph.capacity, one)).all(), "a player is used too much")
    return graph.weights.take(usage.edges).dot(usage.amounts)
