"""A coalition can earn `value` and no more: a matching earns it, and a cover of the coalition's own graph bounds it."""

import numpy as np

from matchcore.proof import saved
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.matching import matching_weight
from matchcore.proof.refusals import require


def require_valuation(result: saved.Valuation) -> None:
    graph, players = result.game.graph, None if result.coalition is None else result.game.members(result.coalition)
    require(matching_weight(graph, result.matching, players) == result.value, "the matching earns another value")
    if players is not None:
        graph = graph.part(np.sort(players), graph.edges_inside(players))
    require(excess_bound(graph, result.certificate) == result.value, "the cover leaves room for a better matching")
