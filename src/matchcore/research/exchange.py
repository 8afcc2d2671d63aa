"""A game as other tools for cooperative games take it: a table of all coalitions, or a function."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial

import numpy as np

from matchcore.core.choice import model_of
from matchcore.core.valuation import value
from matchcore.errors import InputError, LimitError
from matchcore.market import Game, Player
from matchcore.research.coalitions import LISTING, ORDERS, CoalitionTable, members_in
from matchcore.work import heeding, limited_to

MAX_TABLE_PLAYERS = 20


def coalition_table(
    game: Game, *, order: str, time_limit: float | None = None, executor: Executor | None = None
) -> CoalitionTable:
    """Every coalition's value, for up to 20 parties. There is no default order, since a wrong one goes unnoticed.

    With "binary" (MatTuGames), S is at position Σ 2^(i−1) over its players i, counting from 1. With "size" (CoopGame),
    coalitions go by size and then lexicographically. After `time_limit` seconds it raises `LimitError`.
    `executor` shares the work out.

    >>> game = Game([("a", "b", 1), ("a", "c", 2), ("b", "c", 4)], capacity=1)
    >>> [int(value) for value in coalition_table(game, order="binary").values]
    [0, 0, 1, 0, 2, 4, 4]
    """
    if order not in ORDERS:
        raise InputError(f"{order!r} is no order of coalitions. Give binary (MatTuGames) or size (CoopGame).")
    parties = game.parties
    n = len(parties.players)
    if n > MAX_TABLE_PLAYERS:
        raise LimitError(
            f"The game has {n:,} {parties.role}s, and a table of all coalitions is made for up to {MAX_TABLE_PLAYERS}. "
            "Ask for single values instead."
        )
    with limited_to(time_limit):
        by_size = (sum(1 << member for member in members) for members in members_in("size", n))
        masks = np.arange(1, 1 << n) if order == "binary" else np.fromiter(by_size, np.int64)
        values = model_of(game).table(executor)
        return CoalitionTable(order, parties.players, tuple(heeding(values.take(masks), LISTING)))


def characteristic_function(game: Game) -> Callable[[Iterable[Player]], Fraction]:
    """ν as a plain function of any collection of players. It can be pickled, and each call costs one matching.

    >>> characteristic_function(Game([("a", "b", 3), ("b", "c", 4)]))({"a", "b"})
    Fraction(3, 1)
    """
    return partial(value, game)
