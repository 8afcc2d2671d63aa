"""The least total that satisfies some groups, and a split of it."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from matchcore.core.values.pieces import GraphPiece, earnings, membership
from matchcore.exact import Index, Vector
from matchcore.lp import Model
from matchcore.market import Graph


class GroupPrograms:
    """Two LPs with a row for each known group. `shares` of the `groups` claim the least `total`.

    The split stays near a stable `centre`: it changes the `loose` players by as little as it can at most, and the
    others by as little as it can in all.
    """

    def __init__(self, graph: Graph, centre: Vector, loose: Index) -> None:
        self.graph, self.groups = graph, list[GraphPiece]()
        self.total, self.shares = Fraction(0), Vector.zeros(0)
        self._least, self._near = Model(), Model()
        self._payoffs = players = self._least.add_columns(graph.n, cost=1)
        self._near.add_columns(graph.n)
        changes, each = self._near.add_columns(graph.n, cost=1), np.arange(len(loose))
        self._near.add_rows(graph.n, [(players, players, 1), (players, changes, 1)], lower=centre)
        self._near.add_rows(graph.n, [(players, players, 1), (players, changes, -1)], upper=centre)
        largest = int(self._near.add_columns(1, cost=Fraction(1, 2))[0])
        self._near.set_costs(changes[loose], 0)
        self._near.add_rows(len(loose), [(each, changes[loose], 1), (each, largest, -1)], upper=0)
        self._total_row = self._near.add_rows(1, [(0, players, 1)])

    def add(self, new: Sequence[GraphPiece]) -> None:
        for model in (self._least, self._near):
            model.add_rows(len(new), [membership(new, self._payoffs)], lower=earnings(self.graph, new))
        self.groups += new
        optimum = self._least.solve()
        self.total, self.shares = optimum.objective, optimum.duals

    def split(self) -> Vector:
        self._near.set_row_bounds(self._total_row, self.total, self.total)
        return self._near.solve().values.take(self._payoffs).reduced()
