"""The tables of a game with quantities that go period by period: totals, flows and prices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from matchcore.exact import Vector
from matchcore.proof.certificates import ExtremePrices
from matchcore.report import trading
from matchcore.report.content.columns import Column, ReportTable, amounts, evened, quantities
from matchcore.report.content.gathered import Content
from matchcore.report.content.payments import named
from matchcore.report.text.trade import A_PRICE
from matchcore.results import Flows


class LongTable(NamedTuple):
    """One that may have millions of rows, so that its length is known before it is made."""

    title: str
    length: int
    first_rows: Callable[[int], tuple[Sequence[Column], str]]  # the columns, and what they are about

    def cut_to(self, most: int) -> ReportTable:
        columns, about = self.first_rows(min(most, self.length))
        return ReportTable(self.title, columns, self.length, about)


def trade_tables(content: Content) -> list[LongTable]:
    flows, extremes, supply = content.flows, content.extremes, content.result.game.supply
    if flows is None or supply is None:
        return []
    tables = []
    if supply.periods is not None:
        tables.append(LongTable("Periods", supply.count, lambda rows: _periods(content, flows, rows)))
    tables.append(LongTable("Flows", len(flows), lambda rows: _flows(flows, rows)))
    if extremes is not None:
        length = int(np.count_nonzero(supply.amounts.numerators))
        tables.append(LongTable("Prices", length, lambda rows: _prices(content, flows, extremes, rows)))
    return tables


def gains_by_period(content: Content) -> dict[str, Vector]:
    """What the market prices give each side, by its name. A proposal has no prices."""
    flows, game = content.flows, content.result.game
    if flows is None or content.extremes is None:
        return {}
    sides = trading.sides_of(game) or ("better paid ends", "other ends")
    gains = zip(sides, trading.side_gains(flows, content.extremes), strict=True)
    return {side: in_periods(flows, each) for side, each in gains}


def in_periods(flows: Flows, of_flows: Vector) -> Vector:
    return trading.summed(flows.trade.periods, of_flows, flows.traded.terms.supply.count)


def on_prices(content: Content) -> str:
    """A caveat for a split that is not at market prices."""
    rule = getattr(content.result, "rule", "")
    other = f" The midpoint rule pays by these prices, and the {rule} rule of this report does not."
    return other * (not trading.pays_market_prices(content.result))


def _periods(content: Content, flows: Flows, rows: int) -> tuple[list[Column], str]:
    first, sides = np.arange(rows), gains_by_period(content)
    columns = [
        Column("Period", (flows.game.periods or ())[:rows]),
        quantities("Amount", in_periods(flows, flows.trade.amounts).take(first)),
        amounts("Earns", in_periods(flows, flows.traded.gains).take(first)),
        *(amounts(f"{side.capitalize()} get", gains.take(first)) for side, gains in sides.items()),
    ]
    shared = " The market prices share it as shown." * bool(sides)
    return evened(columns, content.places), f"What is traded in each period, and what that earns.{shared}"


def _flows(flows: Flows, rows: int) -> tuple[list[Column], str]:
    game, first = flows.game, np.arange(rows)
    headings = ("From", "To") if trading.sides_of(game) else ("Player", "Partner")
    columns = [
        *(named(heading, game, end[:rows]) for heading, end in zip(headings, flows.ends(), strict=True)),
        quantities("Amount", flows.trade.amounts.take(first)),
        amounts("Gain per unit", flows.traded.lanes.weights.take(first), summed=False),
        amounts("Earns", flows.traded.gains.take(first)),
    ]
    if game.periods is None:
        return columns, "Who trades how much with whom."
    periods = Column("Period", [game.periods[at] for at in flows.trade.periods[:rows].tolist()])
    return [periods, *columns], "Who trades how much with whom in each period."


def _prices(content: Content, flows: Flows, extremes: ExtremePrices, rows: int) -> tuple[list[Column], str]:
    game, first = flows.game, np.arange(rows)
    tables: dict[str, Any] = flows.period_tables(extremes, with_payoffs=trading.pays_market_prices(content.result))
    prices, headings = tables["prices"], {"price": "Price", "low": "Low", "high": "High"}
    columns = [
        Column("Player", list(map(str, prices["player"][:rows]))),
        replace(quantities("Quantity", cast(Vector, prices["quantity"]).take(first)), summed=False),
        *evened((amounts(heading, prices[key].take(first), summed=False) for key, heading in headings.items()), 0),
    ]
    about = "The price is halfway between a low and a high one. No price outside those two clears the market."
    about += " A negative quantity is a need." * trading.is_net(game)
    if flows.traded.is_full.any():
        about += " A pair at its limit also shares what it gains beyond its two prices."
    if game.periods is not None:
        columns.insert(0, Column("Period", prices["period"][:rows]))
    if "period_payoffs" in tables:
        heading = "Unrounded payoff" if getattr(content.result, "rounding", None) else "Payoff"
        columns.append(amounts(heading, tables["period_payoffs"]["payoff"].take(first)))
    return columns, f"{A_PRICE} {about}{on_prices(content)}"
