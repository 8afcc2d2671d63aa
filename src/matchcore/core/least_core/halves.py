"""A negative ε without an LP, where one path or cycle holds all players and the other pairs are worth little."""

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.market import Graph
from matchcore.proof.certificates import Cover


def ring_of(graph: Graph, matching: Index) -> Index:
    """The players in the order of this path or cycle."""
    tail, head = graph.tail[matching], graph.head[matching]
    ends, across = np.append(tail, head), np.append(head, tail)
    partner_sums = np.zeros(graph.n, dtype=np.int64)
    np.add.at(partner_sums, ends, across)
    start, sums = int(graph.degrees(matching).argmin()), partner_sums.tolist()
    ring = [start, int(across[ends == start][0])]
    while len(ring) < graph.n:
        ring.append(sums[ring[-1]] - ring[-2])
    return np.array(ring)


def halving_cover(graph: Graph, matching: Index) -> Cover | None:
    """A cover that loads each player with half of its matched edges, with shares as large as can be seen at once.

    Prices pay for the other edges. Only a player without room can have one, and it comes out of the player's shares.
    """
    weights, filled = graph.weights.numerators, graph.degrees(matching) == graph.capacity
    others, prices = np.setdiff1d(np.flatnonzero(graph.usable), matching), np.zeros(graph.n, dtype=weights.dtype)
    for near, far in ((graph.tail[others], graph.head[others]), (graph.head[others], graph.tail[others])):
        np.maximum.at(prices, near, np.where(filled[far], weights[others], 2 * weights[others]) * filled[near])
    ends = (2 * matching[:, None] + (0, 1)).ravel()
    shares, scale = weights[ends >> 1] - prices[graph.player_at(ends)], 2 * graph.weights.denominator
    return Cover(Vector(prices, scale), ends, Vector(shares, scale)) if (shares >= 0).all() else None
