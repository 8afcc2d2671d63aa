"""The midpoint rule: on each matched edge, both sides take their outside option and halve the rest."""

import math

import numpy as np

from matchcore.core.blossoms import flattened, nests_of
from matchcore.core.excess import worst_coalition
from matchcore.core.subsidy import Stabilised
from matchcore.exact import Vector, fitted, magnitude, sum_by, times
from matchcore.graph import Graph
from matchcore.kernel import DUAL_SCALE
from matchcore.proof.certificates import Cover
from matchcore.rules.twins import averaged_over_twins


def midpoint(graph: Graph, stabilised: Stabilised) -> tuple[Vector, Cover]:
    """Stable payoffs that total ν(N) + subsidy, and their cover. `stabilised` must hold the extreme prices."""
    relaxation, weights = stabilised.relaxation, stabilised.reduced_weights
    high, low, denominator = relaxation.high, relaxation.low, 2 * DUAL_SCALE * weights.denominator
    # Edges outside the fractional optimum are paid by prices alone.
    edges = np.flatnonzero(relaxation.halves)
    ends = (2 * edges[:, None] + (0, 1)).ravel()
    shares = (
        times(weights.numerators[ends >> 1], DUAL_SCALE) - high[graph.player_at(ends)] - low[graph.player_at(ends ^ 1)]
    )
    ends, shares = ends[shares > 0], fitted(shares[shares > 0])
    prices = high + low
    loads = fitted(prices, magnitude(prices) * int(graph.capacity.max())) * graph.capacity
    loads = loads + sum_by(graph.player_at(ends), shares, graph.n)

    blossoms, duals = stabilised.blossoms, stabilised.blossom_weights
    nests = nests_of(graph, blossoms, duals) if blossoms else ()
    cover = Cover(Vector(prices, denominator).reduced(), ends, Vector(shares, denominator).reduced(), nests)
    if not nests:
        return Vector(loads, denominator).reduced(), cover
    common = math.lcm(denominator, duals.denominator)
    owner, member = flattened([blossom.handle for blossom in blossoms])
    doubles = graph.capacity[member] == 2
    from_blossoms = sum_by(member[doubles], duals.over(common)[owner[doubles]], graph.n)
    payoffs = Vector(times(loads, common // denominator) + from_blossoms, common).reduced()
    even = averaged_over_twins(graph, payoffs)
    return (payoffs, cover) if even is None else (even, worst_coalition(graph, even).cover)
