"""Games with quantities, against a linear program for each coalition."""

import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from owners_oracle import least
from saving import result_to_json
from trade_oracle import small_markets

import matchcore as mc
from matchcore.core.parties import model
from matchcore.io.result_json import result_from_json
from matchcore.research import as_python, coalition_table, sample_splits

SALE = mc.Game([("seller", "buyer", 1)], quantities={"seller": 10, "buyer": -4}, net=True)


def near(expected):
    return pytest.approx(expected, abs=1e-5)


def saved(result):
    """The result, once it has been worded, tabulated, written and read back."""
    again = result_from_json(result_to_json(result))
    assert again.to_text() == result.to_text()
    assert [len(table) for table in again.tables()] == [len(table) for table in result.tables()]
    assert again.unproved == result.unproved
    return result


def rows_of(result, name):
    columns = next(table for table in result.tables() if table.name == name).columns
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def homes(count, periods, seed=0, scale=1):
    rng = random.Random(seed)
    quantities = {v: [rng.randint(-9, 9) * scale for _ in range(periods)] for v in range(count)}
    return mc.Game([(u, v, 5 + (u * v) % 4) for u, v in combinations(range(count), 2)], quantities=quantities, net=True)


@pytest.fixture(params=["listed", "branching"])
def either_search(request, monkeypatch):
    if request.param == "branching":
        monkeypatch.setattr(model, "MOST_LISTED_TRADING", 1)


def test_the_longer_side_gets_nothing_at_the_market_price_and_half_by_the_nucleolus():
    result = saved(mc.solve(SALE))
    assert (result.payoffs, result.flows) == ({"seller": 0, "buyer": 4}, [mc.Flow("seller", "buyer", 4, None)])
    assert result_to_json(result)["flows"] == [{"source": "seller", "target": "buyer", "amount": "4", "period": None}]
    assert mc.solve(SALE, "nucleolus").payoffs == {"seller": 2, "buyer": 2}
    assert mc.check(SALE, {"seller": 2, "buyer": 2}).in_core


def test_the_flows_are_allowed_and_earn_the_value_which_is_split_stably():
    for game, market in small_markets(60):
        result, lanes, used, earned = saved(mc.solve(game)), market.lanes(), Counter(), 0
        for flow in result.flows:
            period = int(flow.period or 0)
            weight, limit = lanes[*sorted((flow.source, flow.target)), period]
            assert 0 < flow.amount <= (limit or math.inf)
            assert market.quantities[flow.source][period] > 0
            used.update({(flow.source, period): flow.amount, (flow.target, period): flow.amount})
            earned += weight * flow.amount
        assert all(amount <= abs(market.quantities[v][period]) for (v, period), amount in used.items())
        assert earned == result.value == market.value
        assert (result.verdict, result.proved, market.excess(result.payoffs)) == ("pairwise-stable", True, 0)
        assert list(result.flows[-1:]) == [result.flows[-1]] if result.flows else not result.matching
        if game.owners:
            assert dict(result.alone) == {owner: market.values[frozenset([owner])] for owner in market.parties}


def test_the_tables_of_periods_add_up_to_the_totals():
    for game, market in small_markets(30):
        result = mc.solve(game)
        assert sum(row["earns"] for row in rows_of(result, "matching")) == market.value
        prices = rows_of(result, "prices")
        assert all(2 * row["price"] == row["low"] + row["high"] for row in prices)
        if game.supply.limits is None and not len(game.supply.dated.slots):
            assert sum(abs(row["quantity"]) * row["price"] for row in prices) == market.value
        if market.count > 1:
            paid = Counter()
            for row in rows_of(result, "period_payoffs"):
                paid[market.owner[row["player"]]] += row["payoff"]
            assert {party: paid[party] for party in market.parties} == dict(result.payoffs)
            assert sum(row["value"] for row in rows_of(result, "periods")) == market.value


