"""Iterative refinement: magnify what is still wrong with a basis until floating point can see it.

The program is moved so that the basis's exact solution is the origin, and its reduced losses are the losses. Neither
changes which bases are optimal. Each round gains about seven digits, or skips any number of digits that do not matter.
"""

from dataclasses import replace

import numpy as np

from matchcore.exact import Vector
from matchcore.lp.basis import Basis, BasisSystem, BoundGaps
from matchcore.lp.highs import FloatData, Solver, shift_for
from matchcore.lp.outcomes import Floats, Status
from matchcore.lp.program import Bounds, Program
from matchcore.lp.simplex import Ending
from matchcore.lp.vectors import exponent, floats, spread

_MOST_ROUNDS = 300
_FAR = 1e6


def refined(program: Program, basis: Basis, values: Vector | None, duals: Vector | None) -> tuple[Basis, Ending | None]:
    """The last basis reached, and its solution if that is optimal. `values` and `duals` are guesses for the first."""
    bounds, size = program.bounds, len(program.bounds)
    loss_shift, bound_shift = shift_for(program.losses), shift_for(bounds.lower, bounds.upper)
    magnifier: _MagnifiedProgram | None = None
    seen = set()
    for _ in range(_MOST_ROUNDS):
        system = BasisSystem(program, basis)
        point, slopes = system.point(basis.resting(bounds), values), system.slopes(program.losses, duals)
        if point is None or slopes is None:
            break
        gaps = BoundGaps(bounds, point)
        if gaps.is_optimal(slopes):
            return basis, Ending(Status.OPTIMAL, point, slopes)
        if worst := gaps.violations().magnitude():
            bound_shift = -exponent(worst)
        if worst := slopes.take(gaps.improving(slopes)).magnitude():
            loss_shift = -exponent(worst)
        state = (basis.basic.tobytes(), basis.at_upper(bounds).tobytes(), bound_shift, loss_shift)
        if state in seen:
            break
        seen.add(state)
        magnifier = magnifier or _MagnifiedProgram(program, basis)
        better = magnifier.improved(
            _compressed(slopes, loss_shift),
            np.where(bounds.has_lower, _compressed(gaps.to_lower, bound_shift), -np.inf),
            np.where(bounds.has_upper, _compressed(gaps.to_upper, bound_shift), np.inf),
        )
        if better is None:
            break
        # Often only one of the two solutions moves, so each is a good guess at the next.
        basis, values = better, point.take(np.arange(len(program.columns)))
        duals = slopes.take(np.arange(len(program.columns), size))
    return basis, None


def _compressed(vector: Vector, shift: int) -> Floats:
    """The numbers times 2^shift. Far ones are drawn in, keeping their order, to spare the precision of near ones."""
    numbers = floats(vector, shift)
    sizes = np.abs(numbers)
    return np.where(sizes > _FAR, np.sign(numbers) * _FAR * (1 + np.log(np.maximum(sizes, _FAR) / _FAR) / 8), numbers)


class _MagnifiedProgram:
    """The program with a column for each row's sum, since HiGHS lets only columns have costs."""

    def __init__(self, program: Program, basis: Basis) -> None:
        rows = np.arange(len(program.rows))
        wider = program.with_entries(rows, rows + len(program.columns), spread(-1, len(rows)))
        self.program = replace(wider, columns=program.bounds, rows=Bounds.of(len(rows), 0, 0))
        self.solver, self.basis = Solver(), basis

    def improved(self, losses: Floats, lower: Floats, upper: Floats) -> Basis | None:
        solver, size, rows = self.solver, len(losses), len(self.program.rows)
        solver.load(self.program, FloatData(*(np.append(part, np.zeros(rows)) for part in (losses, lower, upper))))
        outside = np.zeros(rows, dtype=np.bool_)
        solver.start_from(Basis(np.append(self.basis.basic, outside), np.append(self.basis.prefers_upper, outside)))
        solver.solve()
        found = solver.basis()
        if found is None:
            return None
        # An equation's own slack is parallel to the column of its sum, and stands for it in a basis.
        basic = found.basic[:size].copy()
        basic[size - rows :] |= found.basic[size:]
        self.basis = Basis(basic, found.prefers_upper[:size])
        return self.basis
