"""The cover halfway between the highest and the lowest prices of a fractional matching's optimum."""

import numpy as np

from matchcore.exact import Vector, fitted, magnitude, sum_by, times
from matchcore.kernel import DUAL_SCALE, Relaxation
from matchcore.market import Graph
from matchcore.proof.certificates import Cover


def middle_cover(graph: Graph, relaxation: Relaxation, weights: Vector) -> tuple[Vector, Cover]:
    """Its loads, and the cover itself. `relaxation` is for these weights, and must hold the extreme prices."""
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
    cover = Cover(Vector(prices, denominator).reduced(), ends, Vector(shares, denominator).reduced())
    return Vector(loads, denominator), cover
