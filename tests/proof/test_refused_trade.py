"""Each claim about a game with quantities is refused where it is false, and for its own reason."""

import random
from fractions import Fraction

import numpy as np
import pytest
from proof.forging import (
    DROP,
    SHARING,
    cover,
    first_twice,
    forged,
    plus,
    refused,
    search,
    split,
    table,
    under,
    unproved,
)
from saving import result_to_json
from trade_oracle import small_markets

import matchcore as mc
from matchcore.core.flows.clearing import cover_at
from matchcore.exact import Vector
from matchcore.proof.claims import clearing
from matchcore.proof.claims.ceilings import Ceiling
from matchcore.proof.claims.comparison import layers_differ

NO_TRADE = {"periods": [], "edges": [], "amounts": []}


def flow(source, target, amount, period):
    return {"source": source, "target": target, "amount": amount, "period": period}


def without_trades(covers):
    return [each | {"trade": NO_TRADE} for each in covers]


def extremes(**changes):
    return under("certificate.midpoint", {path.replace("_", "."): new for path, new in changes.items()})


@table(
    ("trade", {"flows": DROP}, "a game with quantities, and no other, has flows"),
    ("path", {"flows": []}, "needs a game with quantities"),
    ("path", {"certificate.stability.trade": NO_TRADE}, "a game without quantities has no trade"),
    ("trade", {"flows.0": flow("a", "a", 4, "day")}, "a flow along no edge"),
    ("trade", {"flows.0": flow("b", "a", 4, "day")}, "the wrong way round"),
    ("trade-once", {"game.first_side": [1]}, "the wrong way round"),
    ("trade", {"flows": first_twice}, "a trade's flows are repeated"),
    ("trade", {"flows.1.amount": 4}, "a flow is more than its edge can carry"),
    ("trade", {"flows.1.amount": -1}, "a flow is more than its edge can carry"),
    ("trade", {"flows": plus(flow("c", "a", 1, "night"))}, "a flow is more than its edge can carry"),
    ("trade", {"flows.0.amount": 5}, "a player trades more than its quantity"),
    ("trade", {"contracts.0.source_share": 2}, "a contract's shares are not its weight"),
    ("trade", {"verdict": "stable"}, "a game with quantities is pairwise stable"),
    ("trade", {"certificate.optimality": cover(0, 0, 0)}, "has no parts of any other"),
    ("trade-owned", {"search": search(0, 1, 1)}, "a search misstates the bounds"),
    ("trade-once", {"matching": plus(["b", "c"])}, "the matching is not the pairs that trade"),
    ("trade-once", {"value": 4}, "the flows earn another value"),
    ("trade", extremes(rivals=[]), "each place needs two extreme prices"),
    ("trade", extremes(high_0=1), "not 0 for a player with some quantity left"),
    ("trade", extremes(low_3=2), "the extreme prices are out of order"),
    ("trade", extremes(low_4=0), "more trade would gain"),
    ("trade-once", {"flows": [], "matching": [], "value": 0} | extremes(high=[0] * 3, low=[0] * 3), "more trade would"),
    ("trade", extremes(high_3=2), "a flow loses"),
    ("trade", extremes(partners_3=2), "no tight path shows a period's price to be extreme"),
    ("trade", extremes(rivals_4=4), "no tight path shows a period's price to be extreme"),
    ("trade", extremes(rivals_4=1), "no tight path shows a period's price to be extreme"),
    ("trade", extremes(high_3="1/2", low_4="3/2"), "no tight path shows a period's price to be extreme"),
    ("trade", {"certificate.stability.shares.0": 2}, "the cover is not halfway"),
    ("trade-once", {"payoffs": split(1, 2, 0)}, "the payoffs are not those of the middle prices"),
    ("trade-owned", {"certificate.player_payoffs": [3, "10.5", "1.5"]}, "not those of the middle prices"),
    ("trade-owned", {"alone.X": 11}, "what an owner earns alone is not shown"),
    ("trade-owned", {"certificate.alone.cover.prices.0": 1}, "what an owner earns alone is not shown"),
    ("trade-owned", {"certificate.alone.cover.trade.edges.0": 1}, "a flow is more than its edge can carry"),
    ("trade-value", {"flows": DROP}, "a value has flows just where there are quantities"),
    ("trade-value", {"value": 13}, "the flows earn another value"),
    ("trade-value", {"coalition": ["a", "c"]}, "a flow is more than its edge can carry"),
    ("trade-value", {"certificate.prices.0": 1}, "the prices leave room for a better trade"),
    ("trade-value", {"certificate.prices": [0, 2, 0]}, "a cover needs a price for each player in each period"),
    ("trade-value", {"certificate.prices.2": -1}, "a price is negative"),
    ("trade-value", {"certificate.ends": [6], "certificate.shares": [0]}, "the edge ends that have shares are"),
    ("trade-value", {"certificate.prices.1": 1}, "the prices and shares do not pay for every trade"),
    ("trade-check", {"certificate.optimality.trade": DROP}, "the matching earns another value"),
    ("trade-check", {"certificate.optimality.trade.edges.0": 3}, "a trade has the wrong size"),
    ("trade-check", {"certificate.ceilings.1.trade": DROP}, "the coalition does not attain the excess"),
    ("trade-check", {"certificate.ceilings.1.shares.0": 2}, "the prices and shares do not pay for every trade"),
    ("trade-check", {"reason.pairs": plus(["a", "c"])}, "more partners than it may have"),
    ("trade-check", {"certificate.excess": cover(9, 9, 9)}, "or with quantities, needs cases over the parties"),
    ("trade-nucleolus", {"certificate.ceilings": without_trades}, "does not have the excess of its level"),
    ("trade-what-if", {"after.game.quantities.limits": [9]}, "another owner, cost or quantity after the change"),
)
def test_a_false_claim_about_trade_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@pytest.mark.parametrize("period", ["noon", None, ["day"]])
def test_a_flow_in_another_period_is_malformed(period):
    with refused("in periods of the game", mc.InputError):
        unproved(forged("trade", {"flows.0.period": period}))


