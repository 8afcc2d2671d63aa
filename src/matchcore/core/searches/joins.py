"""Making a blossom hold for every coalition at once, by joining its odd players in pairs along used edges."""

import heapq

import numpy as np

from matchcore.core.searches.incidence import Incidence
from matchcore.exact import Index
from matchcore.lp.outcomes import Floats
from matchcore.market import Graph

Exit = tuple[
    float, float, int, int, int
]  # an edge's cost, minus its strength, when it was met, its number, its far end
Forest = dict[int, list[tuple[int, int, float]]]  # each player's neighbours, with the edge and its cost

_WORTH = 500  # the players that other trees may grow by, to spare one tree an exit that costs 1


class Joiner:
    """Finds edges that meet all but one of some players an odd number of times, and all others an even number.

    An edge that x uses costs 2·(1 − x). Of edges that cost the same, those of greater `strength` are taken first.
    """

    def __init__(self, graph: Graph, x: Floats, strength: Floats) -> None:
        self.graph = graph
        self._used = used = Incidence(graph, np.flatnonzero(x))
        edges = used.ends >> 1
        self._columns = 2 * (1 - x[edges]), -strength[edges], edges, graph.player_at(used.ends ^ 1)

    def join(self, odd: Index, free: Index, budget: float) -> Index | None:
        """Such edges that cost less than `budget` in all, if they are found. The `free` edges cost nothing."""
        grown = self._forest(odd.tolist(), set(free.tolist()), budget)
        if grown is None:
            return None
        forest, root = grown
        taken, cost = _cheapest_in(forest, set(odd.tolist()), root)
        return np.array(sorted(taken), dtype=np.int64) if cost < budget else None

    def _exits(self, player: int, free: set[int], budget: float, met: int) -> list[Exit]:
        own = self._used.span(player)
        exits = zip(*(column[own].tolist() for column in self._columns), strict=True)
        return sorted(
            (0.0 if edge in free else cost, weakness, met, edge, far)
            for cost, weakness, edge, far in exits
            if edge in free or cost < budget
        )

    def _forest(self, odd: list[int], free: set[int], budget: float) -> tuple[Forest, int] | None:
        """Grow a tree from each odd player, cheap exits and small trees first, until only one holds an odd number."""
        forest: Forest = {player: [] for player in odd}
        tree_of, members = {player: player for player in odd}, {player: [player] for player in odd}
        exits = {player: self._exits(player, free, budget, 0) for player in odd}
        uneven = set(odd)
        waiting = [(1.0, 1, player) for player in odd]
        while len(uneven) > 1:
            if not waiting:
                return None
            _, size, tree = heapq.heappop(waiting)
            if tree not in uneven or size != len(members[tree]):
                continue
            own = exits[tree]
            while own and tree_of.get(own[0][-1]) == tree:
                heapq.heappop(own)
            if not own:
                continue
            cost, _, _, edge, far = heapq.heappop(own)
            if far not in tree_of:
                forest[far], tree_of[far], members[far] = [], far, [far]
                exits[far] = self._exits(far, free, budget, len(forest))
            near = int(self.graph.tail[edge] + self.graph.head[edge]) - far
            forest[near].append((far, edge, cost))
            forest[far].append((near, edge, cost))
            small, large = sorted((tree, tree_of[far]), key=lambda each: len(members[each]))
            tree_of.update(dict.fromkeys(members[small], large))
            members[large] += members.pop(small)
            for each in exits.pop(small):
                heapq.heappush(exits[large], each)
            if small in uneven:
                uneven ^= {small, large}
            if exits[large]:
                size = len(members[large])
                heapq.heappush(waiting, (size + _WORTH * exits[large][0][0], size, large))
        return forest, uneven.pop()


def _cheapest_in(forest: Forest, odd: set[int], root: int) -> tuple[set[int], float]:
    """The join within a forest, and its cost. Any player of the tree of `root` may be the one that stays odd."""
    steps: list[tuple[int, int, int, float]] = []  # player, parent, edge, cost: parents first
    seen: set[int] = set()
    for start in (root, *forest):
        reached = [] if start in seen else [start]
        for player in reached:
            seen.add(player)
            for far, edge, cost in forest[player]:
                if far not in seen:
                    reached.append(far)
                    steps.append((far, player, edge, cost))
    taken, spent = set(), 0.0
    for player, parent, edge, cost in reversed(steps):
        if player in odd:
            odd ^= {player, parent}
            taken.add(edge)
            spent += cost
    saved = {root: (0.0, 0)}  # by moving the odd one here: in cost, and then in edges
    for player, parent, edge, cost in steps:
        if parent in saved:
            sign = 1 if edge in taken else -1
            saved[player] = saved[parent][0] + sign * cost, saved[parent][1] + sign
    last = max(saved, key=saved.__getitem__)
    spent -= saved[last][0]
    for player, parent, edge, _ in reversed(steps):
        if player == last:
            taken ^= {edge}
            last = parent
    return taken, spent
