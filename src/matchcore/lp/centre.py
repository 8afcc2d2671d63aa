"""An exact optimum from the middle of the optimal face, where the simplex method would give a corner."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Vector
from matchcore.lp.highs import Solver, numbers_of, shift_for
from matchcore.lp.outcomes import Status
from matchcore.lp.program import Bounds, Program
from matchcore.lp.settle import settle

_GRID = 1 << 14  # the box around the middle reaches about one step of this grid each way


def central_values(program: Program, objective: Fraction) -> Vector | None:
    """Column values with this optimal objective, from a small box around the interior-point solution, if it has any."""
    solver, shift = Solver(), shift_for(program.bounds.lower, program.bounds.upper)
    solver.load(program, numbers_of(program, shift_for(program.costs), shift))
    if solver.solve(to_a_corner=False) is not Status.OPTIMAL:
        return None
    middle, step = (
        np.rint(solver.solution()[0] * _GRID).clip(-1e15, 1e15).astype(np.int64),
        Fraction(2) ** -shift / _GRID,
    )
    lower, upper, own = Vector(middle - 1).scaled(step), Vector(middle + 1).scaled(step), program.columns
    raised = np.flatnonzero(own.has_lower & ((own.lower - lower).numerators > 0))
    lowered = np.flatnonzero(own.has_upper & ((own.upper - upper).numerators < 0))
    lower, upper = lower.replaced(raised, own.lower.take(raised)), upper.replaced(lowered, own.upper.take(lowered))
    if ((upper - lower).numerators < 0).any():
        return None
    ending = settle(replace(program, columns=Bounds.of(len(own), lower, upper)), Solver())
    values = ending.point.take(np.arange(len(own))).reduced()
    return values if ending.status is Status.OPTIMAL and program.costs.dot(values) == objective else None
