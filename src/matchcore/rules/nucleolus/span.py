"""The coalitions whose payoffs are settled form a linear span. It is held by the moves that leave them alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matchcore.core.values.table import Members
from matchcore.exact import Ints, fitted, magnitude
from matchcore.work import heed_limit

_PRODUCTS, _SLOWER_EXACTLY = 1 << 30, 1 << 9  # about 0.1 s of work between two looks at the clock


def sums(members: Members, numbers: Ints) -> Ints:
    """members @ numbers, exactly, with a row of `members` for each coalition."""
    return np.concatenate(list(_sums_by_runs(members, numbers)))


def _sums_by_runs(members: Members, numbers: Ints) -> Iterator[Ints]:
    small = magnitude(numbers.ravel()) * len(numbers) < 1 << 53  # floats add such integers without error, and fast
    factors = numbers.astype(np.float64 if small else object)
    step = max(_PRODUCTS // max(numbers.size, 1) // (1 if small else _SLOWER_EXACTLY), 1)
    for first in range(0, max(len(members), 1), step):
        heed_limit("settling the nucleolus")
        products = members[first : first + step].astype(factors.dtype) @ factors
        yield products.astype(np.int64) if small else products


@dataclass(frozen=True, eq=False)
class SettledSpan:
    """The columns of `moves` are a basis of the changes to a split that keep each settled coalition's total."""

    moves: Ints

    @staticmethod
    def of_everyone(n: int) -> "SettledSpan":
        return SettledSpan(np.eye(n, dtype=np.int64)).including(np.ones(n, dtype=np.bool_))[0]

    @property
    def freedom(self) -> int:
        return int(self.moves.shape[1])

    def lacks(self, coalitions: Members) -> NDArray[np.bool_]:
        """For each row, whether some move changes that coalition's total."""
        return np.concatenate([(run != 0).any(axis=1) for run in _sums_by_runs(coalitions, self.moves)])

    def including(self, coalition: Members) -> tuple["SettledSpan", Ints | None]:
        """The span with this coalition, and the move that it rules out, if any: the one among the fewest players."""
        changes = sums(coalition[None], self.moves)[0]
        touched = np.flatnonzero(changes)
        if not len(touched):
            return self, None
        moves = fitted(self.moves, 2 * magnitude(self.moves.ravel()) * magnitude(changes)).copy()
        chosen = touched[np.argmin(np.count_nonzero(moves[:, touched], axis=0))]
        spent = moves[:, chosen].copy()
        for other in touched[touched != chosen]:
            move = moves[:, other] * int(changes[chosen]) - spent * int(changes[other])
            moves[:, other] = move // math.gcd(*move.tolist())
        return SettledSpan(np.delete(moves, chosen, axis=1)), fitted(spent)
