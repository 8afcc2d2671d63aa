"""Some edges of a graph, listed by player."""

import numpy as np

from matchcore.core.values.blossoms import spans
from matchcore.exact import Index
from matchcore.market import Graph


class Incidence:
    """`ends` holds both ends of each edge, by player, and for one player in the order of the given edges."""

    def __init__(self, graph: Graph, edges: Index) -> None:
        ends = (2 * edges[:, None] + (0, 1)).ravel()
        self.ends = ends[np.argsort(graph.player_at(ends), kind="stable")]
        self._starts = np.append(0, np.cumsum(graph.degrees(edges)))

    def span(self, player: int) -> slice:
        return slice(self._starts[player], self._starts[player + 1])

    def ends_at(self, players: Index, most: int | None = None) -> Index:
        """The ends at these players: all, or the first `most` at each."""
        first = self._starts[players]
        counts = (self._starts[players + 1] - first).clip(0, most)
        ends: Index = self.ends[spans(first, counts)]
        return ends
