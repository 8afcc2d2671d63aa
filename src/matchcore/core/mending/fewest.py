"""The fewest players to leave out, at capacity 1."""

from dataclasses import replace

import numpy as np

from matchcore.core.values.best import best_matching_of
from matchcore.exact import Index, Vector
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.exclude import tight_graph
from matchcore.proof.remedies import ExcludeProof


def fewest_to_exclude(graph: Graph, subsidized: Vector) -> tuple[Index, ExcludeProof]:
    """The paid players whom a best matching of the tight edges misses. Without them, the same payoffs are in the core.

    Such an edge weighs what its ends are paid, and the sets that matchings hold form a matroid. So that matching misses
    as few paid players as any, and of those the ones who are paid least.
    """
    edges, counting = tight_graph(graph, subsidized)
    matching = edges[best_matching_of(replace(counting, weights=graph.weights.take(edges))).edges]
    stays = graph.degrees(matching) > 0
    exclude = np.flatnonzero(~stays & (subsidized.numerators > 0))
    cover = Cover(Vector(subsidized.numerators * stays, subsidized.denominator), edges[:0], Vector.zeros(0))
    return exclude, ExcludeProof(matching, cover, best_matching_of(counting).cover if len(exclude) > 1 else None)
