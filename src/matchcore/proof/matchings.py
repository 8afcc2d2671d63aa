"""Lower bounds: what a matching, whole or fractional, earns."""

from fractions import Fraction

import numpy as np

from matchcore.exact import Index, times
from matchcore.graph import Graph
from matchcore.proof.certificates import Usage, require


def require_increasing(numbers: Index, count: int, what: str) -> None:
    """The numbers must be distinct, in order, and below `count`."""
    in_range = not len(numbers) or (numbers[0] >= 0 and numbers[-1] < count)
    require(in_range and (numbers[1:] > numbers[:-1]).all(), f"{what} are repeated, out of order or unknown")


def matching_weight(graph: Graph, edges: Index, players: Index | None = None) -> Fraction:
    """What these edges earn. They must respect the capacities, and stay among `players` if those are given."""
    require_increasing(edges, graph.m, "a matching's edges")
    room = graph.capacity
    if players is not None:
        listed = np.bincount(players, minlength=graph.n)
        require((listed <= 1).all(), "a coalition lists a player twice")
        room = room * listed
    require((graph.degrees(edges) <= room).all(), "a matching gives a player more partners than it may have")
    return graph.weights.take(edges).total()


def usage_weight(graph: Graph, usage: Usage) -> Fraction:
    """w·x, for an x with 0 < x ≤ 1 on its edges that respects the capacities."""
    amounts, one = usage.amounts.numerators, usage.amounts.denominator
    require_increasing(usage.edges, graph.m, "the used edges")
    require(len(amounts) == len(usage.edges), "each used edge needs one amount")
    require(((amounts > 0) & (amounts <= one)).all(), "an edge's use is not between 0 and 1")
    require((graph.degrees(usage.edges, amounts) <= times(graph.capacity, one)).all(), "a player is used too much")
    return graph.weights.take(usage.edges).dot(usage.amounts)
