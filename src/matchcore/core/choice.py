"""Which model answers for a game."""

from matchcore.core.models import CoalitionModel, Need, PlayerModel
from matchcore.market import Game
from matchcore.proof.claims.ceilings import MOST_LISTED


def model_of(game: Game, need: Need = "values") -> CoalitionModel:
    """The players' own methods where they meet the need. The model may still lack it, and then says why."""
    players = PlayerModel(game.graph)
    if game.ownership is None and (game.graph.n > MOST_LISTED or not players.lacks(need)):
        return players
    from matchcore.core.parties.model import PartyModel

    return PartyModel(game)
