"""Markets with quantities: one period with two sides, and many periods of homes."""

import math
from typing import NamedTuple

import numpy as np

DEGREE = 10  # of a sparse market


class Market(NamedTuple):
    """The sellers come first. All numbers are whole, and quantities and limits count in 1 / `parts`."""

    quantities: np.ndarray
    sellers: int
    tail: np.ndarray
    head: np.ndarray
    weights: np.ndarray
    limits: np.ndarray | None
    parts: int


def _pairs(shape, edges, random):
    """The size of each side, and the distinct pairs in order."""
    if shape == "dense":
        side = math.isqrt(edges)
        return side, *np.divmod(np.arange(side * side), side)
    side = edges // DEGREE
    seller = np.arange(side).repeat(DEGREE)
    buyer = random.integers(side, size=len(seller))
    if shape == "local":  # both sides lie on one grid, and trade within a few steps
        steps = random.integers(-3, 4, size=(2, len(seller)))
        buyer = (seller + steps[0] + steps[1] * math.isqrt(side)) % side
    return side, *np.divmod(np.unique(seller * side + buyer), side)


def market(shape, gains, edges, *, decimal, seed=1):
    """`shape` is sparse, local or dense. `gains` is random, distance, narrow, tied or limited."""
    random = np.random.default_rng(seed)
    side, seller, buyer = _pairs(shape, edges, random)
    parts, count = 1000 if decimal else 1, len(seller)
    if gains == "distance":  # a price, less the cost of carriage
        places = random.random((2, side, 2))
        weights = 1500 - (1000 * np.hypot(*(places[0, seller] - places[1, buyer]).T)).astype(np.int64)
    else:
        low, high = {"narrow": (9000, 10_000), "tied": (1, 5)}.get(gains, (1, 10_000))
        weights = random.integers(low, high + 1, size=count)
    quantities = random.integers(1, 100 * parts + 1, size=2 * side)
    limits = random.integers(1, 20 * parts + 1, size=count) if gains == "limited" else None
    return Market(quantities, side, seller, side + buyer, weights, limits, parts)


def lemon_input(market):
    signed = market.quantities * np.where(np.arange(len(market.quantities)) < market.sellers, 1, -1)
    limits = np.full(len(market.tail), -1) if market.limits is None else market.limits
    rows = np.column_stack((market.tail, market.head, market.weights, limits)).ravel()
    return np.concatenate(([len(signed), len(market.tail)], signed, rows)).astype(np.int64)
