"""Make a counterexample simpler, one step at a time, for as long as the claim still fails."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeVar

from matchcore.market import Game, Player
from matchcore.research.outcomes import ClaimFunction, answer_of
from matchcore.research.scope import ClaimScope
from matchcore.work import listening, progress

Item = TypeVar("Item")
Pair = tuple[Player, Player]


@dataclass(frozen=True)
class _EditableGame:
    """A game that is easy to change. Capacities and weights are positions among the scope's, so 0 is simplest."""

    capacity: dict[Player, int]
    weight: dict[Pair, int]

    def game(self, scope: ClaimScope) -> Game:
        edges = [(*pair, scope.weights[position]) for pair, position in self.weight.items()]
        capacity = {player: scope.capacities[position] for player, position in self.capacity.items()}
        return Game(edges, capacity, players=capacity)

    def without(self, players: Sequence[Player]) -> "_EditableGame":
        gone = set(players)
        return _EditableGame(
            {player: position for player, position in self.capacity.items() if player not in gone},
            {pair: position for pair, position in self.weight.items() if gone.isdisjoint(pair)},
        )

    def merged(self, kept: Player, others: Sequence[Player]) -> "_EditableGame":
        """`kept` takes over the edges of `others`, except to players that it already has an edge to."""
        draft = self.without(others)
        for pair, position in self.weight.items():
            one, other = (kept if player in others else player for player in pair)
            if one != other and (other, one) not in draft.weight:
                draft.weight.setdefault((one, other), position)
        return draft


def shrunk(claim: ClaimFunction, game: Game, scope: ClaimScope) -> Game:
    """A game of the scope on which the claim fails, though on none that is one step simpler.

    Each step lowers the number of players or edges, or else capacities or weights, so the loop ends.
    """

    def fails(candidate: _EditableGame) -> bool:
        progress("shrinking the counterexample")
        if not candidate.capacity:
            return False
        smaller = candidate.game(scope)
        with listening(None):
            return scope.admits(smaller) and answer_of(claim, smaller) is False

    draft = first = _EditableGame(
        {player: bisect_left(scope.capacities, capacity) for player, capacity in game.capacity.items()},
        {(one, other): bisect_left(scope.weights, weight) for one, other, weight in game.edges},
    )
    while simpler := next(filter(fails, chain(_smaller(draft), _contracted(draft), _lower(draft))), None):
        draft = simpler
    if len(draft.capacity) < len(first.capacity) and game.players == tuple(range(len(game.players))):
        renumbered = _renumbered(draft)  # a claim may depend on names, so even this is tested
        draft = renumbered if fails(renumbered) else draft
    return game if draft is first else draft.game(scope)


def _smaller(draft: _EditableGame) -> Iterator[_EditableGame]:
    yield from map(draft.without, _runs(list(draft.capacity)))
    for gone in map(set, _runs(list(draft.weight))):
        yield replace(draft, weight={pair: position for pair, position in draft.weight.items() if pair not in gone})


def _contracted(draft: _EditableGame) -> Iterator[_EditableGame]:
    """One edge contracted, or two at a player: that shortens a cycle and keeps it odd."""
    neighbours: dict[Player, list[Player]] = {player: [] for player in draft.capacity}
    for one, other in draft.weight:
        neighbours[one].append(other)
        neighbours[other].append(one)
    for player, around in neighbours.items():
        for kept in around:
            yield draft.merged(kept, [player])
        if len(around) == 2:
            yield draft.merged(around[0], [player, around[1]])
            yield draft.merged(around[1], [player, around[0]])


def _lower(draft: _EditableGame) -> Iterator[_EditableGame]:
    yield from (replace(draft, capacity=capacity) for capacity in _lowered(draft.capacity))
    yield from (replace(draft, weight=weight) for weight in _lowered(draft.weight))


def _lowered(positions: dict[Item, int]) -> Iterator[dict[Item, int]]:
    """All scaled down, which keeps their ratios; all moved down, which keeps their differences; then each alone."""
    top, bottom = max(positions.values(), default=0), min(positions.values(), default=0)
    for target in _below(top):
        yield {key: max(0, (position + 1) * (target + 1) // (top + 1) - 1) for key, position in positions.items()}
    for target in _below(bottom):
        yield {key: position - bottom + target for key, position in positions.items()}
    for key, position in positions.items():
        yield from ({**positions, key: target} for target in _below(position))


def _below(position: int) -> list[int]:
    """Smaller positions, the boldest first: the first few, then halfway, three quarters, … and one less."""
    halving = (position - (position >> shift) for shift in range(position.bit_length()))
    return sorted({*range(min(position, 8)), *halving})


def _runs(items: list[Item]) -> Iterator[list[Item]]:
    """The halves, the quarters, … and at last each item alone."""
    length = max(len(items) // 2, 1)
    while length:
        yield from (items[first : first + length] for first in range(0, len(items), length))
        length //= 2


def _renumbered(draft: _EditableGame) -> _EditableGame:
    number = {player: place for place, player in enumerate(draft.capacity)}
    return _EditableGame(
        {number[player]: position for player, position in draft.capacity.items()},
        {(number[one], number[other]): position for (one, other), position in draft.weight.items()},
    )
