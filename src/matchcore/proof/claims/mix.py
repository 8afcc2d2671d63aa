"""A fractional matching x is a mix of paths and cycles that loads no player above 1. This is the cut test.

Join each player to an apex, by 2 − x(δ(v)) at capacity 2 and by x(δ(v)) at capacity 1. By Seymour's theorem on the
cone of cycles, x is such a mix exactly when, for each edge of x and each apex edge at capacity 1, every cut between
its ends weighs at least twice that edge.
"""

from collections import defaultdict
from collections.abc import Container

import numpy as np

from matchcore.proof.certificates import Usage
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require

Edge = tuple[int, int, int]  # weight, then the two ends
APEX = -1


def require_paths_and_cycles(graph: Graph, usage: Usage) -> None:
    """Raise `ProofError` unless x passes the cut test. It must have passed `usage_weight`."""
    tail, head = graph.tail[usage.edges], graph.head[usage.edges]
    # An edge between two players of capacity 1 is a path by itself, and part of no other.
    kept = (graph.capacity[tail] > 1) | (graph.capacity[head] > 1)
    edges, amounts, one = usage.edges[kept], usage.amounts.numerators[kept], usage.amounts.denominator
    tail, head, whole = tail[kept], head[kept], amounts == one
    used = graph.degrees(edges, amounts)
    require((graph.capacity[used > 0] <= 2).all(), "the cut test holds only for capacities up to 2")

    # Whole edges form paths and cycles. Those that touch no split edge pass; each of the others acts as one edge.
    tested: list[Edge] = list(zip(amounts[~whole].tolist(), tail[~whole].tolist(), head[~whole].tolist(), strict=True))
    junctions = {player for _, *ends in tested for player in ends}
    ends, across = np.append(tail[whole], head[whole]), np.append(head[whole], tail[whole])
    partners, partner_sum = np.bincount(ends, minlength=graph.n), np.zeros(graph.n, dtype=np.int64)
    np.add.at(partner_sum, ends, across.astype(np.int64))
    count, sums = partners.data, partner_sum.data
    untested: list[Edge] = []
    reached = set()
    for start in junctions:
        if count[start] and start not in reached:
            before, here = start, sums[start]
            while count[here] == 2:
                before, here = here, sums[here] - before
            reached.add(here)
            tested.append((one, start, here if here in junctions else APEX))
        if graph.capacity[start] == 1:
            tested.append((int(used[start]), start, APEX))
        else:
            untested.append((2 * one - int(used[start]), start, APEX))

    CutNetwork(tested + untested).require_wide_cuts(tested, "the fractional matching is no mix of paths and cycles")


def without_chains(edges: list[Edge], passable: Container[int]) -> list[Edge]:
    """The edges, joined at each passable player that has just two, of equal weight: those lie in the same least cuts.

    Closed chains are left out.
    """
    incident: dict[int, list[int]] = defaultdict(list)
    for number, (_, first, second) in enumerate(edges):
        incident[first].append(number)
        incident[second].append(number)
    inner = {
        player
        for player, held in incident.items()
        if player in passable and len(held) == 2 and edges[held[0]][0] == edges[held[1]][0]
    }
    joined, done = [], set()
    for start, held in incident.items():
        for number in () if start in inner else held:
            if number in done:
                continue
            here = sum(edges[number][1:]) - start
            while here in inner:
                number = sum(incident[here]) - number
                here = sum(edges[number][1:]) - here
            done.add(number)
            if here != start:
                joined.append((edges[number][0], start, here))
    return joined


class CutNetwork:
    """An undirected network whose nodes can be merged. `links` holds the room left in each direction.

    A flow between two nodes that then merge is a circulation. It changes no cut, so it stays, and spares the next edge
    of a long cycle the way round.
    """

    def __init__(self, edges: list[Edge]) -> None:
        self.links: dict[int, dict[int, int]] = defaultdict(dict)
        self.merged: dict[int, int] = {}
        for weight, first, second in edges:
            if weight:
                self._widen(first, second, weight, weight)

    def require_wide_cuts(self, tested: list[Edge], otherwise: str) -> None:
        """Raise `ProofError` unless every cut between the ends of each of these edges weighs at least twice it."""
        # Heaviest first: once two ends pass, no cut that a lighter edge could fail on separates them, so they merge.
        for weight, first, second in sorted(tested, reverse=True):
            first, second = self._node(first), self._node(second)
            if first != second:
                require(self._carries(first, second, 2 * weight), otherwise)
                self._merge(first, second)

    def _widen(self, first: int, second: int, forth: int, back: int) -> None:
        self.links[first][second] = self.links[first].get(second, 0) + forth
        self.links[second][first] = self.links[second].get(first, 0) + back

    def _node(self, player: int) -> int:
        while player in self.merged:
            onward = self.merged[player]
            self.merged[player] = self.merged.get(onward, onward)
            player = onward
        return player

    def _merge(self, first: int, second: int) -> None:
        small, large = (first, second) if len(self.links[first]) <= len(self.links[second]) else (second, first)
        self.merged[small] = large
        for other, forth in self.links.pop(small).items():
            back = self.links[other].pop(small)
            if other != large:
                self._widen(large, other, forth, back)

    def _carries(self, source: int, sink: int, demand: int) -> bool:
        """Send this much between two neighbours. Wide paths go first, or a cycle would lose out to its thin chords."""
        if self.links[source][sink] < self.links[sink][source]:
            source, sink = sink, source
        for narrow in (demand // 4, 0):
            while demand > narrow and (steps := self._path(source, sink, narrow)):
                amount = min(demand, *(self.links[here][there] for here, there in steps))
                for here, there in steps:
                    self._widen(here, there, -amount, amount)
                demand -= amount
        return not demand

    def _path(self, source: int, sink: int, narrow: int) -> list[tuple[int, int]]:
        """The steps of a path with more room than `narrow`, in any order. It searches from the cheaper of both ends."""
        if self.links[source][sink] > narrow:
            return [(source, sink)]
        trees: tuple[dict[int, int], ...] = ({source: source}, {sink: sink})
        queues, done, work = ([source], [sink]), [0, 0], [0, 0]
        while done[0] < len(queues[0]) and done[1] < len(queues[1]):
            costs = [work[side] + len(self.links[queues[side][done[side]]]) for side in (0, 1)]
            side = int(costs[1] < costs[0])
            here, work[side] = queues[side][done[side]], costs[side]
            done[side] += 1
            for there in self.links[here]:
                step = (there, here) if side else (here, there)
                if there in trees[side] or self.links[step[0]][step[1]] <= narrow:
                    continue
                if there in trees[1 - side]:
                    steps, (start, end) = [step], step
                    while start != source:
                        steps.append((trees[0][start], start))
                        start = trees[0][start]
                    while end != sink:
                        steps.append((end, trees[1][end]))
                        end = trees[1][end]
                    return steps
                trees[side][there] = here
                queues[side].append(there)
        return []