def test_quantities_and_limits_of_one_give_the_midpoint_split_of_an_assignment_game():
    for seed in range(20):
        rng = random.Random(seed)
        edges = [(u, v, rng.randint(1, 6)) for u in "abcd" for v in "wxyz" if rng.random() < 0.7]
        capacity = {v: rng.randint(1, 3) for v in "abcdwxyz"}
        divisible = mc.Game([(*edge, 1) for edge in edges], quantities=capacity, players=capacity)
        assert mc.solve(divisible).payoffs == mc.solve(mc.Game(edges, capacity, players=capacity)).payoffs


@pytest.mark.parametrize("scale", [10**9, 10**30, Fraction(1, 10**25)])
def test_payoffs_scale_with_the_quantities(scale):
    plain, scaled = homes(5, 4), homes(5, 4, scale=scale)
    for rule in ("midpoint", "nucleolus", "shapley"):
        assert saved(mc.solve(scaled, rule)).payoffs.vector == mc.solve(plain, rule).payoffs.vector.scaled(scale)


def test_workers_do_not_change_the_result():
    game = homes(4, 2100)
    with ThreadPoolExecutor(2) as workers:
        assert result_to_json(mc.solve(game, executor=workers)) == result_to_json(mc.solve(game))
        assert mc.solve(homes(10, 1), "shapley", executor=workers).payoffs == mc.solve(homes(10, 1), "shapley").payoffs


def test_check_finds_the_largest_excess(either_search):
    for seed, (game, market) in enumerate(small_markets(40)):
        rng = random.Random(seed)
        payoffs = {party: paid + Fraction(rng.randint(-3, 3), 3) for party, paid in mc.solve(game).payoffs.items()}
        finding = saved(mc.check(game, payoffs))
        assert finding.proved
        assert finding.excess == market.excess(payoffs) == market.excess(payoffs, [frozenset(finding.coalition)])
        assert saved(mc.valuation(game, finding.coalition)).value == market.values[frozenset(finding.coalition)]


def test_a_split_from_any_prices_is_proved_by_one_cover():
    """Each of 40 sellers meets a buyer of its own size, so any price clears that market. The last edge is full."""
    rng, edges = random.Random(1), [(f"s{at}", f"b{at}", 10, 2 if at == 39 else None) for at in range(40)]
    edges += [(f"s{at}", f"b{at + 1}", 7) for at in range(30)]
    quantities = {f"{side}{at}": [sign * 3, sign * at] for at in range(40) for side, sign in (("s", 1), ("b", -1))}
    game, payoffs = mc.Game(edges, quantities=quantities, net=True), {}
    for at in range(40):
        price, traded = 4 + Fraction(rng.randint(0, 9), 7), 3 + at if at < 39 else 4
        payoffs |= {f"s{at}": price * traded, f"b{at}": (10 - price) * traded}
    finding = saved(mc.check(game, payoffs))
    assert (finding.in_core, finding.proved, len(finding.certificate.excess.branches)) == (True, True, 1)
    assert payoffs != dict(mc.solve(game).payoffs)


def test_a_search_among_many_players_says_how_far_it_got():
    game = homes(40, 6)
    equal = dict.fromkeys(game.players, mc.value(game) / 40)
    finding = saved(mc.check(game, equal, time_limit=0.5))
    assert finding.in_core is False
    assert mc.value(game, finding.coalition) - len(finding.coalition) * equal[0] == finding.excess
    assert finding.search is None or finding.search.low == finding.excess < finding.search.high


def test_the_least_core_has_the_least_epsilon(either_search):
    for game, market in small_markets(14):
        result = saved(mc.solve(game, "least-core"))
        assert result.proved
        if market.proper:
            rows = [(market.row(group, [1]), market.values[group], np.inf) for group in market.proper]
            assert result.epsilon == near(least(market.row((), [1]), [*rows, market.core_rows([0])[-1]]))


