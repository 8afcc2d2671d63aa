"""The core is empty, and the least subsidy is at least `claimed` − `available`.

The players are whole parts of a best matching, so a split of ν(N) that satisfies the others pays them at most what they
earn in it. No player's shares add up to more than 1, so satisfying the groups takes the shares of their earnings.
"""

import numpy as np

from matchcore.exact import Index, Vector, indicator, sum_by
from matchcore.proof import saved
from matchcore.proof.certificates import Usage
from matchcore.proof.claims.matching import matching_weights
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require


def require_conflict(graph: Graph, conflict: saved.Conflict, matching: Index, usage: Usage | None = None) -> None:
    """`matching` is a best one. A `usage` that passed the cut test may stand in for the groups."""
    groups, inside = conflict.groups, indicator(graph.n, conflict.players).numerators > 0
    require(inside.sum() == len(conflict.players), "the conflict lists a player twice")
    held = inside[graph.tail[matching]]
    require((held == inside[graph.head[matching]]).all(), "the conflict's players have partners outside it")
    require(graph.weights.take(matching[held]).total() == conflict.available, "the conflict misstates what there is")
    require(conflict.claimed > conflict.available, "the claims do not exceed what there is")
    if not groups and usage is not None:
        held = inside[graph.tail[usage.edges]]
        require((held == inside[graph.head[usage.edges]]).all(), "the conflict's claims reach outside it")
        claimed = graph.weights.take(usage.edges[held]).dot(usage.amounts.take(held))
    else:
        require(groups, "no group is given")
        players = np.concatenate([group.players for group in groups])
        owners = np.arange(len(groups)).repeat([len(group.players) for group in groups])
        earnings = matching_weights(graph, [group.pairs for group in groups], owners, players)
        require(earnings == Vector.of(group.earns for group in groups), "a claim's earnings are wrong")
        shares = Vector.of(group.share for group in groups)
        require((shares.numerators > 0).all() and inside[players].all(), "a claim is not part of the conflict")
        loads = sum_by(players, shares.numerators[owners], graph.n)
        require((loads <= shares.denominator).all(), "the conflict counts a player more than once")
        claimed = shares.dot(earnings)
    require(claimed == conflict.claimed, "the claims are added wrongly")
