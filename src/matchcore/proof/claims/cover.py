"""No coalition's excess is above the bound that a cover gives.

A blossom with handle X and teeth F covers the edges inside X, and F. A matching inside a coalition S uses at most
Σ{⌊b_v / 2⌋ : v in S ∩ X} + k covered edges, where k = ⌊(|F| + the number of odd capacities in X) / 2⌋.
So if prices, shares and blossoms pay for every edge, then for every p and S

    ν(S) − p(S) ≤ Σ_v max(0, load_v − p_v) + Σ_B k_B·u_B,
    load_v = b_v·y_v + (the shares at v) + ⌊b_v / 2⌋·Σ{u_B : v in the handle of B}.
"""

import math
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector, aligned, dot, fitted, integers, products, sum_by, total
from matchcore.exact.arrays import SMALL
from matchcore.proof.certificates import Cover, Nest
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require, require_increasing

BLOCK = 1 << 14  # edges at a time, whose arrays stay in the cache


def excess_bound(graph: Graph, cover: Cover, payoffs: Vector | None = None) -> Fraction:
    """The bound that the cover proves on every ν(S) − p(S). Without payoffs it bounds ν(N)."""
    loads, constant = loads_of(graph, cover)
    if payoffs is None:
        return loads.total() + constant
    require(len(payoffs) == graph.n, "each player needs one payoff")
    load, paid, common = aligned(loads, payoffs)
    return Fraction(total(np.maximum(load - paid, 0)), common) + constant


