"""Searching the splits in whole units, by an integer program that gains a row for each group that blocks."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from matchcore.core.choice import model_of
from matchcore.core.values.blossoms import flattened
from matchcore.core.values.pieces import GraphPiece
from matchcore.deal.unit_splits import UnitSplits
from matchcore.errors import LimitError
from matchcore.exact import Ints, Vector, sum_by, total
from matchcore.lp import Model, Status
from matchcore.proof.claims.deal import parts_beyond
from matchcore.results import Finding
from matchcore.work import limit_restored, progress, seconds_left

_SECONDS_PER_PROGRAM = 5
_FURTHEST = 10**6  # in units: floating point is not trusted with more


class UnitSearch:
    """`best` is the check of the split with the least excess so far. Each round solves one program and checks it."""

    def __init__(self, splits: UnitSplits, check: Callable[[Vector], Finding], best: Finding, rounds: int) -> None:
        self.splits, self.check, self.best, self.rounds = splits, check, best, rounds
        self.complete = True  # no search has been cut short
        target = splits.target
        self.floors, self.odd = target.numerators // target.denominator, target.numerators % target.denominator
        self.lowest = splits.payoffs(self.floors)
        self.groups: list[GraphPiece] = []
        self.shortfalls: list[Fraction] = []  # each group's excess when every payoff is rounded down
        self._learn(best)

    def find_stable(self, *, anywhere: bool) -> None:
        """The nearest stable split that rounds each payoff up or down, or else the nearest one `anywhere`."""
        splits = self.splits
        if np.count_nonzero(parts_beyond(splits.earned, splits.unit).numerators) > (splits.holder is not None):
            return  # some team cannot be paid what it earns
        for far in (False, True)[: 1 + anywhere]:
            while self.best.excess and self._try_next(stable=True, far=far):
                pass

    def find_least_excess(self) -> None:
        """The least excess among the splits that round each payoff up or down."""
        while self.best.excess and self._try_next(stable=False, far=False):
            pass

    def _try_next(self, stable: bool, far: bool) -> bool:
        """Whether there was another split to try. The time limit ends the search, and what it has found is kept."""
        if self.rounds:
            self.rounds -= 1
            with limit_restored():
                try:
                    return self._round(stable, far)
                except LimitError:
                    if seconds_left():
                        raise
        self.complete = False
        return False

    def _round(self, stable: bool, far: bool) -> bool:
        progress("rounding", len(self.groups))
        incumbent = self._program(stable, far).search(_SECONDS_PER_PROGRAM)
        if incumbent.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            self.complete, self.rounds = False, 0
        if incumbent.values is None:
            return False
        step, up, down = incumbent.values.astype(np.int64).reshape(3, -1)
        counts: Ints = self.floors + step + up - down
        if total(counts) != self.splits.count:
            self.complete = False
            return False
        finding = self.check(self.splits.payoffs(counts))
        self._learn(finding)
        if finding.search is not None and not finding.search.finished:
            self.complete, self.rounds = False, 0
        if finding.excess < self.best.excess and finding.in_core is not None:
            self.best = finding
        return True

    def _program(self, stable: bool, far: bool) -> Model:
        """The nearest split at which no known group gains (if `stable`), or each gains less than the best excess."""
        splits, model, n, one = self.splits, Model(), self.splits.size, self.splits.target.denominator
        costs = Vector(one - 2 * self.odd, one)
        steps = model.add_columns(n, costs, upper=(self.odd != 0).astype(np.int64), integer=True)
        reach = _FURTHEST * far
        ups = model.add_columns(n, 1, upper=reach, integer=True)
        downs = model.add_columns(n, 1, upper=Vector(np.clip(self.floors, 0, reach)), integer=True)

        def add_sums(which: Ints, players: Ints, needs: Sequence[Fraction | int], *, exactly: bool) -> None:
            entries = [(which, steps[players], 1), (which, ups[players], 1), (which, downs[players], -1)]
            beyond = n * (reach + 1) + 1  # no sum gets this far, so a need that lies further says no more
            lower = Vector.of(max(-beyond, min(need, beyond)) for need in needs)
            model.add_rows(len(lower), entries, lower, lower if exactly else None)

        if stable:
            add_sums(splits.team, np.arange(n), self._owed(), exactly=True)
            needs = [math.ceil(shortfall / splits.unit) for shortfall in self.shortfalls]
        else:
            add_sums(np.zeros(n, dtype=np.int64), np.arange(n), [splits.count - total(self.floors)], exactly=True)
            needs = [(shortfall - self.best.excess) // splits.unit + 1 for shortfall in self.shortfalls]
        which, players = flattened([group.players for group in self.groups])
        add_sums(which, players, needs, exactly=False)
        return model

    def _owed(self) -> list[Fraction]:
        """The units that each team earns beyond its rounded-down payoffs."""
        splits, teams = self.splits, int(self.splits.team.max()) + 1
        paid = Vector(sum_by(splits.team, self.lowest.numerators, teams), self.lowest.denominator)
        return list((splits.earned.take(np.arange(teams)) - paid).scaled(1 / splits.unit))

    def _learn(self, finding: Finding) -> None:
        graph, edges, parties = (
            finding.game.graph,
            finding.matching.edges,
            finding.game.parties.locate(finding.coalition),
        )
        pieces = model_of(finding.game).blocking(finding.payoffs.vector, parties, edges, finding.excess)
        if len(pieces) > 1:
            pieces.append(GraphPiece(parties, edges))
        self.groups += pieces
        self.shortfalls += [piece.earns(graph) - self.lowest.take(piece.players).total() for piece in pieces]
