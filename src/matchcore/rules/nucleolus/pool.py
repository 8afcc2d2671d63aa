"""The coalitions that have been found to matter."""

import numpy as np

from matchcore.core.values.table import Members
from matchcore.exact import Index, Ints, Vector, integers, total
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.rules.nucleolus.span import sums


class CoalitionPool:
    """Coalitions, each with the best matching known for it. It starts with the lone players and the pairs.

    With a non-empty core, a coalition is never worse off than all of its parts, so only connected ones are kept.
    """

    def __init__(self, graph: Graph, *, connected: bool) -> None:
        self.graph, self._connected = graph, connected
        self.matchings: list[Index] = [np.zeros(0, dtype=np.int64)] * graph.n + list(np.arange(graph.m)[:, None])
        self.members: Members = np.eye(graph.n + graph.m, graph.n, dtype=np.bool_)
        pairs = graph.n + np.arange(graph.m)
        self.members[pairs, graph.tail] = self.members[pairs, graph.head] = True
        self._earned: Ints = np.append(np.zeros(graph.n, dtype=np.int64), graph.weights.numerators)
        self._known: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self.matchings)

    def earnings(self, numbers: Index) -> Vector:
        return Vector(self._earned[numbers], self.graph.weights.denominator)

    def excesses(self, numbers: Index, payoffs: Vector) -> Vector:
        return self.earnings(numbers) - Vector(sums(self.members[numbers], payoffs.numerators), payoffs.denominator)

    def add(self, found: list[tuple[Members, Index]]) -> Index:
        """Add coalitions with their matchings, unless they are known. Returns the numbers of the new ones."""
        if self._connected:
            found = [part for members, edges in found for part in self._parts(members, edges)]
        first, rows, earnings = len(self), [], []
        for members, edges in found:
            key, earned = np.packbits(members).tobytes(), total(self.graph.weights.numerators[edges])
            if self._known.get(key, -1) < earned:
                self._known[key] = earned
                self.matchings.append(edges)
                rows.append(members)
                earnings.append(earned)
        if rows:
            self.members, self._earned = np.vstack((self.members, *rows)), np.append(self._earned, integers(earnings))
        return np.arange(first, len(self))

    def _parts(self, members: Members, edges: Index) -> list[tuple[Members, Index]]:
        graph = self.graph
        label = components(graph.n, graph.tail[edges], graph.head[edges])
        held = label[graph.tail[edges]]
        return [(label == each, edges[held == each]) for each in np.flatnonzero(np.bincount(held) > 1)]
