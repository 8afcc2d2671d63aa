"""The coalitions whose payoffs are settled form a linear span. It is held by the moves that leave them alone."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matchcore.core.branching import Members
from matchcore.exact import Ints, fitted, magnitude


def sums(members: Members, numbers: Ints) -> Ints:
    """members @ numbers, exactly. `members` may have a row for each of several coalitions."""
    if magnitude(numbers.ravel()) * len(numbers) < 1 << 53:  # floats add such integers without error, and far faster
        return np.asarray(members.astype(np.float64) @ numbers.astype(np.float64)).astype(np.int64)
    return np.asarray(members.astype(object) @ numbers.astype(object))


@dataclass(frozen=True, eq=False)
class Span:
    """The columns of `moves` are a basis of the changes to a split that keep each settled coalition's total."""

    moves: Ints

    @staticmethod
    def of_everyone(n: int) -> "Span":
        return Span(np.eye(n, dtype=np.int64)).including(np.ones(n, dtype=np.bool_))[0]

    @property
    def freedom(self) -> int:
        return int(self.moves.shape[1])

    def lacks(self, coalitions: Members) -> NDArray[np.bool_]:
        """For each row, whether some move changes that coalition's total."""
        return np.asarray((sums(coalitions, self.moves) != 0).any(axis=1))

    def including(self, coalition: Members) -> tuple["Span", Ints | None]:
        """The span with this coalition, and the move that it rules out, if any: the one among the fewest players."""
        changes = sums(coalition, self.moves)
        touched = np.flatnonzero(changes)
        if not len(touched):
            return self, None
        moves = fitted(self.moves, 2 * magnitude(self.moves.ravel()) * magnitude(changes)).copy()
        chosen = touched[np.argmin(np.count_nonzero(moves[:, touched], axis=0))]
        spent = moves[:, chosen].copy()
        for other in touched[touched != chosen]:
            move = moves[:, other] * int(changes[chosen]) - spent * int(changes[other])
            moves[:, other] = move // math.gcd(*move.tolist())
        return Span(np.delete(moves, chosen, axis=1)), fitted(spent)
