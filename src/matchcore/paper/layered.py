"""The layered path separation of Biró et al. IT IS FLAWED, and is here to be studied: use `separate` to decide.

A path through the layers of G_k(s,t) is a walk in G. It can use an edge twice, so it can be negative for a core point.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Number, aligned
from matchcore.market import Game, Player
from matchcore.paper.setting import graph_of
from matchcore.work import progress

# For each player that a walk of some length can reach, the least weight of such a walk, and its players.
_Layer = dict[int, tuple[int, tuple[int, ...]]]


@dataclass(frozen=True)
class Walk:
    """A path through the layers, as a walk in the game. `weight` counts payoffs and edges at every visit."""

    players: tuple[Player, ...]
    weight: Fraction

    @property
    def is_path(self) -> bool:
        """Only a walk that repeats no player stands for a core constraint."""
        return len(set(self.players)) == len(self.players)


def flawed_layered_walk(game: Game, payoffs: Mapping[Any, Number], s: Player, t: Player, k: int) -> Walk | None:
    """The shortest path through G_k(s,t), or None if there is none. Takes k passes over the edges.

    >>> from matchcore.paper import FIGURE_1
    >>> flawed_layered_walk(FIGURE_1, {"s": 0, "t": 0, "u": 2, "v": 10, "w": 0}, "s", "t", 4)
    Walk(players=('s', 'u', 'v', 'u', 't'), weight=Fraction(-8, 1))
    """
    layers = _Layers(game, payoffs)
    start, end = game.locate([s, t]).tolist()
    if start == end or not isinstance(k, int) or not 1 <= k < len(game.players):
        raise InputError(f"G_k(s,t) needs two different players, and a whole k from 1 to {len(game.players) - 1}.")
    *_, last = layers.starting_at(start, k)
    return layers.walk(*last[end]) if end in last else None


def flawed_layered_separation(game: Game, payoffs: Mapping[Any, Number]) -> Walk | None:
    """The lightest path through any G_k(s,t), if it is negative. Takes n² passes over the edges.

    Biró et al. take such a walk to show that a path constraint is violated. That is wrong unless it `is_path`.

    >>> from matchcore.paper import FIGURE_1
    >>> flawed_layered_separation(FIGURE_1, {"s": 0, "t": 0, "u": 2, "v": 10, "w": 0}).is_path
    False
    """
    layers, n = _Layers(game, payoffs), len(game.players)
    lightest: tuple[int, tuple[int, ...]] = (0, ())
    for start in range(n):
        progress("searching layered graphs", start, n)
        for layer in layers.starting_at(start, n - 1):
            lightest = min([lightest, *(walk for end, walk in layer.items() if end > start)])
    return layers.walk(*lightest) if lightest[0] < 0 else None


class _Layers:
    """The graphs G_k(s,t) of one split. Weights are integers over `denominator`."""

    def __init__(self, game: Game, payoffs: Mapping[Any, Number]) -> None:
        self.game, graph = game, graph_of(game)
        paid, weights, self.denominator = aligned(game.vector(payoffs, "payoff"), graph.weights)
        self.paid: list[int] = paid.tolist()
        self.inner: list[bool] = (graph.capacity == 2).tolist()
        self.steps: list[list[tuple[int, int]]] = [[] for _ in self.paid]
        for one, other, weight in zip(graph.tail.tolist(), graph.head.tolist(), weights.tolist(), strict=True):
            # The paper puts half of an inner player's payoff on each of its two edges; the sum is the same.
            self.steps[one].append((other, self.paid[other] - weight))
            self.steps[other].append((one, self.paid[one] - weight))

    def starting_at(self, start: int, longest: int) -> Iterator[_Layer]:
        """The lightest walks of 1, 2, … edges whose inner players have capacity 2."""
        open_ended: _Layer = {start: (self.paid[start], (start,))}
        for _ in range(longest):
            layer: _Layer = {}
            for player, (weight, walk) in open_ended.items():
                for partner, step in self.steps[player]:
                    if partner not in layer or weight + step < layer[partner][0]:
                        layer[partner] = weight + step, (*walk, partner)
            yield layer
            open_ended = {player: walk for player, walk in layer.items() if self.inner[player]}

    def walk(self, weight: int, players: tuple[int, ...]) -> Walk:
        return Walk(self.game.labels(np.array(players)), Fraction(weight, self.denominator))
