"""The games of the benchmark, and the splits that are checked on them."""

import math

import numpy as np

from matchcore.core.values.best import best_matching_of
from matchcore.core.values.prices import middle_cover
from matchcore.exact import Vector, times
from matchcore.research import generate

WEIGHTS = range(1, 10**6 + 1)
DEGREE = 6
CAPACITIES = {"1": 1, "2": 2, "mixed": (1, 2)}


def _sparse(family, weights=WEIGHTS):
    return lambda edges, b: generate(family, 2 * edges // DEGREE, degree=DEGREE, weights=weights, capacities=b)


FAMILIES = {
    "random": _sparse("random"),
    "geometric": _sparse("geometric"),
    "power-law": _sparse("power-law"),
    "dense": lambda edges, b: generate("complete", math.isqrt(2 * edges) + 1, weights=WEIGHTS, capacities=b),
    "bipartite": _sparse("bipartite"),
    "tied": _sparse("random", weights=(1, 2, 3)),
    "triangles": lambda edges, b: generate("triangles", edges // 4 * 3, weights=WEIGHTS, capacities=b),
}


def pairwise_split(graph):
    """The stable split that totals the fractional optimum, for a game whose `solve` did not finish."""
    return middle_cover(graph, best_matching_of(graph, extremes=True).relaxation, graph.weights)[0].reduced()


def damaged(payoffs):
    """One player in a hundred loses a tenth of its payoff."""
    losers = np.random.default_rng(0).random(len(payoffs)) < 0.01
    return Vector(times(payoffs.numerators, 10) - losers * payoffs.numerators, 10 * payoffs.denominator)
