"""A linear or mixed-integer program that grows and is solved again."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, joined, sum_by
from matchcore.lp.highs import Solver, search_shift
from matchcore.lp.outcomes import FloatSolution, Incumbent, Optimum, Status
from matchcore.lp.program import Bounds, Program
from matchcore.lp.settle import central_values, settle, solve_in_floats
from matchcore.lp.vectors import Data, floats, spread
from matchcore.work import seconds_left

# Matrix entries: which of the new rows (or columns), from 0; which existing column (or row); the coefficients.
# A single number serves all entries of its block, and entries in the same place add up.
Block = tuple[Index | int, Index | int, Data]


class Model:
    """A program with exact data. Costs and bounds may be of any size; matrix entries far from 1 make it slow.

    >>> model = Model(maximize=True)
    >>> x = model.add_columns(2, cost=1)
    >>> _ = model.add_rows(2, [(0, x, np.array([2, 1])), (1, x, np.array([1, 2]))], upper=1)
    >>> model.solve().objective
    Fraction(2, 3)
    """

    def __init__(self, *, maximize: bool = False, primal: bool = False) -> None:
        """`primal` suits a model that mostly gains columns and changes costs between solves."""
        self._primal = primal
        none, nowhere, unbounded = Vector.zeros(0), np.zeros(0, dtype=np.int64), Bounds.of(0, None, None)
        self.program = Program(maximize, none, unbounded, unbounded, nowhere, nowhere, none, nowhere > 0)
        self._solver: Solver | None = None

    @property
    def column_count(self) -> int:
        return len(self.program.columns)

    @property
    def row_count(self) -> int:
        return len(self.program.rows)

    def add_columns(
        self,
        count: int,
        cost: Data = 0,
        lower: Data | None = 0,
        upper: Data | None = None,
        *,
        integer: bool = False,
        entries: Sequence[Block] = (),
    ) -> Index:
        """Add columns, with their entries in existing rows. Returns their numbers."""
        first, program = self.column_count, self.program
        if entries:
            columns, rows, coefficients = _gathered(entries, count, self.row_count)
            program = program.with_entries(rows, columns + first, coefficients)
        self.program = replace(
            program,
            costs=joined([program.costs, spread(cost, count)]),
            columns=program.columns.followed_by(Bounds.of(count, lower, upper)),
            integer=np.concatenate((program.integer, np.full(count, integer))),
        )
        return np.arange(first, first + count)

    def add_rows(
        self, count: int, entries: Sequence[Block] = (), lower: Data | None = None, upper: Data | None = None
    ) -> Index:
        """Add rows, with their entries in existing columns. Returns their numbers."""
        first, program = self.row_count, self.program
        if entries:
            rows, columns, coefficients = _gathered(entries, count, self.column_count)
            program = program.with_entries(rows + first, columns, coefficients)
        self.program = replace(program, rows=program.rows.followed_by(Bounds.of(count, lower, upper)))
        return np.arange(first, first + count)

    def set_costs(self, columns: Index, cost: Data) -> None:
        self.program = replace(self.program, costs=self.program.costs.replaced(columns, spread(cost, len(columns))))

    def set_column_bounds(self, columns: Index, lower: Data | None, upper: Data | None) -> None:
        bounds = self.program.columns.changed(columns, Bounds.of(len(columns), lower, upper))
        self.program = replace(self.program, columns=bounds)

    def set_row_bounds(self, rows: Index, lower: Data | None, upper: Data | None) -> None:
        self.program = replace(self.program, rows=self.program.rows.changed(rows, Bounds.of(len(rows), lower, upper)))

    def solve(self) -> Optimum:
        """Solve the LP, without integrality, and prove the answer exactly. Raises `LimitError` at the time limit."""
        program, count = self.program, self.column_count
        self._solver = self._solver or Solver(primal=self._primal)
        ending = settle(program, self._solver)
        optimal = ending.status is Status.OPTIMAL
        slopes = -ending.slopes if optimal and program.maximize else ending.slopes
        values = ending.point.take(np.arange(count)).reduced()
        return Optimum(
            ending.status,
            program.costs.dot(values) if optimal else Fraction(0),
            values,
            slopes.take(np.arange(count, len(slopes))).reduced(),
            slopes.take(np.arange(count)).reduced(),
        )

    def central(self, optimum: Optimum) -> Vector | None:
        """Exact optimal values near the middle of the optimal face, at the cost of two cold solves.

        None if floating point misjudges which face that is.
        """
        return central_values(self.program, optimum.objective)

    def estimate(self) -> FloatSolution:
        """Solve the LP in floating point only. Raises `LimitError` at the time limit."""
        self._solver = self._solver or Solver(primal=self._primal)
        status, loss_shift, bound_shift = solve_in_floats(self.program, self._solver)
        values, duals = self._solver.solution()
        with np.errstate(over="ignore"):
            objective = np.ldexp((floats(self.program.costs, loss_shift) * values).sum(), -loss_shift - bound_shift)
            values, duals = np.ldexp(values, -bound_shift), np.ldexp(duals, -loss_shift)
        return FloatSolution(status, float(objective), values, -duals if self.program.maximize else duals)

    def search(self, seconds: float | None = None) -> Incumbent:
        """Solve the MIP in floating point. After `seconds`, or at the time limit, it returns what it has."""
        seconds = seconds_left() if seconds is None else min(seconds, seconds_left())
        return Solver().search(self.program, search_shift(self.program.costs), seconds)


def _gathered(blocks: Sequence[Block], count: int, existing: int) -> tuple[Index, Index, Vector]:
    """The entries of all blocks, each place once and none of them 0."""
    keys, parts = [], []
    for new, old, coefficients in blocks:
        sizes = [len(part) for part in (new, old, coefficients) if isinstance(part, Vector) or np.ndim(part)]  # type: ignore[arg-type]
        size = sizes[0] if sizes else 1
        lines, others = np.asarray(new, dtype=np.int64), np.asarray(old, dtype=np.int64)
        if size and not (0 <= lines.min() <= lines.max() < count and 0 <= others.min() <= others.max() < existing):
            raise IndexError("An entry lies outside the model.")
        keys.append(np.broadcast_to(lines * existing + others, size))
        parts.append(spread(coefficients, size))
    places, groups = np.unique(np.concatenate(keys), return_inverse=True)
    listed = joined(parts)
    sums = sum_by(groups, listed.numerators, len(places))
    kept = sums != 0
    return places[kept] // max(existing, 1), places[kept] % max(existing, 1), Vector(sums[kept], listed.denominator)
