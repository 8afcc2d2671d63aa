"""The class of games that a claim is about. A counterexample must stay in it while it shrinks."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.market import Game
from matchcore.research.families import NAMED
from matchcore.research.generators import verdict_of

_SIMPLE_NUMBERS = 100


@dataclass(frozen=True)
class ClaimScope:
    capacities: Sequence[int]  # increasing
    weights: Sequence[Fraction | int]  # increasing
    fewest_players: int = 1
    connected: bool = False
    family: str = "random"
    verdict: str | None = None

    @staticmethod
    def around(game: Game) -> "ClaimScope":
        """Any graph, with the game's own capacities and weights or small whole ones."""
        simple = range(1, _SIMPLE_NUMBERS + 1)
        return ClaimScope(sorted({*simple, *game.capacity.values()}), sorted({*simple, *game.graph.weights}))

    def admits(self, game: Game) -> bool:
        """Whether a game with these capacities and weights has the right size, graph and verdict."""
        if game.graph.n < self.fewest_players or not self._admits_graph(game):
            return False
        return self.verdict is None or verdict_of(game) == self.verdict

    def _admits_graph(self, game: Game) -> bool:
        import networkx as nx

        graph = nx.empty_graph(game.graph.n)
        graph.add_edges_from(np.column_stack((game.graph.tail, game.graph.head)).tolist())
        if self.family in NAMED:
            shape = NAMED[self.family](game.graph.n)
            return bool(nx.is_isomorphic(graph, nx.Graph(np.column_stack((shape.one, shape.other)).tolist())))
        if self.family == "bipartite" and not nx.is_bipartite(graph):
            return False
        return not self.connected or bool(nx.is_connected(graph))
