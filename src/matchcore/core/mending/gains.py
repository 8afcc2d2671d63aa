"""The places where a mix of paths and cycles beats a best matching."""

import numpy as np

from matchcore.exact import Index, Vector, indicator, products, sum_by, times
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.proof.remedies import Gain


def gains_of(graph: Graph, matching: Index, usage: Usage) -> list[Gain]:
    """The changes from the matching to a mix, in the parts that gain. No team meets two, so each is a mix alone."""
    one = usage.amounts.denominator
    changes = times(indicator(graph.m, matching).numerators, -one)
    changes[usage.edges] += usage.amounts.numerators
    changed = np.flatnonzero(changes)
    either = np.append(matching, changed)
    part = components(graph.n, graph.tail[either], graph.head[either])[graph.tail[changed]]
    gaining = sum_by(part, products(graph.weights.numerators[changed], changes[changed]), graph.n)[part] > 0
    order = np.argsort(part[gaining], kind="stable")
    pieces = np.split(changed[gaining][order], np.flatnonzero(np.diff(part[gaining][order])) + 1)
    return [Gain(edges, Vector(changes[edges], one).reduced()) for edges in pieces]
