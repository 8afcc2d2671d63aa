"""Which model answers for a game."""

import numpy as np

from matchcore.core.models import CoalitionModel, Need, PlayerModel
from matchcore.core.searches.worst import MAX_BRANCHED
from matchcore.market import Game
from matchcore.proof.claims.ceilings import MOST_LISTED


def model_of(game: Game, need: Need = "values") -> CoalitionModel:
    """The players' own methods where they meet the need exactly, or nothing else can. The model says what it lacks."""
    if game.supply is not None:
        from matchcore.core.flows.model import TradeModel

        return TradeModel(game)
    players = PlayerModel(game.graph)
    exact = not players.lacks(need) and np.count_nonzero(game.graph.capacity > 2) <= MAX_BRANCHED
    if game.ownership is None and (exact or game.graph.n > MOST_LISTED):
        return players
    from matchcore.core.parties.model import MatchingModel

    return MatchingModel(game)
