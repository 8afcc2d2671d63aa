"""HiGHS itself: a floating-point copy of a program, kept up to date so that re-solves are warm."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.errors import LimitError
from matchcore.exact import Index, Vector
from matchcore.lp.basis import Basis
from matchcore.lp.outcomes import Floats, Incumbent, Status
from matchcore.lp.program import Program
from matchcore.lp.threads import Job
from matchcore.lp.vectors import common_step, exponent, floats
from matchcore.work import abandon, heed_limit, limited_to, seconds_left

_INTERIOR_FROM = 20_000  # entries from which a cold start is by interior point: simplex can stall on ties
_DEVEX_FROM = 100_000  # entries from which steepest-edge weights cost a re-solve more than they save
_LARGEST_ENTRY = 1e14  # HiGHS refuses a matrix entry from 10^15
_LARGEST_SIZE = 20  # log₂ of the largest number that HiGHS is given: doubles then err by far less than its tolerances
_MIP_TOLERANCE, _DUAL_TOLERANCE = Fraction(1, 10**6), Fraction(1, 10**7)  # its defaults, which are absolute
_GRACE = 0.3  # seconds that HiGHS gets to stop. Some of its steps heed nothing for many seconds
_BY_FEASIBILITY, _DUAL = 0, 1  # its choices of a simplex method
_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kTimeLimit": Status.STOPPED,
    "kInterrupt": Status.STOPPED,
}


@dataclass(frozen=True, eq=False)
class FloatData:
    """The losses and bounds that HiGHS is given, for all variables."""

    losses: Floats
    lower: Floats
    upper: Floats


def shift_for(*vectors: Vector) -> int:
    """The power of two that brings the largest number to between about 1 and 10^6, where tolerances make sense."""
    size = exponent(max(map(Vector.magnitude, vectors)) or Fraction(1))
    return min(max(size, 0), _LARGEST_SIZE) - size


def search_shift(costs: Vector) -> int:
    """As `shift_for`, but larger where that lifts the costs' smallest step further above the tolerances."""
    room = _LARGEST_SIZE - exponent(costs.magnitude() or Fraction(1))
    return max(shift_for(costs), min(room, -exponent(common_step(costs))))


def numbers_of(program: Program, loss_shift: int, bound_shift: int) -> FloatData:
    bounds = program.bounds
    return FloatData(
        floats(program.losses, loss_shift),
        np.where(bounds.has_lower, floats(bounds.lower, bound_shift), -np.inf),
        np.where(bounds.has_upper, floats(bounds.upper, bound_shift), np.inf),
    )


class Solver:
    """One instance of HiGHS. It minimises. With `primal`, a re-solve keeps a feasible basis feasible."""

    def __init__(self, *, primal: bool = False) -> None:
        from highspy import _core

        self.api: Any = _core
        self._primal = primal
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.highs = self.api._Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.columns = self.rows = self.entries = 0
        self.sent = FloatData(np.zeros(0), np.zeros(0), np.zeros(0))
        self.warm = False

    def load(self, program: Program, numbers: FloatData) -> None:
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

    def _update(self, numbers: FloatData, count: int) -> None:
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
        self.highs.setOptionValue("simplex_strategy", _BY_FEASIBILITY if self._primal and self.warm else _DUAL)
        if self.entries >= _DEVEX_FROM:
            self.highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        while True:
            heed_limit("solving a linear program")
            watch = _Callbacks(self, self.api.cb.kCallbackIpmInterrupt) if interior else None
            status = self._run(seconds_left(), watch)
            if status is not Status.STOPPED:
                self.warm = self.warm or status is Status.OPTIMAL
                return status

    def search(self, program: Program, shift: int, seconds: float) -> Incumbent:
        """Solve the MIP, with its losses times 2^shift."""
        highs, whole = self.highs, np.flatnonzero(program.integer).astype(np.int32)
        data = program.coefficients, program.bounds.lower, program.bounds.upper
        if max(map(Vector.magnitude, data)) > _LARGEST_ENTRY:
            raise LimitError("The numbers are too far apart for the MIP solver. Round them to fewer digits.")
        self.load(program, numbers_of(program, shift, 0))
        # HiGHS drops a branch that promises less than one tolerance. It also takes a reduced cost or a dual within the
        # other for 0, which hides that much for each unit of its variable's range: at most a unit for each entry.
        resolution = (_MIP_TOLERANCE + _DUAL_TOLERANCE * (self.columns + self.entries)) * Fraction(2) ** -shift
        highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.0)
        watch = _Callbacks(self, self.api.cb.kCallbackMipInterrupt, self.api.cb.kCallbackMipImprovingSolution)
        status = self._run(seconds, watch)
        if highs is not self.highs:  # it was abandoned
            if watch.best is not None:
                watch.best[whole] = np.rint(watch.best[whole])
            return Incumbent(status, watch.best, None, None, resolution)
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
        return Incumbent(status, values, objective, bound, resolution)

    def _run(self, seconds: float, watch: "_Callbacks | None") -> Status:
        """Run for at most these seconds, or until Ctrl-C."""
        highs = self.highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        job = Job(highs.run)
        job.start()
        try:
            with limited_to(max(seconds, 1e-9)):
                while not job.ended.wait(min(0.2, seconds_left())) and seconds_left():
                    pass
        finally:
            if not job.ended.is_set():
                self._stop(job, watch)
        if job.error is not None:
            raise job.error
        return _STATUSES.get(highs.getModelStatus().name, Status.UNKNOWN) if highs is self.highs else Status.STOPPED

    def _stop(self, job: Job, watch: "_Callbacks | None") -> None:
        """Ask HiGHS to stop. If it does not, leave that instance to its thread and take an empty one."""
        if watch is not None:
            watch.cancelled = True
        self.highs.setOptionValue("time_limit", 0.0)  # stops simplex, where a callback would slow every pivot
        try:
            job.ended.wait(_GRACE)
        finally:
            if not job.ended.is_set():
                abandon(job.ended)
                self._start_afresh()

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


class _Callbacks:
    """Answers HiGHS's callbacks of these kinds: it stops a run that is `cancelled`, and keeps a MIP's `best` point."""

    def __init__(self, solver: Solver, *kinds: Any) -> None:
        self.cancelled = False
        self.best: Floats | None = None
        self._improving = int(solver.api.cb.kCallbackMipImprovingSolution)
        solver.highs.setCallback(self._answer, None)
        for kind in kinds:
            solver.highs.startCallback(kind)

    def _answer(self, kind: Any, _message: str, given: Any, answer: Any, _data: Any) -> None:
        if int(kind) == self._improving:
            self.best = np.array(given.mip_solution, dtype=np.float64)
        else:
            answer.user_interrupt = self.cancelled


def _packed(count: int, lines: Index, others: Index, entries: Floats) -> tuple[int, Index, Index, Floats]:
    """Entries in compressed form: their number, where each line starts, their other index, and their values."""
    order = np.argsort(lines, kind="stable")
    starts = np.searchsorted(lines[order], np.arange(count))
    return len(order), starts.astype(np.int32), others[order].astype(np.int32), entries[order]
