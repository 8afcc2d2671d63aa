"""Negative cycles and the tramp steamer problem, on undirected graphs.

Bellman–Ford and its kin would take one edge, there and back, for a cycle. A matching cannot: it uses an edge once.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore import kernel
from matchcore.errors import InputError
from matchcore.exact import Index, Ints, aligned, fitted, magnitude, times, total
from matchcore.paper.multigraph import Edges, ListedGraph, Multigraph, listed


@dataclass(frozen=True)
class Cycle:
    """A cycle, in order: `edges[i]` is the position of the edge from `vertices[i]` to the next vertex.

    `value` is its cost from `negative_cycle`, and its ratio from `tramp_steamer`. The only float it can be is `inf`.
    """

    vertices: tuple[Hashable, ...]
    edges: tuple[int, ...]
    value: Fraction | float


@dataclass(frozen=True, eq=False)
class IndexCycle:
    """A cycle of a `Multigraph`, by number, in the order of `Cycle`."""

    vertices: Index
    edges: Index

    def named(self, given: ListedGraph, value: Fraction | float) -> Cycle:
        return Cycle(tuple(given.vertices[i] for i in self.vertices.tolist()), tuple(self.edges.tolist()), value)


def negative_cycle(edges: Edges) -> Cycle | None:
    """A cycle of negative cost among the undirected edges (vertex, vertex, cost), or None. Costs one matching.

    >>> negative_cycle([("a", "b", -1), ("b", "c", 2), ("c", "a", 2)]) is None
    True
    >>> negative_cycle([("a", "b", -5), ("b", "c", 2), ("c", "a", 2)])
    Cycle(vertices=('a', 'b', 'c'), edges=(0, 1, 2), value=Fraction(-1, 1))
    """
    given = listed(edges, "cost")
    (cost,) = given.numbers
    tours = negative_tours(given, cost.numerators)
    cycles = [tour.named(given, cost.take(tour.edges).total()) for tour in tours]
    return min(cycles, key=lambda cycle: cycle.value, default=None)


def tramp_steamer(edges: Edges) -> Cycle | None:
    """The cycle of greatest profit / time among the undirected edges (vertex, vertex, profit, time), or None.

    The paper's profit is w and its time is p′; both are at least 0. Profit in no time has the ratio `inf`, and a
    cycle with neither has no ratio. Costs one matching for each step of Dinkelbach's iteration.

    >>> tramp_steamer([(1, 2, 3, 1), (2, 3, 1, 1), (3, 1, 1, 1), (3, 4, 9, 1)]).value
    Fraction(5, 3)
    """
    given = listed(edges, "profit", "time")
    profit, time = given.numbers
    if (negative := np.flatnonzero((profit.numerators < 0) | (time.numerators < 0))).size:
        raise InputError(f"Edge {negative[0] + 1} has a negative profit or time. Give numbers of 0 or more.")
    profits, durations, _ = aligned(profit, time)
    tour = best_tour(given, profits, durations, above=Fraction(-1))
    return None if tour is None else tour.named(given, _ratio(tour, profits, durations))


def best_tour(network: Multigraph, profit: Ints, time: Ints, above: Fraction) -> IndexCycle | None:
    """The cycle of greatest ratio, if that is more than `above`."""
    best = None
    # A cycle beats the ratio λ exactly when λ·time − profit is negative on it.
    while tours := negative_tours(network, times(time, above.numerator) - times(profit, above.denominator)):
        best = max(tours, key=lambda tour: _ratio(tour, profit, time))
        ratio = _ratio(best, profit, time)
        if not isinstance(ratio, Fraction):
            break
        above = ratio
    return best


def _ratio(tour: IndexCycle, profit: Ints, time: Ints) -> Fraction | float:
    taken = total(time[tour.edges])
    return Fraction(total(profit[tour.edges]), taken) if taken else math.inf


def negative_tours(network: Multigraph, cost: Ints) -> list[IndexCycle]:
    """The negative cycles in a cheapest set of disjoint cycles. There is one if the network has any."""
    # Each vertex has room for two edges, or for a loop that leaves it out. A matching that fills all room has n
    # members, and the bonus for each outweighs all that a smaller matching could save.
    bonus = 1 - total(cost[cost < 0])
    if bonus == 1:
        return []
    vertices = np.arange(network.n)
    costs = np.concatenate((cost, np.zeros(network.n, dtype=np.int64)))
    chosen = kernel.best_matching(
        np.full(network.n, 2),
        np.concatenate((network.tail, vertices)),
        np.concatenate((network.head, vertices)),
        bonus - fitted(costs, bonus + magnitude(cost)),
    ).edges
    return [tour for tour in _tours(network, chosen[chosen < network.m]) if total(cost[tour.edges]) < 0]


def _tours(network: Multigraph, edges: Index) -> Iterator[IndexCycle]:
    """The cycles of a set of edges that meets each vertex twice or not at all."""
    exits = defaultdict(list)
    for edge in edges.tolist():
        one, other = int(network.tail[edge]), int(network.head[edge])
        exits[one].append((edge, other))
        exits[other].append((edge, one))
    for vertex in sorted(exits):
        vertices: list[int] = []
        taken = [-1]
        while vertex in exits:
            vertices.append(vertex)
            edge, vertex = next(step for step in exits.pop(vertex) if step[0] != taken[-1])
            taken.append(edge)
        if vertices:
            yield IndexCycle(np.array(vertices), np.array(taken[1:]))
