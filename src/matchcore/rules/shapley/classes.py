"""The exact Shapley value from classes of twins. A coalition's value depends only on how many it has of each class.

Let M(x) coalitions have the counts x, which total s, and let a player follow a given set of s others with chance c(s).
Of those coalitions, the share x_i / n_i hold a given player of class i, and gain it ν(x)·c(s − 1). The rest cost it
ν(x)·c(s). So all that is needed, for each s, are the sums of M·ν and of M·ν·x_i.
"""

import itertools
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from matchcore.exact import Index, Ints, Vector, fitted, magnitude
from matchcore.kernel.counts import ClassGraph
from matchcore.market import Graph
from matchcore.work import heed_limit

DOING = "averaging over all orders of the players"
_SLAB = 1 << 18  # values that are held at a time


class TwinClasses:
    """A connected game by its classes, the largest last. It can be pickled."""

    def __init__(self, graph: Graph, twins: Index) -> None:
        _, first, label, sizes = np.unique(twins, return_index=True, return_inverse=True, return_counts=True)
        order = np.argsort(sizes, kind="stable")
        self._class_of, self._sizes = np.argsort(order)[label], sizes[order].tolist()
        one, other = np.sort((self._class_of[graph.tail], self._class_of[graph.head]), axis=0)
        edges = np.unique(one * len(sizes) + other, return_index=True)[1]
        capacity, weights = graph.capacity[first[order]], graph.weights.numerators[edges]
        self._graph = ClassGraph(sizes[order], capacity, one[edges], other[edges], weights)
        common = math.lcm(*range(1, graph.n + 1))
        chances = [common // (graph.n * math.comb(graph.n - 1, size)) for size in range(graph.n)]
        self._chances = np.array([0, *chances, 0], dtype=object)  # c(s) is at s + 1
        self._denominator = common * graph.weights.denominator

    def slabs(self) -> list[tuple[int, ...]]:
        """The work in independent pieces. Each fixes the counts of the first classes, and leaves the others free."""
        ways = [size + 1 for size in self._sizes]
        fixed = next((at for at in range(len(ways)) if math.prod(ways[at:]) <= _SLAB), len(ways) - 1)
        return list(itertools.product(*map(range, ways[:fixed])))

    def earned_in(self, slab: tuple[int, ...]) -> Ints:
        """What the coalitions of a slab bring to each class as a whole."""
        sizes, free = self._sizes, self._sizes[len(slab) :]
        values = self._graph.values([*slab, *[0] * len(free)], [*slab, *free], partial(heed_limit, DOING))
        plain, *moments = _sums_by_size(values, free)
        chances = self._chances[sum(slab) :]
        joining, following = chances[: len(plain)], chances[1 : len(plain) + 1]
        moments = [*(count * plain for count in slab), *moments]
        earned = np.array(moments) @ (joining + following) - np.array(sizes, dtype=object) * (plain @ following)
        return np.asarray(earned * math.prod(map(math.comb, sizes, slab)))

    def payoffs(self, earned: Ints) -> Vector:
        """From the sum over all slabs."""
        shares = earned // np.array(self._sizes, dtype=object)
        return Vector(shares[self._class_of], self._denominator).reduced()


def _sums_by_size(values: Ints, sizes: Sequence[int]) -> list[Ints]:
    """For each s the sum of M·ν, and then that of M·ν·x_i for each class. One class after another is folded into s."""
    values = fitted(values, (magnitude(values) + 1) * sum(sizes) << sum(sizes))
    ways = [np.array([math.comb(size, count) for count in range(size + 1)], dtype=values.dtype) for size in sizes]
    tables = [values.reshape(len(ways[0]), -1) * ways[0][:, None]]
    for each in ways[1:]:
        tables = [*(_folded(table, each) for table in tables), _folded(tables[0], each * np.arange(len(each)))]
    plain, *later = (table.ravel().astype(object) for table in tables)
    return [plain, plain * np.arange(len(plain)) - sum(later), *later]  # the counts total s


def _folded(table: Ints, factors: Ints) -> Ints:
    """Rows stand for s, and the columns for counts, of which the first joins s and is weighed by these factors."""
    heed_limit(DOING)
    table = table.reshape(len(table), len(factors), -1)
    sums = np.zeros((len(table) + len(factors) - 1, table.shape[2]), dtype=table.dtype)
    for count, factor in enumerate(factors):
        sums[count : count + len(table)] += table[:, count] * factor
    return sums
