"""A small game for a local change to a matching whose paths and cycles are long."""

import numpy as np

from matchcore.core.values.pieces import GraphPiece
from matchcore.exact import Index
from matchcore.kernel import components
from matchcore.market import Graph


class Shortened:
    """The edges of a matching and some changed ones, with one player for each run of players between the changes.

    A run that joins a group brings its own edges, which the small game leaves out. So weighted groups that count each
    player equally often, less the matching as often, earn the same in both games. `named` players stay apart.
    """

    def __init__(self, graph: Graph, matching: Index, changed: Index, *named: int) -> None:
        edges = np.union1d(matching, changed)
        in_run = (graph.degrees(matching) == 2) & (graph.capacity == 2) & (graph.degrees(changed) == 0)
        in_run[list(named)] = False
        while True:
            within = in_run[graph.tail[edges]] & in_run[graph.head[edges]]
            self._inner, kept = edges[within], edges[~within]
            self.player_for = components(graph.n, graph.tail[self._inner], graph.head[self._inner])
            tail, head = np.sort([self.player_for[graph.tail[kept]], self.player_for[graph.head[kept]]], axis=0)
            order = np.unique(tail.astype(np.int64) * graph.n + head, return_index=True)[1]
            if len(order) == len(kept):
                break
            in_run[graph.players_of(np.delete(kept, order))] = False  # a run with both ends at one player
        self.kept, self._holder = kept[order], self.player_for[graph.tail[self._inner]]
        capacity = graph.capacity[np.unique(self.player_for, return_index=True)[1]]
        self.graph = Graph(capacity, tail[order], head[order], graph.weights.take(self.kept))
        self.matching = np.flatnonzero(np.isin(self.kept, matching))

    def lengthened(self, piece: GraphPiece) -> GraphPiece:
        edges = np.union1d(self.kept[piece.edges], self._inner[np.isin(self._holder, piece.players)])
        return GraphPiece(np.flatnonzero(np.isin(self.player_for, piece.players)), edges)
