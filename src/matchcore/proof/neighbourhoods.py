"""Small parts of a large graph, found at a cost that follows their own size."""

import numpy as np

from matchcore.exact import Index, Vector, aligned
from matchcore.proof.graph import Graph


class Buckets:
    """The places of an array's entries, by entry. The entries are from 0 to `count` − 1."""

    def __init__(self, entries: Index, count: int) -> None:
        self.sizes = np.bincount(entries, minlength=count)
        self._ends, self._order = np.cumsum(self.sizes), np.argsort(entries)

    def places(self, wanted: Index) -> Index:
        """Those of each wanted entry in turn."""
        sizes = self.sizes[wanted]
        ranks: Index = np.arange(sizes.sum()) + np.repeat(self._ends[wanted] - np.cumsum(sizes), sizes)
        return self._order[ranks]


class Neighbourhoods:
    """The surroundings of players in `graph`, where the `absent` ones are left out and the others have `prices`."""

    def __init__(self, graph: Graph, absent: Index, prices: Vector) -> None:
        self._graph, self._ends = graph, Buckets(np.column_stack((graph.tail, graph.head)).ravel(), graph.n)
        self._weights, self._prices, self._denominator = aligned(graph.weights, prices)
        self._number = np.full(graph.n, -1)  # borrowed by `around`
        self.present = graph.capacity > 0
        self.present[absent] = False

    def neighbours(self, players: Index) -> Index:
        """Present or not, with repeats."""
        return self._graph.player_at(self._ends.places(players) ^ 1)

    def around(self, players: Index) -> Graph:
        """The graph of these players, absent or not, followed by a stand-in for each of their edges to the others.

        A stand-in has capacity 1, and its edge weighs less by the other's price. If nothing is left, there is none.
        """
        graph, number, count = self._graph, self._number, len(players)
        ends = np.sort(self._ends.places(players))
        number[players] = np.arange(count)
        others = graph.player_at(ends ^ 1)
        near, far = number[graph.player_at(ends)], number[others]
        number[players] = -1
        weights = self._weights[ends >> 1] - self._prices[others] * (far < 0)
        leaving = np.flatnonzero((far < 0) & self.present[others] & (weights > 0))
        far[leaving] = count + np.arange(len(leaving))
        kept = np.flatnonzero(near < far)
        kept = kept[np.argsort(near[kept] * (count + len(leaving)) + far[kept], kind="stable")]
        capacity = np.append(graph.capacity[players], np.ones(len(leaving), dtype=graph.capacity.dtype))
        return Graph(capacity, near[kept], far[kept], Vector(weights[kept], self._denominator))
