"""Paths and cycles with shares that load no player above 1, by column generation."""

import itertools
from fractions import Fraction

import numpy as np

from matchcore.core.excess import worst_coalition
from matchcore.core.groups import earnings_of, members_of
from matchcore.errors import ProofError
from matchcore.exact import Index, Vector
from matchcore.graph import Graph
from matchcore.kernel import components
from matchcore.lp import Model
from matchcore.work import progress


def packed_groups(graph: Graph, target: Fraction, known: list[Index]) -> tuple[list[Index], list[Fraction]]:
    """The edges of some paths and cycles, and their shares, whose claims together exceed `target`.

    The search starts from the `known` ones.
    """
    model, groups = Model(maximize=True), list[Index]()
    model.add_rows(graph.n, [], upper=1)
    found = known or _gaining_groups(graph, Vector.zeros(graph.n))
    for round_number in itertools.count():
        progress("finding a conflict", round_number)
        if not found:
            break
        model.add_columns(len(found), cost=earnings_of(graph, found), entries=[(*members_of(graph, found), 1)])
        groups += found
        optimum = model.solve()
        if optimum.objective > target:
            used = np.flatnonzero(optimum.values.numerators)
            return [groups[column] for column in used], list(optimum.values.take(used))
        found = _gaining_groups(graph, optimum.duals)
    raise ProofError("No conflict was found in an empty core. This is a fault in matchcore.")


def _gaining_groups(graph: Graph, payoffs: Vector) -> list[Index]:
    edges = worst_coalition(graph, payoffs).edges
    label = components(graph.n, graph.tail[edges], graph.head[edges])[graph.tail[edges]]
    return [edges[label == piece] for piece in np.unique(label)]
