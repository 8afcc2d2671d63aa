"""Splitting a half-integral mix into paths and cycles of share ½, by a seeded local search.

A half edge is one strand, and a chain of whole edges is two. At each junction (a player with a half edge) the strands'
ends are dealt into two visits. Following them gives trails; one that comes to a junction twice is dealt anew there.
"""

import random

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index
from matchcore.graph import Graph
from matchcore.kernel import components

_NO_END = -1
_STEPS_PER_STRAND = 2000


def half_groups(graph: Graph, is_whole: NDArray[np.bool_]) -> list[Index] | None:
    """The edges of paths and cycles that use each whole edge twice and each other edge once, or None if none is found.

    No player is in more than two of them. Every chain of whole edges must touch a half edge.
    """
    halves, wholes = np.flatnonzero(~is_whole), np.flatnonzero(is_whole)
    if graph.capacity.max() == 1:
        return [*halves.reshape(-1, 1), *wholes.repeat(2).reshape(-1, 1)]
    chain = components(graph.n, graph.tail[wholes], graph.head[wholes])
    wholes = wholes[np.argsort(chain[graph.tail[wholes]], kind="stable")]
    numbers, starts = np.unique(chain[graph.tail[wholes]], return_index=True)
    chains = np.split(wholes, starts[1:]) if len(wholes) else []
    chain_ends: dict[int, list[int]] = {number: [] for number in numbers.tolist()}
    for junction in graph.players_of(halves).tolist():
        chain_ends.get(int(chain[junction]), []).append(junction)
    ends = [end for found in chain_ends.values() for end in [*found, _NO_END, _NO_END][:2] * 2]
    ends += np.column_stack((graph.tail[halves], graph.head[halves])).ravel().tolist()
    trails = _Weave(ends, 2 * len(chains), graph.capacity).untangled()
    if trails is None:
        return None
    strands = [*(edges for edges in chains for _ in range(2)), *halves.reshape(-1, 1)]
    return [np.sort(np.concatenate([strands[strand] for strand in trail])) for trail in trails]


class _Weave:
    """Strand s has ends 2s and 2s + 1. Strands 2c and 2c + 1, below `doubled`, run along the same chain."""

    def __init__(self, junction_at: list[int], doubled: int, capacity: Index) -> None:
        self.junction_at, self.doubled, self.capacity = junction_at, doubled, capacity
        self.random = random.Random(0)
        self.onward = [_NO_END] * len(junction_at)  # the end that shares a visit with this one
        self.ends_at: dict[int, list[int]] = {}
        for end, junction in enumerate(junction_at):
            if junction != _NO_END:
                self.ends_at.setdefault(junction, []).append(end)
        for junction in self.ends_at:
            self.deal(junction)

    def deal(self, junction: int) -> None:
        if self.capacity[junction] == 1:
            return
        ends = [*self.ends_at[junction], _NO_END, _NO_END, _NO_END][:4]
        self.random.shuffle(ends)
        for first in (0, 2):
            if 0 <= ends[first] < 2 * self.doubled and ends[first] ^ 2 == ends[first + 1]:  # a chain turning back
                ends[1], ends[2] = ends[2], ends[1]
        for place, end in enumerate(ends):
            if end != _NO_END:
                self.onward[end] = ends[place ^ 1]

    def trail(self, strand: int) -> tuple[list[int], list[int]]:
        """The strands of the trail through this one, and the junctions that it visits."""
        start = 2 * strand
        while self.onward[start] not in (_NO_END, 2 * strand + 1):
            start = self.onward[start] ^ 1
        strands, end = [], start
        visits = [self.junction_at[start]] if self.onward[start] == _NO_END else []
        while True:
            strands.append(end >> 1)
            visits.append(self.junction_at[end ^ 1])
            end = self.onward[end ^ 1]
            if end in (_NO_END, start):
                return strands, [junction for junction in visits if junction != _NO_END]

    def untangled(self) -> list[list[int]] | None:
        count = len(self.junction_at) // 2
        steps, doubtful = _STEPS_PER_STRAND * count, set(range(count))
        while doubtful:
            strands, visits = self.trail(doubtful.pop())
            doubtful.difference_update(strands)
            if (steps := steps - len(strands)) < 0:
                return None
            last_seen: dict[int, int] = {}
            loops = []
            for place, junction in enumerate(visits):
                if last_seen.setdefault(junction, place) != place:
                    loops.append((last_seen[junction], place))
            if loops:
                # Dealing anew where the trail meets itself never joins two trails. Elsewhere it may, to get unstuck.
                first, second = self.random.choice(loops)
                stuck = self.random.random() < 0.5 / len(loops)
                junction = visits[self.random.randrange(first, second) if stuck else first]
                self.deal(junction)
                doubtful.update(end >> 1 for end in self.ends_at[junction])
        trails: list[list[int]] = []
        seen: set[int] = set()
        for strand in range(count):
            if strand not in seen:
                trails.append(self.trail(strand)[0])
                seen.update(trails[-1])
        return trails
