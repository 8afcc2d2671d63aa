"""The closest best matching for equal weights at capacity 1, exactly, by three matchings.

By Gallai and Edmonds, the players that some best matching leaves out form odd *clusters*. Their neighbours, the
*barrier*, are always paired into different clusters, and each other cluster leaves out one player, who may be any of
its own. So the choice is a two-sided assignment: each cluster goes to a player of the barrier, or is a loss for one of
the parties in it. A party's losses cost it more and more, and only the order of those costs matters.
"""

from fractions import Fraction

import numpy as np

from matchcore.core.values.best import BestMatching, cover_of
from matchcore.core.values.blossoms import spans
from matchcore.exact import Index, Vector
from matchcore.kernel import DUAL_SCALE, best_fractional_matching, best_matching, components
from matchcore.market import Game, Graph
from matchcore.proof.closeness import ClosestProof, priority_weights


def closest_by_exchanges(
    game: Game, best: BestMatching, target: Vector, weight: Fraction
) -> tuple[Index, ClosestProof]:
    graph = game.graph
    left_out, priorities = _losses(game, best, target.scaled(2 / weight))
    capacity = graph.capacity.copy()
    capacity[left_out] = 0
    edges = best.edges
    if graph.degrees(edges)[left_out].any():
        edges = best_matching(capacity, graph.tail, graph.head, np.ones(graph.m, dtype=np.int64)).edges
    weights = priority_weights(game, priorities).numerators
    cover = cover_of(best_matching(graph.capacity, graph.tail, graph.head, weights), graph.m, 1)
    return edges, ClosestProof(cover, priorities)


def _clusters(graph: Graph, best: BestMatching) -> tuple[Index, Index, Index]:
    """Each player's cluster or −1; and for each edge from a cluster to the barrier, that cluster and that player.

    An optimal cover charges nothing to a player who can be left out, and something to each of the barrier. It may
    charge nothing to others too. They form clusters that the assignment cannot free, as their partners have no others.
    """
    unpaid = (best.cover.prices.numerators == 0) & (graph.capacity > 0)
    unpaid[graph.player_at(best.cover.ends)] = False
    inner = unpaid[graph.tail] & unpaid[graph.head]
    label = components(graph.n, graph.tail[inner], graph.head[inner])
    leaving = np.flatnonzero((unpaid[graph.tail] != unpaid[graph.head]) & graph.usable)
    ends = 2 * leaving + unpaid[graph.head[leaving]]
    near, far, held = label[graph.player_at(ends)], graph.player_at(ends ^ 1), np.isin(leaving, best.edges)
    is_cluster, is_barrier = np.zeros((2, graph.n), dtype=np.bool_)
    is_cluster[near[held]] = is_cluster[label[unpaid & (graph.degrees(best.edges) == 0)]] = True
    is_barrier[far[held]] = True
    kept = is_cluster[near] & is_barrier[far]
    near, far = np.divmod(np.unique(near[kept].astype(np.int64) * graph.n + far[kept]), graph.n)
    return np.where(is_cluster[label], label, -1), near, far


def _losses(game: Game, best: BestMatching, wanted: Vector) -> tuple[Index, Vector]:
    """The players to leave out, and priorities that prove it. `wanted` is each party's target, in matched players."""
    graph, n, count = game.graph, game.graph.n, len(wanted)
    cluster, near, far = _clusters(graph, best)
    members = np.flatnonzero(cluster >= 0)
    # One player stands for all of its party in its cluster.
    members = members[
        np.unique(cluster[members].astype(np.int64) * count + game.party_of[members], return_index=True)[1]
    ]
    party, able = game.party_of[members], np.bincount(game.party_of[graph.capacity > 0], minlength=count)
    most = np.minimum(np.bincount(party, minlength=count), able.sum() - 2 * len(best.edges))

    # costs[first[p] + j] ranks the shortfall that p's j-th loss brings, for j = 0 … most[p] + 1.
    first, of = np.cumsum(most + 2) - most - 2, np.arange(count).repeat(most + 2)
    shortfalls = wanted.take(of) - Vector(able[of] - (np.arange(len(of)) - first[of]))
    costs = np.unique(shortfalls.numerators, return_inverse=True)[1] + 1
    # A party has a place for each loss that it could bear, and a place that no cluster takes earns that loss's cost.
    # Placing a cluster, or a player of the barrier, earns more than any. The nodes: clusters, barrier, parties, losses.
    losses, bonus = spans(first + 1, most), int(costs.max()) + 1
    assignment = best_fractional_matching(
        np.concatenate((np.ones(2 * n, dtype=np.int64), most, np.ones(len(losses), dtype=np.int64))),
        np.concatenate((cluster[members], near, 2 * n + of[losses])),
        np.concatenate((2 * n + party, n + far, 2 * n + count + np.arange(len(losses)))),
        np.concatenate((np.full(len(members), bonus), np.full(len(near), 2 * bonus), costs[losses])),
    )
    left_out = members[assignment.halves[: len(members)] > 0]
    # Prices never fall along an exchange. They lie between the costs of a party's last loss and its next, unless it
    # has none to shed or can bear no more, and then moving them there keeps that order.
    last = first + np.bincount(game.party_of[left_out], minlength=count)
    prices = assignment.prices[2 * n : 2 * n + count].clip(DUAL_SCALE * costs[last], DUAL_SCALE * costs[last + 1])
    return left_out, Vector(np.unique(prices, return_inverse=True)[1] + 1)
