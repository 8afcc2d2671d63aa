"""The kernel's floating-point guess at the subsidy's optimum, turned into exact bounds."""

import math
from fractions import Fraction

import numpy as np

from matchcore.core.subsidy.bounds import SubsidyBounds
from matchcore.core.values.blossoms import Blossom
from matchcore.exact import Vector, fitted, integers, magnitude, products, sum_by, times
from matchcore.kernel import DUAL_SCALE
from matchcore.kernel.cutting import BindingCuts, CuttingPlanes, Floats, State
from matchcore.lp.vectors import floats

# Steps for each edge. A map needs about 100 in each region, and bounds on the way cost about as much as 100.
_FIRST_STEPS, _MOST_STEPS = 10, 10_000
_SMALL_GAME = 10_000  # edges that are added in those counts
_GRID = 720_720 * 16  # a multiple of the denominators that mostly occur
_FINEST, _MOST_BITS = 10**5, 200  # of one fraction's denominator, and of the common one


class Guess:
    """After `run` the bounds are closed, unless floats could not tell the weights apart or the kernel gave up."""

    def __init__(self, bounds: SubsidyBounds) -> None:
        self._bounds, self._relaxed, graph = bounds, bounds.found, bounds.graph
        prices, weights = bounds.best.relaxation.prices, times(graph.weights.numerators, DUAL_SCALE)
        self._losses = fitted(np.append(prices[graph.tail] + prices[graph.head] - weights, prices))
        self._bits = magnitude(weights).bit_length()
        nudge = min(1e-12, max(math.ldexp(1e-6, -self._bits), 1e-14))  # far below a unit, and above rounding errors
        losses, halves = floats(Vector(self._losses), -self._bits), bounds.best.relaxation.halves
        self._planes = CuttingPlanes(graph.capacity, graph.tail, graph.head, halves, losses, nudge)

    def run(self) -> None:
        bounds, steps, state = self._bounds, _FIRST_STEPS, State.RUNNING
        while state is State.RUNNING and steps < _MOST_STEPS and not bounds.closed:
            bounds.report()
            state, steps = self._planes.advance(steps * (bounds.graph.m + _SMALL_GAME), bounds.report), 4 * steps
            if state is State.DONE:
                self._offer_optimum()
            if bounds.gap is not None and not bounds.closed:
                self._offer_rounded()

    def blossoms(self) -> list[Blossom]:
        return _blossoms(self._planes.binding_cuts(), self._bounds.graph.n)

    def amounts(self) -> Vector:
        """For each edge, rounded to a grid."""
        return Vector(np.rint(self._planes.amounts().clip(-1, 2) * _GRID).astype(np.int64), _GRID)

    def _offer_optimum(self) -> None:
        """The basis's own solution. Its inverse holds small fractions, which give exact duals for any weights."""
        bounds, cuts = self._bounds, self._planes.binding_cuts()
        if (responses := _fractions(cuts.responses)) is not None:
            owner = np.arange(len(cuts.teeth)).repeat(np.diff(cuts.response_starts))
            sums = sum_by(owner, products(responses.numerators, self._losses[cuts.variables]), len(cuts.teeth))
            weights = Vector(sums, responses.denominator * DUAL_SCALE // 2 * bounds.graph.weights.denominator)
            bounds.offer_blossoms(_blossoms(cuts, bounds.graph.n), weights, self._relaxed)
        if bounds.found.subsidy and (amounts := _fractions(self._planes.amounts())) is not None:
            bounds.offer_optimum(amounts)

    def _offer_rounded(self) -> None:
        bounds, cuts = self._bounds, self._planes.binding_cuts()
        bounds.offer_parts(self.amounts())
        if not bounds.closed:
            kept = min(self._bits + 6, 26)  # bits of each weight
            rounded = Vector(np.rint(np.ldexp(cuts.half_weights.clip(0, 1), kept)).astype(np.int64))
            unit = Fraction(2) ** (self._bits + 1 - kept) / (DUAL_SCALE * bounds.graph.weights.denominator)
            bounds.offer_blossoms(_blossoms(cuts, bounds.graph.n), rounded.scaled(unit), self._relaxed)


def _blossoms(cuts: BindingCuts, n: int) -> list[Blossom]:
    owner = np.arange(len(cuts.teeth)).repeat(np.diff(cuts.member_starts))
    members, starts, teeth = np.sort(owner * n + cuts.members) % n, cuts.member_starts.tolist(), cuts.teeth
    return [
        Blossom(members[starts[number] : starts[number + 1]], teeth[number : number + (tooth >= 0)])
        for number, tooth in enumerate(teeth.tolist())
    ]


def _fractions(numbers: Floats) -> Vector | None:
    """The nearest fractions of small denominator; None if the numbers are no such fractions."""
    if not np.abs(numbers).max(initial=0) < _FINEST:
        return None
    whole = np.floor(numbers)
    split = np.flatnonzero(numbers != whole)
    parts, place = np.unique(np.round(numbers[split] - whole[split], 11), return_inverse=True)
    near, common = [], 1
    for part in parts.tolist():
        near.append(Fraction(part).limit_denominator(_FINEST))
        if (common := math.lcm(common, near[-1].denominator)).bit_length() > _MOST_BITS:
            return None
    numerators = times(whole.astype(np.int64), common)
    numerators[split] += integers([int(each * common) for each in near])[place]
    return Vector(numerators, common)
