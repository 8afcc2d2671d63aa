"""Pairs to forbid: a list that is sure to work, and then as much less of it as works too."""

from dataclasses import replace

import numpy as np

from matchcore.core.mending.gains import gains_of
from matchcore.core.subsidy.least import stable_cover, subsidy_near
from matchcore.exact import Index, Ints, Vector, fitted, indicator, times
from matchcore.kernel import DUAL_SCALE, best_fractional_matching
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.proof.remedies import ForbidProof, Gain
from matchcore.work import listening, progress


class ForbiddenPairs:
    """At all times the `edges` avoid the best `matching`, and without them the core is not empty.

    At first they are those that prices do not pay for, where these are lowered until they fit the matching. That
    leaves a pairwise-stable game, at any capacities.
    """

    def __init__(self, graph: Graph, matching: Index) -> None:
        self._graph, self._matching = graph, matching
        weights = times(graph.weights.numerators, DUAL_SCALE)
        self._prices = prices = _fitting_prices(graph, matching, weights)
        self.unpaid: Ints = weights - prices[graph.tail] - prices[graph.head]
        is_listed = graph.usable & (self.unpaid > 0)
        is_listed[matching] = False
        self.edges: Index = np.flatnonzero(is_listed)
        shared, scale = matching[self.unpaid[matching] > 0], DUAL_SCALE * graph.weights.denominator
        ends = 2 * (shared - np.searchsorted(self.edges, shared))
        self._cover = Cover(Vector(prices, scale).reduced(), ends, Vector(self.unpaid[shared], scale).reduced())
        self._gains: dict[int, Gain] = {}  # for the edges that are proved to be needed

    @property
    def trimmed(self) -> bool:
        return len(self._gains) == len(self.edges)

    def proof(self) -> ForbidProof:
        return ForbidProof(self._cover, tuple(self._gains[edge] for edge in sorted(self._gains)))

    def trim(self) -> None:
        """For capacities up to 2. It may be stopped at any time."""
        while not self.trimmed:
            self._choose_anew(np.setdiff1d(self.edges, list(self._gains)))

    def _choose_anew(self, doubtful: Index) -> None:
        """Allow all these edges, and forbid one of them again in each conflict, until there is none.

        A conflict proves its edge to be needed unless a later edge breaks it too. So the last ones always do.
        """
        graph, matching, gains = self._graph, self._matching, dict(self._gains)
        allowed, is_doubtful = np.ones(graph.m, dtype=np.bool_), indicator(graph.m, doubtful).numerators > 0
        while True:
            progress("trimming the pairs to forbid", len(self._gains), len(self.edges))
            allowed[list(gains)] = False
            edges = np.flatnonzero(allowed)
            part, matched = graph.part(np.arange(graph.n), edges), np.searchsorted(edges, matching)
            with listening(None):
                found = subsidy_near(part, matched, self._prices)
            if found.usage is None or not found.low:
                break
            for gain in gains_of(part, matched, found.usage):
                changed = edges[gain.edges]
                choices = changed[is_doubtful[changed]]
                gains[int(choices[np.argmax(self.unpaid[choices])])] = Gain(changed, gain.changes)
        prices = found.relaxation.prices
        at_prices = replace(found, relaxation=replace(found.relaxation, high=prices, low=prices))
        _, self._cover = stable_cover(part, at_prices)
        self.edges = np.flatnonzero(~allowed)
        self._gains = {edge: gain for edge, gain in gains.items() if np.count_nonzero(~allowed[gain.edges]) == 1}


def _fitting_prices(graph: Graph, matching: Index, weights: Ints) -> Ints:
    """The middle prices of the fractional optimum, but 0 for a player with room, and no more than a pair earns."""
    best = best_fractional_matching(graph.capacity, graph.tail, graph.head, graph.weights.numerators, extremes=True)
    prices = ((best.high + best.low) // 2 * (graph.degrees(matching) == graph.capacity)).astype(weights.dtype)
    tail, head, degrees = graph.tail[matching], graph.head[matching], graph.degrees(np.arange(graph.m))
    # The end with fewer edges gives way, as fewer of them can then go unpaid.
    first, second = np.where(degrees[tail] <= degrees[head], (tail, head), (head, tail))
    np.minimum.at(prices, first, np.maximum(weights[matching] - prices[second], 0))
    np.minimum.at(prices, second, weights[matching])
    return fitted(prices)
