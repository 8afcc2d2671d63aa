"""Sequences of games that come in chunks. A chunk is a short order from which any worker builds the same games."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice

from matchcore.errors import InputError, LimitError
from matchcore.market import Game
from matchcore.research.choices import (
    Capacities,
    Weights,
    capacity_choices,
    choices_text,
    player_counts,
    random_stream,
    weight_choices,
    whole,
)
from matchcore.research.generators import DEFAULT_WEIGHTS, GameRecipe
from matchcore.research.orderly import Code, GameCodes
from matchcore.research.scope import ClaimScope
from matchcore.research.source_text import as_python

Chunk = Callable[[], Iterator[Game]]

MAX_ENUMERATED_PLAYERS = 12
# Saved sweeps number their chunks, so these three are part of the file format.
_CHUNKS_WANTED, _SMALLEST_CHUNK, _LARGEST_CHUNK = 256, 8, 2000


class Games(ABC):
    """Games in a fixed order, built as they are asked for. `count` says how many there are."""

    count: int

    def __iter__(self) -> Iterator[Game]:
        for chunk in self.chunks():
            yield from chunk()

    def __len__(self) -> int:
        return self.count

    def __repr__(self) -> str:
        return f"<Games: {self.count:,}, {self.description()}>"

    @property
    def chunk_size(self) -> int:
        """Internal: about how many games a chunk holds. It never depends on the workers."""
        return min(max(self.count // _CHUNKS_WANTED, _SMALLEST_CHUNK), _LARGEST_CHUNK)

    @abstractmethod
    def chunks(self) -> Iterator[Chunk]:
        """Internal: all games, in order."""

    @abstractmethod
    def description(self) -> str:
        """Internal: a text that differs whenever the games do."""

    def scope(self, game: Game) -> ClaimScope:
        """Internal: where one of these games may shrink to."""
        return ClaimScope.around(game)


def small_games(
    players: int | Iterable[int], *, capacities: Capacities = (1, 2), weights: Weights = 1, connected: bool = True
) -> Games:
    """Every game with these numbers of players, once up to isomorphism, fewest players first.

    Each player has one of `capacities` and each edge one of `weights`. Memory does not grow with the count.

    >>> len(small_games(range(2, 6)))
    417
    """
    sizes = player_counts(players, 1)
    if sizes[-1] > MAX_ENUMERATED_PLAYERS:
        raise LimitError(f"Games are enumerated up to {MAX_ENUMERATED_PLAYERS} players. Draw larger ones at random.")
    return _SmallGames(sizes, capacity_choices(capacities), weight_choices(weights), connected)


def random_games(
    count: int,
    players: int | Iterable[int],
    *,
    family: str = "random",
    degree: float | None = None,
    capacities: Capacities = (1, 2),
    weights: Weights = DEFAULT_WEIGHTS,
    connected: bool = False,
    verdict: str | None = None,
    seed: int = 0,
) -> Games:
    """`count` games as `generate` draws them, taking the numbers of `players` in turn.

    Each game depends only on the seed and its position, so a longer run begins with the games of a shorter one.

    >>> [len(game.players) for game in random_games(4, (5, 8), seed=1)]
    [5, 8, 5, 8]
    """
    choices = capacity_choices(capacities), weight_choices(weights)
    recipes = [GameRecipe(family, size, degree, *choices, connected, verdict) for size in player_counts(players, 2)]
    return _RandomGames(whole(count, "The number of games", 1), recipes, whole(seed, "The seed"))


def games_from(given: Iterable[Game]) -> Games:
    if isinstance(given, Games):
        return given
    listed = list(given) if isinstance(given, Iterable) else []
    if not listed or not all(isinstance(game, Game) for game in listed):
        raise InputError("Give small_games(…), random_games(…) or a list of one or more games.")
    return _ListedGames(listed)


class _SmallGames(Games):
    def __init__(
        self, sizes: Sequence[int], capacities: Sequence[int], weights: Sequence[Fraction | int], connected: bool
    ) -> None:
        self._sizes, self._capacities, self._weights = sizes, capacities, weights
        self._codes = GameCodes(len(capacities), len(weights), connected)
        self.count = sum(map(self._codes.count, sizes))

    def chunks(self) -> Iterator[Chunk]:
        for size in self._sizes:
            children_each = self._codes.count(size) // max(1, self._codes.count(size - 1))
            parents = self._codes.codes(size - 1)
            while batch := tuple(islice(parents, max(1, self.chunk_size // children_each))):
                yield partial(self._children, batch)

    def _children(self, parents: Iterable[Code]) -> Iterator[Game]:
        for parent in parents:
            yield from map(self._game, self._codes.children(parent))

    def _game(self, code: Code) -> Game:
        edges = [
            (earlier, player, self._weights[level - 1])
            for player, row in enumerate(code)
            for earlier, level in enumerate(row[:-1])
            if level
        ]
        capacity = {player: self._capacities[row[-1]] for player, row in enumerate(code)}
        return Game(edges, capacity, players=capacity)

    def description(self) -> str:
        return (
            f"all {'connected ' * self._codes.connected}games; players {choices_text(self._sizes)}; "
            f"capacities {choices_text(self._capacities)}; weights {choices_text(self._weights)}"
        )

    def scope(self, game: Game) -> ClaimScope:
        return ClaimScope(self._capacities, self._weights, self._sizes[0], self._codes.connected)


@dataclass(repr=False)
class _RandomGames(Games):
    count: int
    _recipes: Sequence[GameRecipe]
    _seed: int

    def chunks(self) -> Iterator[Chunk]:
        for first in range(0, self.count, self.chunk_size):
            yield partial(self._drawn, range(first, min(first + self.chunk_size, self.count)))

    def _drawn(self, positions: range) -> Iterator[Game]:
        for position in positions:
            yield self._recipes[position % len(self._recipes)].game(random_stream(self._seed, position))

    def description(self) -> str:
        recipe = self._recipes[0]
        return (
            f"{'connected ' * recipe.connected}{recipe.family} games; "
            f"players {choices_text([each.players for each in self._recipes])}; "
            + (f"degree {float(recipe.degree)}; " if recipe.degree else "")
            + (f"verdict {recipe.verdict}; " if recipe.verdict else "")
            + f"capacities {choices_text(recipe.capacities)}; weights {choices_text(recipe.weights)}; seed {self._seed}"
        )

    def scope(self, game: Game) -> ClaimScope:
        recipe = self._recipes[0]
        return ClaimScope(recipe.capacities, recipe.weights, 2, recipe.connected, recipe.family, recipe.verdict)


class _ListedGames(Games):
    def __init__(self, games: list[Game]) -> None:
        self._games, self.count = games, len(games)

    def chunks(self) -> Iterator[Chunk]:
        for first in range(0, self.count, self.chunk_size):
            yield partial(iter, self._games[first : first + self.chunk_size])

    def description(self) -> str:
        digest = hashlib.sha256()
        for game in self._games:
            digest.update(ascii(as_python(game)).encode())
        return f"listed games {digest.hexdigest()[:16]}"
