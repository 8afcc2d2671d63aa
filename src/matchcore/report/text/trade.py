"""In words, the trade of a game with quantities, and whom its market prices leave with nothing."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from matchcore.errors import option
from matchcore.exact import Index
from matchcore.market import Game, PerPlayer, counted
from matchcore.proof.certificates import ExtremePrices
from matchcore.proof.claims.ceilings import MOST_LISTED_TRADING
from matchcore.report import trading
from matchcore.report.text.layout import CUT_ROWS, MOST_ROWS, bare, name, names, table
from matchcore.results import Flows, Solution

A_PRICE = "A price here is a player's share of the gain per unit, not a tariff."
WHY_NOTHING = "Market prices can give nothing to a side that has more than it can trade."


def best(game: Game) -> str:
    return "best matching" if game.supply is None else "best trade"


def over_periods(game: Game) -> str:
    """To follow a total."""
    return "" if game.periods is None or len(game.periods) == 1 else f" over all {len(game.periods):,} periods"


def volume(flows: Flows) -> str:
    return f"an amount of {bare(flows.trade.amounts.total())} in {counted(len(flows.traded.edges), 'pair')}"


def amount_columns(flows: Flows | None) -> dict[str, PerPlayer]:
    """For a table of the parties."""
    if flows is None:
        return {}
    return {verb: PerPlayer(flows.game.parties, amounts) for verb, amounts in trading.amounts_traded(flows).items()}


def trade_of(flows: Flows) -> Iterator[str]:
    game, players, routes = flows.game, flows.game.players, trading.routes_of(flows)
    if not (count := len(routes.edges)):
        return
    cut = count > MOST_ROWS
    yield f"The trade{over_periods(game)}{f', in the {CUT_ROWS} pairs that earn most' * cut}:"
    rows = (
        [name(players[routes.sources[at]]), name(players[routes.targets[at]]), routes.amounts[at], routes.earns[at]]
        for at in routes.earns.largest(CUT_ROWS if cut else count).tolist()
    )
    ends = ["from", "to"] if trading.sides_of(game) else ["player", "partner"]
    yield table([*ends, "amount", "earns"], rows, count, unsigned=["amount"])


def unpaid_in(solution: Solution) -> Index:
    """The parties that trade and gain nothing by it."""
    gains = solution.payoffs.vector if solution.alone is None else solution.payoffs.vector - solution.alone.vector
    return trading.unpaid_traders(solution.game, solution.matching.edges, gains)


def left_with_nothing(solution: Solution) -> str:
    """For a split at market prices, before any rounding. Empty if every side and every trader gets something."""
    if solution.flows is None or not trading.pays_market_prices(solution):
        return ""
    game, unpaid = solution.game, unpaid_in(solution)
    said = [_sides_without(solution.flows, cast(ExtremePrices, solution.certificate.midpoint))]
    if len(unpaid):
        s, at_all = "s" * (len(unpaid) == 1), " in any period" * bool(over_periods(game))
        nothing = f"get{s} nothing{at_all}" if solution.alone is None else f"gain{s} nothing by joining"
        said.append(f"{names(game.parties.labels(unpaid))} trade{s}, and {nothing}.")
    if not any(said):
        return ""
    return f"{' '.join(filter(None, (WHY_NOTHING, *said, A_PRICE)))}\n{other_rules(game)}"


def _sides_without(flows: Flows, extremes: ExtremePrices) -> str:
    """Trade inside an owner does not count, as its price moves no money."""
    game, outer = flows.game, trading.between_parties(flows.game, flows.trade.edges)
    periods = flows.trade.periods[outer]
    active = len(np.unique(periods))
    without = [
        active - len(np.unique(periods[gains.numerators[outer] > 0])) for gains in trading.side_gains(flows, extremes)
    ]
    sides = trading.sides_of(game)
    who = [f"the {side} get" for side in sides] if sides else ["", "one end of every flow gets"]
    if not any(without):
        return ""
    if not over_periods(game):
        return f"Here {who[without.index(1)]} nothing."
    counts = " and ".join(f"{each} nothing in {count:,}" for each, count in zip(who, without, strict=True) if count)
    return f"Of {counted(active, 'period')} with trade{' between owners' * (game.ownership is not None)}, {counts}."


def what_shapley_does(game: Game) -> str:
    """An owner may trade only because of a tie, where its partner's own players would do as well."""
    return f"rewards all {'who trade' if game.ownership is None else 'whom some group needs'}, but may not be stable"


def other_rules(game: Game) -> str:
    shapley = what_shapley_does(game)
    if game.parties.graph.n > MOST_LISTED_TRADING:
        return (
            f"Other rules do not split by prices: {option('rule', 'shapley')}, an estimate at this size, {shapley}. "
            "The egalitarian and least-core rules are stable and often reward them too, but their search can take long."
        )
    return (
        f"Other rules do not split by prices: {option('rule', 'nucleolus')} is stable, and rewards all whom any stable "
        f"split does. The egalitarian and least-core rules often do too. The shapley rule {shapley}."
    )


def unpaid_party(solution: Solution, party: int, *, ever_paid: bool) -> str:
    """For an explanation. `ever_paid` is false if the party is known to gain in no stable split."""
    if solution.flows is None or party not in unpaid_in(solution):
        return ""
    said = "It trades, and gains nothing by it."
    if not ever_paid:
        return f"{said} No stable split rewards it. {option('rule', 'shapley')} {what_shapley_does(solution.game)}."
    if trading.pays_market_prices(solution) and party in unpaid_in(solution.before_rounding()):
        return f"{said} {WHY_NOTHING} {A_PRICE}\n{other_rules(solution.game)}"
    return said


def party_trade(flows: Flows, party: int) -> str:
    """Empty if it trades nothing."""
    done = [
        f"{verb} {bare(amounts[party])}" for verb, amounts in trading.amounts_traded(flows).items() if amounts[party]
    ]
    subject = "It" if flows.game.ownership is None else "Through its players it"
    return f"{subject} {' and '.join(done)}{over_periods(flows.game)}." * bool(done)
