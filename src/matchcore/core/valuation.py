"""What does a coalition earn?"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.models import PlayerModel
from matchcore.market import Game, Player, PlayerTable, require_game
from matchcore.results import Flows, Pairs, Valuation, verified


def valuation(game: Game, coalition: Iterable[Player] | None = None, *, owners: PlayerTable = None) -> Valuation:
    """ν(S), with a matching that earns it and a checked proof. Without a coalition, ν(N). Costs one matching.

    >>> valuation(Game([("a", "b", 4), ("b", "c", 6)], capacity=1)).matching
    [('b', 'c')]
    """
    require_game(game)
    game = game.layered(owners)
    parties = None if coalition is None else np.unique(game.parties.locate(coalition))
    named = None if parties is None else game.parties.labels(parties)
    if game.supply is not None:
        from matchcore.core.flows.model import TradeModel

        best = TradeModel(game).earns(parties)
        pairs, flows = Pairs(game, best.edges), Flows(game, best.trade)
        return verified(Valuation(game, best.value, named, pairs, replace(best.cover, trade=None), flows))
    found = PlayerModel(game.graph).earns(None if parties is None else game.members(parties))
    return verified(Valuation(game, found.value, named, Pairs(game, found.edges), found.cover))


def value(game: Game, coalition: Iterable[Player] | None = None, *, owners: PlayerTable = None) -> Fraction:
    """ν(S): the weight of the best matching among these players. It is the number alone from `valuation`.

    >>> game = Game([("a", "b", 4), ("b", "c", 6)], capacity=2)
    >>> value(game), value(game, ["a", "b"])
    (Fraction(10, 1), Fraction(4, 1))
    """
    return valuation(game, coalition, owners=owners).value