def test_the_nucleolus_and_the_egalitarian_and_leximax_splits_are_lexicographically_best():
    for game, market in small_markets(12):
        result = saved(mc.solve(game, "nucleolus"))
        shares = [(market.row(group), -float(market.values[group])) for group in market.proper]
        found = [-float(market.excess(result.payoffs, [group])) for group in market.proper]
        assert result.proved
        assert found == near(market.lexicographic(market.core_rows()[-1:], shares))
        even, own = saved(mc.solve(game, "egalitarian")), [(market.row([party]), 0) for party in market.parties]
        assert [float(even.payoffs[party]) for party in market.parties] == near(
            market.lexicographic(market.core_rows(), own)
        )
        lowered, negated = saved(mc.solve(game, "leximax")), [([-each for each in row], 0) for row, _ in own]
        assert [-float(lowered.payoffs[party]) for party in market.parties] == near(
            market.lexicographic(market.core_rows(), negated)
        )


def test_the_other_rules_pick_stable_splits():
    for game, market in small_markets(12):
        target = {party: at for at, party in enumerate(market.parties)}
        for rule, options in (("equal-profit", {"gap": 0}), ("nearest", {"target": target}), ("no-transfer", {})):
            result = saved(mc.solve(game, rule, **options))
            assert (result.proved, result.in_core, market.excess(result.payoffs)) == (True, True, 0)


def test_the_shapley_value_is_the_mean_over_all_orders():
    for game, market in small_markets(15):
        expected = dict.fromkeys(market.parties, Fraction(0))
        for order in permutations(market.parties):
            for at, party in enumerate(order):
                added = market.values[frozenset(order[: at + 1])] - market.values[frozenset(order[:at])]
                expected[party] += added / math.factorial(len(order))
        result, table = saved(mc.solve(game, "shapley")), coalition_table(game, order="size")
        assert (dict(result.payoffs), result.in_core) == (expected, market.excess(expected) == 0)
        assert list(table.values) == [market.values[frozenset(group)] for group in table.coalitions()]


def test_beyond_16_parties_the_shapley_value_is_estimated_and_beyond_20_the_nucleolus_refused():
    """One seller has enough for all, so it shares each buyer's gain equally with that buyer."""
    game = mc.Game([("s", v, 2) for v in range(16)], quantities={"s": [999, 999]} | {v: [v, 1] for v in range(16)})
    result = saved(mc.solve(game, "shapley", samples=200, time_limit=1))
    assert all(low <= v + 1 <= high for v in range(16) for low, high in [result.estimate.intervals[v]])
    with pytest.raises(mc.LimitError, match="up to 20 players with quantities, and this game has 21"):
        mc.solve(homes(21, 1), "nucleolus")


def test_questions_about_the_core_agree_with_all_its_rows(either_search):
    for game, market in small_markets(12):
        rows, ranges = market.core_rows(), saved(mc.ranges(game)).ranges
        for party, ends in ranges.items():
            direction = np.array(market.row([party]))
            assert list(map(float, ends)) == near([least(direction, rows), -least(-direction, rows)])
        objective = {party: at * at - 3 for at, party in enumerate(market.parties)}
        best = saved(mc.optimize(game, objective)).objective
        assert best == near(least(list(objective.values()), rows))
        corners = saved(mc.vertices(game)).vertices
        assert best == min(sum(objective[party] * paid for party, paid in corner.items()) for corner in corners)
        repaired = saved(mc.check(game, objective, repair=True)).repair
        assert market.excess(repaired.payoffs) == 0


def test_sampled_splits_are_on_the_side_of_the_core_that_is_asked_for():
    for game, market in small_markets(7):
        (inside,), (outside,) = (sample_splits(game, where) for where in ("inside", "outside"))
        assert market.excess(inside) == 0 < market.excess(outside)


