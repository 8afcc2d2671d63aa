"""Payoffs called the Shapley value are marked as estimates wherever no exact value is computed.

That they are the Shapley value, or near it, has no short proof and is taken on trust.
"""

import numpy as np

from matchcore.exact import Vector
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require
from matchcore.proof.rows import Estimate

MAX_EXACT = 20  # connected players


def require_marked_estimates(game: NamedGraph, payoffs: Vector, estimate: Estimate | None) -> None:
    graph, intervals = game.graph, {} if estimate is None else estimate.intervals
    if estimate is not None:
        sound = estimate.samples > 0 and 0 < estimate.confidence <= 1
        require(sound, "an estimate needs samples, and a chance as confidence")
    estimated = game.parties.locate(intervals)
    inside = all(
        low <= paid <= high for paid, (low, high) in zip(payoffs.take(estimated), intervals.values(), strict=True)
    )
    require(inside, "an estimate is outside its own interval")
    component, most = [[party] for party in range(len(payoffs))], MAX_EXACT if game.is_plain else MOST_LISTED
    for ends in zip(*(game.party_of[end[graph.usable]].tolist() for end in (graph.tail, graph.head)), strict=True):
        small, large = sorted((component[end] for end in ends), key=len)
        if small is not large:
            large += small
            for player in small:
                component[player] = large
    largest = np.delete(list(map(len, component)), estimated).max(initial=0)
    require(largest <= most, f"a Shapley value is marked exact among more than {most} connected players")
