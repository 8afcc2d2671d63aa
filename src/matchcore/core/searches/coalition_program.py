"""The worst coalition at any capacities, as a mixed-integer program."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.lp import Block, Model, Status, common_step
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.proof.cuts import Cut, edge_counts, player_sums
from matchcore.work import heed_limit


@dataclass(frozen=True, eq=False)
class MipOutcome:
    edges: Index  # the best matching that was found
    bound: Fraction | None  # on every excess, if the solver errs by no more than its tolerances
    resolution: Fraction | None  # what those can hide. None if the time limit stopped the search


class CoalitionProgram:
    """Maximise w·x − p·s over binary x and s, with x(δ(v)) ≤ b_v·s_v, and x_e ≤ s_v at each end v of e."""

    def __init__(self, graph: Graph, payoffs: Vector) -> None:
        self.model = model = Model(maximize=True)
        self._edges = edges = np.flatnonzero(graph.usable)
        self._graph = graph
        self._joins = joins = model.add_columns(graph.n, cost=-payoffs, upper=1, integer=True)
        self._uses = model.add_columns(len(edges), cost=graph.weights.take(edges), integer=True)
        ends, uses = (2 * edges[:, None] + (0, 1)).ravel(), self._uses.repeat(2)
        players = graph.player_at(ends)
        degrees: list[Block] = [(players, uses, 1), (np.arange(graph.n), joins, -graph.capacity)]
        self._degree_rows = model.add_rows(graph.n, degrees, upper=0)
        heed_limit("bounding the worst coalition")
        needed = graph.capacity[players] > 1
        self._ends, each = ends[needed], np.arange(needed.sum())
        entries = [(each, uses[needed], 1), (each, joins[players[needed]], -1)]
        self._end_rows = model.add_rows(len(each), entries, upper=0)

    def relax(self) -> tuple[Cover, Index]:
        """The best cover without blossoms, from the exact duals of the LP; and the edges that the LP uses in full."""
        optimum = self.model.solve()
        shares, uses = optimum.duals.take(self._end_rows), optimum.values.take(self._uses)
        prices, shared = optimum.duals.take(self._degree_rows), shares.numerators > 0
        cover = Cover(prices.reduced(), self._ends[shared], shares.take(shared).reduced())
        return cover, self._edges[uses.numerators == uses.denominator]

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        for cut in cuts:
            (edges, counts), (players, sums) = edge_counts(self._graph, cut), player_sums(self._graph, cut)
            usable = self._graph.usable[edges]
            uses = self._uses[np.searchsorted(self._edges, edges[usable])]
            self.model.add_rows(1, [(0, uses, counts[usable]), (0, self._joins[players], -(sums // 2))], upper=0)

    def search(self) -> MipOutcome:
        """Returns what it has at the time limit."""
        found = self.model.search()
        edges = self._edges[:0] if found.values is None else self._edges[found.values[self._uses] > 0]
        # Every excess is a whole number of steps, so a resolution finer than a step leaves no doubt.
        step = common_step(self.model.program.costs)
        bound = None if found.bound is None else (found.bound + found.resolution) // step * step
        return MipOutcome(edges, bound, None if found.status is Status.STOPPED else found.resolution)
