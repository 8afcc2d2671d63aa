"""Rounding a stable split by rounding its proof.

An edge is paid by the prices of its two ends, so choosing which prices go up is a two-satisfiability problem. If the
weights are whole and the market is two-sided it has a solution, and the loads of the rounded cover are stable.
"""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from matchcore.deal.clauses import satisfying
from matchcore.exact import Index, Ints, Vector, fitted, magnitude, sum_by
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.cover import loads_of


def whole_cover(graph: Graph, matching: Index, cover: Cover, unit: Fraction) -> tuple[Cover, Vector]:
    """The cover's prices and shares, each rounded up or down, and each load's change. Takes about linear time.

    They pay for every edge if the old ones did alone.
    """
    parts = (graph.weights, cover.prices, cover.shares, *(nest.weights for nest in cover.nests))
    common = 2 * math.lcm(unit.denominator, *(part.denominator for part in parts))
    step = int(unit * common)
    weights = graph.weights.over(common)
    bound = max(magnitude(weights), step) * 2 * int(graph.capacity.max(initial=1))
    weights, prices = fitted(weights, bound), fitted(cover.prices.over(common), bound)
    shares = fitted(sum_by(cover.ends, cover.shares.over(common), 2 * graph.m), bound)
    if cover.nests:  # the odd part of a player's load from blossoms is rounded as if it were part of its price
        rest = loads_of(graph, cover)[0].over(common) - _loads(graph, prices, shares)
        prices = prices + rest % step // 2
    at_tail, at_head = prices[graph.tail] + shares[0::2], prices[graph.head] + shares[1::2]
    owed = np.where(graph.usable, np.minimum(weights, at_tail + at_head), 0)
    exact = (shares[0::2] > 0) | (shares[1::2] > 0)
    exact[matching] = True

    whole = _whole_prices(graph, prices, owed, exact, step)
    needed = np.maximum(owed - whole[graph.tail] - whole[graph.head], 0)
    edges = np.flatnonzero(needed)
    wanted = np.minimum(np.maximum(at_tail[edges] - whole[graph.tail[edges]], 0), needed[edges])
    rounded = np.zeros_like(shares)
    rounded[2 * edges], rounded[2 * edges + 1] = wanted, needed[edges] - wanted
    before = _loads(graph, prices, shares)
    _round_shares(graph, edges[wanted % step != 0], rounded, _loads(graph, whole, rounded) - before, step)

    ends = np.flatnonzero(rounded)
    found = Cover(Vector(whole, common).reduced(), ends, Vector(rounded[ends], common).reduced())
    return found, Vector(fitted(_loads(graph, whole, rounded) - before), common)


def _loads(graph: Graph, prices: Ints, shares: Ints) -> Ints:
    ends = np.flatnonzero(shares)
    loads: Ints = prices * graph.capacity + sum_by(graph.player_at(ends), shares[ends], graph.n)
    return loads


def _whole_prices(graph: Graph, prices: Ints, owed: Ints, exact: NDArray[np.bool_], step: int) -> Ints:
    """Prices that pay each edge without shares, and overpay none that is to be paid exactly, as far as can be."""
    odd, floors = prices % step != 0, prices // step * step
    edges = np.flatnonzero((odd[graph.tail] | odd[graph.head]) & graph.usable)
    tail, head = graph.tail[edges].astype(np.int64), graph.head[edges].astype(np.int64)
    gap = owed[edges] - floors[tail] - floors[head]
    # A whole price stays, so an edge with one such end makes a clause on its other end alone.
    one, other = 2 * np.where(odd[tail], tail, head), 2 * np.where(odd[head], head, tail)
    short = (gap > 0) & (prices[tail] + prices[head] >= owed[edges])
    over = exact[edges] & (gap < step * (odd[tail].astype(prices.dtype) + odd[head].astype(prices.dtype)))
    firsts, seconds = (np.append(side[short] + 1, side[over]).tolist() for side in (one, other))
    raised = np.array(satisfying(graph.n, zip(firsts, seconds, strict=True)), dtype=np.bool_)
    whole: Ints = floors + raised.astype(prices.dtype) * step
    return whole


def _round_shares(graph: Graph, edges: Index, shares: Ints, changes: Ints, step: int) -> None:
    """Round the tails' shares of these edges in place, along trails, so that one rounding makes up for the last."""
    tail, head = graph.tail[edges].tolist(), graph.head[edges].tolist()
    firsts, seconds, error = shares[2 * edges].tolist(), shares[2 * edges + 1].tolist(), changes.tolist()
    waiting = defaultdict(list)
    for place, ends in enumerate(zip(tail, head, strict=True)):
        for player in ends:
            waiting[player].append(place)
    done = [False] * len(edges)
    for start in sorted(waiting, key=lambda player: len(waiting[player]) % 2 == 0):
        here = start
        while waiting[here] or waiting[here := start]:
            if done[place := waiting[here].pop()]:
                continue
            move, sign = -(firsts[place] % step), 1 if here == tail[place] else -1
            nearer = abs(error[here] + sign * (move + step)) < abs(error[here] + sign * move)
            move += step * (nearer and move + step <= seconds[place])
            firsts[place], seconds[place], done[place] = firsts[place] + move, seconds[place] - move, True
            error[tail[place]] += move
            error[head[place]] -= move
            here = tail[place] + head[place] - here
    shares[2 * edges], shares[2 * edges + 1] = firsts, seconds