@pytest.mark.parametrize("result", ["trade-explain", "trade-what-if", "trade-nucleolus"])
def test_questions_about_trade_are_proved_whole(result):
    assert unproved(forged(result, {})) == ()


def test_a_game_with_a_new_player_has_other_quantities():
    assert (
        layers_differ(mc.what_if(SHARING, drop=["c"]).after.game, SHARING) == "the quantities, periods or limits differ"
    )


def test_any_prices_with_their_least_shares_bound_every_coalition():
    rng = random.Random(0)
    for game, market in small_markets(24):
        prices = Vector(np.array([rng.randint(0, 5) for _ in game.supply.amounts]), 2)
        bounds = Ceiling(game, cover_at(game, prices)).table()
        for group, value in market.values.items():
            assert bounds[sum(1 << market.parties.index(party) for party in group)] >= value


def test_runs_of_periods_give_the_result_of_all_at_once(monkeypatch):
    whole = [result_to_json(mc.solve(game)) for game, _ in small_markets(24)]
    monkeypatch.setattr(clearing, "_RUN_PLACES", 0)
    assert [result_to_json(mc.solve(game)) for game, _ in small_markets(24)] == whole
    with refused("a trade's flows are repeated, out of order"):
        unproved(forged("trade", {"flows": lambda flows: flows[::-1]}))


def test_a_long_run_of_periods_is_tested_to_its_end():
    game = mc.Game([("a", "b", 2)], quantities={"a": [2] * 300, "b": [1] * 300})
    prices = mc.solve(game).certificate.stability.prices
    lowered = prices.replaced(np.array([599]), Vector.of([Fraction(3, 2)]))
    assert (cover_at(game, prices).shares.total(), cover_at(game, lowered).shares.total()) == (0, Fraction(1, 2))
