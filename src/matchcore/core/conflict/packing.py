"""Paths and cycles with shares that load no player above 1, by column generation."""

from fractions import Fraction

import numpy as np

from matchcore.core.values.pieces import earnings_of, gaining_pieces, members_of
from matchcore.exact import Index, Vector
from matchcore.lp import Model
from matchcore.market import Graph


class PackingProgram:
    """The LP that gives shares to the groups known so far, to claim as much as it can."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._model = graph, Model(maximize=True)
        self._model.add_rows(graph.n, [], upper=1)
        self._known: list[Index] = []
        self._shares, self._payoffs = Vector.zeros(0), Vector.zeros(graph.n)
        self.claimed = Fraction(0)

    def add(self, groups: list[Index]) -> None:
        if not groups:
            return
        graph = self._graph
        self._model.add_columns(len(groups), cost=earnings_of(graph, groups), entries=[(*members_of(graph, groups), 1)])
        self._known += groups
        optimum = self._model.solve()
        self.claimed, self._shares, self._payoffs = optimum.objective, optimum.values, optimum.duals

    def add_gaining_groups(self) -> None:
        """Add the paths and cycles of the worst coalition under the LP's duals."""
        pieces = gaining_pieces(self._graph, self._payoffs)
        self.add([piece.edges for piece in pieces if len(piece.edges)])

    def used(self) -> tuple[list[Index], list[Fraction]]:
        """The groups of positive share, and their shares."""
        columns = np.flatnonzero(self._shares.numerators)
        return [self._known[column] for column in columns], list(self._shares.take(columns))
