"""Some groups keep a player's core payoff from passing one end of its range.

In the core each group gets at least what it earns, and each team, a whole part of a best matching, just that. Counted
by their shares, the groups less the teams hold the player at most once for the low end, at most −1 times for the high
one, and nobody else more than 0 times. As no payoff is negative, their earnings then bound the player's payoff.
With the least subsidy, a team is a whole part of the mix that proves it, or among parties everybody.
"""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from matchcore.proof import saved
from matchcore.proof.claims.matching import require_earnings
from matchcore.proof.claims.parties import Facts
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_enforcement(game: NamedGraph, found: saved.Enforcement, facts: Facts) -> None:
    sign, claimed = 1 if found.end == "low" else -1, Fraction(0)
    counted: dict[int, Fraction] = defaultdict(Fraction, {game.parties.positions[str(found.player)]: Fraction(-sign)})
    for side, claims in ((1, found.groups), (-1, found.teams)):
        for claim in claims:
            require(claim.share > 0, "a share is not positive")
            if side > 0:
                require_earnings(game, claim, facts.trades)
            else:
                _require_team(game, claim, facts)
            claimed += side * claim.share * claim.earns
            for player in claim.players.tolist():
                counted[player] += side * claim.share
    require(max(counted.values()) <= 0, "the groups count a player too often")
    require(claimed == sign * found.bound, "the groups enforce another bound")


def _require_team(game: NamedGraph, team: saved.Claim, facts: Facts) -> None:
    graph, base, members = game.graph, facts.base, game.members(team.players)
    met, other = (np.isin(ends[base.edges], members) for ends in (graph.tail, graph.head))
    whole = len(set(team.players.tolist())) == len(team.players) and np.array_equal(met, other)
    require(whole and np.array_equal(base.edges[met], team.pairs), "a team is not part of the best matching")
    earned = graph.weights.take(team.pairs).dot(base.amounts.take(met))
    everybody = len(team.players) == game.parties.graph.n
    shares_out = game.supply is None and graph.weights.take(base.edges).dot(base.amounts) == facts.total
    require(
        team.earns == facts.total if everybody else shares_out and team.earns == earned, "a team's earnings are wrong"
    )
