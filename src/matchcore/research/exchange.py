"""A game as other tools for cooperative games take it: a table of all coalitions, or a function."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np

import matchcore
from matchcore.core.values.table import all_values
from matchcore.errors import InputError, LimitError
from matchcore.exact import Index
from matchcore.market import Game, Player
from matchcore.work import heeding, limited_to

MAX_TABLE_PLAYERS = 20
_LISTING = "listing coalitions"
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


def coalition_table(game: Game, *, order: str, time_limit: float | None = None) -> CoalitionTable:
    """Every coalition's value, for up to 20 players. There is no default order, since a wrong one goes unnoticed.

    With "binary" (MatTuGames), S is at position Σ 2^(i−1) over its players i, counting from 1. With "size" (CoopGame),
    coalitions go by size and then lexicographically. After `time_limit` seconds it raises `LimitError`.

    >>> game = Game([("a", "b", 1), ("a", "c", 2), ("b", "c", 4)], capacity=1)
    >>> [int(value) for value in coalition_table(game, order="binary").values]
    [0, 0, 1, 0, 2, 4, 4]
    """
    if order not in ORDERS:
        raise InputError(f"{order!r} is no order of coalitions. Give binary (MatTuGames) or size (CoopGame).")
    n = len(game.players)
    if n > MAX_TABLE_PLAYERS:
        raise LimitError(
            f"The game has {n:,} players, and a table of all coalitions is made for up to {MAX_TABLE_PLAYERS}. "
            "Ask for single values instead."
        )
    with limited_to(time_limit):
        masks = np.arange(1, 1 << n) if order == "binary" else _masks_by_size(n)
        return CoalitionTable(order, game.players, tuple(heeding(all_values(game.graph).take(masks), _LISTING)))


def characteristic_function(game: Game) -> Callable[[Iterable[Player]], Fraction]:
    """ν as a plain function of any collection of players. It can be pickled, and each call costs one matching.

    >>> characteristic_function(Game([("a", "b", 3), ("b", "c", 4)]))({"a", "b"})
    Fraction(3, 1)
    """
    return partial(matchcore.value, game)


def members_in(order: str, n: int) -> Iterator[tuple[int, ...]]:
    """The non-empty subsets of 0 … n − 1."""
    subsets: Iterator[tuple[int, ...]]
    if order == "binary":
        subsets = (tuple(member for member in range(n) if mask >> member & 1) for mask in range(1, 1 << n))
    else:
        subsets = (members for size in range(1, n + 1) for members in combinations(range(n), size))
    return heeding(subsets, _LISTING)


def _masks_by_size(n: int) -> Index:
    return np.array([sum(1 << member for member in members) for members in members_in("size", n)])
