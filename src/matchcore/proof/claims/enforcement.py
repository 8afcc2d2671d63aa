"""Some groups keep a player's core payoff from passing one end of its range.

In the core each group gets at least what it earns, and each team, a whole part of a best matching, just that. Counted
by their shares, the groups less the teams hold the player at most once for the low end, at most −1 times for the high
one, and nobody else more than 0 times. As no payoff is negative, their earnings then bound the player's payoff.
"""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from matchcore.exact import Index
from matchcore.proof import saved
from matchcore.proof.claims.matching import require_earnings
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_enforcement(game: NamedGraph, found: saved.Enforcement, matching: Index) -> None:
    graph, sign, claimed = game.graph, 1 if found.end == "low" else -1, Fraction(0)
    counted: dict[int, Fraction] = defaultdict(Fraction, {game.parties.positions[str(found.player)]: Fraction(-sign)})
    for side, claims in ((1, found.groups), (-1, found.teams)):
        for claim in claims:
            require(claim.share > 0, "a share is not positive")
            require_earnings(game, claim)
            if side < 0:
                members = game.members(claim.players)
                met = np.isin(graph.tail[matching], members) | np.isin(graph.head[matching], members)
                require(np.array_equal(matching[met], claim.pairs), "a team is not part of the best matching")
            claimed += side * claim.share * claim.earns
            for player in claim.players.tolist():
                counted[player] += side * claim.share
    require(max(counted.values()) <= 0, "the groups count a player too often")
    require(claimed == sign * found.bound, "the groups enforce another bound")
