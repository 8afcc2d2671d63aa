"""The values of very many coalitions. Copies of the graph stand side by side, so that one matching serves them all."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Ints, Vector, fitted, magnitude, sum_by
from matchcore.kernel import best_matching
from matchcore.market import Graph
from matchcore.work import progress

Members = NDArray[np.bool_]  # one entry for each player
BATCH = 1 << 17  # players and edges, over all copies, that one matching is given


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


def all_values(graph: Graph) -> Vector:
    """ν of all 2ⁿ coalitions. Bit i of the position stands for player i. Only connected ones need a matching."""
    masks, weights = np.arange(1 << graph.n), graph.weights
    first_part = _first_parts(graph)
    connected = masks[first_part == masks]
    values = fitted(np.zeros(len(masks), dtype=np.int64), magnitude(weights.numerators) * graph.m)
    for batch in batches(graph.n + graph.m, len(connected)):
        progress("valuing coalitions", batch.start, len(connected))
        some = connected[batch.start : batch.stop]
        values[some] = values_of(graph, (some[:, None] >> np.arange(graph.n) & 1).astype(np.bool_))
    # What is left of a coalition without its first part starts with a later player.
    for player in reversed(range(graph.n)):
        starting = masks[1 << player :: 2 << player]
        values[starting] = values[first_part[starting]] + values[starting ^ first_part[starting]]
    return Vector(values, weights.denominator)


def _first_parts(graph: Graph) -> Ints:
    """For each coalition, the players that are connected within it to its first player."""
    neighbours = sum_by(
        np.append(graph.tail, graph.head), 1 << np.append(graph.head, graph.tail).astype(np.int64), graph.n
    )
    reach = np.zeros(1, dtype=np.int64)  # of each set of players: themselves and their neighbours
    for player in range(graph.n):
        reach = np.append(reach, reach | neighbours[player] | 1 << player)
    masks = np.arange(1 << graph.n)
    part = masks & -masks
    while ((grown := reach[part] & masks) != part).any():
        part = grown
    return part
