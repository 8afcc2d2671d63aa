"""A coalition can earn `value` and no more: a matching earns it, and a cover of the coalition's own graph bounds it."""

import numpy as np

from matchcore.proof import saved
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.matching import matching_weight
from matchcore.proof.claims.trade import Traded, most_earned
from matchcore.proof.refusals import require
from matchcore.proof.terms import among


def require_valuation(result: saved.Valuation) -> None:
    graph, players = result.game.graph, None if result.coalition is None else result.game.members(result.coalition)
    require((result.flows is None) == (result.game.supply is None), "a value has flows just where there are quantities")
    if result.flows is not None:
        game = result.game if players is None else among(result.game, players)
        traded = Traded(game, result.flows)
        earned = np.array_equal(traded.edges, result.matching) and traded.gains.total() == result.value
        require(earned, "the flows earn another value, or are of other pairs")
        require(most_earned(game, result.certificate) == result.value, "the prices leave room for a better trade")
        return
    require(matching_weight(graph, result.matching, players) == result.value, "the matching earns another value")
    if players is not None:
        graph = graph.part(np.sort(players), graph.edges_inside(players))
    require(excess_bound(graph, result.certificate) == result.value, "the cover leaves room for a better matching")
