"""From HiGHS's floating-point answer to a proved one, by the cheapest means that works."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Vector, joined
from matchcore.lp.basis import Basis, BoundGaps
from matchcore.lp.highs import Solver, numbers_of, shift_for
from matchcore.lp.outcomes import Status
from matchcore.lp.program import Bounds, Program
from matchcore.lp.refinement import refined
from matchcore.lp.simplex import Ending, pivot_to_the_end
from matchcore.lp.vectors import reconstructed, spread
from matchcore.work import heed_limit

_GRID = 1 << 14  # the box around the middle of a face reaches about one step of this grid each way


def solve_in_floats(program: Program, solver: Solver, *, to_a_corner: bool = True) -> tuple[Status, int, int]:
    """Solve in floating point. Returns the status, and the powers of two that scaled the losses and the bounds."""
    heed_limit("solving a linear program")
    loss_shift, bound_shift = shift_for(program.costs), shift_for(program.bounds.lower, program.bounds.upper)
    solver.load(program, numbers_of(program, loss_shift, bound_shift))
    return solver.solve(to_a_corner=to_a_corner), loss_shift, bound_shift


def settle(program: Program, solver: Solver, *, has_optimum: bool = False) -> Ending:
    """Minimise the program's losses exactly."""
    bounds = program.bounds
    widths = bounds.upper - bounds.lower
    if (bounds.has_lower & bounds.has_upper & (widths.numerators < 0)).any():
        raise ValueError("A lower bound is above its upper bound. State the two as separate rows.")
    status, loss_shift, bound_shift = solve_in_floats(program, solver)
    values = duals = None
    if status is Status.OPTIMAL:
        rough_values, rough_duals = solver.solution()
        values = reconstructed(rough_values, bound_shift, widths.denominator)
        duals = reconstructed(rough_duals, loss_shift, program.costs.denominator)
        if values is not None and duals is not None:
            point, slopes = program.point(values), program.slopes(program.losses, duals)
            if BoundGaps(bounds, point).is_optimal(slopes):
                return Ending(Status.OPTIMAL, point, slopes)
    elif not has_optimum and (ending := _without_optimum(program)):
        return ending
    basis, ending = refined(program, solver.basis() or Basis.of_rows(program), values, duals)
    if ending is None and status is Status.OPTIMAL and not has_optimum:
        ending = _without_optimum(program)
    return ending or pivot_to_the_end(program, basis)


def central_values(program: Program, objective: Fraction) -> Vector | None:
    """Column values with this optimal objective, from a small box around the interior-point solution, if it has any."""
    solver, own = Solver(), program.columns
    status, _, shift = solve_in_floats(program, solver, to_a_corner=False)
    if status is not Status.OPTIMAL:
        return None
    middle = np.rint(solver.solution()[0] * _GRID).clip(-1e15, 1e15).astype(np.int64)
    lower, upper = (Vector(middle + side).scaled(Fraction(2) ** -shift / _GRID) for side in (-1, 1))
    raised = np.flatnonzero(own.has_lower & ((own.lower - lower).numerators > 0))
    lowered = np.flatnonzero(own.has_upper & ((own.upper - upper).numerators < 0))
    lower, upper = lower.replaced(raised, own.lower.take(raised)), upper.replaced(lowered, own.upper.take(lowered))
    if ((upper - lower).numerators < 0).any():
        return None
    ending = settle(replace(program, columns=Bounds.of(len(own), lower, upper)), Solver())
    values = ending.point.take(np.arange(len(own))).reduced()
    return values if ending.status is Status.OPTIMAL and program.costs.dot(values) == objective else None


def _without_optimum(program: Program) -> Ending | None:
    """A proof that the program is infeasible or unbounded, if it is either."""
    count, size = len(program.columns), len(program.bounds)
    elastic = _elastic(program)
    ending = settle(elastic, Solver(), has_optimum=True)
    if elastic.losses.dot(ending.point) > 0:
        own = np.concatenate((np.arange(count), np.arange(len(elastic.columns), len(elastic.bounds))))
        return Ending(Status.INFEASIBLE, Vector.zeros(size), ending.slopes.take(own))
    ending = settle(_directions(program), Solver(), has_optimum=True)
    return replace(ending, status=Status.UNBOUNDED) if program.losses.dot(ending.point) < 0 else None


def _elastic(program: Program) -> Program:
    """Minimise the total by which the rows miss their bounds."""
    raised, lowered = np.flatnonzero(program.rows.has_lower), np.flatnonzero(program.rows.has_upper)
    count, added = len(program.columns), len(raised) + len(lowered)
    signs = joined([spread(1, len(raised)), spread(-1, len(lowered))])
    wider = program.with_entries(np.append(raised, lowered), count + np.arange(added), signs)
    costs = joined([Vector.zeros(count), spread(1, added)])
    return replace(wider, maximize=False, costs=costs, columns=program.columns.followed_by(Bounds.of(added, 0, None)))


def _directions(program: Program) -> Program:
    """The same objective, over the directions in the unit box that no bound ever stops."""
    columns, level = program.columns, Vector.zeros(len(program.rows))
    box = Bounds.of(len(columns), columns.has_lower.astype(np.int64) - 1, ~columns.has_upper)
    return replace(program, columns=box, rows=replace(program.rows, lower=level, upper=level))
