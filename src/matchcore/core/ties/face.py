"""The edges in which best matchings can differ.

By complementary slackness with an optimal cover, a matching is best exactly if it holds every edge that has a share,
holds no edge that is overpaid, fills every player of positive price, and holds as many of each blossom's edges as any
best matching does.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from matchcore.core.ties.forest import Forest
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, Ints, times
from matchcore.kernel import DUAL_SCALE
from matchcore.market import Graph
from matchcore.proof.claims.cover import BLOCK

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Face:
    """Some edges of a graph, outside which a matching is to stay as the known best one is."""

    edges: Index  # increasing
    tail: Index  # for each of those edges. Players are numbered in order, but may be numbered anew.
    head: Index
    held: Mask  # whether the known matching holds it
    players: Index  # for each number, the player in the graph
    spare: Index  # how many more partners it may have
    loose: Mask  # whether its price is 0, so that its number of partners may change

    def take(self, places: Index) -> Self:
        edges, tail, head = (each.take(places) for each in (self.edges, self.tail, self.head))
        return replace(self, edges=edges, tail=tail, head=head, held=self.held.take(places))

    def compact(self) -> Self:
        """Without the players that have no edge here."""
        met = np.zeros(len(self.players), dtype=np.bool_)
        met[self.tail] = met[self.head] = True
        kept, number = met.nonzero()[0], np.empty(len(met), dtype=np.int64)
        number[kept] = np.arange(len(kept))
        ends = number.take(self.tail), number.take(self.head)
        return type(self)(self.edges, *ends, self.held, self.players[kept], self.spare[kept], self.loose[kept])

    def degrees(self, chosen: Mask) -> Index:
        return np.bincount(np.append(self.tail[chosen], self.head[chosen]), minlength=len(self.players))

    def room(self) -> Index:
        """How many of these edges each player may hold."""
        return self.spare + self.degrees(self.held)


def forest_of(graph: Graph, best: BestMatching) -> Forest | None:
    return Forest(graph, best.cover.nests[0]) if best.cover.nests else None


def face_of(graph: Graph, best: BestMatching, forest: Forest | None) -> Face:
    """The edges that prices and blossoms pay exactly. All best matchings agree on the others."""
    prices = best.cover.prices.numerators
    edges = _tight_edges(graph, prices, forest)
    held = np.zeros(graph.m, dtype=np.bool_)
    held[best.edges] = True
    tail, head = graph.tail.take(edges).astype(np.int64), graph.head.take(edges).astype(np.int64)
    spare = graph.capacity - graph.degrees(best.edges)
    return Face(edges, tail, head, held.take(edges), np.arange(graph.n), spare, prices == 0)


def _tight_edges(graph: Graph, prices: Ints, forest: Forest | None) -> Index:
    weights, tight = graph.weights.numerators, np.zeros(graph.m, dtype=np.bool_)
    around_all = int(forest.above[1]) if forest and forest.home.all() and forest.outermost[-1] == 1 else 0
    lightest = (2 * int(prices.min()) + around_all) // DUAL_SCALE  # a lighter edge is overpaid
    for start in range(0, graph.m, BLOCK):
        block = slice(start, start + BLOCK)
        heavy = weights[block] >= lightest
        asked = heavy.nonzero()[0] + start if 2 * np.count_nonzero(heavy) < len(heavy) else block
        tail, head = graph.tail[asked], graph.head[asked]
        unpaid = times(weights[asked], DUAL_SCALE) - prices.take(tail) - prices.take(head) - around_all
        if forest and len(forest.above) > 1 + bool(around_all):
            owing = (unpaid >= 0).nonzero()[0]
            paid = forest.above.take(forest.meeting(tail.take(owing), head.take(owing))) - around_all
            exact = np.zeros(len(unpaid), dtype=np.bool_)
            exact[owing] = unpaid.take(owing) == paid
            tight[asked] = exact
        else:
            tight[asked] = unpaid == 0
    if forest and len(forest.teeth):
        edges, once, which = np.unique(forest.teeth >> 1, return_index=True, return_inverse=True)
        paid = forest.above[forest.tooth_to[once]]
        np.add.at(paid, which, forest.above[forest.tooth_from] - forest.above[forest.tooth_to])
        tight[edges] = times(weights[edges], DUAL_SCALE) == paid + prices[graph.tail[edges]] + prices[graph.head[edges]]
    return (tight & graph.usable).nonzero()[0]
