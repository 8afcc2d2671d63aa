import itertools
import json
import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import oracle
import pytest
from saving import result_to_json

import matchcore as mc
from matchcore.deal.clauses import satisfying
from matchcore.io.result_json import result_from_json
from matchcore.report.text import proved, render
from matchcore.research import generate

CENT = Fraction(1, 100)
FOUR = mc.Game(itertools.combinations("abcd", 2), capacity=1)


def in_cents(game):
    return mc.Game([(s, t, weight * CENT) for s, t, weight in game.edges], game.capacity, players=game.players)


def least_excess(game, splits):
    """The least excess of these whole splits, over all coalitions."""
    n = len(game.players)
    members = np.arange(1 << n)[:, None] >> np.arange(n) & 1
    values = oracle.coalition_values(game)
    scale = math.lcm(*(value.denominator for value in values))
    earned = np.array([int(value * scale) for value in values])
    return Fraction(int((earned - np.array(splits) @ members.T * scale).max(axis=1).min()), scale)


def roundings(payoffs):
    options = ({math.floor(amount), math.ceil(amount)} for amount in payoffs.values())
    return [split for split in itertools.product(*options) if sum(split) == sum(payoffs.values())]


def all_whole_splits(total, n):
    cuts = itertools.combinations_with_replacement(range(total + 1), n - 1)
    return [np.diff([0, *each, total]) for each in cuts]


def assert_is_a_deal(game, result, unit):
    assert sum(result.payoffs.values()) == mc.value(game)
    assert all(amount % unit == 0 for amount in result.payoffs.values())
    assert all(each.source_share % unit == each.target_share % unit == 0 for each in result.contracts)
    finding = mc.check(game, dict(result.payoffs))
    assert (result.in_core, result.rounding.excess) == (finding.in_core, finding.excess)
    assert result.side_payments is None or not result.in_core


