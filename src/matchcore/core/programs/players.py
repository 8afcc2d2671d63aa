"""The core of a game among players, where covers describe it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

import numpy as np

from matchcore.core.programs.covers import CoverProgram
from matchcore.core.programs.points import CorePoint, PayoffProgram, empty_core
from matchcore.core.subsidy.least import least_subsidy
from matchcore.core.values.best import best_matching_of
from matchcore.core.values.blossoms import Blossom, violated_free_blossoms
from matchcore.core.values.worst import undescribable_core
from matchcore.errors import LimitError
from matchcore.exact import Index, Vector, text, total
from matchcore.kernel import components
from matchcore.lp import Status
from matchcore.lp.vectors import spread
from matchcore.market import Graph
from matchcore.proof.certificates import LowerBound, Usage
from matchcore.work import progress


@dataclass(frozen=True, eq=False)
class CoreStart:
    """Where work on a non-empty core starts: a best matching, and enough free blossoms for one core point."""

    graph: Graph
    matching: Index
    blossoms: Sequence[Blossom] = ()

    @staticmethod
    def of(graph: Graph) -> "CoreStart":
        """Raises `EmptyCoreError` for an empty core, and `LimitError` for capacities that covers cannot describe."""
        if graph.capacity.max() > 2:
            return _start_with_stars(graph)
        found = least_subsidy(graph)
        if found.subsidy:
            raise empty_core(f" It takes a subsidy of {text(found.subsidy)} to make one stable.")
        weighted = np.flatnonzero(found.blossom_weights.numerators).tolist()
        return CoreStart(graph, found.best.edges, [found.blossoms[number] for number in weighted])


def _start_with_stars(graph: Graph) -> CoreStart:
    if reason := undescribable_core(graph):
        raise LimitError(reason)
    program = CoreProgram(CoreStart(graph, best_matching_of(graph).edges))
    if program.solve().optimum.status is Status.INFEASIBLE:
        raise empty_core()
    return CoreStart(graph, program.matching, program.blossoms)


class CoreProgram(CoverProgram, PayoffProgram):
    """The core among players, by the covers whose loads are its points.

    The loads of a cover total w(M) just if it is complementary to the best matching M: prices only at players that M
    fills, shares only on M, M paid exactly, and only blossoms that M fills. That leaves no row for the total.
    """

    def __init__(self, start: CoreStart) -> None:
        graph, self.matching = start.graph, start.matching
        partners = graph.degrees(self.matching)
        self.earners = np.flatnonzero(partners)
        ends = (2 * self.matching[:, None] + (0, 1)).ravel()
        filled = np.flatnonzero((partners == graph.capacity) & (partners > 0))
        super().__init__(graph, filled, ends[graph.capacity[graph.player_at(ends)] > 1])
        weights = graph.weights.take(self.matching)
        self.model.set_row_bounds(self.edge_rows[self.matching], weights, weights)
        self.add_blossoms(start.blossoms)
        self._team = components(graph.n, graph.tail[self.matching], graph.head[self.matching])
        self._most_partners = int(partners.max())
        self._walked = np.maximum(graph.capacity[graph.tail], graph.capacity[graph.head]) == 2

    @staticmethod
    def of(graph: Graph) -> "CoreProgram":
        return CoreProgram(CoreStart.of(graph))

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
        return LowerBound(self.edges[changed], changes, sizes[0] + (self._most_partners + 1) * sizes[1])

    def _violated(self, direction: Vector, floor: LowerBound) -> list[Blossom]:
        graph, team = self.graph, self._team
        touched = np.zeros(graph.n, dtype=np.bool_)
        touched[team[np.append(graph.players_of(floor.edges), np.flatnonzero(direction.numerators))]] = True
        lifted = np.zeros(graph.m, dtype=np.bool_)
        lifted[self.matching] = touched[team[graph.tail[self.matching]]]
        changes = np.zeros(graph.m, dtype=floor.changes.numerators.dtype)
        changes[floor.edges] = floor.changes.numerators
        edges = np.flatnonzero((lifted | (changes != 0)) & self._walked)
        if not len(edges):
            return []
        lifts = Vector(lifted[edges].astype(np.int64)).scaled(floor.lift)
        usage = Usage(edges, lifts + Vector(changes[edges], floor.changes.denominator))
        found = violated_free_blossoms(graph, usage, direction + spread(floor.lift, graph.n))
        # Along a long path of M the handles nest. All of them would make the LP dense, and the small ones mostly do.
        found.sort(key=lambda blossom: len(blossom.handle))
        return found[: np.searchsorted(np.cumsum([len(blossom.handle) for blossom in found]), 2 * graph.n) + 1]
