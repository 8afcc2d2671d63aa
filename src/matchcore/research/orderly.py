"""One game from each isomorphism class, by Read's orderly generation.

A code lists a row for each player: the levels of its edges to the players before it (0 for no edge), then the level of
its capacity. A code is canonical if no other order of the players gives a greater one. Without its last row a
canonical code is still canonical, so each is found once, from that parent, and no list of earlier games is needed.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import combinations

from matchcore.work import heed_limit

Code = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class GameCodes:
    """How many capacities and weights there are to choose from."""

    capacities: int
    weights: int
    connected: bool

    def codes(self, players: int) -> Iterator[Code]:
        if players == 0:
            yield ()
            return
        for parent in self.codes(players - 1):
            yield from self.children(parent)

    def children(self, parent: Code) -> Iterator[Code]:
        # A greatest code lists a player with an edge to earlier ones first, so a connected game has a connected parent.
        first = 1 if self.connected and parent else 0
        base, places = self.weights + 1, range(len(parent) - 1, -1, -1)
        # A row above the one before it would give a greater code by swapping the two.
        end = (_number(parent[-1][:-1], base) + 1) * base if parent else 1
        for number in range(first, end):
            heed_limit("going through the games")  # with many weights, long stretches hold no canonical code
            levels = [number // base**place % base for place in places]
            for capacity in range(self.capacities):
                child = (*parent, (*levels, capacity))
                if _Relabelling(child, base).is_canonical():
                    yield child

    def count(self, players: int) -> int:
        """How many codes there are, by Pólya's theorem, without listing them."""
        every = [self._count_all(n) for n in range(players + 1)]
        if not self.connected:
            return every[players]
        # Any game is a multiset of connected ones: invert the Euler transform.
        weighted, connected = [0], [0]
        for n in range(1, players + 1):
            weighted.append(n * every[n] - sum(weighted[k] * every[n - k] for k in range(1, n)))
            connected.append((weighted[n] - sum(d * connected[d] for d in range(1, n) if n % d == 0)) // n)
        return connected[players]

    def _count_all(self, n: int) -> int:
        fixed = 0
        for cycles in _partitions(n, n):
            alike = math.prod(length**times * math.factorial(times) for length, times in Counter(cycles).items())
            pair_cycles = sum(length // 2 for length in cycles) + sum(math.gcd(*two) for two in combinations(cycles, 2))
            fixed += math.factorial(n) // alike * self.capacities ** len(cycles) * (self.weights + 1) ** pair_cycles
        return fixed // math.factorial(n)


class _BestOrder(Enum):
    NOTHING = auto()
    SAME_CODE = auto()
    GREATER_CODE = auto()


class _Relabelling:
    """A search through the orders of the players for a greater code. Rows are compared as numbers."""

    def __init__(self, code: Code, base: int) -> None:
        self.base = base
        self.capacity = [row[-1] for row in code]
        self.level = [[*row[:-1], 0, *(later[i] for later in code[i + 1 :])] for i, row in enumerate(code)]
        self.rows = [(_number(row[:-1], base), row[-1]) for row in code]

    def is_canonical(self) -> bool:
        return self._place(0, [(0, player) for player in range(len(self.rows))], True) is not _BestOrder.GREATER_CODE

    def _place(self, depth: int, waiting: list[tuple[int, int]], unmoved: bool) -> _BestOrder:
        """`waiting` pairs each unplaced player with its edges to the placed. `unmoved`: those kept their order."""
        if not waiting:
            return _BestOrder.SAME_CODE
        edges, capacity = self.rows[depth]
        ties = []
        for number, player in waiting:
            if number >= edges:
                if number > edges or self.capacity[player] > capacity:
                    return _BestOrder.GREATER_CODE
                if self.capacity[player] == capacity:
                    ties.append(player)
        for chosen in ties:
            level, base = self.level[chosen], self.base
            rest = [(number * base + level[player], player) for number, player in waiting if player != chosen]
            found = self._place(depth + 1, rest, unmoved and chosen == depth)
            # After an automorphism, this branch only mirrors the unmoved one, which was searched first.
            if found is _BestOrder.GREATER_CODE or (found is _BestOrder.SAME_CODE and not unmoved):
                return found
        return _BestOrder.NOTHING


def _number(digits: tuple[int, ...], base: int) -> int:
    number = 0
    for digit in digits:
        number = number * base + digit
    return number


def _partitions(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    if n == 0:
        yield ()
    for part in range(min(n, largest), 0, -1):
        for rest in _partitions(n - part, part):
            yield (part, *rest)
