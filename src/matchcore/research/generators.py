"""Seeded games of a family."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.market import Game, Listing
from matchcore.research.choices import (
    Capacities,
    Random,
    Weights,
    capacity_choices,
    random_stream,
    weight_choices,
    weights_at,
    whole,
)
from matchcore.research.families import DRAWN, NAMED
from matchcore.work import progress

FAMILIES = (*DRAWN, *NAMED)
DEFAULT_DEGREE = 4
DEFAULT_WEIGHTS = range(1, 101)
MAX_SIZE = 10**8
MAX_DRAWS = 5000
VERDICTS = ("pairwise-stable", "stable", "empty-core")
_BIPARTITE = ("bipartite", "path", "star", "grid")


@dataclass(frozen=True)
class GameRecipe:
    """The checked options of `generate`, but for the seed."""

    family: str
    players: int
    degree: float | None
    capacities: tuple[int, ...]
    weights: Sequence[Fraction | int]
    connected: bool
    verdict: str | None

    def __post_init__(self) -> None:
        family, degree = self.family, self.degree
        if family not in FAMILIES:
            raise InputError(f"There is no family {family!r}. Choose from {', '.join(FAMILIES)}.")
        if degree is not None and family in NAMED:
            raise InputError(f"The family {family} fixes its own degrees. Leave out the degree.")
        if degree is not None and not (isinstance(degree, numbers.Real) and 0 < degree < math.inf):
            raise InputError(f"The average degree is {degree!r}. Give a number above 0.")
        if max(self.players, self.players * min(self._degree, self.players - 1) // 2) > MAX_SIZE:
            raise LimitError(f"That game would have over {MAX_SIZE:,} players or edges. Ask for a smaller one.")
        if self.verdict is not None:
            self._check_verdict()

    def _check_verdict(self) -> None:
        if self.verdict not in VERDICTS:
            raise InputError(f"{self.verdict!r} is no verdict. Choose from {', '.join(VERDICTS)}.")
        if self.verdict != "pairwise-stable" and self.family in _BIPARTITE:
            raise InputError(f"Every {self.family} game is pairwise-stable. Choose a family with odd cycles.")
        if self.verdict == "stable" and max(self.capacities) < 2:
            raise InputError("With capacity 1, a game that has a core is pairwise-stable. Allow capacity 2.")

    @property
    def _degree(self) -> float:
        most = 2 * self.players
        return most if self.family == "complete" else min(self.degree or DEFAULT_DEGREE, most)

    def game(self, rng: Random) -> Game:
        """The first game drawn that has the verdict."""
        if self.verdict is None:
            return self._draw(rng)
        for drawn in range(MAX_DRAWS):
            progress(f"drawing games until one is {self.verdict}", drawn)
            game = self._draw(rng)
            if verdict_of(game) == self.verdict:
                return game
        raise LimitError(
            f"None of {MAX_DRAWS:,} such games of {self.players:,} players was {self.verdict}. "
            "Change the size, the degree, the capacities or the weights."
        )

    def _draw(self, rng: Random) -> Game:
        n, choices = self.players, len(self.weights)
        named = NAMED.get(self.family)
        shape = named(n) if named else DRAWN[self.family](n, self._degree, self.connected, rng)
        if shape.closeness is None:
            picks = rng.randint(choices, size=len(shape.one), dtype=np.int64)
        else:
            picks = np.minimum((shape.closeness * choices).astype(np.int64), choices - 1)
        weights = weights_at(self.weights, picks)
        listing = Listing(range(n), shape.one, shape.other, weights, first_side=shape.first_side)
        if len(self.capacities) == 1:
            return listing.game(self.capacities[0])
        capacity = np.array(self.capacities)[rng.randint(len(self.capacities), size=n, dtype=np.int64)]
        return listing.game(dict(enumerate(capacity.tolist())))


def verdict_of(game: Game) -> str:
    from matchcore.rules.choosing import solution_by
    from matchcore.rules.inputs import RuleOptions  # most games are drawn without the solvers

    return solution_by(game, "midpoint", RuleOptions()).verdict


def generate(
    family: str,
    players: int,
    *,
    degree: float | None = None,
    capacities: Capacities = 2,
    weights: Weights = DEFAULT_WEIGHTS,
    connected: bool = False,
    verdict: str | None = None,
    seed: int = 0,
) -> Game:
    """A seeded game on the players 0 … players − 1, in time O(m log m).

    `family` is "random", "geometric", "bipartite" or "power-law", with average `degree` (4 by default), or one of
    "complete", "path", "cycle", "star", "wheel", "grid" and "triangles". Each player draws one of `capacities`, and
    each edge one of `weights`; in a geometric game the shorter edges get the heavier weights. With a
    `verdict`, games are drawn and solved until one has it.

    >>> generate("random", 100, degree=6, capacities=(1, 2), seed=7)
    <Game: 100 players, 300 edges, capacities 1 to 2>
    """
    size = whole(players, "The number of players", 2)
    recipe = GameRecipe(family, size, degree, capacity_choices(capacities), weight_choices(weights), connected, verdict)
    return recipe.game(random_stream(seed))
