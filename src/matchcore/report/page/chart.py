"""Payoffs against their ranges, as bars on one scale. They are laid out in HTML, so that they fit any width."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from matchcore.report.amounts import money, places_for, round_steps, short, with_cents
from matchcore.report.content.gathered import Content
from matchcore.report.plain import harmless

ALL_BARS = 60  # more are cut to
CUT_BARS = 30


@dataclass(frozen=True)
class RangeBar:
    """Places are percentages of the scale."""

    name: str
    start: float
    end: float
    point: float | None
    span: str
    payoff: str
    outside: str  # "below" or "above" its range, or ""


@dataclass(frozen=True)
class Chart:
    bars: Sequence[RangeBar]
    ticks: Sequence[tuple[float, str]]
    left_out: int  # ranges that are only in the table


def chart_of(content: Content) -> Chart | None:
    if content.ranges is None:
        return None
    game, payoffs = content.scene.game, content.scene.payoffs
    ends = dict(zip(game.locate(content.ranges.ranges).tolist(), content.ranges.ranges.values(), strict=True))
    players = [player for player in content.order.tolist() if player in ends]
    players = players if len(players) <= ALL_BARS else players[:CUT_BARS]
    paid = {} if payoffs is None else {player: payoffs[player] for player in players}
    players.sort(key=lambda player: -paid.get(player, sum(ends[player])))
    amounts = [*paid.values(), *(end for player in players for end in ends[player])]
    ticks = round_steps(min(Fraction(0), *amounts), max(amounts))
    places = with_cents(max(content.places, places_for(amounts)))

    def place(amount: Fraction) -> float:
        return round(float((amount - ticks[0]) / (ticks[-1] - ticks[0])) * 100, 2)

    def bar(player: int) -> RangeBar:
        (low, high), payoff = ends[player], paid.get(player)
        span = money(low, places) + f" to {money(high, places)}" * (low < high)
        name = harmless(game.names[player])
        if payoff is None:
            return RangeBar(name, place(low), place(high), None, span, "", "")
        outside = "below" if payoff < low else "above" if payoff > high else ""
        return RangeBar(name, place(low), place(high), place(payoff), span, money(payoff, places), outside)

    return Chart(list(map(bar, players)), [(place(tick), short(tick)) for tick in ticks], len(ends) - len(players))
