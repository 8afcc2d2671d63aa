"""Small coalitions, which say more than the large ones that a matching finds."""

from collections.abc import Iterator

import numpy as np

from matchcore.exact import Index
from matchcore.kernel import components
from matchcore.lp.outcomes import Floats
from matchcore.market import Graph
from matchcore.rules.nucleolus.pool import Coalition


def connected_parts(graph: Graph, coalition: Coalition) -> Iterator[Coalition]:
    members, edges = coalition
    label = components(graph.n, graph.tail[edges], graph.head[edges])
    held = label[graph.tail[edges]]
    return (Coalition(label == each, edges[held == each]) for each in np.unique(label[members]))


class Splitter:
    """Each connected set of a coalition's differences from a `base` makes a coalition, and their gains add up.

    With a non-empty core a coalition is never worse off than all its parts, so `connected` splits these again.
    """

    def __init__(self, graph: Graph, weights: Floats, base: Coalition, *, connected: bool) -> None:
        self._graph, self._weights, self._connected = graph, weights, connected
        self._members, self._matched = base.members, np.zeros(graph.m, dtype=np.bool_)
        self._matched[base.edges] = True

    def gaining(self, coalition: Coalition, payoffs: Floats, least: float) -> Iterator[Coalition]:
        """The pieces whose excess is above that of the base by more than `least`."""
        differs, left = self._matched.copy(), self._members.astype(np.int8) - coalition.members
        differs[coalition.edges] ^= True
        changed = differs.nonzero()[0]
        amounts = np.where(self._matched[changed], -self._weights[changed], self._weights[changed])
        label, held, gains = self._by_component(changed, amounts, payoffs * left)
        for each in (gains > least).nonzero()[0]:
            formed, members = self._matched.copy(), np.where(label == each, coalition.members, self._members)
            formed[changed[held == each]] ^= True
            edges = formed.nonzero()[0]
            if not self._connected:
                yield Coalition(members, edges)
                continue
            parts, within, earned = self._by_component(edges, self._weights[edges], -payoffs * members)
            yield from (Coalition(parts == part, edges[within == part]) for part in (earned > least).nonzero()[0])

    def _by_component(self, edges: Index, of_edges: Floats, of_players: Floats) -> tuple[Index, Index, Floats]:
        """The component of each player and of each of these edges, and the amounts summed in each."""
        graph = self._graph
        label = components(graph.n, graph.tail[edges], graph.head[edges])
        held = label[graph.tail[edges]]
        sums = np.bincount(held, of_edges, graph.n) + np.bincount(label, of_players, graph.n)
        return label, held, np.asarray(sums, dtype=np.float64)


class Ring:
    """A cycle of the best matching. An arc's slack is the sum of one amount for where it starts and one for its end.

    So the arcs that matter all start, or end, at one place. A matching can use that place once, and finds one of them.
    """

    def __init__(self, graph: Graph, players: Index, weights: Floats) -> None:
        """`players` are in the order of the cycle."""
        self._n, self._players = graph.n, players
        self._edges = graph.edges_between(players, np.roll(players, -1))
        self._weights = weights[self._edges]
        self._first: int | None = None  # the cheapest start and end so far, as the edges that they leave out
        self._last: int | None = None

    def arcs(self, payoffs: Floats, tolerance: float) -> Iterator[Coalition]:
        """The arcs from the cheapest start and those to the cheapest end, where that place is new."""
        ends = np.cumsum(payoffs[self._players] - np.roll(self._weights, 1))
        starts, size, wanted = self._weights - ends, len(ends), []
        if self._first is None or starts[self._first] > starts.min() + tolerance:
            self._first = int(starts.argmin())
            wanted += [(self._first, other) for other in range(size)]
        if self._last is None or ends[self._last] > ends.min() + tolerance:
            self._last = int(ends.argmin())
            wanted += [(other, self._last) for other in range(size)]
        for before, end in wanted:
            places = (before + 1 + np.arange((end - before) % size)) % size
            members = np.zeros(self._n, dtype=np.bool_)
            members[self._players[places]] = True
            yield Coalition(members, np.sort(self._edges[places[:-1]]))
