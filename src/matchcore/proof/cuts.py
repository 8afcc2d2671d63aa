"""The cut test: is a fractional matching a mix of paths and cycles that loads no player above 1?

Join each player to an apex, by 2 − x(δ(v)) at capacity 2 and by x(δ(v)) at capacity 1. By Seymour's theorem on the
cone of cycles, x is such a mix exactly when, for each edge of x and each apex edge at capacity 1, every cut between
its ends weighs at least twice that edge.
"""

from collections import defaultdict

import numpy as np

from matchcore.graph import Graph
from matchcore.proof.certificates import Usage, require

Edge = tuple[int, int, int]  # weight, then the two ends
_APEX = -1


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
    count, sums = memoryview(partners), memoryview(partner_sum)
    untested: list[Edge] = []
    reached = set()
    for start in junctions:
        if count[start] and start not in reached:
            before, here = start, sums[start]
            while count[here] == 2:
                before, here = here, sums[here] - before
            reached.add(here)
            tested.append((one, start, here if here in junctions else _APEX))
        if graph.capacity[start] == 1:
            tested.append((int(used[start]), start, _APEX))
        else:
            untested.append((2 * one - int(used[start]), start, _APEX))

    network = _Network(tested + untested)
    # Heaviest first: once two ends pass, no cut that a lighter edge could fail on separates them, so they merge.
    for weight, first, second in sorted(tested, reverse=True):
        require(network.carries(first, second, 2 * weight), "the fractional matching is no mix of paths and cycles")
        network.merge(first, second)


class _Network:
    """An undirected network whose nodes can be merged."""

    def __init__(self, edges: list[Edge]) -> None:
        self.links: dict[int, dict[int, int]] = defaultdict(dict)
        self.merged: dict[int, int] = {}
        for weight, first, second in edges:
            if weight:
                self._link(first, second, weight)

    def _link(self, first: int, second: int, weight: int) -> None:
        self.links[first][second] = self.links[second][first] = self.links[first].get(second, 0) + weight

    def _node(self, player: int) -> int:
        while player in self.merged:
            onward = self.merged[player]
            self.merged[player] = self.merged.get(onward, onward)
            player = onward
        return player

    def _small_and_large(self, first: int, second: int) -> tuple[int, int]:
        first, second = self._node(first), self._node(second)
        return (first, second) if len(self.links[first]) <= len(self.links[second]) else (second, first)

    def merge(self, first: int, second: int) -> None:
        small, large = self._small_and_large(first, second)
        if small != large:
            self.merged[small] = large
            for other, weight in self.links.pop(small).items():
                del self.links[other][small]
                if other != large:
                    self._link(large, other, weight)

    def carries(self, first: int, second: int, demand: int) -> bool:
        """Whether this much can flow between the two, by augmenting paths."""
        source, sink = self._small_and_large(first, second)
        flow: dict[tuple[int, int], int] = defaultdict(int)
        while source != sink and demand > 0:
            steps = self._path(source, sink, flow)
            if not steps:
                return False
            amount = min(self.links[here][there] - flow[here, there] for here, there in steps)
            for here, there in steps:
                flow[here, there] += amount
                flow[there, here] -= amount
            demand -= amount
        return True

    def _path(self, source: int, sink: int, flow: dict[tuple[int, int], int]) -> list[tuple[int, int]]:
        """The steps of a path with room left, in any order. It searches from both ends, where that is less work."""
        trees: tuple[dict[int, int], ...] = ({source: source}, {sink: sink})
        queues, done, work = ([source], [sink]), [0, 0], [0, 0]
        while done[0] < len(queues[0]) and done[1] < len(queues[1]):
            costs = [work[side] + len(self.links[queues[side][done[side]]]) for side in (0, 1)]
            side = int(costs[1] < costs[0])
            here, work[side] = queues[side][done[side]], costs[side]
            done[side] += 1
            for there, weight in self.links[here].items():
                step = (there, here) if side else (here, there)
                if there in trees[side] or weight <= flow.get(step, 0):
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
