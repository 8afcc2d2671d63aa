"""Each team shares out just what it earns, and its members' losses against the subsidised split are as even as can be.

Shares of the pairs make up the payoffs, so nobody pays a stranger. A pair pays only the end that loses more, or both if
they lose alike. So no shift of shares lowers a loss without raising one that is at least as large.
"""

from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Vector, aligned, sum_by
from matchcore.proof import saved
from matchcore.proof.certificates import NoTransferProof, Stability
from matchcore.proof.claims.parties import Ceilings
from matchcore.proof.claims.search import require_search
from matchcore.proof.claims.trade import settled
from matchcore.proof.refusals import require
from matchcore.proof.teams import top_ups


def require_no_transfer(
    result: saved.Solution, stable: Vector, proof: NoTransferProof, ceilings: Ceilings
) -> list[str]:
    """`stable` is shown to be stable, and any blocking group to gain what it says."""
    game, size = settled(result.game, result.flows), len(stable)
    graph = game.graph
    require(result.certificate.first_matching is None, "the no-transfer rule pays the teams of another matching")
    team, amounts = top_ups(game, result.matching, stable)
    topped = amounts.numerators[team] > 0
    edges = result.matching[topped[game.party_of[graph.tail[result.matching]]]]
    require(len(proof.shares) == len(edges), "each pair of a team that is topped up needs a share")
    tail, head = game.party_of[graph.tail[edges]], game.party_of[graph.head[edges]]
    first, weights, kept, common = aligned(proof.shares, graph.weights.take(edges), stable)
    second = weights - first
    paid = Vector(np.where(topped, 0, kept) + sum_by(tail, first, size) + sum_by(head, second, size), common)
    require((np.minimum(first, second) >= 0).all() and paid == result.payoffs, "a team does not share what it earns")
    loss = (stable - paid).numerators
    uneven = ((first > 0) & (loss[tail] < loss[head])) | ((second > 0) & (loss[head] < loss[tail]))
    require(not uneven.any(), "a team's losses could be more even")

    gain = Fraction(0) if result.blocking is None else result.blocking.earns - result.blocking.gets
    require(result.excess == gain, "the excess is not what the blocking group gains")
    if result.blocking is None:
        return ["excess"] * (result.search is not None or result.split_search is not None)
    bound = ceilings.excess(result.payoffs, cast(Stability, proof.bound), proof.cases)
    if result.split_search is not None:
        require_search(result.game, result.split_search, gain, bound)
    require(bound == gain or result.split_search, "some group may gain more than the excess")
    return ["excess", "split_search"] * (bound > gain)
