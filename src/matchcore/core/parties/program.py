"""The core of a game among parties as a linear program that gains a row for each coalition that blocks."""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.core.parties.branching import TreeSearch
from matchcore.core.parties.listing import ListSearch
from matchcore.core.programs.leximin import raised_in_turn
from matchcore.core.programs.points import CorePoint, PayoffProgram
from matchcore.core.values.blossoms import flattened
from matchcore.core.values.pieces import Coalition, membership
from matchcore.exact import Vector, sum_by
from matchcore.lp import Block, Model, Optimum, Status
from matchcore.lp.vectors import spread
from matchcore.proof.certificates import Balance, Cover, Draw, PartyCases, SubsidyProof
from matchcore.work import listening

_MOST_RAISED = 100  # parties, each of which may take a linear program in every step


class PartyProgram(PayoffProgram):
    """The payoffs total ν(N), any `subsidy` and a `surplus`, and a coalition may gain `epsilon`. Both start at 0.

    Given `only` some coalitions, it keeps to their rows. Otherwise each solution is searched for one that blocks it.
    """

    def __init__(
        self,
        search: ListSearch | TreeSearch,
        only: Sequence[Coalition] | None = None,
        subsidy: SubsidyProof | None = None,
    ) -> None:
        everyone, self._search, self._grows = search.known.everyone, search, only is None
        self.model, self.earners, self.matching = Model(), everyone.players, everyone.edges
        self.payoffs = self.model.add_columns(len(self.earners), lower=None)
        self.surplus, self.epsilon = self.model.add_columns(2, upper=0).reshape(2, 1)
        entries = [(0, self.payoffs, 1), (0, self.surplus, -1)]
        self.subsidy, self.value = subsidy, everyone.value
        total = everyone.value + (self.subsidy_amount or 0)
        self._total = int(self.model.add_rows(1, entries, total, total)[0])
        self.coalitions: list[Coalition] = []
        self.rows = np.zeros(0, dtype=np.int64)
        self.add(search.known.coalitions() if only is None else only)

    def add(self, coalitions: Sequence[Coalition]) -> None:
        entries: list[Block] = [
            membership(coalitions, self.payoffs),
            (np.arange(len(coalitions)), int(self.epsilon[0]), 1),
        ]
        rows = self.model.add_rows(len(coalitions), entries, Vector.of(each.value for each in coalitions))
        self.coalitions += coalitions
        self.rows = np.append(self.rows, rows)

    def solve(self) -> CorePoint:
        while (optimum := self.model.solve()).status is Status.OPTIMAL and self._grows:
            if (blocking := self._search.above(optimum.values.take(self.payoffs).reduced(), Fraction(0))) is None:
                break
            self.add([blocking])
        return self._point(optimum)

    def cover(self, values: Vector) -> PartyCases:
        payoffs = values.take(self.payoffs).reduced()
        self._search.above(payoffs, Fraction(0))  # a tree is kept only for the last split that was searched
        return self._search.cases(payoffs, Fraction(0))[0]

    def ceilings(self, *proofs: object) -> tuple[Cover, ...]:
        return self._search.known.cited(*proofs)

    def _point(self, optimum: Optimum) -> CorePoint:
        duals, lift = optimum.duals.take(self.rows), -optimum.duals[self._total]
        used = np.flatnonzero(duals.numerators).tolist()
        draws = tuple(Draw(self.coalitions[at].players, self.coalitions[at].edges, duals[at]) for at in used)
        which, parties = flattened([draw.players for draw in draws])
        counted = Vector(sum_by(parties, duals.numerators[used][which], len(self.payoffs)), duals.denominator)
        direction = (counted - spread(lift, len(counted))).reduced()
        return CorePoint(self, optimum, direction, Balance(draws, lift))


class Approach:
    """Toward the least subsidy, or else the least ε: `least` is proved by `balance`, and rises with each `step`."""

    def __init__(self, search: ListSearch | TreeSearch, target: Vector, *, subsidized: bool) -> None:
        self._search, self._target, self._subsidized = search, target, subsidized
        self._bound()

    def _bound(self) -> None:
        self._program = program = PartyProgram(self._search, self._search.known.coalitions())
        model, column = program.model, program.surplus if self._subsidized else program.epsilon
        model.set_column_bounds(column, 0 if self._subsidized else None, None)
        model.set_costs(column, 1)
        point = program.solve()
        self.least, self.balance = point.optimum.objective, cast(Balance, point.floor)
        model.set_column_bounds(column, self.least, self.least)
        model.set_costs(column, 0)

    def step(self) -> Vector | None:
        """Tries a split near the target that attains `least` for the known coalitions. Returns it if it holds."""
        with listening(None):
            payoffs = self._near_target()
        level = Fraction(0) if self._subsidized else self.least
        if self._search.above(payoffs, level, proper=not self._subsidized) is None:
            return payoffs
        self._bound()
        return None

    def _near_target(self) -> Vector:
        """The largest loss against it is least, then the next. Among many parties, the sum of the losses is least."""
        program, each = self._program, np.arange(len(self._target))
        if len(each) <= _MOST_RAISED:
            return raised_in_turn(program, self._target)[-1].payoffs
        losses = program.model.add_columns(len(each), cost=1)
        program.model.add_rows(len(each), [(each, program.payoffs, 1), (each, losses, 1)], lower=self._target)
        return program.solve().payoffs
