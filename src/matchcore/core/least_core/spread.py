"""A best fractional matching that is spread over all tied edges.

A corner of the optimal face has short odd cycles, and when a row cuts one off, the next corner has another. A point in
the middle violates only the blossoms that the whole face violates.
"""

from fractions import Fraction

import numpy as np

from matchcore.core.least_core.lottery import violated_blossoms
from matchcore.core.values.blossoms import usage_of
from matchcore.exact import Ints, Vector, times
from matchcore.kernel import DUAL_SCALE, Start, best_fractional_matching, best_matching
from matchcore.market import Graph
from matchcore.work import progress

_FIRST_CORNERS, _MOST_CORNERS = 4, 64


def surplus_of(graph: Graph, weights: Ints, prices: Ints) -> Ints:
    """What each usable edge earns above the kernel's prices of its ends, on their scale."""
    surplus: Ints = (times(weights, DUAL_SCALE) - prices[graph.tail] - prices[graph.head]) * graph.usable
    return surplus


class OptimalFace:
    """The fractional matchings that are complementary to optimal prices, and the mean of some of its corners."""

    def __init__(self, graph: Graph, weights: Ints, prices: Ints) -> None:
        self.graph = graph
        surplus = surplus_of(graph, weights, prices)
        self._forced = surplus > 0
        self._tied = np.flatnonzero((surplus == 0) & graph.usable & (weights > 0))
        self._filled = (prices > 0).astype(np.int64)
        self._halves = np.zeros(len(self._tied), dtype=np.int64)  # summed over the corners
        self._corners = 0
        self.spread()

    @property
    def middle(self) -> Vector:
        amounts = 2 * self._corners * self._forced
        amounts[self._tied] = self._halves
        return Vector(amounts, 2 * self._corners).reduced()

    def spread(self) -> None:
        """Double the corners in the mean, and go on until it violates one blossom, or the same as before."""
        before = list[int]()
        while self._corners < _MOST_CORNERS:
            for _ in range(self._corners or _FIRST_CORNERS):
                progress("spreading a matching over tied pairs", self._corners)
                self._add_corner()
            violated = violated_blossoms(self.graph, usage_of(self.middle), Fraction(1))
            sizes = sorted(len(blossom.handle) for blossom in violated)
            if len(sizes) <= 1 or sizes == before:
                return
            before = sizes

    def _add_corner(self) -> None:
        """A step of Frank and Wolfe toward the least norm: take the edges that have been used least."""
        graph = self.graph
        tail, head = graph.tail[self._tied], graph.head[self._tied]
        room = graph.capacity - graph.degrees(np.flatnonzero(self._forced))
        # Noise keeps a regular graph from repeating one pattern, whose edges need not even be connected.
        rng, priority = np.random.default_rng(self._corners), 2 * self._filled
        used = self._halves + rng.integers(0, 2, len(tail))
        # Any odd cycle forms near a player that is left out, which would else always be one with few edges.
        priority[rng.integers(graph.n)] //= 2
        weights = (priority[tail] + priority[head]) * 2 * graph.n * (self._corners + 1) - used
        # A whole matching first, so that the corner has no more odd cycles than it needs.
        halves = np.zeros(len(tail), dtype=np.int8)
        halves[best_matching(room, tail, head, weights).edges] = 2
        start, fills = Start(halves, DUAL_SCALE * self._filled), self._filled[tail] + self._filled[head]
        self._halves += best_fractional_matching(room, tail, head, fills, start=start).halves
        self._corners += 1
