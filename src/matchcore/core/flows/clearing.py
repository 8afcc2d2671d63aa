"""The best trade of every period, and its extreme prices."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from matchcore.core.jobs import results_from, unheard
from matchcore.core.values.best import Earning
from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector
from matchcore.kernel import Cleared, DatedTerms, FlowMarket
from matchcore.proof.certificates import Cover, ExtremePrices, Trade
from matchcore.proof.claims.clearing import at_middle_prices
from matchcore.proof.claims.trade import Traded
from matchcore.proof.graph import NamedGraph
from matchcore.proof.terms import Terms
from matchcore.work import progress

_CLEARING, _VALUING = "clearing the periods", "valuing coalitions"
_JOB_PERIODS = 1024
_JOB_ROWS = 512


@dataclass(frozen=True, eq=False)
class Clearing(Earning):
    """Its cover has the middle prices and the trade."""

    game: NamedGraph
    trade: Trade
    extremes: ExtremePrices
    payoffs: Vector  # of the players, at those prices

    @staticmethod
    def of(game: NamedGraph, trade: Trade, extremes: ExtremePrices) -> "Clearing":
        edges, payoffs, cover = at_middle_prices(game, trade, extremes)
        return Clearing(edges, payoffs.total(), replace(cover, trade=trade), game, trade, extremes, payoffs.reduced())

    @cached_property
    def traded(self) -> Traded:
        return Traded(self.game, self.trade)


class Market:
    """A game with quantities, ready for the kernel. It can be pickled."""

    def __init__(self, game: NamedGraph) -> None:
        terms, graph = Terms(game), game.graph
        self.game, self._unit, self._parts, self._count = game, terms.unit, terms.parts, terms.supply.count
        dated = DatedTerms(terms.supply.dated.slots, terms.dated_weights, terms.dated_limits)
        amounts = terms.amounts.reshape(-1, graph.n)
        self._kernel = FlowMarket(graph.tail, graph.head, terms.weights, terms.limits, amounts, terms.supply.net, dated)

    def cleared(self, executor: Executor | None = None) -> Clearing:
        """The periods are shared among the executor's workers, or without one among the cores."""
        progress(_CLEARING, 0, self._count)
        if executor is None:
            found = self._kernel.clear(partial(progress, _CLEARING, total=self._count))
        else:
            found = self._by_workers(executor)
        high, low = Vector(found.high, self._unit), Vector(found.low, self._unit)
        return Clearing.of(self.game, self._trade(found), ExtremePrices(high, low, found.partners, found.rivals))

    def _by_workers(self, executor: Executor) -> Cleared:
        firsts = range(0, self._count, _JOB_PERIODS)
        spans = (self._kernel.periods(first, min(first + _JOB_PERIODS, self._count)) for first in firsts)
        jobs = [partial(span.clear, unheard, threads=1) for span in spans]
        parts = results_from(executor, jobs, lambda done: progress(_CLEARING, firsts[done], self._count))
        shifted = (
            part._replace(slots=part.slots + first * self.game.graph.m)
            for part, first in zip(parts, firsts, strict=True)
        )
        return Cleared(*map(np.concatenate, zip(*shifted, strict=True)))

    def among(self, players: Members) -> tuple[Trade, Vector]:
        """Their best trade, and its middle prices. The others' prices pay for their edges to them."""
        found = self._kernel.clear(lambda _: progress(_VALUING), members=players)
        return self._trade(found), Vector(found.doubled_prices, 2 * self._unit)

    def _trade(self, found: Cleared) -> Trade:
        periods, edges = np.divmod(found.slots, max(self.game.graph.m, 1))
        return Trade(periods, edges, Vector(found.doubled, 2 * self._parts).reduced())

    def values(self, party_of: Index, coalitions: Members, executor: Executor | None = None) -> Vector:
        """ν of the parties in each row."""
        if executor is None:
            doubled = self._kernel.doubled_values(
                party_of, coalitions, partial(progress, _VALUING, total=len(coalitions))
            )
        else:
            shares = np.split(coalitions, range(_JOB_ROWS, len(coalitions), _JOB_ROWS))
            jobs = [partial(self._kernel.doubled_values, party_of, rows, unheard, threads=1) for rows in shares]
            doubled = np.concatenate(list(results_from(executor, jobs, partial(progress, _VALUING, total=len(jobs)))))
        return Vector(doubled, 2 * self._unit * self._parts)


def cover_at(game: NamedGraph, prices: Vector, players: Members | None = None) -> Cover:
    """The prices, with the least shares that they need. An end outside the `players` bears its edge's alone."""
    graph, unpaid = game.graph, Terms(game).unpaid(prices)
    edges = np.flatnonzero(unpaid.numerators)
    ends = (2 * edges[:, None] + (0, 1)).ravel()
    halves = np.ones(len(ends), dtype=np.int64)
    if players is not None:
        halves += players[graph.player_at(ends ^ 1)].astype(np.int64) - players[graph.player_at(ends)]
    ends, halves = ends[halves > 0], halves[halves > 0]
    return Cover(prices, ends, Vector(unpaid.numerators[ends >> 1] * halves, 2 * unpaid.denominator).reduced())
