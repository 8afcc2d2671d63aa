"""The least core of an empty core that few blossoms decide, however large they are.

The lottery's mean is a mix Σ μ_j·x_j of fractional matchings, and α = Σ μ_j. So the degree rows always hold, and a
small LP over the μ_j has only the blossoms' rows (Dantzig and Wolfe). Its duals u come off the weights, and the best
fractional matching for what is left is the next x_j. When that gains nothing, its prices and u give the split.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

import numpy as np

from matchcore.core.least_core.lottery import LeastCorePoint, row_bounds, violated_blossoms
from matchcore.core.least_core.spread import OptimalFace, surplus_of
from matchcore.core.values.blossoms import Blossom, covered_edges, paying_members, usage_of
from matchcore.exact import Ints, Vector, joined, products, sum_by
from matchcore.kernel import DUAL_SCALE, best_fractional_matching
from matchcore.lp import Model, Optimum
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.work import progress

# Each round costs a pass over the whole graph and settles about one blossom. With more, an LP over edges is faster.
_MOST_BLOSSOMS, _MOST_ROUNDS = 40, 60
_PATIENCE = 3  # lotteries that fail at one ε, before the next is spread further


def by_mixing(graph: Graph, value: Fraction, blossoms: Sequence[Blossom], usage: Usage) -> LeastCorePoint | None:
    """As `above_zero`, or None if that takes too many blossoms."""
    program, face = _MixProgram(graph, value), None
    program.add_matching(Vector.zeros(graph.m).replaced(usage.edges, usage.amounts))
    tried = Counter[Fraction]()
    for rounds in range(_MOST_ROUNDS):
        progress("mixing matchings for the least core", rounds)
        if len(program.blossoms) + len(blossoms) > _MOST_BLOSSOMS:
            break
        program.add_blossoms(blossoms)
        optimum, blossoms = program.model.solve(), ()
        weights, paid = program.charged(optimum)
        best = best_fractional_matching(graph.capacity, graph.tail, graph.head, weights.numerators)
        corner = Vector(best.halves.astype(np.int64), 2)
        if weights.dot(corner) + paid.total() - value > optimum.duals[0]:
            program.add_matching(corner)
            continue
        tried[optimum.objective] += 1
        if face is None or weights.dot(face.middle) < weights.dot(corner):
            face = OptimalFace(graph, weights.numerators, best.prices)
        elif tried[optimum.objective] % _PATIENCE == 0:
            face.spread()
        lottery = program.lottery_near(face.middle, optimum)
        if not (blossoms := _cutting_off(graph, *lottery)):
            return LeastCorePoint((_loads(graph, weights, best.prices) + paid).reduced(), optimum.objective, *lottery)
    return None


def _cutting_off(graph: Graph, usage: Usage, chance: Fraction) -> list[Blossom]:
    """At a chance of 1, handles with few and with many teeth tie. Just below it, those with few are found."""
    if chance == 1:
        almost = 1 - Fraction(1, 2 * graph.n)
        if found := violated_blossoms(graph, Usage(usage.edges, usage.amounts.scaled(almost)), almost):
            return found
    return violated_blossoms(graph, usage, chance)


def _loads(graph: Graph, weights: Vector, prices: Ints) -> Vector:
    """Each player's price for each unit of capacity, and half of what is left of each of its edges."""
    surplus, scale = surplus_of(graph, weights.numerators, prices), DUAL_SCALE * weights.denominator
    gaining = np.flatnonzero(surplus > 0)
    return Vector(products(prices, graph.capacity), scale) + Vector(graph.degrees(gaining, surplus[gaining]), 2 * scale)


class _MixProgram:
    """Column j is μ_j, and gains w·x_j − ν(N). Row 0 is α ≤ 1, and the blossoms follow."""

    def __init__(self, graph: Graph, value: Fraction) -> None:
        self.graph, self.value, self.model = graph, value, Model(maximize=True)
        self.model.add_rows(1, upper=1)
        self.matchings, self.blossoms = list[Vector](), list[Blossom]()
        self._coverer, self._covered = covered_edges(graph, ())
        self._doubles, self._constants = row_bounds(graph, ())

    def _column(self, matching: Vector) -> Vector:
        covered = sum_by(self._coverer, matching.numerators[self._covered], len(self.blossoms))
        return joined([Vector.of([1]), Vector(covered, matching.denominator) - Vector(self._doubles)])

    def add_matching(self, matching: Vector) -> None:
        entries = [(0, np.arange(self.model.row_count), self._column(matching))]
        self.model.add_columns(1, self.graph.weights.dot(matching) - self.value, entries=entries)
        self.matchings.append(matching)

    def add_blossoms(self, blossoms: Sequence[Blossom]) -> None:
        if not blossoms:
            return
        (which, edges), first = covered_edges(self.graph, blossoms), len(self.blossoms)
        self._coverer, self._covered = np.append(self._coverer, first + which), np.append(self._covered, edges)
        self.blossoms += blossoms
        self._doubles, self._constants = row_bounds(self.graph, self.blossoms)
        new = np.arange(len(blossoms))
        entries = [(new, j, self._column(each).take(1 + first + new)) for j, each in enumerate(self.matchings)]
        self.model.add_rows(len(new), entries, upper=self._constants[first:])

    def charged(self, optimum: Optimum) -> tuple[Vector, Vector]:
        """The weights less the duals of the blossoms that cover them, and what those duals add to each load."""
        graph, duals = self.graph, optimum.duals.take(1 + np.arange(len(self.blossoms))).reduced()
        owner, member = paying_members(graph, self.blossoms)
        taken = Vector(sum_by(self._covered, duals.numerators[self._coverer], graph.m), duals.denominator)
        return graph.weights - taken, Vector(sum_by(member, duals.numerators[owner], graph.n), duals.denominator)

    def lottery_near(self, middle: Vector, optimum: Optimum) -> tuple[Usage, Fraction]:
        """The optimal mix that holds the most of one more matching, which gains nothing at these duals."""
        tied = [self.matchings[j] for j in np.flatnonzero(optimum.reduced_costs.numerators == 0).tolist()] + [middle]
        self.add_matching(middle)
        model, bounds = Model(maximize=True), np.append(1, self._constants)
        rows, tight = model.add_rows(len(bounds), upper=bounds), np.flatnonzero(optimum.duals.numerators)
        model.set_row_bounds(tight, bounds[tight], bounds[tight])
        for each in tied:
            model.add_columns(1, int(each is middle), entries=[(0, rows, self._column(each))])
        shares = model.solve().values
        mean = reduce(Vector.__add__, (each.scaled(share) for each, share in zip(tied, shares, strict=True) if share))
        return usage_of(mean), shares.total()
