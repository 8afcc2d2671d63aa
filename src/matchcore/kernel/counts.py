"""The weights of the best b-matchings in a graph of classes of twins, for many numbers of twins from each class."""

from collections.abc import Callable, Sequence

import numpy as np

from matchcore.exact import Index, Ints, dot
from matchcore.kernel import _native
from matchcore.kernel.words import indices, pack, unpack, width_for

_LARGE_CLASS = 7  # from this mean size, remembering moves is faster than growing matchings of the twins themselves


class ClassGraph:
    """A vertex stands for so many twins. An edge joins all twins of its ends, and a loop those of one class."""

    def __init__(self, sizes: Index, capacity: Index, tail: Index, head: Index, weight: Ints) -> None:
        weight = np.maximum(weight, 0)
        words = pack(weight, width_for(dot(weight, sizes[tail].astype(np.int64) * sizes[head])))
        self._arrays = indices(capacity), indices(tail), indices(head), words
        self._by_moves = bool(sizes.sum() >= _LARGE_CLASS * len(sizes))

    def values(self, fewest: Sequence[int], most: Sequence[int], listener: Callable[[], None]) -> Ints:
        """For all numbers of twins within these bounds, with the last class counting fastest."""
        bounds = indices(np.array(fewest)), indices(np.array(most))
        return unpack(_native.counted_values(*self._arrays, *bounds, self._by_moves, listener))
