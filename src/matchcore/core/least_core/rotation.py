"""Odd sets of players of capacity 1 that a lottery fills. Cutting planes reach what goes on inside them only slowly.

Such a set leaves one player out at a time, so its best lottery mixes the best matchings without each player.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.values.blossoms import Blossom, flattened
from matchcore.exact import Index, Vector, fitted, magnitude, sum_by
from matchcore.kernel import best_matching, components
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.work import progress


def odd_sets_of(graph: Graph, blossoms: Sequence[Blossom]) -> Index:
    """A label for each player, which those share whom the handles of capacity 1 link."""
    handles = [each.handle for each in blossoms if not len(each.teeth) and (graph.capacity[each.handle] == 1).all()]
    owner, member = flattened(handles)
    return components(graph.n + len(handles), member, graph.n + owner)[: graph.n]


def filling(graph: Graph, label: Index) -> Graph:
    """The edges inside the sets, all so much heavier that a best matching and its blossoms fill each set."""
    inner = graph.part(np.arange(graph.n), np.flatnonzero(label[graph.tail] == label[graph.head]))
    bonus = graph.n * magnitude(inner.weights.numerators)
    return replace(inner, weights=Vector(fitted(inner.weights.numerators, 2 * bonus) + bonus))


class Rotations:
    """Remembers the matchings of each set, one for each of its players."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._known: dict[bytes, list[Index]] = {}

    def put_into(self, usage: Usage, chance: Fraction, label: Index, violated: Sequence[Blossom]) -> Usage:
        """The usage with a rotation in each set that holds a violated blossom, if that is as good.

        The sets are those of `label`, and the usage's components of 1 / (1 − chance) players.
        """
        graph, amounts = self.graph, Vector.zeros(self.graph.m).replaced(usage.edges, usage.amounts)
        linked = components(graph.n, graph.tail[usage.edges], graph.head[usage.edges])
        is_whole = Vector(np.bincount(linked)).scaled(1 - chance)
        label = np.where((is_whole.numerators == is_whole.denominator)[linked], label.max() + 1 + linked, label)
        for number in {label[each.handle[0]] for each in violated if not np.ptp(label[each.handle])}:
            players = np.flatnonzero(label == number)
            edges = graph.edges_inside(players)
            if (graph.capacity[players] == 1).all():
                amounts = amounts.replaced(edges, self._inside(players, edges, amounts.take(edges)))
        used: Index = np.flatnonzero(amounts.numerators)
        return Usage(used, amounts.take(used))

    def _inside(self, players: Index, edges: Index, amounts: Vector) -> Vector:
        """Each player is left out as often as before."""
        part = self.graph.part(players, edges)
        if 2 * amounts.total() != part.n - 1:
            return amounts
        if (key := players.tobytes()) not in self._known:
            self._known[key] = _without_each(filling(part, np.zeros(part.n, dtype=np.int64)))
        left_out, used = flattened(self._known[key])
        often = amounts.denominator - part.degrees(np.arange(part.m), amounts.numerators)
        mix = Vector(sum_by(used, often[left_out], part.m), amounts.denominator)
        as_good = mix.total() == amounts.total() and part.weights.dot(mix) == part.weights.dot(amounts)
        return mix if as_good else amounts


def _without_each(graph: Graph) -> list[Index]:
    found = []
    for player in range(graph.n):
        progress("leaving each player out in turn", player, graph.n)
        capacity = np.where(np.arange(graph.n) == player, 0, graph.capacity)
        found.append(best_matching(capacity, graph.tail, graph.head, graph.weights.numerators).edges)
    return found
