"""The core of a game among players, where covers describe it."""

from fractions import Fraction
from itertools import count

import numpy as np

from matchcore.core.empty import empty_core
from matchcore.core.programs.covers import CoverProgram
from matchcore.core.programs.points import CorePoint, PayoffProgram
from matchcore.core.programs.start import CoreStart, start_of
from matchcore.core.values.blossoms import Blossom, violated_free_blossoms
from matchcore.core.values.worst import undescribable_core
from matchcore.errors import LimitError
from matchcore.exact import Vector, text, times, total
from matchcore.kernel import components
from matchcore.lp import Status
from matchcore.lp.vectors import spread
from matchcore.market import Graph
from matchcore.proof.certificates import LowerBound, Usage
from matchcore.work import progress


def core_start(graph: Graph, *, subsidized: bool = False) -> CoreStart:
    """Raises `EmptyCoreError` for an empty core, and `LimitError` for capacities that covers cannot describe."""
    if reason := undescribable_core(graph):
        raise LimitError(reason)
    start = start_of(graph)
    if start.subsidy is not None and not subsidized:
        raise empty_core(f" It takes a subsidy of {text(start.subsidy.amount)} to make one stable.")
    return start


class CoreProgram(CoverProgram, PayoffProgram):
    """The core among players, by the covers whose loads are its points.

    The loads of a cover total w(M) just if it is complementary to the best matching M: prices only at players that M
    fills, shares only on M, M paid exactly, and only blossoms that M fills. That leaves no row for the total.
    With the least subsidy, the mix that proves it takes the place of M.
    """

    def __init__(self, start: CoreStart, base: Usage | None = None) -> None:
        """A `base` stands in for the start's own."""
        graph, self.matching, self.subsidy = start.graph, start.matching, start.subsidy
        self.value = graph.weights.take(start.matching).total()
        self._base = base = base or start.base
        one = base.amounts.denominator
        loads = graph.degrees(base.edges, base.amounts.numerators)
        self.earners = np.flatnonzero(loads)
        ends = (2 * base.edges[base.amounts.numerators == one, None] + (0, 1)).ravel()
        filled = np.flatnonzero((loads == times(graph.capacity, one)) & (loads > 0))
        super().__init__(graph, filled, ends[graph.capacity[graph.player_at(ends)] > 1])
        weights = graph.weights.take(base.edges)
        self.model.set_row_bounds(self.edge_rows[base.edges], weights, weights)
        self.add_blossoms(start.blossoms)
        self._team = components(graph.n, graph.tail[base.edges], graph.head[base.edges])
        self._most_partners = -(-int(loads.max()) // one)

    def solve(self) -> CorePoint:
        """Solve exactly, adding blossoms until the duals, or the ray of an infeasible model, violate none."""
        for rounds in count(1):
            optimum = self.model.solve()
            if optimum.status is Status.UNBOUNDED:
                raise ValueError("The columns that were added to a core program make it unbounded.")
            direction = optimum.duals.take(self.load_rows).reduced()
            floor = self._floor(direction, optimum.duals.take(self.edge_rows[self.edges]))
            if not self.add_blossoms(self._violated(direction, floor)):
                break
            if self.graph.n >= 2000:  # on smaller games the caller's own steps are the ones to show
                progress("adding blossoms", rounds)
        return CorePoint(self, optimum, direction, floor)

    def _floor(self, direction: Vector, duals: Vector) -> LowerBound:
        """The lift is so large that what M leaves slack stays slack: only blossoms that it fills can be violated."""
        changed = np.flatnonzero(duals.numerators)
        changes = duals.take(changed).reduced()
        sizes = [Fraction(total(np.abs(part.numerators)), part.denominator) for part in (changes, direction)]
        lift = (sizes[0] + (self._most_partners + 1) * sizes[1]) * self._base.amounts.denominator
        return LowerBound(self.edges[changed], changes, lift)

    def _violated(self, direction: Vector, floor: LowerBound) -> list[Blossom]:
        graph, team, base = self.graph, self._team, self._base
        touched = np.zeros(graph.n, dtype=np.bool_)
        touched[team[np.append(graph.players_of(floor.edges), np.flatnonzero(direction.numerators))]] = True
        lifted = np.zeros(graph.m, dtype=base.amounts.numerators.dtype)
        lifted[base.edges] = base.amounts.numerators * touched[team[graph.tail[base.edges]]]
        changes = np.zeros(graph.m, dtype=floor.changes.numerators.dtype)
        changes[floor.edges] = floor.changes.numerators
        edges = np.flatnonzero(((lifted != 0) | (changes != 0)) & self.walked)
        if not len(edges):
            return []
        lifts = Vector(lifted[edges], base.amounts.denominator).scaled(floor.lift)
        usage = Usage(edges, lifts + Vector(changes[edges], floor.changes.denominator))
        found = violated_free_blossoms(graph, usage, direction + spread(floor.lift, graph.n))
        # Along a long path of M the handles nest. All of them would make the LP dense, and the small ones mostly do.
        found.sort(key=lambda blossom: len(blossom.handle))
        return found[: np.searchsorted(np.cumsum([len(blossom.handle) for blossom in found]), 2 * graph.n) + 1]
