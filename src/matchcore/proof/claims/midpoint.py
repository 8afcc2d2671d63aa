"""A split is the midpoint of a game whose stable splits need no blossom.

Give each player a left and a right copy, and each edge uv the arcs from left u to right v and from left v to right u.
Prices `high` on the left and `low` on the right are an optimal dual of this double cover if they are complementary to
a fractional matching x: only arcs that x fills are underpaid, none that it uses is overpaid, and room has price 0.
Every optimal dual is complementary to x. So where an arc is paid exactly, the right price holds the left one down if x
uses it, and the left price holds the right one up if x does not fill it. If such arcs lead from every copy to a left
price that must be 0 or to a right one that is, no optimal dual has a left price higher or a right one lower. Then

    2·p_v = b_v·(high_v + low_v) + Σ{max(0, w_uv − high_v − low_u) : uv an edge}.
"""

import numpy as np

from matchcore.exact import Index, Vector, aligned, products, sum_by, times
from matchcore.proof.certificates import ExtremePrices, Usage
from matchcore.proof.claims.matching import usage_weight
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require


def require_midpoint(graph: Graph, payoffs: Vector, proof: ExtremePrices, known: Usage) -> None:
    """`known` is a fractional matching that has been checked, and serves unless the proof brings its own."""
    n, x = graph.n, proof.usage or known
    if proof.usage is not None:
        usage_weight(graph, x)
    sizes = {len(part) for part in (proof.high, proof.low, proof.partners, proof.rivals)}
    require(sizes == {n}, "each player needs two extreme prices, a partner and a rival")
    high, low, weights, common = aligned(proof.high, proof.low, graph.weights)
    amounts, one = x.amounts.numerators, x.amounts.denominator
    has_room = graph.degrees(x.edges, amounts) < times(graph.capacity, one)
    priced = (np.minimum(high, low) >= 0).all() and not (high + low)[has_room].any()
    require(priced, "an extreme price is negative, or is not 0 for a player with room")
    is_used, is_open = np.zeros(graph.m, dtype=np.bool_), graph.usable.copy()
    is_used[x.edges], is_open[x.edges] = True, amounts < one

    onward = np.arange(2 * n + 1)  # the copy that holds each copy: first the left ones, then the right, then the end
    doubled = products(high + low, graph.capacity)
    for left, right in ((graph.tail, graph.head), (graph.head, graph.tail)):
        unpaid = weights - high.take(left) - low.take(right)
        gains = unpaid[x.edges]
        require((gains >= 0).all() and not (is_open & (unpaid > 0)).any(), "the extreme prices are not optimal")
        doubled = doubled + sum_by(left[x.edges], gains, n)
        tight = np.flatnonzero(unpaid == 0)
        u, v = left[tight], right[tight]
        down, up = is_used[tight] & (proof.partners[u] == v), is_open[tight] & (proof.rivals[v] == u)
        onward[u[down]], onward[n + v[up]] = n + v[down], u[up]
    onward[np.concatenate((has_room | (graph.capacity == 0), low == 0, [True]))] = 2 * n
    require(all_lead_to_the_end(onward), "no tight path shows a price to be extreme")
    require(Vector(doubled, 2 * common) == payoffs, "the payoffs are not the midpoint of the extreme prices")


def all_lead_to_the_end(onward: Index) -> bool:
    """Whether the steps from each place lead to the last."""
    end = len(onward) - 1
    for _ in range(end.bit_length()):  # each round doubles the length of the paths
        if onward.min() == end:
            break
        onward = onward.take(onward)
    return bool(onward.min() == end)
