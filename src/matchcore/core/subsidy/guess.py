"""The kernel's floating-point guess at the subsidy's optimum, turned into exact bounds."""

import math
from fractions import Fraction

import numpy as np

from matchcore.core.subsidy.bounds import GRID, BlossomBounds, LeastSubsidy
from matchcore.core.values.blossoms import Blossom
from matchcore.exact import Vector, fitted, integers, joined, magnitude, products, sum_by, times
from matchcore.kernel import DUAL_SCALE
from matchcore.kernel.cutting import BindingCuts, CuttingPlanes, Floats, State
from matchcore.lp.vectors import floats

# Steps for each edge. A map needs some hundreds, and a few need thousands. Bounds on the way cost about as much as 100.
_FIRST_STEPS, _MOST_STEPS = 10, 100_000
_SMALL_GAME = 10_000  # edges that are added in those counts
_TRUSTED_BITS = 30  # of a dual in floats, with room for the nudges along its cycles
_FINEST, _MOST_BITS = 10**5, 200  # of one fraction's denominator, and of the common one


class Guess:
    """After `run` the bounds are closed, unless floats could not tell the weights apart or the kernel gave up.

    It solves the program for the reduced weights of `start`, and expects duals below 2^bits of its prices' units.
    """

    def __init__(self, bounds: BlossomBounds, start: LeastSubsidy, bits: int | None = None) -> None:
        self._bounds, self._start, self._state, graph = bounds, start, State.RUNNING, bounds.graph
        prices, weights = start.relaxation.prices, times(start.reduced_weights.numerators, DUAL_SCALE)
        self._losses = fitted(np.append(prices[graph.tail] + prices[graph.head] - weights, prices))
        self._unit = Fraction(1, DUAL_SCALE * start.reduced_weights.denominator)
        self._bits = magnitude(weights).bit_length() if bits is None else bits
        nudge = min(1e-12, max(math.ldexp(1e-6, -self._bits), 1e-14))  # far below a unit, and above rounding errors
        losses = floats(Vector(self._losses), -self._bits).clip(-1e100, 1e100)
        self._planes = CuttingPlanes(graph.capacity, graph.tail, graph.head, start.relaxation.halves, losses, nudge)

    def run(self) -> None:
        bounds, steps = self._bounds, _FIRST_STEPS
        while self._state is State.RUNNING and steps < _MOST_STEPS and not bounds.closed:
            bounds.report()
            self._state, steps = self._planes.advance(steps * (bounds.graph.m + _SMALL_GAME), bounds.report), 4 * steps
            if self._state is State.DONE:
                self._offer_optimum()
            if bounds.gap is not None and not bounds.closed:
                bounds.offer_parts(self.amounts())
            if bounds.gap is not None and not bounds.closed:
                self._offer_rounded(min(self._bits + 6, 26), 0)

    def refined(self) -> "Guess | None":
        """A guess at the digits that this one could not see, if there are any.

        Some optimal dual is very near to this one's, and so above it less a margin. That much is taken off the weights
        for good, and what is left of the duals is small enough to be magnified.
        """
        if self._state is not State.DONE or self._bits <= _TRUSTED_BITS:
            return None
        return Guess(self._bounds, self._offer_rounded(_TRUSTED_BITS, 1), self._bits - _TRUSTED_BITS + 2)

    def blossoms(self) -> list[Blossom]:
        """Those of the start, and then those that bind."""
        return self._with_start(self._planes.binding_cuts())

    def amounts(self) -> Vector:
        """For each edge, rounded to a grid."""
        return Vector(np.rint(self._planes.amounts().clip(-1, 2) * GRID).astype(np.int64), GRID)

    def _offer_optimum(self) -> None:
        """The basis's own solution. Its inverse holds small fractions, which give exact duals for any weights."""
        bounds, cuts = self._bounds, self._planes.binding_cuts()
        if (responses := _fractions(cuts.responses)) is not None:
            owner = np.arange(len(cuts.teeth)).repeat(np.diff(cuts.response_starts))
            sums = sum_by(owner, products(responses.numerators, self._losses[cuts.variables]), len(cuts.teeth))
            self._offer(cuts, Vector(sums, responses.denominator).scaled(2 * self._unit))
        if not bounds.closed and (amounts := _fractions(self._planes.amounts())) is not None:
            bounds.offer_optimum(amounts)

    def _offer_rounded(self, bits: int, margin: int) -> LeastSubsidy:
        """The duals to so many bits, less a margin in the last."""
        cuts, step = self._planes.binding_cuts(), self._unit * Fraction(2) ** (self._bits + 1 - bits)
        steps = np.rint(np.ldexp(cuts.half_weights.clip(0, 1e3), bits)) - margin
        return self._offer(cuts, Vector(steps.astype(np.int64)).scaled(step))

    def _offer(self, cuts: BindingCuts, weights: Vector) -> LeastSubsidy:
        start = self._start
        return self._bounds.offer_blossoms(self._with_start(cuts), joined([start.blossom_weights, weights]), start)

    def _with_start(self, cuts: BindingCuts) -> list[Blossom]:
        return [*self._start.blossoms, *_blossoms(cuts, self._bounds.graph.n)]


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
