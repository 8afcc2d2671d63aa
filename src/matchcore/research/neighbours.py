"""Each point's nearest neighbours in the unit square, found through a grid of cells."""

import math

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index

Coordinates = NDArray[np.float64]

_DISTANCES_AT_ONCE = 1 << 18


def nearest_neighbours(x: Coordinates, y: Coordinates, k: int) -> Index:
    """For each point, the k others nearest to it, for 0 < k < n. About O(nk) for evenly spread points."""
    nearest = np.empty((len(x), k), dtype=np.int64)
    unsettled = np.ones(len(x), dtype=np.bool_)
    # A disc as wide as two cells then holds about 2k points, which settles nearly all in the first pass.
    side = max(1, int(math.sqrt(len(x) * math.pi / (2 * k + 2))))
    while unsettled.any():
        _settle(x, y, side, nearest, unsettled)
        side = max(1, side // 2)
    return nearest


def _settle(x: Coordinates, y: Coordinates, side: int, nearest: Index, unsettled: NDArray[np.bool_]) -> None:
    """Fill in the points whose k nearest are at most a cell's width away, and so in the 3 × 3 cells around them."""
    n, k = nearest.shape
    stride = side + 2  # an empty cell borders each edge of the grid
    cell = ((y * side).astype(np.int64) + 1) * stride + (x * side).astype(np.int64) + 1
    order = np.argsort(cell, kind="stable")
    x, y, cell = x[order], y[order], cell[order]
    start = np.searchsorted(cell, np.arange(stride * stride + 1))
    width = max(k, int((start[3:] - start[:-3]).max()))
    reach = 1 / side**2 if side > 1 else 2.0
    waiting = np.flatnonzero(unsettled[order])
    step = max(1, _DISTANCES_AT_ONCE // (3 * width))
    for first in range(0, len(waiting), step):
        points = waiting[first : first + step]
        middles = cell[points, None] + np.array([-stride, 0, stride])
        offered = start[middles - 1][:, :, None] + np.arange(width)
        is_real = (offered < start[middles + 2][:, :, None]).reshape(len(points), -1)
        offered = np.minimum(offered.reshape(len(points), -1), n - 1)
        squared = (x[offered] - x[points, None]) ** 2 + (y[offered] - y[points, None]) ** 2
        squared[~is_real | (offered == points[:, None])] = np.inf
        best = np.argpartition(squared, k - 1, axis=1)[:, :k]
        is_sure = np.take_along_axis(squared, best, axis=1).max(axis=1) <= reach
        settled = order[points[is_sure]]
        nearest[settled] = order[np.take_along_axis(offered, best, axis=1)[is_sure]]
        unsettled[settled] = False
