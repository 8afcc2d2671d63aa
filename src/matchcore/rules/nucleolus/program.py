"""The linear program of one level of the nucleolus, over a pool of coalitions."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector
from matchcore.lp import Block, Model, Optimum, Status, exponent
from matchcore.rules.nucleolus.pool import CoalitionPool
from matchcore.rules.nucleolus.span import SettledSpan


@dataclass(frozen=True, eq=False)
class MaschlerStage:
    """One level: its excess, the pool's coalitions that stop it from being lower, and their positive duals."""

    excess: Fraction
    coalitions: Index
    weights: Vector
    basis: list[int]  # those of the coalitions that widened the span
    moves: list[Ints]  # the move that each of these ruled out


class LevelProgram:
    """Minimise the largest excess of the pool's unsettled coalitions, with the settled ones held at theirs."""

    def __init__(self, pool: CoalitionPool, value: Fraction, stages: list[MaschlerStage]) -> None:
        self.pool, self.model, self.span = pool, Model(), SettledSpan.of_everyone(pool.graph.n)
        self.grain = Fraction(2) ** (exponent(pool.graph.weights.magnitude()) - 24)
        self.payoffs = self.model.add_columns(pool.graph.n, lower=None)
        self._largest = int(self.model.add_columns(1, cost=1, lower=None)[0])
        self.model.add_rows(1, [(0, self.payoffs, 1)], lower=value, upper=value)
        for stage in stages:
            for coalition in stage.basis:
                self.span = self.span.including(pool.members[coalition])[0]
            self._hold(stage)
        self._open = self._rows = np.zeros(0, dtype=np.int64)  # the unsettled coalitions, and their rows
        self._add(np.flatnonzero(self.span.lacks(pool.members)))

    def _add(self, coalitions: Index) -> None:
        which, players = np.divmod(np.flatnonzero(self.pool.members[coalitions]), self.pool.graph.n)
        entries: list[Block] = [(which, self.payoffs[players], 1), (np.arange(len(coalitions)), self._largest, 1)]
        rows = self.model.add_rows(len(coalitions), entries, lower=self.pool.earnings(coalitions))
        self._open, self._rows = np.append(self._open, coalitions), np.append(self._rows, rows)

    def _hold(self, stage: MaschlerStage) -> None:
        which, players = np.nonzero(self.pool.members[stage.basis])
        totals = Vector.of(earned - stage.excess for earned in self.pool.earnings(np.array(stage.basis)))
        self.model.add_rows(len(totals), [(which, self.payoffs[players], 1)], lower=totals, upper=totals)

    def rough(self) -> tuple[Vector, Fraction] | None:
        """The split and the level in floating point, rounded to multiples of `grain`. None if that fails."""
        estimate = self.model.estimate()
        with np.errstate(over="ignore"):
            grains = np.rint(np.ldexp(estimate.values, -exponent(self.grain)))
        if estimate.status is not Status.OPTIMAL or not (np.abs(grains) < 2**53).all():
            return None
        rounded = Vector(grains.astype(np.int64)).scaled(self.grain)
        return rounded.take(self.payoffs), rounded[self._largest]

    def offer(self, coalitions: Index, payoffs: Vector, level: Fraction) -> bool:
        """Give the unsettled ones of these coalitions a row. Returns whether one of them is above the level."""
        coalitions = coalitions[self.span.lacks(self.pool.members[coalitions])]
        if not len(coalitions):
            return False
        self._add(coalitions)
        return max(self.pool.excesses(coalitions, payoffs)) > level

    def settle(self, optimum: Optimum) -> MaschlerStage:
        """Settle the coalitions with a positive dual: they are tight at every optimum, not just at this one."""
        duals = optimum.duals.take(self._rows)
        coalitions, basis, moves = self._open[duals.numerators > 0], [], []
        for coalition in coalitions.tolist():
            self.span, move = self.span.including(self.pool.members[coalition])
            if move is not None:
                basis.append(coalition)
                moves.append(move)
        stage = MaschlerStage(optimum.objective, coalitions, duals.take(duals.numerators > 0).reduced(), basis, moves)
        self._hold(stage)
        still = self.span.lacks(self.pool.members[self._open])
        self.model.set_row_bounds(self._rows[~still], None, None)
        self._open, self._rows = self._open[still], self._rows[still]
        return stage
