"""Splitting a mix into paths and cycles of share 1/q, by a seeded local search.

An edge used k/q times is a bundle of k copies, and a chain of whole edges is one bundle of q. At each junction (a
player with a split edge) the copies' ends are dealt into q visits of up to two ends. Following them gives trails.
A trail that comes to a junction twice is dealt anew there, until each is a path or a cycle.
"""

import random
from collections import Counter

import numpy as np

from matchcore.exact import Index
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.work import progress

_FREE = -1  # no junction, or no end
_STEPS_PER_COPY, _MOST_STEPS = 200, 100_000
_RESTLESSNESS = 0.8


def decomposed(graph: Graph, counts: Index, q: int, seed: int) -> tuple[list[Index], list[int]]:
    """The edges of paths and cycles, and how many times each is taken. No player is in more than q.

    If the search succeeds, edge e is used counts[e] times in all. If not, some are used less, and the other paths and
    cycles that it came across are listed too, as taken 0 times.
    """
    if graph.capacity.max() == 1:
        return list(np.arange(graph.m).reshape(-1, 1)), counts.tolist()
    split, whole = np.flatnonzero((counts > 0) & (counts < q)), np.flatnonzero(counts == q)
    chain = components(graph.n, graph.tail[whole], graph.head[whole])
    whole = whole[np.argsort(chain[graph.tail[whole]], kind="stable")]
    numbers, starts = np.unique(chain[graph.tail[whole]], return_index=True)
    chain_ends: dict[int, list[int]] = {number: [] for number in numbers.tolist()}
    for junction in graph.players_of(split).tolist():
        chain_ends.get(int(chain[junction]), []).append(junction)

    bundles = [*np.split(whole, starts[1:])[: len(starts)], *split.reshape(-1, 1)]
    ends = [[*found, _FREE, _FREE][:2] for found in chain_ends.values()]
    ends += np.column_stack((graph.tail[split], graph.head[split])).tolist()
    bundle_of = np.arange(len(bundles)).repeat(np.append(np.full(len(starts), q), counts[split])).tolist()
    trails = _Trails([end for bundle in bundle_of for end in ends[bundle]], bundle_of, graph.capacity, q, seed)
    taken = Counter(dict.fromkeys(() if trails.untangle() else trails.seen, 0))
    taken.update(trails.simple_trails())
    return [np.sort(np.concatenate([bundles[bundle] for bundle in trail])) for trail in taken], list(taken.values())


class _Trails:
    """Copy s has ends 2s and 2s + 1. A junction's places 2i and 2i + 1 are one visit, never of one bundle twice."""

    def __init__(self, junction_at: list[int], bundle_of: list[int], capacity: Index, q: int, seed: int) -> None:
        self.junction_at, self.bundle_of = junction_at, bundle_of
        self.random = random.Random(seed)
        self.seen: dict[tuple[int, ...], None] = {}  # the bundles of every path and cycle so far
        self.onward = [_FREE] * len(junction_at)  # the other end in the same visit
        self.places: dict[int, list[int]] = {}
        for end, junction in enumerate(junction_at):
            if junction != _FREE and capacity[junction] == 2:
                self.places.setdefault(junction, []).append(end)
        rank = {bundle: self.random.random() for bundle in bundle_of}
        for places in self.places.values():
            # A bundle's ends stay together, so ends that are q apart belong to different bundles.
            places.sort(key=lambda end: (rank[bundle_of[end >> 1]], self.random.random()))
            places += [_FREE] * (2 * q - len(places))
            places[0::2], places[1::2] = places[:q], places[q:]
            self._link(places, range(2 * q))

    def _link(self, places: list[int], changed: range | tuple[int, ...]) -> None:
        for place in changed:
            if places[place] != _FREE:
                self.onward[places[place]] = places[place ^ 1]

    def _exchange(self, places: list[int], one: int, other: int) -> list[int]:
        """Swap two places unless a bundle would turn back on itself. Returns the copies of their visits."""
        changed = (one, one ^ 1, other, other ^ 1)
        for first, second in ((places[one ^ 1], places[other]), (places[other ^ 1], places[one])):
            if _FREE not in (first, second) and self.bundle_of[first >> 1] == self.bundle_of[second >> 1]:
                return []
        places[one], places[other] = places[other], places[one]
        self._link(places, changed)
        return [places[place] >> 1 for place in changed if places[place] != _FREE]

    def _trail(self, copy: int) -> list[int]:
        """The trail through this copy, as one end for each of its visits. A path has one more than it has copies."""
        start = 2 * copy
        while self.onward[start] not in (_FREE, 2 * copy + 1):
            start = self.onward[start] ^ 1
        visits, end = [start] if self.onward[start] == _FREE else [], start
        while True:
            visits.append(end ^ 1)
            end = self.onward[end ^ 1]
            if end in (_FREE, start):
                return visits

    def _loops(self, visits: list[int]) -> list[tuple[int, int]]:
        """Pairs of steps of a trail that are at the same junction."""
        first_at: dict[int, int] = {}
        steps = ((self.junction_at[end], step) for step, end in enumerate(visits))
        return [(first_at[at], step) for at, step in steps if at != _FREE and first_at.setdefault(at, step) != step]

    def _bundles(self, visits: list[int]) -> tuple[int, ...]:
        return tuple(sorted({self.bundle_of[end >> 1] for end in visits}))

    def untangle(self) -> bool:
        doubtful = set(range(len(self.bundle_of)))
        budget = steps = min(_STEPS_PER_COPY * len(doubtful), _MOST_STEPS + 2 * len(doubtful))
        while doubtful and steps > 0:
            progress("finding a conflict", budget - steps, budget)
            copy = doubtful.pop()
            visits = self._trail(copy)
            doubtful.difference_update(end >> 1 for end in visits)
            steps -= len(visits)
            if not (loops := self._loops(visits)):
                self.seen[self._bundles(visits)] = None
                continue
            doubtful.add(copy)
            # An exchange where the trail meets itself never joins two trails. Elsewhere it may, to get unstuck.
            first, second = self.random.choice(loops)
            stuck = self.random.random() < _RESTLESSNESS / len(loops)
            end = visits[self.random.randint(first, second) if stuck else first]
            if places := self.places.get(self.junction_at[end]):
                one = places.index(end)
                other = self.random.randrange(len(places)) if stuck else places.index(visits[second])
                if one >> 1 != other >> 1:
                    doubtful.update(self._exchange(places, one, other ^ self.random.getrandbits(1)))
        return not doubtful

    def simple_trails(self) -> list[tuple[int, ...]]:
        """The bundles of each trail that is a path or a cycle."""
        trails, seen = [], set[int]()
        for copy in range(len(self.bundle_of)):
            if copy not in seen:
                visits = self._trail(copy)
                seen.update(end >> 1 for end in visits)
                if not self._loops(visits):
                    trails.append(self._bundles(visits))
        return trails
