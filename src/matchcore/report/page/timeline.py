"""Trade and price over time. The shapes are SVG that stretches to any width, and the words around them are HTML."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from matchcore.exact import Vector
from matchcore.report import trading
from matchcore.report.amounts import money, places_for, round_steps, short, with_cents
from matchcore.report.content.gathered import Content
from matchcore.report.content.trade import gains_by_period, in_periods, on_prices
from matchcore.report.text.layout import name

MOST_STEPS = 400
_MOST_LABELS = 6
_DAY = 96  # quarter hours. A step that divides a day, or is whole days, does not beat against a daily rhythm


class Series(NamedTuple):
    style: str
    meaning: str
    path: str  # x counts periods, and y runs from 0 at the top tick down to 100


class Plot(NamedTuple):
    title: str
    about: str
    series: Sequence[Series]  # from the back to the front
    ticks: Sequence[str]  # evenly spaced, from the top down


class Timeline(NamedTuple):
    plots: Sequence[Plot]
    periods: int
    labels: Sequence[tuple[int, str]]  # each with the number of periods up to the next


def timeline_of(content: Content) -> Timeline | None:
    flows, game, labels = content.flows, content.result.game, content.result.game.periods or ()
    if not flows or len(labels) < 2:
        return None
    count, step = len(labels), _step(len(labels), MOST_STEPS)
    ends, of_period = [*range(step, count, step), count], np.arange(count) // step

    def ratios(above: Vector, below: Vector) -> list[Fraction]:
        sums = (trading.summed(of_period, each, len(ends)) for each in (above, below))
        return [part / whole if whole else Fraction(0) for part, whole in zip(*sums, strict=True)]

    traded, each = in_periods(flows, flows.trade.amounts), Vector(np.ones(count, dtype=np.int64))
    volumes = [("area", "traded", ratios(traded, each))]
    if trading.is_net(game):
        given = trading.quantities_by(game, np.arange(count).repeat(game.graph.n), count)
        volumes += [(what, what, ratios(total, each)) for what, total in given.items()]
    sides = gains_by_period(content)
    gains = {f"to the {side}": paid for side, paid in sides.items()} or {"gain": in_periods(flows, flows.traded.gains)}
    stacked = zip(("area", "upper"), gains, accumulate(gains.values()), strict=False)
    shares = [(style, meaning, ratios(paid, traded)) for style, meaning, paid in stacked][::-1]
    mean = f" Each step is the mean of {step:,} periods" * (step > 1)
    price = "What a traded unit gains" + ", and how the market prices share that" * bool(sides)
    price += f".{mean and f'{mean}, weighted by their amounts.'}{on_prices(content) * bool(sides)}"
    plots = [
        _plot("Trade over time", f"The amount in each period.{mean and f'{mean}.'}", volumes, ends, is_money=False),
        _plot("Price over time" if sides else "Gain over time", price, shares, ends, is_money=True),
    ]
    apart = _step(count, _MOST_LABELS)
    marks = [*range(0, count - apart // 2, apart), count]  # the last label needs some room too
    return Timeline(plots, count, [(end - at, name(labels[at])) for at, end in pairwise(marks)])


def _step(count: int, most: int) -> int:
    """How many periods to take together, so that there are at most so many runs of them."""
    least = -(-count // most)
    return next((step for step in range(least, _DAY) if not _DAY % step), -(-least // _DAY) * _DAY)


def _plot(
    title: str, about: str, series: Sequence[tuple[str, str, list[Fraction]]], ends: Sequence[int], *, is_money: bool
) -> Plot:
    ticks = round_steps(Fraction(0), max(max(heights) for *_, heights in series), 4)
    places = with_cents(places_for(ticks))
    drawn = [
        Series(style, meaning, _path((h / ticks[-1] for h in heights), ends)) for style, meaning, heights in series
    ]
    return Plot(title, about, drawn, [money(tick, places) if is_money else short(tick) for tick in reversed(ticks)])


def _path(heights: Iterable[Fraction], ends: Sequence[int]) -> str:
    steps = (f"V{100 - 100 * float(height):.1f}H{end}" for height, end in zip(heights, ends, strict=True))
    return f"M0 100{''.join(steps)}V100"
