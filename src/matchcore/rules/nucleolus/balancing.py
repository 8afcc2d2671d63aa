"""The nucleolus at capacity 1, by max-balancing of the slacks. proof/claims/cycles.py shows why that is enough."""

from bisect import bisect_left
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from matchcore.core.least_core.lottery import LeastCorePoint, violated_blossoms
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Index, Vector
from matchcore.kernel import balanced
from matchcore.lp import Block, Model, Optimum, Status
from matchcore.market import Graph
from matchcore.proof.certificates import Cycles, OddSets, Usage
from matchcore.proof.claims.cycles import stretched
from matchcore.proof.claims.matching import whole_usage
from matchcore.proof.slacks import SlackNetwork, slack_network
from matchcore.proof.teams import connected
from matchcore.work import progress


class _Levels(NamedTuple):
    potentials: Vector  # of the parts
    arcs: Index
    sizes: Index


def in_the_core(graph: Graph, matching: Index, stable: Vector) -> tuple[Vector, Cycles]:
    network = slack_network(graph, stable, whole_usage(matching), Fraction(1), np.arange(graph.n))
    levels = _balance(network)
    return (stable + _moves(network, levels.potentials)).reduced(), Cycles(levels.arcs, levels.sizes)


def in_the_least_core(graph: Graph, start: LeastCorePoint) -> tuple[Vector, Cycles]:
    """Balancing does not heed the total. If that is off, it binds at one level, and after it no part can change it."""
    usage, chance, payoffs = start.usage, start.share, start.payoffs
    homes, stretch = _odd_sets(graph, usage)
    network = slack_network(graph, payoffs, usage, chance, homes)
    levels = _balance(network)
    arcs, sizes, moves, flow_level, flow = levels.arcs, levels.sizes, _moves(network, levels.potentials), None, None
    if moves.total():
        network = slack_network(graph, payoffs := payoffs + moves, usage, chance, homes)
        flow_level, flowing, flow, moves = _bound_by_total(network, levels, moves.total())
        network = slack_network(graph, payoffs := payoffs + moves, usage, chance, homes)
        arcs = np.append(arcs[: sizes[:flow_level].sum()], flowing)
        network = network.joined(network.tail[arcs], network.head[arcs])
        rest = _balance(network)
        arcs, sizes = np.append(arcs, rest.arcs), np.concatenate((sizes[:flow_level], [len(flowing)], rest.sizes))
        moves = _moves(network, rest.potentials)
    payoffs = (payoffs + moves).reduced()
    sets = OddSets(worst_coalition(graph, payoffs).cover, usage, chance, homes, stretch)
    return payoffs, Cycles(arcs, sizes, sets, flow_level, flow)


def _balance(network: SlackNetwork) -> _Levels:
    arcs = np.flatnonzero(network.tail != network.head)
    found = balanced(network.size, network.tail[arcs], network.head[arcs], network.slacks.take(arcs >> 1))
    return _Levels(found.potentials, arcs[found.arcs], found.sizes)


def _moves(network: SlackNetwork, potentials: Vector) -> Vector:
    """The mean of the potentials and their mirror image, which has the same slacks."""
    up, down = np.split(network.part[1:], 2)
    return (potentials.take(up) - potentials.take(down)).scaled(Fraction(1, 2)).reduced()


def _odd_sets(graph: Graph, usage: Usage) -> tuple[Index, Fraction]:
    """The largest sets that the usage fills, and a stretch that is too small to overfill any other."""
    homes, stretch = np.arange(graph.n), 1 + Fraction(1, 2 * graph.n * usage.amounts.denominator)
    while overfull := violated_blossoms(graph, stretched(graph, usage, homes, stretch), Fraction(1)):
        members = np.concatenate([blossom.handle for blossom in overfull])
        firsts = np.concatenate([np.full(len(blossom.handle), blossom.handle[0]) for blossom in overfull])
        homes = connected(graph.n, homes[members], homes[firsts])[homes]
    return homes, stretch


def _bound_by_total(network: SlackNetwork, levels: _Levels, surplus: Fraction) -> tuple[int, Index, Vector, Vector]:
    """How many levels hold once the surplus is given back; the next one's arcs and flow; and moves that reach it."""
    ends = np.append(0, np.cumsum(levels.sizes))
    heights = network.slacks.take(levels.arcs[ends[:-1]] >> 1)
    firsts = np.flatnonzero(np.append(True, heights.numerators[1:] != heights.numerators[:-1])).tolist()

    @cache
    def after(count: int) -> tuple[SlackNetwork, Optimum]:
        progress("keeping the total")
        kept = levels.arcs[: ends[count]]
        joined = network.joined(network.tail[kept], network.head[kept])
        return joined, _highest_level(joined, surplus)

    def falls_short(count: int) -> bool:
        optimum = after(count)[1]
        return optimum.status is not Status.OPTIMAL or optimum.objective < heights[count]

    count = firsts[bisect_left(firsts, True, key=falls_short)]  # the last one does: it leaves no other point
    joined, optimum = after(count)
    duals = optimum.duals.take(slice(1, None))
    flowing = np.flatnonzero(duals.numerators)
    arcs = np.flatnonzero(joined.tail != joined.head)[flowing]
    return count, arcs, -duals.take(flowing).reduced(), _moves(joined, optimum.values)


def _highest_level(network: SlackNetwork, surplus: Fraction) -> Optimum:
    """Row 0 gives back the surplus, and the arcs between parts follow."""
    model, arcs, counts = Model(maximize=True), np.flatnonzero(network.tail != network.head), network.counts()
    parts, level = model.add_columns(network.size, lower=None), int(model.add_columns(1, 1, None)[0])
    model.set_column_bounds(parts[:1], 0, 0)
    model.add_rows(1, [(0, parts, counts)], lower=-2 * surplus, upper=-2 * surplus)
    rows = np.arange(len(arcs))
    entries: list[Block] = [(rows, network.tail[arcs], 1), (rows, network.head[arcs], -1), (rows, level, -1)]
    model.add_rows(len(arcs), entries, lower=-network.slacks.take(arcs >> 1))
    return model.solve()
