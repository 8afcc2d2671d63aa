"""The simplex method in exact arithmetic: slow and sure, the last resort where floating point fails."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Vector, indicator
from matchcore.lp.basis import Basis, BasisSystem, BoundGaps
from matchcore.lp.outcomes import Status
from matchcore.lp.program import Program
from matchcore.work import progress


@dataclass(frozen=True, eq=False)
class Ending:
    """How a minimisation ended, over all variables. An unbounded `point` and infeasible `slopes` are rays."""

    status: Status
    point: Vector
    slopes: Vector


def pivot_to_the_end(program: Program, basis: Basis) -> Ending:
    """Minimise from any basis: first the sum of the violations, then the loss."""
    bounds, stalled = program.bounds, False
    while True:
        progress("pivoting in exact arithmetic")
        system = BasisSystem(program, basis)
        point = system.point(basis.resting(bounds))
        if point is None:
            basis = Basis.of_rows(program)
            continue
        gaps = BoundGaps(bounds, point)
        violated = gaps.too_high.astype(np.int64) - gaps.too_low
        slopes = _regular(system.slopes(Vector(violated) if violated.any() else program.losses))
        candidates = np.flatnonzero(gaps.improving(slopes))
        if not len(candidates):
            return Ending(Status.INFEASIBLE if violated.any() else Status.OPTIMAL, point, slopes)
        # After a step of length 0, Bland's rule rules out cycling.
        entering = int(candidates[0 if stalled else np.argmax(np.abs(slopes.numerators[candidates]))])
        push = indicator(len(bounds), entering, -1 if slopes.numerators[entering] > 0 else 1)
        direction = _regular(system.point(push))
        stop = _first_stop(program, gaps, direction)
        if stop is None:
            return Ending(Status.UNBOUNDED, direction, slopes)
        length, leaving, at_upper = stop
        basic, prefers_upper = basis.basic.copy(), basis.prefers_upper.copy()
        basic[entering] = True
        basic[leaving], prefers_upper[leaving] = False, at_upper
        basis, stalled = Basis(basic, prefers_upper), length == 0


def _regular(solved: Vector | None) -> Vector:
    if solved is None:
        raise RuntimeError("A basis that was regular has become singular.")
    return solved


def _first_stop(program: Program, gaps: BoundGaps, direction: Vector) -> tuple[Fraction, int, bool] | None:
    """The step at which a variable first reaches a bound, that variable, and whether the bound is its upper one."""
    rises, falls = direction.numerators > 0, direction.numerators < 0
    within = ~gaps.too_low & ~gaps.too_high
    lower = (falls & within & program.bounds.has_lower) | (rises & gaps.too_low)
    upper = (rises & within & program.bounds.has_upper) | (falls & gaps.too_high)
    stops = [(gaps.to_lower[i] / direction[i], i, False) for i in np.flatnonzero(lower).tolist()]
    stops += [(gaps.to_upper[i] / direction[i], i, True) for i in np.flatnonzero(upper).tolist()]
    return min(stops, default=None)
