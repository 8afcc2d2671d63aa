"""The lottery that leaves each player of an odd set out in turn, which cutting planes reach only very slowly."""

from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.kernel import best_matching, components
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.work import progress


class Rotations:
    """Remembers the rotation of each set, which costs a matching for each of its players."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._known: dict[bytes, Vector] = {}

    def put_into(self, usage: Usage, chance: Fraction) -> Usage:
        """The usage, with a rotation in each component of 1 / (1 − chance) players of capacity 1, if as good."""
        graph = self.graph
        if (1 - chance).numerator != 1:
            return usage
        label = components(graph.n, graph.tail[usage.edges], graph.head[usage.edges])
        fits = (np.bincount(label) == chance.denominator) & (np.bincount(label, graph.capacity != 1) == 0)
        amounts = Vector.zeros(graph.m).replaced(usage.edges, usage.amounts)
        for component in np.flatnonzero(fits).tolist():
            players = np.flatnonzero(label == component)
            edges = graph.edges_inside(players)
            if (key := players.tobytes()) not in self._known:
                self._known[key] = _rotation(graph.part(players, edges))
            weights = graph.weights.take(edges)
            if weights.dot(self._known[key]) == weights.dot(amounts.take(edges)):
                amounts = amounts.replaced(edges, self._known[key])
        used: Index = np.flatnonzero(amounts.numerators)
        return Usage(used, amounts.take(used))


def _rotation(graph: Graph) -> Vector:
    """The mean of the best matchings without each player."""
    uses = np.zeros(graph.m, dtype=np.int64)
    for player in range(graph.n):
        progress("leaving each player out in turn", player, graph.n)
        capacity = np.where(np.arange(graph.n) == player, 0, graph.capacity)
        uses[best_matching(capacity, graph.tail, graph.head, graph.weights.numerators).edges] += 1
    return Vector(uses, graph.n)