def loads_of(graph: Graph, cover: Cover) -> tuple[Vector, Fraction]:
    """Each player's load, and Σ k_B·u_B. Raises `ProofError` unless the cover pays for every usable edge."""
    parts = [cover.prices, cover.shares, *(nest.weights for nest in cover.nests)]
    require(all((part.numerators >= 0).all() for part in parts), "a cover holds a negative number")
    require(len(cover.prices) == graph.n and len(cover.shares) == len(cover.ends), "a cover has the wrong size")
    require(cover.trade is None, "a game without quantities has no trade")
    require_increasing(cover.ends, 2 * graph.m, "a cover's edge ends")
    common = math.lcm(graph.weights.denominator, *(part.denominator for part in parts))
    prices, shares = fitted(cover.prices.over(common)), fitted(cover.shares.over(common))

    around_all = sum(_around_all(nest, graph.n) for nest in cover.nests)
    edges, unpaid = unpaid_by(graph, prices, common, around_all)
    unpaid = unpaid - sum_by(cover.ends >> 1, shares, graph.m).take(edges)
    loads = products(prices, graph.capacity) + sum_by(graph.player_at(cover.ends), shares, graph.n)
    constant = 0
    for nest in cover.nests:
        forest = Forest(graph, nest, common)
        edges, unpaid = forest.leaves_unpaid(edges, unpaid)
        loads = fitted(loads) + products(forest.above[forest.home], graph.capacity // 2)
        constant += forest.constant()
    require((unpaid <= 0).all(), "a cover does not pay for every edge")
    return Vector(fitted(loads), common), Fraction(constant, common)


def _around_all(nest: Nest, n: int) -> Fraction:
    """The weight of the nest's first blossom if that holds every player, and so covers every edge; else 0."""
    holds_all = len(nest.members) == n and (nest.parents[1:] >= 0).all()
    return nest.weights.take(np.arange(len(nest.weights)) == 0).total() if holds_all else Fraction(0)


def unpaid_by(graph: Graph, prices: Ints, denominator: int, granted: Fraction | int = 0) -> tuple[Index, Ints]:
    """The usable edges that weigh more than the prices of their ends, and by how much. Both are over `denominator`.

    An edge may be left out if it weighs no more than those prices and `granted`.
    """
    weights, edges, amounts = graph.weights, [], []
    least_paid = Fraction(2 * int(prices.min(initial=SMALL)), denominator) + granted
    light = min(math.floor(least_paid * weights.denominator), SMALL)
    for block in _blocks(graph.m):
        heavy = ((weights.numerators[block] > light) & graph.usable[block]).nonzero()[0] + block.start
        paid = prices.take(graph.tail.take(heavy)) + prices.take(graph.head.take(heavy))
        unpaid = Vector(weights.numerators.take(heavy), weights.denominator).over(denominator) - paid
        places = (unpaid > 0).nonzero()[0]
        edges.append(heavy.take(places))
        amounts.append(unpaid.take(places))
    return np.concatenate(edges), np.concatenate(amounts)


def _blocks(count: int) -> list[slice]:
    """At least one."""
    return [slice(start, start + BLOCK) for start in range(0, max(count, 1), BLOCK)]


class Forest:
    """A nest under one root, number 0, of weight 0. Blossom i of the nest is number i + 1."""

    def __init__(self, graph: Graph, nest: Nest, denominator: int) -> None:
        count = len(nest.parents)
        require(len(nest.weights) == count and len(nest.homes) == len(nest.members), "a nest has the wrong size")
        require(((nest.parents >= -1) & (nest.parents < np.arange(count))).all(), "a nest is not a forest")
        require(((nest.homes >= 0) & (nest.homes < count)).all(), "a player's blossom is unknown")
        require_increasing(nest.members, graph.n, "a nest's players")
        require_increasing(nest.teeth, 2 * graph.m, "a nest's teeth")
        self.graph, self.nest = graph, nest
        self.parent = np.append(np.int64(0), nest.parents + 1)
        self.weights = nest.weights.over(denominator)
        self.home = np.zeros(graph.n, dtype=np.int64)
        self.home[nest.members] = nest.homes + 1
        parents, above = self.parent.tolist(), [0]
        for parent, weight in zip(parents[1:], self.weights.tolist(), strict=True):
            above.append(above[parent] + weight)
        self.above = integers(above)  # the weight of a blossom and of all that hold it
        # A blossom that is over half of its parent continues its parent's path, so a way up meets few paths.
        size, top = _subtree_sums(parents, [1] * len(parents)), list(range(len(parents)))
        for blossom, parent in enumerate(parents):
            if 2 * size[blossom] > size[parent]:
                top[blossom] = top[parent]
        self.top = np.array(top)  # the largest blossom of each one's path
        # A tooth counts from the home of its end up to, but not in, the blossom that holds both its ends.
        self.tooth_from = self.home[graph.player_at(nest.teeth)]
        self.tooth_to = self._meeting(nest.teeth >> 1)

    def _meeting(self, edges: Index) -> Index:
        """The smallest blossom that holds both ends of each edge."""
        one, other = self.home.take(self.graph.tail.take(edges)), self.home.take(self.graph.head.take(edges))
        apart = (self.top.take(one) != self.top.take(other)).nonzero()[0]
        while len(apart):
            # Parents come first, so the path whose top comes later holds no blossom that is around both.
            ends = one[apart], other[apart]
            tops = self.top[ends[0]], self.top[ends[1]]
            raised, kept = self.parent[np.maximum(*tops)], np.where(tops[0] < tops[1], *ends)
            one[apart], other[apart] = raised, kept
            apart = apart[self.top[raised] != self.top[kept]]
        met: Index = np.minimum(one, other)
        return met

    def pays_for_all(self) -> Ints:
        """What the blossoms pay toward each edge."""
        paid: Ints = self.above.take(self._meeting(np.arange(self.graph.m))) + self._as_teeth()
        return paid

    def _as_teeth(self) -> Ints:
        return sum_by(self.nest.teeth >> 1, self.above[self.tooth_from] - self.above[self.tooth_to], self.graph.m)

    def leaves_unpaid(self, edges: Index, unpaid: Ints) -> tuple[Index, Ints]:
        """Those of the edges that are still owed something when the blossoms that cover them have paid, and what."""
        as_tooth, left, amounts = self._as_teeth(), [], []
        for block in _blocks(len(edges)):
            rest = unpaid[block] - self.above.take(self._meeting(edges[block])) - as_tooth.take(edges[block])
            left.append(edges[block][rest > 0])
            amounts.append(rest[rest > 0])
        return np.concatenate(left), np.concatenate(amounts)

    def constant(self) -> int:
        """Σ k_B·u_B."""
        size = len(self.parent)
        starts = np.append(self.home[self.graph.capacity % 2 == 1], self.tooth_from)
        odd = (np.bincount(starts, minlength=size) - np.bincount(self.tooth_to, minlength=size)).tolist()
        return dot(np.array(_subtree_sums(self.parent.tolist(), odd)[1:], dtype=np.int64) // 2, self.weights)


def _subtree_sums(parents: list[int], sums: list[int]) -> list[int]:
    """Adds to each blossom's entry those of all inside it."""
    for blossom in range(len(parents) - 1, 0, -1):
        sums[parents[blossom]] += sums[blossom]
    return sums
