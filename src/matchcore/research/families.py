"""The graphs of the families of games, as arrays of edge ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index
from matchcore.research.choices import Random
from matchcore.research.neighbours import nearest_neighbours

# Points that each choose their k nearest have about this many times k neighbours, since not every choice is returned.
_NEIGHBOURS_PER_CHOICE = 1.18


@dataclass(frozen=True)
class FamilyGraph:
    """Distinct edges without loops."""

    one: Index
    other: Index
    closeness: NDArray[np.float64] | None = None  # from 0 to 1, where the weights follow from the shape
    first_side: Index | None = None


def random(n: int, degree: float, connected: bool, rng: Random) -> FamilyGraph:
    def draw(count: int) -> Index:
        return rng.randint(n, size=(2, count), dtype=np.int64)

    tree = _random_tree(rng.permutation(n), rng) if connected else None
    return FamilyGraph(*_distinct_pairs(n, _edge_count(n, degree, math.comb(n, 2)), draw, tree))


def power_law(n: int, degree: float, connected: bool, rng: Random) -> FamilyGraph:
    """Chung and Lu's model with exponent 2.5: the i-th player's expected degree falls as i^(−2/3)."""
    players = rng.permutation(n)

    def draw(count: int) -> Index:
        uniform = rng.random_sample((2, count))
        return players[(uniform * uniform * uniform * n).astype(np.int64)]

    tree = _random_tree(players, rng) if connected else None
    return FamilyGraph(*_distinct_pairs(n, _edge_count(n, degree, math.comb(n, 2)), draw, tree))


def bipartite(n: int, degree: float, connected: bool, rng: Random) -> FamilyGraph:
    left = (n + 1) // 2

    def draw(count: int) -> Index:
        return np.stack((rng.randint(left, size=count, dtype=np.int64), rng.randint(left, n, count, dtype=np.int64)))

    tree = None
    if connected:
        # The sides take turns to arrive, and each player joins an earlier one of the other side.
        arrival = np.empty(n, dtype=np.int64)
        arrival[0::2], arrival[1::2] = rng.permutation(left), left + rng.permutation(n - left)
        turn = np.arange(1, n)
        tree = np.stack((arrival[turn], arrival[2 * rng.randint((turn + 1) // 2, dtype=np.int64) + 1 - turn % 2]))
    one, other = _distinct_pairs(n, _edge_count(n, degree, left * (n - left)), draw, tree)
    return FamilyGraph(one, other, first_side=np.arange(left))


def geometric(n: int, degree: float, connected: bool, rng: Random) -> FamilyGraph:
    """Points in a square, each joined to its nearest. The shorter an edge, the heavier."""
    x, y = rng.random_sample((2, n))
    k = min(n - 1, max(1, round(degree / _NEIGHBOURS_PER_CHOICE)))
    keys = np.sort(_keys(n, np.repeat(np.arange(n), k), nearest_neighbours(x, y, k).ravel()))
    one, other = np.divmod(keys[np.diff(keys, prepend=-1) > 0], n)
    if connected:
        from matchcore import kernel

        members = np.unique(kernel.components(n, one, other), return_index=True)[1]
        members = members[np.argsort(x[members])]
        one, other = np.append(one, members[:-1]), np.append(other, members[1:])
    length = np.sqrt((x[one] - x[other]) ** 2 + (y[one] - y[other]) ** 2)
    return FamilyGraph(one, other, closeness=1 - length / length.max())


def complete(n: int) -> FamilyGraph:
    one, other = np.triu_indices(n, 1)
    return FamilyGraph(one, other)


def path(n: int) -> FamilyGraph:
    return FamilyGraph(np.arange(n - 1), np.arange(1, n))


def cycle(n: int) -> FamilyGraph:
    return FamilyGraph(np.arange(n), (np.arange(n) + 1) % n) if n > 2 else path(n)


def star(n: int) -> FamilyGraph:
    return FamilyGraph(np.zeros(n - 1, dtype=np.int64), np.arange(1, n))


def wheel(n: int) -> FamilyGraph:
    spokes, rim = star(n), cycle(n - 1)
    return FamilyGraph(np.append(spokes.one, rim.one + 1), np.append(spokes.other, rim.other + 1))


def grid(n: int) -> FamilyGraph:
    """Rows of ⌈√n⌉ players; the last may be short."""
    width = math.isqrt(n - 1) + 1
    across, down = np.flatnonzero(np.arange(1, n) % width), np.arange(n - width)
    return FamilyGraph(np.append(across, down), np.append(across + 1, down + width))


def triangles(n: int) -> FamilyGraph:
    """Triangles in a row, each joined to the next by one edge."""
    line, corners = path(n), np.arange(0, n - 2, 3)
    return FamilyGraph(np.append(line.one, corners), np.append(line.other, corners + 2))


DRAWN = {"random": random, "geometric": geometric, "bipartite": bipartite, "power-law": power_law}
NAMED = {shape.__name__: shape for shape in (complete, path, cycle, star, wheel, grid, triangles)}


def _edge_count(n: int, degree: float, possible: int) -> int:
    return min(round(n * degree / 2), possible)


def _keys(n: int, one: Index, other: Index) -> Index:
    keys: Index = np.minimum(one, other).astype(np.int64) * n + np.maximum(one, other)
    return keys


def _random_tree(arrival: Index, rng: Random) -> Index:
    """Each player joins one that arrived earlier."""
    return np.stack((arrival[1:], arrival[rng.randint(np.arange(1, len(arrival)), dtype=np.int64)]))


def _distinct_pairs(n: int, count: int, draw: Callable[[int], Index], tree: Index | None) -> tuple[Index, Index]:
    """All edges of the tree, then the first distinct pairs that `draw` offers, until there are `count`."""
    keys = np.zeros(0, dtype=np.int64) if tree is None else _keys(n, tree[0], tree[1])
    while len(keys) < count:
        one, other = draw(max(count - len(keys), count // 2) + count // 16 + 16)
        keys = np.append(keys, _keys(n, one, other)[one != other])
        keys = keys[np.sort(np.unique(keys, return_index=True)[1])[:count]]
    return keys // n, keys % n
