"""The least core of a game whose core is empty: the splits whose largest excess ε is least."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

import numpy as np

from matchcore.core.blossoms import Blossom
from matchcore.core.cover_program import CoverProgram
from matchcore.core.excess import require_small_capacities
from matchcore.exact import Vector, fitted, times
from matchcore.graph import Graph
from matchcore.kernel import odd_cuts
from matchcore.lp import Block, Optimum, Status
from matchcore.proof.certificates import Usage
from matchcore.work import progress


class LeastCoreProgram(CoverProgram):
    """`model` holds `payoffs` that total ν(N), and a column `epsilon` that no excess is above, nor 0.

    It minimises ε until its costs are changed. Add any rows and columns, then `solve`. The duals are a lottery over
    coalitions: the edges' mean use, and each player's chance of being drawn.
    """

    def __init__(self, graph: Graph, value: Fraction, blossoms: Sequence[Blossom] = ()) -> None:
        require_small_capacities(graph)
        ends = np.flatnonzero(graph.usable.repeat(2))
        super().__init__(graph, np.flatnonzero(graph.capacity), ends[graph.capacity[graph.player_at(ends)] == 2])
        model, players = self.model, np.arange(graph.n)
        model.set_row_bounds(self.load_rows, 0, None)
        shortfalls = model.add_columns(graph.n, entries=[(players, self.load_rows, 1)])
        self.epsilon = model.add_columns(1, cost=1, lower=None)
        self._excess_row = int(model.add_rows(1, [(0, self.epsilon, 1), (0, shortfalls, -1)], lower=0)[0])
        model.add_rows(1, [(0, self.payoffs, 1)], lower=value, upper=value)
        self.add_blossoms(blossoms)

    def _other_entries(self, blossoms: Sequence[Blossom]) -> list[Block]:
        single = self.graph.capacity == 1
        constants = np.array([(int(single[each.handle].sum()) + len(each.teeth)) // 2 for each in blossoms])
        return [(np.arange(len(blossoms)), self._excess_row, -constants)]

    def solve(self) -> Optimum:
        """Solve exactly, adding blossoms until the duals, or the ray of an infeasible model, violate none."""
        for rounds in count():
            progress("adding blossoms for the least core", rounds)
            optimum = self.model.solve()
            if optimum.status is Status.UNBOUNDED or not self.add_blossoms(self._violated(optimum.duals)):
                break
        return optimum

    def usage(self, duals: Vector) -> Usage:
        edges = self.edges[duals.numerators[self.edge_rows[self.edges]] > 0]
        return Usage(edges, duals.take(self.edge_rows[edges]).reduced())

    def _violated(self, duals: Vector) -> list[Blossom]:
        graph, usage, one = self.graph, self.usage(duals), duals[self._excess_row]
        chances = duals.take(self.load_rows).reduced()
        common = math.lcm(usage.amounts.denominator, chances.denominator, one.denominator)
        amounts, single, whole = usage.amounts.over(common), graph.capacity == 1, int(one * common)
        room = fitted(times(chances.over(common), 2), 2 * whole)
        room[single] = whole
        slacks = room - graph.degrees(usage.edges, amounts)
        cuts = odd_cuts(graph.tail[usage.edges], graph.head[usage.edges], amounts, slacks, single, whole)
        return [Blossom(handle, usage.edges[teeth]) for handle, teeth in cuts]


@dataclass(frozen=True, eq=False)
class AboveZero:
    """A split of the least core, and the lottery that shows its ε to be least."""

    payoffs: Vector
    epsilon: Fraction
    usage: Usage
    share: Fraction  # each player's chance α
    blossoms: Sequence[Blossom]


def above_zero(graph: Graph, value: Fraction, blossoms: Sequence[Blossom] = ()) -> AboveZero:
    """The least core of a game with an empty core and ν(N) = `value`, starting from these blossoms."""
    program = LeastCoreProgram(graph, value, blossoms)
    optimum = program.solve()
    payoffs, share = optimum.values.take(program.payoffs).reduced(), optimum.duals[int(program.load_rows[0])]
    return AboveZero(payoffs, optimum.objective, program.usage(optimum.duals), share, program.blossoms)
