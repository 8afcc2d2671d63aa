"""A split is the nucleolus of a game with capacities up to 1, by Kohlberg's criterion on its `SlackNetwork`.

Take another split of the least core, and compare the coalitions whose excess it changes. The largest such excess is the
top one, ε or 0, less the least slack that changes. So the nucleolus makes the least slack largest, then the next.

Each level has arcs of one slack, and joins their parts. They form a cycle, so their slacks move by 0 in all; or a flow
that only leaves and enters parts by their counts, so that the same holds while the total stays. The first level whose
slacks change at all thus lowers one. No arc between the parts that then exist has less slack, so that is for the worse.

With a non-empty core only pairs and lone players matter, and the top excess is 0. With an empty one, the lottery fills
odd sets with near-perfect matchings, and can use more of each edge between them. So in every split of the least core a
set's best matchings leave out whom they like, its members move alike, and the edges that are used between sets get just
their weight. Any coalition is short of ε by the slacks of its other edges and lone players, and by the least slack
inside each set that it does not fill. For each arc, some coalition is short by just that slack.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from matchcore.exact import Index, Ints, Vector, sum_by, times
from matchcore.proof.certificates import Cycles, OddSets, Usage
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.lottery import lottery_weight
from matchcore.proof.claims.matching import usage_weight, whole_usage
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require
from matchcore.proof.slacks import SlackNetwork, slack_network
from matchcore.proof.teams import connected


def by_capacity(graph: Graph) -> tuple[Graph, Graph]:
    """The components with no capacity above 1 and the rest, each as the game in which all others have capacity 0.

    Two players belong to the rest, as their pair is no proper coalition.
    """
    edges = np.flatnonzero(graph.usable)
    is_rest = (graph.degrees(edges) > 0) & ((graph.capacity > 1) | (graph.n == 2))
    if is_rest.any():
        first = connected(graph.n, graph.tail[edges], graph.head[edges])
        is_rest = np.isin(first, first[is_rest])
    single = np.minimum(graph.capacity, 1) * ~is_rest
    return replace(graph, capacity=single), replace(graph, capacity=graph.capacity * is_rest)


def require_cycles(graph: Graph, payoffs: Vector, matching: Index, proof: Cycles) -> Fraction:
    """Returns the top excess. The payoffs total what the best `matching` earns. Without odd sets they are stable."""
    if (sets := proof.odd_sets) is None:
        top, network = (
            Fraction(0),
            slack_network(graph, payoffs, whole_usage(matching), Fraction(1), np.arange(graph.n)),
        )
    else:
        top = _require_odd_sets(graph, payoffs, sets)
        network = slack_network(graph, payoffs, sets.usage, sets.chance, sets.homes)
    _require_levels(network, proof)
    return top


def stretched(graph: Graph, usage: Usage, homes: Index, stretch: Fraction) -> Usage:
    """The usage with its edges between the odd sets enlarged."""
    between = np.flatnonzero(homes[graph.tail[usage.edges]] != homes[graph.head[usage.edges]])
    return Usage(usage.edges, usage.amounts.replaced(between, usage.amounts.take(between).scaled(stretch)))


def _require_odd_sets(graph: Graph, payoffs: Vector, sets: OddSets) -> Fraction:
    usage, homes, one = sets.usage, sets.homes, sets.usage.amounts.denominator
    epsilon = usage_weight(graph, usage) - sets.chance * payoffs.total()
    most = Fraction(int(graph.degrees(usage.edges, usage.amounts.numerators).max()), one)
    require(most <= sets.chance < 1, "the odd sets' lottery does not give each player one chance below 1")
    require(0 < epsilon == excess_bound(graph, sets.cover, payoffs), "the odd sets' epsilon is not the least")
    require(len(homes) == graph.n and ((homes >= 0) & (homes < graph.n)).all(), "each player needs a home")
    sizes, home = np.bincount(homes, minlength=graph.n), homes[graph.tail[usage.edges]]
    inner = home == homes[graph.head[usage.edges]]
    filled = Vector(sum_by(home[inner], usage.amounts.numerators[inner], graph.n), one) == Vector(sizes // 2)
    require(filled and (sizes[homes] % 2).all() and (homes[homes] == homes).all(), "the lottery fills no such odd sets")
    require(sets.stretch > 1, "the edges between odd sets are not shown to have room")
    lottery_weight(graph, stretched(graph, usage, homes, sets.stretch), Fraction(1))
    return epsilon


def _require_levels(network: SlackNetwork, proof: Cycles) -> None:
    arcs, sizes, slacks = proof.arcs, proof.sizes, network.slacks.numerators
    listed = ((sizes > 0) & (sizes <= len(arcs))).all() and sizes.sum() == len(arcs)
    require(listed and ((arcs >= 0) & (arcs < len(network.tail))).all(), "the levels are not lists of arcs")
    level, starts = np.arange(len(sizes)).repeat(sizes), np.cumsum(sizes) - sizes
    heights = slacks[arcs[starts] >> 1]
    require((slacks[arcs >> 1] == heights[level]).all(), "an arc does not have the slack of its level")
    require(all(lower <= upper for lower, upper in pairwise(heights.tolist())), "the levels' slacks do not rise")
    tail, head = network.tail[arcs], network.head[arcs]
    joins = _Joins(network.size, tail, head, level, len(sizes))
    following = np.arange(1, len(arcs) + 1)
    following[starts + sizes - 1] = starts
    closed = joins.level_of(head, tail[following]) < level
    require((proof.flow is None) == (proof.flow_level is None), "a flow needs its level")
    if proof.flow is not None:
        flowing = level == proof.flow_level
        require(0 < len(proof.flow) == flowing.sum(), "the flow does not fit its level")
        before = level < level[flowing][0]
        _require_flow(network.joined(tail[before], head[before]), arcs[flowing], proof.flow.numerators)
        closed |= flowing
    require(closed.all(), "a level's arcs are no cycle")
    between = np.flatnonzero(network.tail != network.head)
    joined_at = joins.level_of(network.tail[between], network.head[between])
    require((joined_at < len(sizes)).all(), "the levels leave a payoff free to move")
    require((slacks[between >> 1] >= heights[joined_at]).all(), "an arc between parts has less slack than their level")


def _require_flow(network: SlackNetwork, arcs: Index, flow: Ints) -> None:
    net = sum_by(network.tail[arcs], flow, network.size) - sum_by(network.head[arcs], flow, network.size)
    counts = network.counts()
    heaviest = int(counts.argmax())
    in_step = np.array_equal(times(net, max(int(counts[heaviest]), 1)), times(counts, int(net[heaviest])))
    require(in_step and (flow > 0).all(), "the flow is not in proportion to the parts' counts")


class _Joins:
    """A union-find by size that keeps its history: a part is a few steps from its root, and later steps came later."""

    def __init__(self, size: int, tail: Index, head: Index, level: Index, never: int) -> None:
        above, since, members = list(range(size)), [never] * size, [1] * size
        for one, other, now in zip(tail.tolist(), head.tolist(), level.tolist(), strict=True):
            while since[one] < never:
                one = above[one]
            while since[other] < never:
                other = above[other]
            if one != other:
                if members[one] > members[other]:
                    one, other = other, one
                above[one], since[one] = other, now
                members[other] += members[one]
        self._above, self._since, self._never = np.array(above), np.array(since), never

    def level_of(self, one: Index, other: Index) -> Index:
        """The level that joined each two parts, or −1 if they are the same."""
        found, places = np.full(len(one), -1), np.arange(len(one))
        while (apart := one != other).any():
            one, other, places = one[apart], other[apart], places[apart]
            first, second = self._since[one], self._since[other]
            found[places] = earlier = np.minimum(first, second)
            one = np.where(earlier == self._never, other, np.where(first == earlier, self._above[one], one))
            other = np.where(first == earlier, other, self._above[other])
        return found
