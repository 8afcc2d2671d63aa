"""A basis, its exact primal and dual solutions, and the test of optimality."""

from dataclasses import dataclass

import numpy as np

from matchcore.exact import Index, Vector, joined
from matchcore.lp.equations import solve_equations
from matchcore.lp.program import Bounds, Mask, Program


@dataclass(frozen=True, eq=False)
class Basis:
    """Which variables are basic. Each of the others rests on a bound, or at 0 if it has none."""

    basic: Mask
    prefers_upper: Mask

    @staticmethod
    def of_rows(program: Program) -> "Basis":
        """The basis that holds every row and no column."""
        basic = np.arange(len(program.bounds)) >= len(program.columns)
        return Basis(basic, np.zeros_like(basic))

    def at_upper(self, bounds: Bounds) -> Mask:
        return ~self.basic & bounds.has_upper & (self.prefers_upper | ~bounds.has_lower)

    def resting(self, bounds: Bounds) -> Vector:
        """The values of the variables outside the basis, and 0 for those in it."""
        high = np.flatnonzero(self.at_upper(bounds))
        low = Vector(np.where(self.basic, 0, bounds.lower.numerators), bounds.lower.denominator)
        return low.replaced(high, bounds.upper.take(high))


class BasisSystem:
    """The square system of a basis: its basic columns, in the rows that rest on a bound."""

    def __init__(self, program: Program, basis: Basis) -> None:
        self.program, self.basis = program, basis
        self.count = len(program.columns)
        free, tight = basis.basic[: self.count], ~basis.basic[self.count :]
        self.columns, self.rows = np.flatnonzero(free), np.flatnonzero(tight)
        held = free[program.entry_columns] & tight[program.entry_rows]
        self.entry_rows: Index = (np.cumsum(tight) - 1)[program.entry_rows[held]]
        self.entry_columns: Index = (np.cumsum(free) - 1)[program.entry_columns[held]]
        self.coefficients = program.coefficients.take(held)

    def point(self, resting: Vector, guess: Vector | None = None) -> Vector | None:
        """All variables' values, given those outside the basis. A right `guess` at the columns saves the solve."""
        program, outside = self.program, ~self.basis.basic
        if guess is not None and (point := program.point(guess)).take(outside) == resting.take(outside):
            return point
        if len(self.rows) != len(self.columns):
            return None
        values = resting.take(np.arange(self.count))
        missing = (resting - program.point(values)).take(self.count + self.rows)
        solved = solve_equations(self.entry_rows, self.entry_columns, self.coefficients, missing)
        return None if solved is None else program.point(values.replaced(self.columns, solved))

    def slopes(self, losses: Vector, guess: Vector | None = None) -> Vector | None:
        """All variables' reduced losses, 0 in the basis. A right `guess` at the duals saves the solve."""
        program = self.program
        if guess is not None and not (slopes := program.slopes(losses, guess)).numerators[self.basis.basic].any():
            return slopes
        if len(self.rows) != len(self.columns):
            return None
        duals = -losses.take(self.count + np.arange(len(program.rows)))
        duals = duals.replaced(self.rows, Vector.zeros(len(self.rows)))
        missing = program.slopes(losses, duals).take(self.columns)
        solved = solve_equations(self.entry_columns, self.entry_rows, self.coefficients, missing)
        return None if solved is None else program.slopes(losses, duals.replaced(self.rows, solved))


class BoundGaps:
    """Where a point stands among its bounds."""

    def __init__(self, bounds: Bounds, point: Vector) -> None:
        self.to_lower, self.to_upper = bounds.lower - point, bounds.upper - point
        self.too_low: Mask = bounds.has_lower & (self.to_lower.numerators > 0)
        self.too_high: Mask = bounds.has_upper & (self.to_upper.numerators < 0)
        self.can_fall: Mask = ~bounds.has_lower | (self.to_lower.numerators < 0)
        self.can_rise: Mask = ~bounds.has_upper | (self.to_upper.numerators > 0)

    def violations(self) -> Vector:
        return joined([self.to_lower.take(self.too_low), self.to_upper.take(self.too_high)])

    def improving(self, slopes: Vector) -> Mask:
        """The variables that have room to move in the direction that lowers the loss."""
        found: Mask = (self.can_fall & (slopes.numerators > 0)) | (self.can_rise & (slopes.numerators < 0))
        return found

    def is_optimal(self, slopes: Vector) -> bool:
        """Feasibility and complementary slackness, which together prove optimality."""
        return not (self.too_low.any() or self.too_high.any() or self.improving(slopes).any())
