"""What each vertex adds to the best b-matching as the vertices arrive. One matching grows along each order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Ints, times, total
from matchcore.kernel import _native
from matchcore.kernel.words import indices, pack, unpack, width_for


class Gains(NamedTuple):
    added: Ints  # for one order after another, by vertex
    scanned: int  # arcs: a measure of the work that is the same on every machine


class ArrivingGraph:
    """A graph as `best_matching` takes it, but without loops. It can be pickled."""

    def __init__(self, capacity: Index, tail: Index, head: Index, weight: Ints) -> None:
        weight = np.maximum(weight, 0)
        self._unit = int(np.gcd.reduce(weight, initial=0)) or 1  # a search ends once less than this is at stake
        weight = weight // self._unit
        self._arrays = indices(capacity), indices(tail), indices(head), pack(weight, width_for(total(weight)))

    def gains(self, orders: Index, threads: int, listener: Callable[[], None]) -> Gains:
        """Each row of `orders` lists all vertices."""
        added, scanned = _native.arrival_gains(*self._arrays, indices(orders), threads, listener)
        return Gains(times(unpack(added), self._unit), scanned)
