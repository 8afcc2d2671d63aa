"""A trade keeps to the quantities and limits, so its players can earn what it gains. And none gains more than a cover.

A cover has a price for each place. In each period an edge carries at most its limit and the quantities of its ends,
and its shares pay for what so much would gain beyond the prices. So no set of players earns more than what their
quantities are worth at the prices, and the shares of the edges among them.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from matchcore.exact import Index, Ints, Vector, aligned, products, sum_by
from matchcore.proof.certificates import Cover, Trade
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require, require_increasing
from matchcore.proof.terms import Mask, Terms


class Traded:
    """Raises `ProofError` unless the game allows the trade. Its flows are numbered in the trade's order."""

    def __init__(self, game: NamedGraph, trade: Trade) -> None:
        self.game, self.trade, self.terms = game, trade, (terms := Terms(game))
        known = ((trade.edges >= 0) & (trade.edges < game.graph.m)).all()
        require(known and len(trade.periods) == len(trade.edges) == len(trade.amounts), "a trade has the wrong size")
        self.slots = terms.slots(trade.periods, trade.edges)
        require_increasing(self.slots, terms.supply.count * game.graph.m, "a trade's flows")
        self.lanes = lanes = terms.lanes(trade.periods, trade.edges)
        bounds = Vector(lanes.limits, terms.parts), Vector(terms.quantities, terms.parts)
        amounts, limits, quantities, _ = aligned(trade.amounts, *bounds)
        require(((amounts > 0) & ((amounts <= limits) | (limits < 0))).all(), "a flow is more than its edge can carry")
        used = self._at_places(amounts, amounts)
        require((used <= quantities).all(), "a player trades more than its quantity")
        self.is_full: Mask = amounts == limits  # for each flow
        self.has_room: Mask = (used < quantities) | (terms.signs == 0)  # for each place

    def _at_places(self, to_tails: Ints, to_heads: Ints) -> Ints:
        """For each place, the sum of what its flows bring it."""
        return sum_by(np.append(self.lanes.tail, self.lanes.head), np.append(to_tails, to_heads), len(self.terms.signs))

    def paid(self, to_tails: Vector) -> Vector:
        """What each place gets, if the tails get this much of each flow's gain and the heads the rest."""
        first, gains, common = aligned(to_tails, self.gains)
        return Vector(self._at_places(first, gains - first), common)

    def worth(self, each_unit: Vector) -> Vector:
        """For each flow, its amount times this."""
        amounts = self.trade.amounts
        return Vector(products(amounts.numerators, each_unit.numerators), amounts.denominator * each_unit.denominator)

    def by_edge(self, amounts: Vector) -> Vector:
        """The sums over all periods."""
        return Vector(sum_by(self.trade.edges, amounts.numerators, self.game.graph.m), amounts.denominator)

    @cached_property
    def gains(self) -> Vector:
        """For each flow."""
        return self.worth(self.lanes.weights)

    @cached_property
    def edges(self) -> Index:
        """Those that carry something."""
        is_used = np.zeros(self.game.graph.m, dtype=np.bool_)
        is_used[self.trade.edges] = True
        return np.flatnonzero(is_used)

    @cached_property
    def settled(self) -> NamedGraph:
        """The game without quantities in which `edges` are a matching, and each weighs what it gains in all."""
        game, graph = self.game, self.game.graph
        graph = replace(graph, capacity=np.full(graph.n, graph.n, dtype=np.int32), weights=self.by_edge(self.gains))
        layers = game.ownership, game.player_costs, game.currency
        return NamedGraph(game.players, game.names, game.first_side, graph, *layers)


def runs_from_head(game: NamedGraph, trade: Trade) -> Mask:
    """For each flow, whether its source is the head: the one with a surplus, or else the one of the first side."""
    head = game.graph.head[trade.edges]
    if game.supply is not None and game.supply.net:
        leads = game.supply.amounts.numerators[trade.periods.astype(np.int64) * game.graph.n + head]
    else:
        leads = np.bincount(game.locate(game.first_side or ()), minlength=game.graph.n)[head]
    return np.asarray(leads > 0)


def settled(game: NamedGraph, trade: Trade | None) -> NamedGraph:
    """The game whose weights are what a result's pairs earn."""
    return game if trade is None else Traded(game, trade).settled


def rents_of(game: NamedGraph, cover: Cover) -> Vector:
    """What each player's quantities are worth. Raises `ProofError` unless the shares pay what the prices do not."""
    terms, m = Terms(game), game.graph.m
    sized = len(cover.prices) == len(terms.signs) and len(cover.shares) == len(cover.ends) and not cover.nests
    require(sized, "a cover needs a price for each player in each period, and no blossom")
    require(min(part.numerators.min(initial=0) for part in (cover.prices, cover.shares)) >= 0, "a price is negative")
    require_increasing(cover.ends, 2 * m, "the edge ends that have shares")
    shares = Vector(sum_by(cover.ends >> 1, cover.shares.numerators, m), cover.shares.denominator)
    owed, paid, _ = aligned(terms.unpaid(cover.prices), shares)
    require((owed <= paid).all(), "the prices and shares do not pay for every trade")
    return terms.rents(cover.prices)


def most_earned(game: NamedGraph, cover: Cover) -> Fraction:
    """The cover's bound on ν(N), with quantities or without."""
    if game.supply is None:
        return excess_bound(game.graph, cover)
    return rents_of(game, cover).total() + cover.shares.total()