def test_markets_in_cents_total_the_value_and_are_stable_when_so_called():
    outcomes = set()
    for seed in range(40):
        weights = range(100, 5000) if seed % 2 else range(1, 6)
        game = in_cents(generate("random", 12 + seed // 2, capacities=(1, 2), weights=weights, seed=seed))
        result = mc.solve(game, unit="0.01")
        assert_is_a_deal(game, result, CENT)
        outcomes.add(result.in_core)
    assert outcomes == {True, False}


def test_no_split_is_called_blocked_where_enumeration_finds_a_stable_one_in_whole_units():
    blocked = 0
    for seed in range(500):
        game = oracle.small_game(seed, most=6)
        if mc.value(game) > 12 or mc.solve(game).verdict == "empty-core":
            continue
        result = mc.solve(game, unit=1)
        assert result.in_core == (least_excess(game, all_whole_splits(int(result.value), len(game.players))) == 0)
        blocked += not result.in_core
    assert blocked >= 3


@pytest.mark.parametrize("rule", ["midpoint", "least-core", "nucleolus", "shapley"])
def test_no_rounding_up_or_down_has_less_excess_on_small_games(rule):
    for seed in range(150 if rule == "midpoint" else 25):
        game = oracle.small_game(seed, most=7)
        result = mc.solve(game, rule, unit=1)
        assert result.unrounded_payoffs == mc.solve(game, rule).payoffs
        assert result.rounding.excess == max(oracle.excesses(game, result.payoffs))
        assert result.rounding.excess <= least_excess(game, roundings(result.unrounded_payoffs))
        assert result.rounding.search_complete
        assert_is_a_deal(game, result, 1)


def test_a_stable_split_is_found_where_no_rounding_up_or_down_is_stable():
    pairs = ["ab", "ae", "af", "bc", "be", "bf", "cd", "ce", "de", "df"]
    game = mc.Game(map(tuple, pairs), {"a": 2, "d": 2}, default_capacity=1)
    result = mc.solve(game, unit=1)
    assert least_excess(game, roundings(result.unrounded_payoffs)) > 0
    assert result.in_core and max(oracle.excesses(game, result.payoffs)) == 0


def test_no_payoff_moves_a_whole_unit_where_rounding_up_or_down_can_be_stable():
    for seed in range(60):
        game = generate("bipartite", 10, weights=range(1, 8), seed=seed)
        result = mc.solve(game, unit=1)
        if result.rounding.largest_change >= 1:
            assert least_excess(game, roundings(result.unrounded_payoffs)) > 0
        assert result.in_core


def test_four_equal_players_have_no_stable_split_in_whole_units():
    result = mc.solve(FOUR, unit=1)
    assert (result.verdict, result.in_core, result.rounding.excess) == ("pairwise-stable", False, 1)
    assert [result.payoffs[player] for player in result.rounding.coalition] == [0, 0]
    assert "does not prove" in render(result) and "not proved" in proved(result)
    assert mc.solve(FOUR, unit="1/2").in_core


@pytest.mark.parametrize("capacities", [1, 2, (1, 2), (1, 2, 5)])
@pytest.mark.parametrize(
    "weights", [(1, 2, 3), range(1, 10**4), range(10**30, 10**30 + 50)], ids=["tied", "wide", "huge"]
)
def test_a_two_sided_market_too_large_to_search_is_rounded_stably(capacities, weights):
    game = generate("bipartite", 3200, capacities=capacities, weights=weights)
    result = mc.solve(game, unit=1)
    assert result.in_core and result.side_payments is None
    assert result.payoffs.vector.reduced().denominator == 1
    assert mc.verify(result)


def test_a_large_empty_core_loses_little_more_than_its_subsidy_to_rounding():
    game = generate("random", 1000, capacities=1, weights=range(1, 10**4), seed=1)
    result = mc.solve(game, unit=1)
    assert 0 < result.rounding.excess <= result.subsidy + 2
    assert not result.rounding.search_complete and "not proved least" in render(result)


def test_what_the_value_has_beyond_whole_units_goes_to_one_named_player():
    for seed in range(60):
        game, unit = oracle.small_game(seed, most=6), [Fraction(7), Fraction(3, 2), Fraction(10**40)][seed % 3]
        result = mc.solve(game, unit=unit)
        odd = {player: amount % unit for player, amount in result.payoffs.items() if amount % unit}
        left = result.value % unit
        assert odd == ({result.rounding.remainder_to: left} if left else {})
        assert sum(result.payoffs.values()) == result.value and min(result.payoffs.values()) >= 0
        assert result.rounding.excess == max(oracle.excesses(game, result.payoffs))
        assert ("left over" in render(result)) == bool(left)


@pytest.mark.parametrize("rule", ["shapley", "midpoint", "nucleolus", "least-core"])
@pytest.mark.parametrize(("scale", "unit"), [(1, "1e-18"), (1, "1e-99"), (10**40, "1"), (Fraction(1, 10**40), "1e-70")])
@pytest.mark.parametrize("closing", [[], [("a", "c", 4000)]], ids=["path", "triangle"])
def test_a_unit_far_finer_than_the_weights_is_rounded_to_like_any_other(rule, scale, unit, closing):
    edges = [("a", "b", 4500), ("b", "c", 3100), *closing]
    game = mc.Game([(s, t, weight * scale) for s, t, weight in edges], capacity=1)
    result, unit = mc.solve(game, rule, unit=unit), Fraction(unit)
    assert sum(result.payoffs.values()) == 4500 * scale and not any(paid % unit for paid in result.payoffs.values())
    assert result.rounding.search_complete
    assert result.rounding.excess == max(oracle.excesses(game, result.payoffs))
    counts = {player: paid / unit for player, paid in result.unrounded_payoffs.items()}
    near = ({player: count * unit for player, count in zip(counts, each, strict=True)} for each in roundings(counts))
    assert result.rounding.excess <= min(max(oracle.excesses(game, payoffs)) for payoffs in near)


def test_contracts_of_a_pairwise_stable_split_tempt_no_pair_to_swap():
    for seed in range(150):
        game = oracle.small_game(seed)
        result = mc.solve(game, contracts=True)
        if result.verdict == "pairwise-stable":
            shares = {player: [] for player in game.players}
            for each in result.contracts:
                shares[each.source].append(each.source_share)
                shares[each.target].append(each.target_share)
            for s, t, weight in game.edges:
                if (s, t) not in result.matching and game.capacity[s] and game.capacity[t]:
                    assert weight <= sum(min(shares[p]) for p in (s, t) if len(shares[p]) == game.capacity[p])


def test_clauses_are_satisfied_whenever_they_can_be():
    def met(values, clauses):
        return all(any(values[literal >> 1] == literal & 1 for literal in clause) for clause in clauses)

    for seed in range(300):
        rng = random.Random(seed)
        clauses = [(rng.randrange(12), rng.randrange(12)) for _ in range(rng.randint(0, 14))]
        possible = any(met(values, clauses) for values in itertools.product((0, 1), repeat=6))
        assert met(satisfying(6, clauses), clauses) == possible
    chain = [(2 * v + 1, 2 * v + 2) for v in range(999)]  # false spreads along it, and fails only at its end
    assert met(satisfying(1000, [*chain, (1999, 1999)]), [*chain, (1999, 1999)])


@pytest.mark.parametrize("unit", [0, -1, "cent", float("nan"), True, "1e-300"])
def test_a_unit_must_be_a_positive_number(unit):
    with pytest.raises(mc.InputError, match="unit"):
        mc.solve(FOUR, unit=unit)


def saved(result):
    return json.loads(json.dumps(result_to_json(result)))


@pytest.mark.parametrize(
    "damage",
    [
        lambda d: d.update(in_core=True),
        lambda d: d.pop("blocking"),
        lambda d: d.pop("unrounded_payoffs"),
        lambda d: d.pop("rounding"),
        lambda d: d["payoffs"].update(a="0", b="1"),
        lambda d: d["unrounded_payoffs"].update(a="0.75", b="0.25"),
        lambda d: d["rounding"].update(unit="2"),
        lambda d: d["rounding"].update(unit="0"),
        lambda d: d["rounding"].update(excess="0"),
        lambda d: d["rounding"].update(coalition=["a"]),
        lambda d: d["rounding"].update(largest_change="0"),
        lambda d: d["rounding"].update(remainder="0.5", remainder_to="a"),
        lambda d: d["rounding"]["certificate"].update(unrounded_in_core=False),
        lambda d: d["rounding"]["certificate"]["check"].update(tolerance="1", in_core=True),
        lambda d: d["rounding"]["certificate"]["check"]["certificate"]["excess"].update(prices=["0"] * 4),
        lambda d: d["contracts"].pop(),
        lambda d: d["contracts"][0].update(source_share="0", target_share="1"),
        lambda d: d["contracts"][0].update(source_share="2"),
        lambda d: d.update(side_payments={"a": "1", "b": "-1", "c": "0", "d": "0"}),
    ],
)
def test_a_deal_with_any_part_changed_fails_its_proof(damage):
    result = mc.solve(FOUR, unit=1)
    document = saved(result)
    assert result_from_json(saved(result)) == result
    damage(document)
    with pytest.raises(mc.ProofError):
        result_from_json(document)


def test_a_negative_share_fails_the_proof_even_where_the_sums_hold():
    document = saved(mc.solve(mc.Game([("a", "b", 4)]), contracts=True))
    document["contracts"][0].update(source_share="-1", target_share="5")
    document["side_payments"] = {"a": "3", "b": "-3"}
    with pytest.raises(mc.ProofError, match="negative"):
        result_from_json(document)


def test_side_payments_need_contracts():
    result = mc.solve(mc.Game(itertools.combinations("abc", 2), capacity=1), contracts=True)
    with pytest.raises(mc.ProofError, match="need contracts"):
        mc.verify(replace(result, contracts=None))


def test_capacities_above_two_are_rounded_and_checked_like_any_others():
    for seed in range(40):
        game = oracle.small_game(seed, most=6, capacities=(1, 2, 3))
        result = mc.solve(game, unit=1)
        assert sum(result.payoffs.values()) == result.value and result_from_json(saved(result)) == result
        assert result.rounding.excess == max(oracle.excesses(game, result.payoffs))
        assert result.rounding.excess <= least_excess(game, roundings(result.unrounded_payoffs))
        assert result.in_core == (result.rounding.excess == 0)


def test_a_search_that_meets_the_time_limit_keeps_what_it_has(monkeypatch):
    def time_is_up(*_):
        raise mc.LimitError("The time limit passed.")

    monkeypatch.setattr("matchcore.deal.unit_search.progress", time_is_up)
    monkeypatch.setattr("matchcore.deal.unit_search.seconds_left", lambda: 0)
    result = mc.solve(FOUR, unit=1)
    assert (result.rounding.excess, result.rounding.search_complete) == (1, False)
