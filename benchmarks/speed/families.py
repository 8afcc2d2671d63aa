"""The games of the benchmark, and the splits that are checked on them."""

import math

import numpy as np
from scipy.spatial import KDTree

from matchcore.core.values.best import best_matching_of
from matchcore.core.values.prices import middle_cover
from matchcore.exact import Vector, times
from matchcore.market import Listing
from matchcore.research import families, generate

MOST = 10**6
WEIGHTS = range(1, MOST + 1)
DEGREE = 6
CAPACITIES = {"1": 1, "2": 2, "mixed": (1, 2)}
NEAREST, NEXT_TRIPS, TOWN = 8, 5, 500


def _sparse(family, weights=WEIGHTS):
    return lambda edges, b: generate(family, 2 * edges // DEGREE, degree=DEGREE, weights=weights, capacities=b)


def _game(n, one, other, weights, b):
    listing = Listing(range(n), one, other, Vector(weights.astype(np.int64)))
    return listing.game(b if isinstance(b, int) else dict(enumerate(np.random.default_rng(1).choice(b, n).tolist())))


def _uniform(n, rng):
    return rng.random((n, 2))


def _towns(n, rng):
    """Normal clouds of `TOWN` points in the mean, whose sizes follow Zipf's law and whose areas follow their sizes."""
    count = max(n // TOWN, 1)
    shares = 1 / np.arange(1, count + 1)
    shares /= shares.sum()
    town = rng.choice(count, n, p=shares)
    return rng.random((count, 2))[town] + rng.normal(size=(n, 2)) * 0.1 * np.sqrt(shares[town, None])


def _map(scatter):
    """Each point can pair with its nearest, for a gain that halves at the median distance."""

    def game(edges, b):
        n = int(edges / (0.58 * NEAREST))  # most choices are returned
        points = scatter(n, np.random.default_rng(0))
        near = KDTree(points).query(points, NEAREST + 1)[1][:, 1:].ravel()
        chooser = np.arange(n).repeat(NEAREST)
        one, other = np.divmod(np.unique(np.minimum(chooser, near) * n + np.maximum(chooser, near)), n)
        length = np.hypot(*(points[one] - points[other]).T)
        return _game(n, one, other, np.ceil(MOST / (1 + length / np.median(length))), b)

    return game


def band(edges):
    n = edges // NEXT_TRIPS | 1
    one = np.arange(n).repeat(NEXT_TRIPS)
    other = one + np.tile(np.arange(1, NEXT_TRIPS + 1), n)
    return n, one[other < n], other[other < n]


def _timetable(edges, b):
    n, one, other = band(edges)
    return _game(n, one, other, np.random.default_rng(0).integers(1, MOST + 1, len(one)), b)


def _named(shape, edges_a_player):
    def ends(edges):
        n = edges // edges_a_player | 1  # odd, so that no matching of capacity 1 leaves nobody out
        drawn = shape(n)
        return n, drawn.one, drawn.other

    return ends


def equal(ends):
    def game(edges, b):
        n, one, other = ends(edges)
        return _game(n, one, other, np.ones(len(one)), b)

    return game


def sums(ends):
    """Weights a_u + a_v, under which all matchings of the same players tie."""

    def game(edges, b):
        n, one, other = ends(edges)
        own = np.random.default_rng(0).integers(1, MOST // 2 + 1, n)
        return _game(n, one, other, own[one] + own[other], b)

    return game


SHAPES = {"grid": _named(families.grid, 2), "wheel": _named(families.wheel, 2), "cycle": _named(families.cycle, 1)}
FAMILIES = {
    "random": _sparse("random"),
    "geometric": _sparse("geometric"),
    "power-law": _sparse("power-law"),
    "dense": lambda edges, b: generate("complete", math.isqrt(2 * edges) + 1, weights=WEIGHTS, capacities=b),
    "bipartite": _sparse("bipartite"),
    "tied": _sparse("random", weights=(1, 2, 3)),
    "triangles": lambda edges, b: generate("triangles", edges // 4 * 3, weights=WEIGHTS, capacities=b),
    "map": _map(_uniform),
    "towns": _map(_towns),
    "timetable": _timetable,
    **{f"{name}-{ties.__name__}": ties(ends) for name, ends in SHAPES.items() for ties in (equal, sums)},
}


def pairwise_split(graph):
    """The stable split that totals the fractional optimum, for a game whose `solve` did not finish."""
    return middle_cover(graph, best_matching_of(graph, extremes=True).relaxation, graph.weights)[0].reduced()


def damaged(payoffs):
    """One player in a hundred loses a tenth of its payoff."""
    losers = np.random.default_rng(0).random(len(payoffs)) < 0.01
    return Vector(times(payoffs.numerators, 10) - losers * payoffs.numerators, 10 * payoffs.denominator)
