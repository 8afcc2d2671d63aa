"""Pairs whose shares are still open, and what their players are owed from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, fitted, magnitude, sum_by, times
from matchcore.kernel import components

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Ledger:
    """Amounts are whole, in units of 1 / `fineness`. A share is that of a pair's tail. End 2e is e's tail."""

    pairs: Index  # each pair's number in the ledger that the work began with
    tail: Index
    head: Index
    weights: Ints
    owed: Ints  # for each player
    fineness: int = 1

    @property
    def n(self) -> int:
        return len(self.owed)

    @cached_property
    def ends(self) -> Index:
        """The player at each end."""
        return np.column_stack((self.tail, self.head)).ravel()

    @cached_property
    def degrees(self) -> Index:
        return np.bincount(self.ends, minlength=self.n)

    @cached_property
    def ends_by_player(self) -> Index:
        return np.argsort(self.ends, kind="stable")

    @cached_property
    def first_ends(self) -> Index:
        """Where each player's ends begin in `ends_by_player`."""
        return np.cumsum(self.degrees) - self.degrees

    @cached_property
    def team(self) -> Index:
        """Each player's connected part, numbered below n."""
        return components(self.n, self.tail, self.head)

    @cached_property
    def turnover(self) -> int:
        """No sum of amounts within a team is larger."""
        amounts = sum_by(self.team, np.abs(self.owed), self.n), sum_by(self.team[self.tail], self.weights, self.n)
        return sum(map(magnitude, amounts))

    def pairs_in_teams_of(self, players: Mask | Index) -> Mask:
        return np.asarray(np.bincount(self.team[players], minlength=self.n)[self.team[self.tail]] > 0)

    def unpaid(self, shares: Ints) -> Ints:
        """What each player is owed beyond its contracts."""
        received = sum_by(self.tail, shares, self.n) + sum_by(self.head, self.weights - shares, self.n)
        return fitted(self.owed - received)

    def part(self, kept: Mask) -> "Ledger":
        """These pairs, which are whole teams, and only their players."""
        present = np.zeros(self.n, dtype=np.bool_)
        present[self.tail[kept]] = present[self.head[kept]] = True
        number = np.cumsum(present) - 1
        ends = number[self.tail[kept]], number[self.head[kept]]
        return Ledger(self.pairs[kept], *ends, self.weights[kept], self.owed[present], self.fineness)

    def finer(self, factor: int) -> "Ledger":
        amounts = times(self.weights, factor), times(self.owed, factor)
        return Ledger(self.pairs, self.tail, self.head, *amounts, self.fineness * factor)


def running_sums(values: Ints, firsts: Index) -> Ints:
    """Each entry plus those before it, back to its place in `firsts`. Only these sums need to fit the type."""
    sums = np.cumsum(values)  # which may wrap around: the differences are right all the same
    return np.asarray(sums - (sums - values)[firsts])