def test_payoffs_in_whole_units_have_the_excess_that_is_stated_and_contracts_that_add_up():
    for game, market in small_markets(24):
        for unit in (None, Fraction(1, 2)):
            result = saved(mc.solve(game, unit=unit, contracts=not game.owners))
            assert market.excess(result.payoffs) == (result.rounding.excess if unit else 0)
            paid = Counter(dict(result.side_payments or result.earned or {}))
            for contract in result.contracts or ():
                paid.update({contract.source: contract.source_share, contract.target: contract.target_share})
            for transfer in result.transfers or ():
                paid.update({transfer.source: -transfer.amount, transfer.target: transfer.amount})
            assert {party: paid[party] for party in market.parties} == dict(result.payoffs)
            if game.costs:
                assert sum(result.bills.values()) == sum(game.costs.values()) - market.value


@pytest.mark.parametrize("net", [False, True])
def test_a_large_market_with_whole_weights_gets_whole_prices(net):
    quantities = {
        f"{side}{at}": sign * (2 * at + 1) for at in range(40) for side, sign in (("s", 1), ("b", 1 - 2 * net))
    }
    game = mc.Game([(f"s{at}", f"b{at}", 2 * at + 1) for at in range(40)], quantities=quantities, net=net)
    result = saved(mc.solve(game, unit=1))
    assert (result.in_core, result.rounding.search) == (True, None)
    assert {paid.denominator for paid in result.payoffs.values()} == {1}


def test_explanations_and_departures_give_each_marginal_contribution():
    for game, market in small_markets(12):
        everyone, first = frozenset(market.parties), market.parties[0]
        lost = {party: market.value - market.values[everyone - {party}] for party in everyone}
        found = saved(mc.explain(game, first))
        assert (found.marginal_contribution, found.range) == (lost[first], mc.ranges(game).ranges[first])
        assert saved(mc.explain(game)).verdict == saved(mc.remedy(game)).verdict == "pairwise-stable"
        assert mc.remedy(game).mended() == game
        if len(everyone) > 1:
            assert {row.player: row.marginal_contribution for row in saved(mc.departures(game)).departures} == lost


def test_an_explanation_does_not_wait_for_a_range_that_is_out_of_reach():
    found = mc.explain(homes(17, 700), 0)
    assert (found.range, found.proved) == (None, True)
    assert "Its range in the core is left out" in found.to_text()


def test_what_if_keeps_the_quantities_and_limits_of_those_who_stay():
    quantities = {"a": [5, 5], "b": [-3, -9], "c": [-4, -4], "d": [1, 1]}
    rows = [("a", "b", 2, 2), ("a", "c", 1), ("b", "d", 9), ("a", "c", 3, None, "1")]
    game = mc.Game(rows, quantities=quantities, net=True)
    found = saved(mc.what_if(game, reweight=[("a", "b", 4)], remove=[("b", "d")], add=[("c", "d", 5)]))
    assert found.after.game == mc.Game(
        [("a", "b", 4, 2), rows[1], rows[3], ("c", "d", 5)], quantities=quantities, net=True
    )
    assert found.after.value == (8 + 3 + 5) + (8 + 9 + 5)
    assert saved(mc.what_if(game, drop=["b"])).edits == (mc.Edit("player", ("b",), 12, None),)
    for change, reason in (
        ({"reweight": [("a", "c", 2)]}, "has terms for single periods"),
        ({"add": [("a", "c", 2)]}, "has terms for single periods"),
        ({"add": [("a", "z", 2)]}, "give it quantities"),
        ({"capacity": {"a": 2}}, "quantities in place of capacities"),
    ):
        with pytest.raises(mc.InputError, match=reason):
            mc.what_if(game, **change)


def test_what_needs_whole_matchings_is_refused_with_the_reason():
    with pytest.raises(mc.InputError, match="quantities trade in any amounts"):
        mc.solve(SALE, closest=True)
    with pytest.raises(mc.InputError, match="edges that are used once"):
        mc.check(SALE, {"seller": 0, "buyer": 4}, method="paper")
    with pytest.raises(mc.InputError, match="Write it as JSON"):
        as_python(SALE)
    with pytest.raises(mc.ProofError, match="the quantities, periods or limits differ"):
        mc.verify(mc.solve(SALE), game=mc.Game(SALE.edges, quantities={"seller": 9, "buyer": -4}, net=True))
