"""Who trades how much with whom in a game with quantities, and the tables of its periods."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np

from matchcore.exact import Index, Vector, aligned, sum_by
from matchcore.market import Game, game_read_as
from matchcore.proof.certificates import ExtremePrices, Trade
from matchcore.proof.claims.clearing import payoffs_by_period, tail_shares
from matchcore.proof.claims.trade import Traded, runs_from_head
from matchcore.proof.rows import Flow
from matchcore.results.parts import Pairs

Columns = dict[str, Sequence[Any] | Vector]


class PeriodTotals(NamedTuple):
    """For each period: what is traded, what that gains, and what the midpoint rule gives of it to the sources."""

    amount: Vector
    value: Vector
    source_payoff: Vector


class Flows(Sequence[Flow]):
    """The flows of all periods, in their order, as a read-only sequence. Each `Flow` is made when it is asked for."""

    def __init__(self, game: Game, trade: Trade) -> None:
        self.game, self.trade = game, trade  # internal

    def __len__(self) -> int:
        return len(self.trade.edges)

    def __getitem__(self, position: Any) -> Any:
        if not isinstance(position, slice):
            first = range(len(self))[position]
            return self[first : first + 1][0]
        trade = self.trade
        return list(
            Flows(self.game, Trade(trade.periods[position], trade.edges[position], trade.amounts.take(position)))
        )

    def __iter__(self) -> Iterator[Flow]:
        return starmap(Flow, zip(*self.columns().values(), strict=True))

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return "[" + ", ".join(map(repr, self[:6])) + ", …" * (len(self) > 6) + "]"

    @cached_property
    def traded(self) -> Traded:
        """Internal: the figures of each flow."""
        return Traded(self.game, self.trade)

    @cached_property
    def pairs(self) -> Pairs:
        """Internal: those who trade, in a game without quantities whose weights are what each pair gains in all."""
        return Pairs(game_read_as(self.traded.settled), self.traded.edges)

    def ends(self) -> tuple[Index, Index]:
        """Internal: each flow's source and target."""
        graph, edges, turned = self.game.graph, self.trade.edges, runs_from_head(self.game, self.trade)
        tail, head = graph.tail[edges], graph.head[edges]
        return np.where(turned, head, tail), np.where(turned, tail, head)

    def columns(self) -> Columns:
        """Internal: the columns of the flows' table."""
        sources, targets = map(self.game.labels, self.ends())
        periods = self._period_labels(self.trade.periods)
        return {"source": sources, "target": targets, "amount": self.trade.amounts, "period": periods}

    def pair_columns(self) -> Columns:
        """Internal: what each pair trades and earns over all periods, whichever way."""
        graph, edges, labels = self.pairs.game.graph, self.pairs.edges, self.game.labels
        totals = {"amount": self.traded.by_edge(self.trade.amounts).take(edges), "earns": graph.weights.take(edges)}
        return {"source": labels(graph.tail[edges]), "target": labels(graph.head[edges]), **totals}

    def source_gains(self, extremes: ExtremePrices) -> Vector:
        """Internal: the part of each flow's gain that the midpoint rule gives its source."""
        traded = self.traded
        to_tails, gains, common = aligned(traded.worth(tail_shares(traded, extremes.low)), traded.gains)
        return Vector(np.where(runs_from_head(self.game, self.trade), gains - to_tails, to_tails), common)

    def totals(self, extremes: ExtremePrices) -> PeriodTotals:
        """Internal."""
        periods, count = self.trade.periods, self.traded.terms.supply.count
        parts = self.trade.amounts, self.traded.gains, self.source_gains(extremes)
        return PeriodTotals(*(Vector(sum_by(periods, each.numerators, count), each.denominator) for each in parts))

    def period_tables(self, extremes: ExtremePrices, *, with_payoffs: bool) -> dict[str, Columns]:
        """Internal: by name. A player has a row in each period in which it has a quantity."""
        supply = self.traded.terms.supply
        places = np.flatnonzero(supply.amounts.numerators)
        periods, players = np.divmod(places, self.game.graph.n)
        rows: Columns = {"period": self._period_labels(periods), "player": self.game.labels(players)}
        low, high = extremes.low.take(places), extremes.high.take(places)
        middle = Vector((low + high).numerators, 2 * (low + high).denominator)
        tables = {"prices": rows | {"quantity": supply.amounts.take(places), "price": middle, "low": low, "high": high}}
        if supply.periods is not None:
            totals = self.totals(extremes)
            tables["periods"] = {"period": supply.periods, "amount": totals.amount, "value": totals.value}
            if with_payoffs:
                tables["period_payoffs"] = rows | {"payoff": payoffs_by_period(self.traded, extremes.low).take(places)}
        return tables

    def _period_labels(self, periods: Index) -> Sequence[str | None]:
        labels = (self.game.supply and self.game.supply.periods) or (None,)
        return list(map(labels.__getitem__, periods.tolist()))
