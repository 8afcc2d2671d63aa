"""The values of very many sets of owners. The matching of each is grown from that of a smaller set."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from matchcore.core.jobs import results_from, unheard
from matchcore.core.values.table import Members
from matchcore.exact import Index, Ints, Vector, fitted, sum_by, total
from matchcore.kernel import GroupedGraph, ValuedUnions
from matchcore.market import Graph
from matchcore.work import progress

_DOING = "valuing coalitions"
_BRANCH_OWNERS = 8  # a branch starts with one matching from nothing, which its 2⁸ sets make up for
_LEAST_DEPTH = 4  # but a table of few owners is still split, for the cores' sake
_MOST_JOBS = 128  # each is sent the whole graph


def owner_table(graph: Graph, owner_of: Index, count: int, executor: Executor | None = None) -> Vector:
    """ν of all 2^count sets of owners. Bit i of the position stands for owner i. Only connected ones need a matching.

    The work is shared among the executor's workers, or without one among the cores.
    """
    grouped = _grouped(graph, owner_of, count)
    depth = max(count - _BRANCH_OWNERS, min(count // 2, _LEAST_DEPTH))
    branches = range(1 << depth)
    found: Iterable[ValuedUnions]
    if executor is None:
        progress(_DOING, 0, len(branches))
        found = [grouped.connected_unions(depth, branches, partial(progress, _DOING, total=len(branches)))]
    else:
        shares = [branches[first::_MOST_JOBS] for first in branches[:_MOST_JOBS]]
        jobs = [partial(grouped.connected_unions, depth, share, unheard, threads=1) for share in shares]
        found = results_from(executor, jobs, partial(progress, _DOING, total=len(jobs)))
    values = fitted(np.zeros(1 << count, dtype=np.int64), total(graph.weights.numerators))
    for some in found:
        values[some.masks] = some.values
    first_part = _first_parts(_owners_graph(graph, owner_of, count))
    # What is left of a set without its first part starts with a later owner.
    for owner in reversed(range(count)):
        starting = np.arange(1 << owner, 1 << count, 2 << owner)
        values[starting] = values[first_part[starting]] + values[starting ^ first_part[starting]]
    return Vector(fitted(values), graph.weights.denominator)


def all_values(graph: Graph, executor: Executor | None = None) -> Vector:
    """The table of a game in which each player owns itself."""
    return owner_table(graph, np.arange(graph.n), graph.n, executor)


def owner_values(graph: Graph, owner_of: Index, coalitions: Members) -> Vector:
    """ν of the set of owners in each row. It is quickest where rows grow or shrink, as the prefixes of an order do."""
    progress(_DOING, 0, len(coalitions))
    grouped = _grouped(graph, owner_of, coalitions.shape[1])
    values = grouped.listed_unions(coalitions, partial(progress, _DOING, total=len(coalitions)))
    return Vector(values, graph.weights.denominator)


def _grouped(graph: Graph, owner_of: Index, count: int) -> GroupedGraph:
    return GroupedGraph(graph.capacity, graph.tail, graph.head, graph.weights.numerators, owner_of, count)


def _owners_graph(graph: Graph, owner_of: Index, count: int) -> Graph:
    """The owners as players, with an edge between two whose players can pair."""
    joined = np.zeros((count, count), dtype=np.bool_)
    joined[owner_of[graph.tail[graph.usable]], owner_of[graph.head[graph.usable]]] = True
    tail, head = np.nonzero(np.triu(joined | joined.T, 1))
    return Graph(np.ones(count, dtype=np.int32), tail, head, Vector(np.ones(len(tail), dtype=np.int64)))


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
