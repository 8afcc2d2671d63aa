"""The splits in whole units around a given one."""

from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector, fitted, indicator, magnitude, sum_by, total
from matchcore.market import Game
from matchcore.proof.claims.deal import parts_beyond
from matchcore.proof.teams import top_ups


class UnitSplits:
    """A split in whole units is an array of counts. One player, the `holder`, also gets what the value has beyond.

    A stable split pays each team exactly what it earns.
    """

    def __init__(self, game: Game, matching: Index, payoffs: Vector, unit: Fraction) -> None:
        self.size, self.unit = len(payoffs), unit
        first, beyond = top_ups(game, matching, Vector.zeros(self.size))
        firsts, self.team = np.unique(first, return_inverse=True)
        self.earned = -beyond.take(firsts)
        self.count, self.remainder = divmod(payoffs.total(), unit)
        self.holder = None
        if self.remainder:  # the best paid of those whose team's earnings are not whole either
            players = np.flatnonzero(parts_beyond(self.earned, unit).numerators[self.team])
            self.holder = int(players[np.argmax(payoffs.numerators[players])])
        self.target = self.in_units(payoffs)

    def in_units(self, payoffs: Vector) -> Vector:
        """The counts, whole or not, that stand for these payoffs."""
        if self.holder is not None:
            payoffs = self._to_holder(payoffs, -min(self.remainder, max(payoffs[self.holder], Fraction(0))))
        counts = payoffs.scaled(1 / self.unit).reduced()
        bound = max(magnitude(counts.numerators), counts.denominator)
        return Vector(fitted(counts.numerators, bound), counts.denominator)

    def payoffs(self, counts: Ints) -> Vector:
        return self._to_holder(Vector(counts).scaled(self.unit), self.remainder).reduced()

    def _to_holder(self, amounts: Vector, change: Fraction) -> Vector:
        return amounts if self.holder is None else amounts + indicator(len(amounts), self.holder).scaled(change)

    def by_largest_remainders(self) -> Ints:
        """Each team's total rounded up or down, and then each payoff, the largest remainders first."""
        n, amounts, one = self.size, self.target.numerators, self.target.denominator
        everyone = np.zeros(n, dtype=np.int64)
        totals = _apportioned(sum_by(self.team, amounts, n), one, everyone, np.array([self.count], dtype=object))
        return _apportioned(amounts, one, self.team, totals)

    def trimmed(self, payoffs: Vector) -> Ints | None:
        """Counts near these payoffs, which may total a little too much. None if they are off by a unit a player."""
        counts = self.in_units(payoffs)
        amounts, one = np.maximum(counts.numerators, 0), counts.denominator
        floors = fitted(amounts // one)
        surplus = total(floors) - self.count
        if -len(floors) <= surplus <= 0:
            return _apportioned(amounts, one, np.zeros(len(floors), dtype=np.int64), np.array([self.count], object))
        paid = np.flatnonzero(floors)
        if not 0 < surplus <= len(paid):
            return None
        raised = (floors - self.target.numerators // self.target.denominator)[paid]
        floors[paid[np.argsort(-raised, kind="stable")[:surplus]]] -= 1
        return floors


def _apportioned(amounts: Ints, one: int, groups: Index, totals: Ints) -> Ints:
    """amounts / one, rounded so that each group makes its total."""
    amounts = fitted(amounts, max(magnitude(amounts), one))
    floors = fitted(amounts // one)
    raises = (totals - sum_by(groups, floors, len(totals))).astype(np.int64)
    order = np.argsort(-(amounts % one), kind="stable")
    order = order[np.argsort(groups[order], kind="stable")]
    rank = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    floors[order[rank < raises[groups[order]]]] += 1
    return floors
