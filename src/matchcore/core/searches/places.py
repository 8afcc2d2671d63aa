"""Where a conflict is likely to be: near the odd cycles of a fractional matching, and in large blossoms."""

import heapq
from collections.abc import Iterator

import numpy as np

from matchcore.core.searches.incidence import Incidence
from matchcore.core.searches.separation import blossoms_of
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, indicator, times
from matchcore.kernel import DUAL_SCALE, best_fractional_matching, components
from matchcore.lp import exponent
from matchcore.lp.outcomes import Floats
from matchcore.lp.vectors import floats
from matchcore.market import Graph

_RIVALS = 12  # the edges that are opened at a player, beside its matched ones
MOST_PLAYERS = 1000  # all but one of so many, for each one, is a conflict of a million names


class Places:
    """Sets of edges to open. An edge is the more likely to change, the nearer its weight is to its players' prices."""

    def __init__(self, graph: Graph, best: BestMatching) -> None:
        self.graph, self._best, self._matched = graph, best, indicator(graph.m, best.edges).numerators
        prices, weights = best.relaxation.prices, graph.weights.numerators
        slack = abs(prices[graph.tail] + prices[graph.head] - times(weights, DUAL_SCALE))
        self._rank = np.unique(slack, return_inverse=True)[1]
        usable = np.flatnonzero(graph.usable)
        self._likely = Incidence(graph, usable[np.lexsort((-self._matched[usable], self._rank[usable]))])
        self._partners = Incidence(graph, best.edges)
        self._weights = floats(graph.weights, -exponent(graph.weights.magnitude()))
        # Of all fractional optima, the one that changes the matching least. Its weights outweigh any number of changes.
        favoured = times(weights, 4 * (graph.m + 1)) + 2 * self._matched - 1
        x = best_fractional_matching(graph.capacity, graph.tail, graph.head, favoured).halves / 2
        self._changes = [(edges, graph.players_of(edges[x[edges] == 1 / 2])) for edges in self._gaining_changes(x)]

    def _gaining_changes(self, x: Floats) -> list[Index]:
        """The connected sets of edges on which x differs from the matching and earns more, small ones first."""
        graph, edges = self.graph, np.flatnonzero(x != self._matched)
        label = components(graph.n, graph.tail[edges], graph.head[edges])[graph.tail[edges]]
        order = np.argsort(label, kind="stable")
        pieces = np.split(edges[order], np.flatnonzero(np.diff(label[order])) + 1)
        pieces = [piece for piece in pieces if len(piece) <= MOST_PLAYERS and (x[piece] % 1).any()]
        return sorted(
            (piece for piece in pieces if self._weights[piece] @ (x[piece] - self._matched[piece]) >= 0), key=len
        )

    def of_changes(self, x: Floats) -> Iterator[Index]:
        """Each of x's gaining changes, with the likely edges between its players."""
        for edges in self._gaining_changes(x):
            yield np.union1d(edges, self._between(self.graph.players_of(edges)))

    def around_cycles(self, size: int) -> Iterator[Index]:
        """Each change of the fractional optimum, with about so many players around its odd cycles set free."""
        for edges, cycles in self._changes:
            players = self._grown(cycles, size)
            yield np.unique(np.concatenate((edges, self._between(players), self._partners.ends_at(players) >> 1)))

    def in_blossoms(self, most: int) -> Iterator[Index]:
        """The edges in each blossom of the matching's cover that has at `most` so many players, smallest first."""
        handles = (blossom.handle for nest in self._best.cover.nests for blossom in blossoms_of(self.graph, nest))
        return map(self._between, sorted((handle for handle in handles if len(handle) <= most), key=len))

    def _between(self, players: Index) -> Index:
        """The matched edges between these players, and the likely ones."""
        ends = np.append(self._likely.ends_at(players, _RIVALS), self._partners.ends_at(players))
        return np.unique(ends[np.isin(self.graph.player_at(ends ^ 1), players)] >> 1)

    def _grown(self, players: Index, size: int) -> Index:
        """These players, and more along the likeliest edges; of equally likely ones, along the nearest."""
        reached: set[int] = set()
        waiting = [(-1, 0, 0, player) for player in players.tolist()]
        while waiting and len(reached) < max(size, len(players)):
            _, distance, _, player = heapq.heappop(waiting)
            if player not in reached:
                reached.add(player)
                ends = self._likely.ends[self._likely.span(player)][:size]
                onward = self._rank[ends >> 1], 1 - self._matched[ends >> 1], self.graph.player_at(ends ^ 1)
                for rank, unmatched, far in zip(*(each.tolist() for each in onward), strict=True):
                    heapq.heappush(waiting, (rank, distance + 1, unmatched, far))
        return np.array(sorted(reached))
