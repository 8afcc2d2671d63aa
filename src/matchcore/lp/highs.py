"""HiGHS itself: a floating-point copy of a program, kept up to date so that re-solves are warm."""

import math
import threading
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.errors import LimitError
from matchcore.exact import Index, Vector
from matchcore.lp.basis import Basis
from matchcore.lp.outcomes import Floats, Incumbent, Status
from matchcore.lp.program import Program
from matchcore.lp.vectors import exponent, floats, largest
from matchcore.work import progress, seconds_left

_INTERIOR_FROM = 20_000  # entries from which a cold start is by interior point: simplex can stall on ties
_THREAD_FROM = 20_000  # entries from which a solve may last long enough to need Ctrl-C
_DEVEX_FROM = 100_000  # entries from which steepest-edge weights cost a re-solve more than they save
_LARGEST_ENTRY = 1e14  # HiGHS refuses a matrix entry from 10^15
_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kTimeLimit": Status.STOPPED,
}


@dataclass(frozen=True, eq=False)
class Numbers:
    """The losses and bounds that HiGHS is given, for all variables."""

    losses: Floats
    lower: Floats
    upper: Floats


def shift_for(*vectors: Vector) -> int:
    """The power of two that brings the largest number to between about 1 and 10^6, where tolerances make sense."""
    size = exponent(max(map(largest, vectors)) or Fraction(1))
    return min(max(size, 0), 20) - size


def numbers_of(program: Program, loss_shift: int, bound_shift: int) -> Numbers:
    bounds = program.bounds
    return Numbers(
        floats(program.losses, loss_shift),
        np.where(bounds.has_lower, floats(bounds.lower, bound_shift), -np.inf),
        np.where(bounds.has_upper, floats(bounds.upper, bound_shift), np.inf),
    )


