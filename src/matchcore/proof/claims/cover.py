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
from matchcore.proof.certificates import Cover, Nest
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require, require_increasing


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
    require_increasing(cover.ends, 2 * graph.m, "a cover's edge ends")
    common = math.lcm(graph.weights.denominator, *(part.denominator for part in parts))
    prices, shares = fitted(cover.prices.over(common)), fitted(cover.shares.over(common))

    unpaid = graph.weights.over(common) - prices[graph.tail] - prices[graph.head]
    edges = np.flatnonzero((unpaid > 0) & graph.usable)  # all others are paid by prices alone
    unpaid = unpaid[edges] - sum_by(cover.ends >> 1, shares, graph.m)[edges]
    loads = products(prices, graph.capacity) + sum_by(graph.player_at(cover.ends), shares, graph.n)
    constant = 0
    for nest in cover.nests:
        forest = _Forest(graph, nest, common)
        still = unpaid > 0
        edges = edges[still]
        unpaid = unpaid[still] - forest.paid(edges)
        loads = fitted(loads) + products(forest.above[forest.home], graph.capacity // 2)
        constant += forest.constant()
    require((unpaid <= 0).all(), "a cover does not pay for every edge")
    return Vector(fitted(loads), common), Fraction(constant, common)


class _Forest:
    """A nest under one root, number 0, of weight 0. Blossom i of the nest is number i + 1."""

    def __init__(self, graph: Graph, nest: Nest, denominator: int) -> None:
        count = len(nest.parents)
        require(len(nest.weights) == count and len(nest.homes) == len(nest.members), "a nest has the wrong size")
        require(((nest.parents >= -1) & (nest.parents < np.arange(count))).all(), "a nest is not a forest")
        require(((nest.homes >= 0) & (nest.homes < count)).all(), "a player's blossom is unknown")
        require_increasing(nest.members, graph.n, "a nest's players")
        require_increasing(nest.teeth, 2 * graph.m, "a nest's teeth")
        self.graph, self.nest = graph, nest
        self.parent = np.append(0, nest.parents + 1)
        self.weights = nest.weights.over(denominator)
        self.home = np.zeros(graph.n, dtype=np.int64)
        self.home[nest.members] = nest.homes + 1
        above, depth = [0], [0]
        for parent, weight in zip(self.parent[1:].tolist(), self.weights.tolist(), strict=True):
            above.append(above[parent] + weight)
            depth.append(depth[parent] + 1)
        self.above = integers(above)  # the weight of a blossom and of all that hold it
        self.depth = np.array(depth)
        self.jumps = [self.parent]  # jumps[i] leads 2^i levels up
        while self.jumps[-1].any():
            self.jumps.append(self.jumps[-1][self.jumps[-1]])
        # A tooth counts from the home of its end up to, but not in, the blossom that holds both its ends.
        self.tooth_from = self.home[graph.player_at(nest.teeth)]
        self.tooth_to = self._meeting(nest.teeth >> 1)

    def _meeting(self, edges: Index) -> Index:
        """The smallest blossom that holds both ends of each edge."""
        one, other = self.home[self.graph.tail[edges]], self.home[self.graph.head[edges]]
        swap = self.depth[one] < self.depth[other]
        low, high = np.where(swap, other, one), np.where(swap, one, other)
        rise = self.depth[low] - self.depth[high]
        for level, jump in enumerate(self.jumps):
            low = np.where((rise >> level) & 1, jump[low], low)
        for jump in reversed(self.jumps):
            apart = jump[low] != jump[high]
            low, high = np.where(apart, jump[low], low), np.where(apart, jump[high], high)
        return np.where(low == high, low, self.parent[low])

    def paid(self, edges: Index) -> Ints:
        """The weight of the blossoms that cover each edge."""
        as_tooth = sum_by(self.nest.teeth >> 1, self.above[self.tooth_from] - self.above[self.tooth_to], self.graph.m)
        paid: Ints = self.above[self._meeting(edges)] + as_tooth[edges]
        return paid

    def constant(self) -> int:
        """Σ k_B·u_B."""
        size = len(self.parent)
        starts = np.append(self.home[self.graph.capacity % 2 == 1], self.tooth_from)
        odd = (np.bincount(starts, minlength=size) - np.bincount(self.tooth_to, minlength=size)).tolist()
        parents = self.parent.tolist()
        for blossom in range(size - 1, 0, -1):
            odd[parents[blossom]] += odd[blossom]
        return dot(np.array(odd[1:], dtype=np.int64) // 2, self.weights)
