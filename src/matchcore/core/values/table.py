"""The values of very many coalitions. Copies of the graph stand side by side, so that one matching serves them all."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Ints, sum_by
from matchcore.kernel import best_matching
from matchcore.market import Graph

Members = NDArray[np.bool_]  # one entry for each player
BATCH = 1 << 17  # players and edges, over all copies, that one matching is given


def all_coalitions(size: int) -> Members:
    """A row for each. Bit i of its position stands for party i."""
    return (np.arange(1 << size)[:, None] >> np.arange(size) & 1).astype(np.bool_)


def batches(effort: int, count: int) -> Iterator[range]:
    """0 … count − 1 in runs, each of as many copies of so many players and edges as make a batch."""
    size = max(BATCH // effort, 1)
    return (range(first, min(first + size, count)) for first in range(0, count, size))


def values_of(graph: Graph, coalitions: Members) -> Ints:
    """ν of the coalition in each row, as numerators over the weights' denominator."""
    copy, edges = np.nonzero(coalitions[:, graph.tail] & coalitions[:, graph.head])
    number, weights = np.cumsum(coalitions.ravel()) - 1, graph.weights.numerators[edges]
    tail, head = number[copy * graph.n + graph.tail[edges]], number[copy * graph.n + graph.head[edges]]
    matched = best_matching(graph.capacity[np.nonzero(coalitions)[1]], tail, head, weights).edges
    return sum_by(copy[matched], weights[matched], len(coalitions))