class Solver:
    """One instance of HiGHS. It minimises."""

    def __init__(self) -> None:
        from highspy import _core

        self.api: Any = _core
        self.highs = self.api._Highs()
        self.highs.setOptionValue("output_flag", False)
        self.columns = self.rows = self.entries = 0
        self.sent = Numbers(np.zeros(0), np.zeros(0), np.zeros(0))
        self.warm = False

    def load(self, program: Program, numbers: Numbers) -> None:
        """Send what has changed. Since the last call, the program may only have gained rows and columns."""
        count, highs = len(program.columns), self.highs
        self._update(numbers, count)
        rows, columns = program.entry_rows[self.entries :], program.entry_columns[self.entries :]
        if count > self.columns or len(program.rows) > self.rows:
            added = program.coefficients.take(np.arange(self.entries, len(program.entry_rows)))
            entries, old = floats(added).clip(-_LARGEST_ENTRY, _LARGEST_ENTRY), rows < self.rows
            new, size = slice(self.columns, count), count - self.columns
            packed = _packed(size, columns[old] - self.columns, rows[old], entries[old])
            self._accepted(highs.addCols(size, numbers.losses[new], numbers.lower[new], numbers.upper[new], *packed))
            new, size = slice(count + self.rows, None), len(program.rows) - self.rows
            packed = _packed(size, rows[~old] - self.rows, columns[~old], entries[~old])
            self._accepted(highs.addRows(size, numbers.lower[new], numbers.upper[new], *packed))
        self.columns, self.rows, self.entries, self.sent = count, len(program.rows), len(program.entry_rows), numbers

    def _update(self, numbers: Numbers, count: int) -> None:
        highs, sent = self.highs, self.sent
        known = np.concatenate((np.arange(self.columns), np.arange(count, count + self.rows)))
        lower, upper = numbers.lower[known], numbers.upper[known]
        changed = np.flatnonzero(numbers.losses[known] != sent.losses).astype(np.int32)
        if len(changed):
            self._accepted(highs.changeColsCost(len(changed), changed, numbers.losses[changed]))
        moved = np.flatnonzero((lower != sent.lower) | (upper != sent.upper)).astype(np.int32)
        if len(changed := moved[moved < self.columns]):
            self._accepted(highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed]))
        if len(changed := moved[moved >= self.columns]):
            self._accepted(highs.changeRowsBounds(len(changed), changed - self.columns, lower[changed], upper[changed]))

    def _accepted(self, status: Any) -> None:
        if status == self.api.HighsStatus.kError:
            raise RuntimeError("HiGHS refused a model.")

    def solve(self, *, to_a_corner: bool = True) -> Status:
        """Solve the LP, or raise `LimitError` at the time limit."""
        interior = not to_a_corner or (not self.warm and self.entries >= _INTERIOR_FROM)
        self.highs.setOptionValue("run_crossover", "on" if to_a_corner else "off")
        self.highs.setOptionValue("solver", "ipx" if interior else "simplex")
        # Presolve pays only on a large cold start, and leaves no basis behind if the LP has no optimum.
        self.highs.setOptionValue("presolve", "on" if interior and to_a_corner else "off")
        if self.entries >= _DEVEX_FROM:
            self.highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        while True:
            if not seconds_left():
                progress("solving a linear program")
            status = self._run(self.highs.getRunTime() + seconds_left(), self.entries >= _THREAD_FROM)
            if status is not Status.STOPPED:
                self.warm = self.warm or status is Status.OPTIMAL
                return status

    def search(self, program: Program, shift: int, seconds: float) -> Incumbent:
        """Solve the MIP that was loaded with its losses times 2^shift."""
        highs, whole = self.highs, np.flatnonzero(program.integer).astype(np.int32)
        if largest(program.coefficients) > _LARGEST_ENTRY:
            raise LimitError("The numbers are too far apart for the MIP solver. Round them to fewer digits.")
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.0)
        status = self._run(seconds, interruptible=True)
        info, unit = highs.getInfo(), Fraction(2) ** -shift * (-1 if program.maximize else 1)
        values = objective = bound = None
        if info.primal_solution_status == self.api.kSolutionStatusFeasible and status is not Status.UNBOUNDED:
            values = self.solution()[0]
            values[whole] = np.rint(values[whole])
            objective = Fraction(info.objective_function_value) * unit
        if not len(whole):
            bound = objective if status is Status.OPTIMAL else None
        elif status in (Status.OPTIMAL, Status.STOPPED) and info.valid and math.isfinite(info.mip_dual_bound):
            bound = Fraction(info.mip_dual_bound) * unit
        return Incumbent(status, values, objective, bound)

    def _run(self, time_limit: float, interruptible: bool) -> Status:
        self.highs.setOptionValue("time_limit", time_limit)
        if interruptible:
            self._run_aside()
        else:
            self.highs.run()
        return _STATUSES.get(self.highs.getModelStatus().name, Status.UNKNOWN)

    def _run_aside(self) -> None:
        """Run in another thread, since Python sees Ctrl-C only between calls into C++."""
        cancelled, finished, kinds = threading.Event(), threading.Event(), self.api.cb.HighsCallbackType

        def poll(_kind: Any, _message: str, _out: Any, answer: Any, _data: Any) -> None:
            answer.user_interrupt = cancelled.is_set()

        def run() -> None:
            try:
                self.highs.run()
            finally:
                finished.set()

        self.highs.setCallback(poll, None)
        self.highs.startCallback(kinds.kCallbackIpmInterrupt)
        self.highs.startCallback(kinds.kCallbackMipInterrupt)
        threading.Thread(target=run, daemon=True).start()
        try:
            while not finished.wait(0.2):
                pass
        except BaseException:
            cancelled.set()
            self.highs.setOptionValue("time_limit", 0.0)  # stops simplex, where a callback would slow every pivot
            finished.wait(5)
            raise

    def solution(self) -> tuple[Floats, Floats]:
        """The columns' values and the rows' duals."""
        solution = self.highs.getSolution()
        values, duals = np.array(solution.col_value, dtype=np.float64), np.array(solution.row_dual, dtype=np.float64)
        if len(values) != self.columns or len(duals) != self.rows:
            return np.zeros(self.columns), np.zeros(self.rows)
        return values, duals

    def basis(self) -> Basis | None:
        basis, kinds = self.highs.getBasis(), self.api.HighsBasisStatus
        if not basis.valid:
            return None
        codes = np.fromiter(map(int, basis.col_status + basis.row_status), dtype=np.int8)
        return Basis(codes == int(kinds.kBasic), codes == int(kinds.kUpper))

    def start_from(self, basis: Basis) -> None:
        kinds, start = self.api.HighsBasisStatus, self.api.HighsBasis()
        has_lower, has_upper = np.isfinite(self.sent.lower), np.isfinite(self.sent.upper)
        codes = np.select([basis.basic, has_upper & (basis.prefers_upper | ~has_lower), has_lower], [0, 1, 2], 3)
        statuses = list(map((kinds.kBasic, kinds.kUpper, kinds.kLower, kinds.kZero).__getitem__, codes.tolist()))
        start.col_status, start.row_status = statuses[: self.columns], statuses[self.columns :]
        self.warm = self.highs.setBasis(start) != self.api.HighsStatus.kError


def _packed(count: int, lines: Index, others: Index, entries: Floats) -> tuple[int, Index, Index, Floats]:
    """Entries in compressed form: their number, where each line starts, their other index, and their values."""
    order = np.argsort(lines, kind="stable")
    starts = np.searchsorted(lines[order], np.arange(count))
    return len(order), starts.astype(np.int32), others[order].astype(np.int32), entries[order]
