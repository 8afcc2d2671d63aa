"""Covers that are tight for one coalition and say much about those near it."""

import math

import numpy as np

from matchcore.core.values.best import BestMatching
from matchcore.core.values.prices import middle_cover
from matchcore.exact import Index, Ints, Vector, fitted, sum_by
from matchcore.kernel import DUAL_SCALE, Start, best_fractional_matching
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.cover import Forest

_WIDENINGS = 3  # each hands out half of the slack that is left


def central_cover(graph: Graph, best: BestMatching) -> Cover:
    """The blossoms of the optimal cover, and the middle prices of what they leave. `best` holds the extreme prices."""
    nests = tuple(nest for nest in best.cover.nests if nest.weights.numerators.any())
    if not nests:
        return middle_cover(graph, best.relaxation, graph.weights)[1]
    common = DUAL_SCALE * graph.weights.denominator
    left = fitted(graph.weights.over(common) - Forest(graph, nests[0], common).pays_for_all())
    halves = np.zeros(graph.m, dtype=np.int8)
    halves[best.edges] = 2
    start = Start(halves, best.cover.prices.over(DUAL_SCALE * common))
    relaxation = best_fractional_matching(graph.capacity, graph.tail, graph.head, left, start=start, extremes=True)
    cover = middle_cover(graph, relaxation, Vector(left, common))[1]
    return Cover(cover.prices, cover.ends, cover.shares, nests)


def widened(whole: Graph, part: Graph, cover: Cover, crossing: Index) -> Cover:
    """A cover of `part`, which is `whole` with some capacities 0, as one of `whole` with no greater loads in `part`.

    Prices become shares of the `crossing` edges, the matched ones between two parties, as far as other edges allow.
    Then a party's bound falls when its partners stay away. The absent players pay what is left of their edges.
    """
    parts = whole.weights, cover.prices, cover.shares, *(nest.weights for nest in cover.nests)
    common = math.lcm(*(each.denominator for each in parts)) << _WIDENINGS
    prices = cover.prices.over(common) * (part.capacity > 0)
    shares = sum_by(cover.ends, cover.shares.over(common), 2 * whole.m)
    slack = prices[whole.tail] + prices[whole.head] + shares[0::2] + shares[1::2] - whole.weights.over(common)
    for nest in cover.nests:
        slack = slack + Forest(whole, nest, common).pays_for_all()
    prices, shares = prices.astype(slack.dtype), shares.astype(slack.dtype)
    held = np.zeros(whole.m, dtype=np.bool_)
    held[crossing] = True
    lowers = whole.degrees(crossing) > 0
    for _ in range(_WIDENINGS):
        lowers &= prices > 0
        sharing = np.maximum(lowers[whole.tail].astype(np.int64) + lowers[whole.head], 1)
        falls = _least_around(whole, np.flatnonzero(part.usable & ~held), slack // sharing, prices) * lowers
        lowers &= falls > 0
        prices = prices - falls
        slack = slack - (falls[whole.tail] + falls[whole.head]) * ~held
        shares[2 * crossing] += falls[whole.tail[crossing]]
        shares[2 * crossing + 1] += falls[whole.head[crossing]]
    absent = part.capacity != whole.capacity
    sharing = np.maximum(absent[whole.tail].astype(np.int64) + absent[whole.head], 1)
    owed = -_least_around(whole, np.flatnonzero(whole.usable & ~part.usable), slack // sharing, 0 * prices)
    ends = np.flatnonzero(shares)
    return Cover(
        Vector(prices + owed * absent, common).reduced(), ends, Vector(shares[ends], common).reduced(), cover.nests
    )


def _least_around(graph: Graph, edges: Index, amounts: Ints, most: Ints) -> Ints:
    """For each player, the least of `most` and the amounts of those of these edges that meet it."""
    least = most.copy()
    for players in (graph.tail, graph.head):
        np.minimum.at(least, players[edges], amounts[edges])
    return least
