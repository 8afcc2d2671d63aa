"""The fewest players to leave out, at capacity 1."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.mending.swaps import Swaps
from matchcore.core.subsidy.least import stable_cover
from matchcore.core.values.best import best_matching_of
from matchcore.exact import Index, Vector
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.exclude import tight_graph
from matchcore.proof.graph import NamedGraph
from matchcore.proof.remedies import ExcludeProof, without_parties
from matchcore.work import until_time_is_up


def fewest_to_exclude(game: NamedGraph, subsidized: Vector, value: Fraction) -> tuple[Index, ExcludeProof]:
    """The paid players whom a best matching of the tight edges misses. Without them, the same payoffs are in the core.

    Such an edge weighs what its ends are paid, and the sets that matchings hold form a matroid. So that matching misses
    as few paid players as any, and of those the ones who are paid least. Swaps may then keep more of the `value`.
    """
    graph = game.graph
    edges, counting = tight_graph(graph, subsidized)
    matching = edges[best_matching_of(replace(counting, weights=graph.weights.take(edges))).edges]
    stays = graph.degrees(matching) > 0
    exclude = np.flatnonzero(~stays & (subsidized.numerators > 0))
    cover = Cover(Vector(subsidized.numerators * stays, subsidized.denominator), edges[:0], Vector.zeros(0))
    swaps = Swaps(game, exclude, matching)
    if graph.weights.take(matching).total() < value:
        with until_time_is_up():
            swaps.improve(subsidized)
    if swaps.found is not None:
        cover = stable_cover(without_parties(game, swaps.players).graph, swaps.found)[1]
    fewest = best_matching_of(counting).cover if len(exclude) > 1 else None
    return swaps.players, ExcludeProof(swaps.matching, cover, fewest)
