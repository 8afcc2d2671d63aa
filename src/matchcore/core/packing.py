"""Paths and cycles with shares that load no player above 1, by column generation."""

import itertools
from fractions import Fraction

import numpy as np

from matchcore.core.blossoms import flattened
from matchcore.core.excess import worst_coalition
from matchcore.errors import ProofError
from matchcore.exact import Index, Vector, sum_by
from matchcore.graph import Graph
from matchcore.kernel import components
from matchcore.lp import Model
from matchcore.work import progress


def packed_groups(graph: Graph, target: Fraction) -> tuple[list[Index], list[Fraction]]:
    """The edges of some paths and cycles, and their shares, whose claims together exceed `target`."""
    model, groups = Model(maximize=True), list[Index]()
    model.add_rows(graph.n, [], upper=1)
    payoffs = Vector.zeros(graph.n)
    for round_number in itertools.count():
        progress("finding a conflict", round_number)
        edges = worst_coalition(graph, payoffs).edges
        if not len(edges):
            break
        label = components(graph.n, graph.tail[edges], graph.head[edges])[graph.tail[edges]]
        found = [edges[label == piece] for piece in np.unique(label)]
        owner, edges = flattened(found)
        earnings = Vector(sum_by(owner, graph.weights.numerators[edges], len(found)), graph.weights.denominator)
        which, members = flattened([graph.players_of(group) for group in found])
        model.add_columns(len(found), cost=earnings, entries=[(which, members, 1)])
        groups += found
        optimum = model.solve()
        if optimum.objective > target:
            used = np.flatnonzero(optimum.values.numerators)
            return [groups[column] for column in used], list(optimum.values.take(used))
        payoffs = optimum.duals
    raise ProofError("No conflict was found in an empty core. This is a fault in matchcore.")
