"""The weights of the best b-matchings inside many unions of groups of vertices, each grown from a smaller one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, total
from matchcore.kernel import _native
from matchcore.kernel.threads import cores
from matchcore.kernel.words import indices, pack, unpack, width_for


class ValuedUnions(NamedTuple):
    masks: Index  # bit i stands for group i
    values: Ints


class GroupedGraph:
    """A graph as `best_matching` takes it, with each vertex in one of `count` groups. It can be pickled."""

    def __init__(self, capacity: Index, tail: Index, head: Index, weight: Ints, group_of: Index, count: int) -> None:
        weight = np.maximum(weight, 0)
        words = pack(weight, width_for(total(weight)))  # the kernel adds up its matchings
        self._arrays = indices(capacity), indices(tail), indices(head), words, indices(group_of)
        self._count = count

    def connected_unions(
        self, depth: int, branches: range, listener: Callable[[int], None], threads: int | None = None
    ) -> ValuedUnions:
        """Values unions whose groups are connected by edges that a matching can hold.

        Each is in one of the branches 0 … 2^depth − 1. `listener` is told how many branches are done.
        """
        masks, values = _native.connected_unions(
            *self._arrays, self._count, depth, indices(np.array(branches)), threads or cores(), listener
        )
        return ValuedUnions(masks, unpack(values))

    def listed_unions(self, rows: NDArray[np.bool_], listener: Callable[[int], None]) -> Ints:
        """Values the union in each row. Rows that each hold the one before, or each the next, share their work."""
        rows = np.ascontiguousarray(rows, dtype=np.bool_)
        return unpack(_native.listed_unions(*self._arrays, rows, cores(), listener))
