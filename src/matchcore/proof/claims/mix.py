"""A fractional matching x is a mix of paths and cycles that loads no player above 1. This is the cut test.

Join each player to an apex, by 2 − x(δ(v)) at capacity 2 and by x(δ(v)) at capacity 1. By Seymour's theorem on the
cone of cycles, x is such a mix exactly when, for each edge of x and each apex edge at capacity 1, every cut between
its ends weighs at least twice that edge.
"""

from collections import defaultdict
from collections.abc import Container

import numpy as np

from matchcore.proof.certificates import Usage
from matchcore.proof.claims.residual import ResidualNetwork, Step
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require

Edge = tuple[int, int, int]  # weight, then the two ends
APEX = -1


def require_paths_and_cycles(graph: Graph, usage: Usage) -> None:
    """Raise `ProofError` unless x passes the cut test. It passed `usage_weight`, and no capacity is above 2."""
    tail, head = graph.tail[usage.edges], graph.head[usage.edges]
    # An edge between two players of capacity 1 is a path by itself, and part of no other.
    kept = (graph.capacity[tail] > 1) | (graph.capacity[head] > 1)
    edges, amounts, one = usage.edges[kept], usage.amounts.numerators[kept], usage.amounts.denominator
    tail, head, whole = tail[kept], head[kept], amounts == one
    used = graph.degrees(edges, amounts)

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


class CutNetwork(ResidualNetwork):
    """Tests edges by a flow between their ends, and merges the ends that pass."""

    def __init__(self, edges: list[Edge]) -> None:
        super().__init__()
        self.merged: dict[int, int] = {}
        self.edges = edges

    def require_wide_cuts(self, tested: list[Edge], otherwise: str) -> None:
        """Raise `ProofError` unless every cut between the ends of each of these edges weighs at least twice it."""
        most = max(tested, default=(0,))[0]
        # Let the light edges alone carry the greatest weight between two nodes. Then a cut between those is wide enough
        # for a light edge, and with a heavy edge in it, for that too. Merging them first leaves far shorter paths.
        light = [edge for edge in self.edges if 0 < 2 * edge[0] <= most]
        self._add(light)
        for _, first, second in sorted(light, reverse=True):
            self._merges(first, second, most)
        self._add([edge for edge in self.edges if 2 * edge[0] > most])
        # Heaviest first: once two ends pass, no cut that a lighter edge could fail on separates them, so they merge.
        for weight, first, second in sorted(tested, reverse=True):
            require(self._merges(first, second, 2 * weight), otherwise)

    def _add(self, edges: list[Edge]) -> None:
        for weight, *ends in edges:
            first, second = map(self._node, ends)
            if first != second:
                self.widen(first, second, weight, weight)

    def _node(self, player: int) -> int:
        while player in self.merged:
            onward = self.merged[player]
            self.merged[player] = self.merged.get(onward, onward)
            player = onward
        return player

    def _merges(self, first: int, second: int, demand: int) -> bool:
        """Merge two neighbours if this much can flow between them. Otherwise leave all as it was."""
        source, sink = self._node(first), self._node(second)
        if source == sink:
            return True
        if self.room[source][sink] < self.room[sink][source]:
            source, sink = sink, source
        sent: list[Step] = []
        for narrow in ((demand - 1) // 4, 0):  # wide paths go first, or a cycle would lose out to its thin chords
            while demand > narrow and (steps := self._path(source, sink, narrow)):
                amount = min(demand, *(self.room[here][there] for here, there in steps))
                path = [(here, there, amount) for here, there in steps]
                self.send(path)
                sent += path
                demand -= amount
        if demand:
            self.take_back(sent)
            return False
        small, large = (source, sink) if len(self.room[source]) <= len(self.room[sink]) else (sink, source)
        self.merged[small] = large
        self.merge(small, large)
        return True

    def _path(self, source: int, sink: int, narrow: int) -> list[tuple[int, int]]:
        """The steps of a path with more room than `narrow`, in any order. It searches from the cheaper of both ends."""
        room = self.room
        if room[source][sink] > narrow:
            return [(source, sink)]
        trees, fronts = ({source: source}, {sink: sink}), [[source], [sink]]
        work = [len(room[source]), len(room[sink])]
        while fronts[side := work[1] < work[0]]:
            own, other, front, fronts[side] = trees[side], trees[not side], fronts[side], []
            for here in front:
                for there, forth in room[here].items():
                    if there in own or (room[there][here] if side else forth) <= narrow:
                        continue
                    own[there] = here
                    if there in other:
                        return [(before, after) for after, before in _way(trees[0], there)] + _way(trees[1], there)
                    fronts[side].append(there)
            work[side] += sum(map(len, map(room.__getitem__, fronts[side])))
        return []


def _way(tree: dict[int, int], here: int) -> list[tuple[int, int]]:
    """The steps from a node to the root of its tree."""
    steps = []
    while tree[here] != here:
        steps.append((here, here := tree[here]))
    return steps
