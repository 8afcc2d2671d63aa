"""What a matching can earn near some players, if a cover goes on paying for everything farther away.

The cover is of the game without the absent players, and has only free blossoms. It keeps its prices and shares outside
the neighbourhood, and its blossoms that do not lie within it. Then no matching, even with the neighbourhood's absent
players, earns more than the loads outside, the loads that those blossoms put inside, and a matching of what is unpaid.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector, fitted, joined, sum_by, total
from matchcore.proof.buckets import Buckets
from matchcore.proof.certificates import Cover
from matchcore.proof.graph import Graph


class Neighbourhood(NamedTuple):
    inside: Graph  # its players, and the edges among them
    unpaid: Graph  # its players, then a stand-in of capacity 1 for the far end of each edge that leaves
    loads: Fraction  # of the blossoms that are kept


class Neighbourhoods:
    """No blossom of the cover may have a parent. A neighbourhood costs what the edges at its players do."""

    def __init__(self, graph: Graph, absent: Index, cover: Cover) -> None:
        self._graph, self._ends = graph, Buckets(np.column_stack((graph.tail, graph.head)).ravel(), graph.n)
        self._number = np.full(graph.n, -1)  # borrowed by `around`
        self.present = graph.capacity > 0
        self.present[absent] = False
        duals = joined([Vector.zeros(0), *(nest.weights for nest in cover.nests)])
        self._one = math.lcm(graph.weights.denominator, cover.prices.denominator, duals.denominator)
        self._weights, self._prices, self._duals = (v.over(self._one) for v in (graph.weights, cover.prices, duals))
        (self._holder, members), (self._coverer, covered) = _blossom_lists(graph, self.present, cover)
        self._members, self._covered = Buckets(members, graph.n), Buckets(covered, graph.m)
        self._sizes, self._is_loaded = np.bincount(self._holder), self.present[members] & (graph.capacity[members] > 1)

    def neighbours(self, players: Index) -> Index:
        """Present or not, with repeats."""
        return self._graph.player_at(self._ends.places(players) ^ 1)

    def around(self, players: Index) -> Neighbourhood:
        """The players are increasing. Both graphs number them anew from 0, and have their edges in the usual order."""
        graph, number, count = self._graph, self._number, len(players)
        ends = np.sort(self._ends.places(players))
        others = graph.player_at(ends ^ 1)
        number[players] = np.arange(count)
        near, far = number[graph.player_at(ends)], number[others]
        number[players] = -1
        inner = near < far
        inside = Graph(graph.capacity[players], near[inner], far[inner], graph.weights.take(ends[inner] >> 1))

        held = self._members.places(players)
        blossoms, counts = np.unique(self._holder[held], return_counts=True)
        within, covering = blossoms[counts == self._sizes[blossoms]], self._coverer[self._covered.places(ends >> 1)]
        loading = self._holder[held[self._is_loaded[held]]]
        loads = Fraction(total(self._duals[loading[~np.isin(loading, within)]]), self._one)
        which = np.arange(len(ends)).repeat(self._covered.sizes[ends >> 1])
        paid = sum_by(which, self._duals[covering] * ~np.isin(covering, within), len(ends))
        weights = fitted(self._weights[ends >> 1] - paid - self._prices[others] * (far < 0))

        leaving = np.flatnonzero((far < 0) & self.present[others] & (weights > 0))
        far[leaving] = count + np.arange(len(leaving))
        kept = np.flatnonzero((near < far) & (weights > 0))
        kept = kept[np.argsort(near[kept] * (count + len(leaving)) + far[kept], kind="stable")]
        capacity = np.append(inside.capacity, np.ones(len(leaving), dtype=graph.capacity.dtype))
        return Neighbourhood(inside, Graph(capacity, near[kept], far[kept], Vector(weights[kept], self._one)), loads)


def _blossom_lists(graph: Graph, present: NDArray[np.bool_], cover: Cover) -> tuple[Index, Index]:
    """Two rows each: blossoms and their members; blossoms and the edges between present players that they cover."""
    members, covered, first = [np.zeros((2, 0), dtype=np.int64)], [np.zeros((2, 0), dtype=np.int64)], 0
    for nest in cover.nests:
        home = np.full(graph.n, -1)
        home[nest.members] = nest.homes + first
        first += len(nest.parents)
        inner = np.flatnonzero((home[graph.tail] >= 0) & (home[graph.tail] == home[graph.head]))
        near, far = home[graph.player_at(nest.teeth)], home[graph.player_at(nest.teeth ^ 1)]
        members.append(np.array([home[nest.members], nest.members]))
        covered.append(np.array([home[graph.tail[inner]], inner]))
        covered.append(np.array([near, nest.teeth >> 1])[:, (near >= 0) & (near != far)])
    edges = np.hstack(covered)
    return np.hstack(members), edges[:, present[graph.tail[edges[1]]] & present[graph.head[edges[1]]]]
