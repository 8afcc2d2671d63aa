"""Prices in whole units for a market with two sides.

If the weights are whole, prices still clear the market when one side's are rounded down and the other's up.
"""

from fractions import Fraction

import numpy as np

from matchcore.core.flows.clearing import Clearing
from matchcore.core.questions.sides import two_sides
from matchcore.exact import Vector, aligned
from matchcore.proof.claims.clearing import tail_shares
from matchcore.proof.claims.deal import parts_beyond


def at_whole_prices(best: Clearing, unit: Fraction) -> Vector | None:
    """The stable split that such prices give, if there are any and it is whole too."""
    traded, terms, graph = best.traded, best.traded.terms, best.traded.game.graph
    if parts_beyond(Vector(np.append(terms.weights, terms.dated_weights), terms.unit), unit).numerators.any():
        return None
    if terms.supply.net:
        tail_loses = terms.signs[traded.lanes.tail] > 0
    elif sides := two_sides(graph):
        tail_loses = np.isin(graph.tail[traded.trade.edges], sides[0])
    else:
        return None
    shares = tail_shares(traded, best.extremes.low)
    exact, down, up, common = aligned(shares, parts_beyond(shares, unit), parts_beyond(-shares, unit))
    to_tails = traded.worth(Vector(exact + np.where(tail_loses, -down, up), common))
    payoffs = traded.game.by_party(terms.by_player(traded.paid(to_tails))).reduced()
    return None if parts_beyond(payoffs, unit).numerators.any() else payoffs
