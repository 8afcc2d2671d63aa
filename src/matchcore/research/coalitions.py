"""The value of every coalition, in one of the orders that other tools take."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations

from matchcore.market import Player
from matchcore.work import heeding

LISTING = "listing coalitions"
ORDERS = {
    "binary": "in binary order, as MatTuGames takes them: 1, 2, 12, 3, 13, 23, 123, 4, ...",
    "size": "by size and then lexicographically, as CoopGame takes them: 1, 2, 3, ..., 12, 13, ..., 23, ...",
}


@dataclass(frozen=True)
class CoalitionTable:
    """ν of each of the 2ⁿ − 1 non-empty coalitions, in the named `order`. Player 1 is `players[0]`."""

    order: str
    players: tuple[Player, ...]
    values: tuple[Fraction, ...] = field(repr=False)

    def coalitions(self) -> Iterator[tuple[Player, ...]]:
        """The coalition of each value."""
        for members in members_in(self.order, len(self.players)):
            yield tuple(self.players[member] for member in members)


def members_in(order: str, n: int) -> Iterator[tuple[int, ...]]:
    """The non-empty subsets of 0 … n − 1."""
    subsets: Iterator[tuple[int, ...]]
    if order == "binary":
        subsets = (tuple(member for member in range(n) if mask >> member & 1) for mask in range(1, 1 << n))
    else:
        subsets = (members for size in range(1, n + 1) for members in combinations(range(n), size))
    return heeding(subsets, LISTING)
