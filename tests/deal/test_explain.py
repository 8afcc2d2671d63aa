import json
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import oracle
import pytest
from saving import result_to_json
from scipy.optimize import linprog

import matchcore as mc
from matchcore.io.result_json import result_from_json
from matchcore.report.text import render
from matchcore.research import generate

PATH = mc.Game([("a", "b", 4), ("b", "c", 6), ("c", "d", 1)], capacity=1)


def mask_of(game, players):
    return sum(1 << game.players.index(player) for player in players)


def core_range(game, values, player):
    n = len(game.players)
    rows = [[-(mask >> i & 1) for i in range(n)] for mask in range(1, 1 << n)]
    core = {"A_ub": rows, "b_ub": [-float(each) for each in values[1:]], "A_eq": [[1] * n], "b_eq": [float(values[-1])]}
    return [sign * linprog([sign * (p == player) for p in game.players], **core).fun for sign in (1, -1)]


def assert_enforces(game, values, found):
    counted, earned = Counter(), 0
    for sign, claims in ((1, found.groups), (-1, found.teams)):
        for claim in claims:
            mask = mask_of(game, claim.players)
            assert claim.earns == values[mask]
            assert sign > 0 or values[mask] + values[-1 - mask] == values[-1]  # so it is paid exactly that
            counted.update(dict.fromkeys(claim.players, sign * claim.share))
            earned += sign * claim.share * claim.earns
    sign = 1 if found.end == "low" else -1
    assert earned == sign * found.bound
    assert all(counted[player] <= sign * (player == found.player) for player in game.players)


def test_every_number_about_a_player_agrees_with_enumeration():
    verdicts = set()
    for seed in range(90):
        game = oracle.small_game(seed, most=7)
        player, values = game.players[seed % len(game.players)], oracle.coalition_values(game)
        found, solution = mc.explain(game, player), mc.solve(game)
        verdicts.add(found.verdict)
        assert (found.value, found.payoff) == (values[-1], solution.payoffs[player])
        assert found.marginal_contribution == values[-1] - values[-1 - mask_of(game, [player])]
        assert set(found.partners) == {p for pair in solution.matching if player in pair for p in pair} - {player}
        assert (found.range is None) == (oracle.least_stable_total(game, values) > values[-1] + 1e-6)
        if found.range is not None:
            assert list(map(float, found.range)) == pytest.approx(core_range(game, values, player), abs=1e-6)
            assert found.certificate.ranges.matching == solution.matching  # so the teams are the partners shown
            assert_enforces(game, values, found.low)
            assert_enforces(game, values, found.high)
        assert f"marginal contribution is {found.marginal_contribution}:" in render(found)
    assert verdicts == {"pairwise-stable", "stable", "empty-core"}


def test_the_sums_in_the_sentences_give_the_ends_of_the_range():
    said = 0
    for seed in range(40):
        game = oracle.small_game(seed, most=6)
        found = mc.explain(game, "a")
        text = render(found)
        for need, get in re.findall(r"groups need ([\d.]+) and the teams get ([\d.]+)\.", text):
            said += 1
            assert Fraction(need) - Fraction(get) == found.range[0]
        for get, need in re.findall(r"teams below get ([\d.]+), .* must get ([\d.]+),", text):
            said += 1
            assert Fraction(get) - Fraction(need) == found.range[1]
    assert said > 10


def test_every_number_about_a_verdict_agrees_with_enumeration():
    for seed in range(200):
        game = oracle.small_game(seed, most=7)
        found, values = mc.explain(game), oracle.coalition_values(game)
        assert float(found.value + found.subsidy) == pytest.approx(oracle.least_stable_total(game, values))
        assert found.value == values[-1] and str(found.value) in render(found)
        if found.verdict == "empty-core":
            assert all(claim.earns <= values[mask_of(game, claim.players)] for claim in found.conflict.groups)
            assert found.conflict.available == values[mask_of(game, found.conflict.players)]
            continue
        shares = {player: [] for player in game.players}
        for each in found.certificate.contracts:
            shares[each.source].append(each.source_share)
            shares[each.target].append(each.target_share)
        worst = {p: min(held) if len(held) == game.capacity[p] else 0 for p, held in shares.items() if game.capacity[p]}
        unmatched = [edge for edge in game.edges if edge[:2] not in found.certificate.matching]
        gains = {(s, t): weight - worst[s] - worst[t] for s, t, weight in unmatched if s in worst and t in worst}
        listed = [call.earns - call.gives_up for call in found.close_calls]
        assert listed == [gains[call.source, call.target] for call in found.close_calls]
        assert listed == sorted(gains.values(), reverse=True)[:5]
        assert (max(listed, default=0) > 0) == (found.verdict == "stable")
        if found.verdict == "stable":
            rows = [[player in edge[:2] for edge in game.edges] for player in game.players]
            best = linprog([-float(w) for *_, w in game.edges], rows, list(game.capacity.values()), bounds=(0, 1))
            assert float(found.fractional_value) == pytest.approx(-best.fun)


def test_the_payoff_follows_the_rule_and_the_unit():
    found = mc.explain(PATH, "b", rule="least-core", unit=2)
    assert found.payoff == mc.solve(PATH, "least-core", unit=2).payoffs["b"]
    assert "least-core split, in units of 2" in render(found)


def test_capacities_that_rule_out_ranges_still_get_the_rest():
    game = mc.Game([(s, t, 1 + s * t) for s in range(4) for t in range(4, 8)], capacity=3)
    found, values = mc.explain(mc.Game(game.edges, 3, players=range(17)), 0), oracle.coalition_values(game)
    assert (found.range, found.marginal_contribution) == (None, values[-1] - values[-2])
    assert "not computed" in render(found)


def test_the_only_player_is_explained():
    assert mc.explain(mc.Game([], players=["a"]), "a").range == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [(["z"], {}, "no player 'z'"), ([], {"unit": 1}, "Name a player"), (["a"], {"rule": "nearest"}, "needs a target")],
)
def test_a_question_that_cannot_be_answered_is_refused(arguments, options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.explain(PATH, *arguments, **options)


@pytest.mark.parametrize(
    ("player", "damage"),
    [
        ("b", lambda d: d.update(player="c")),
        ("b", lambda d: d.update(payoff="1")),
        ("b", lambda d: d.update(verdict="stable")),
        ("b", lambda d: d.update(partners=["a"])),
        ("b", lambda d: d.update(marginal_contribution="1")),
        ("b", lambda d: d.update(range=["0", "5"])),
        ("b", lambda d: d.update(low=None)),
        ("b", lambda d: d.update(low=d["high"])),
        ("b", lambda d: d["contracts"][0].update(source_share="0")),
        ("b", lambda d: d["low"]["groups"][0].update(share="2")),
        ("b", lambda d: d["high"]["teams"].pop()),
        ("b", lambda d: d["certificate"]["others"].update(coalition=["c", "d"])),
        ("b", lambda d: d["certificate"]["others"]["certificate"].update(prices=["9"] * 3)),
        ("b", lambda d: d["certificate"]["ranges"].update(value="7")),
        ("b", lambda d: d["certificate"]["solution"].pop("contracts")),
        (None, lambda d: d.update(verdict="stable")),
        (None, lambda d: d.update(subsidy="1")),
        (None, lambda d: d.update(fractional_value="7")),
        (None, lambda d: d["close_calls"].pop(0)),
        (None, lambda d: d["close_calls"][0].update(gives_up="99")),
        (None, lambda d: d["certificate"]["certificate"]["stability"].update(prices=["0"] * 4)),
    ],
)
def test_an_explanation_with_any_part_changed_fails_its_proof(player, damage):
    result = mc.explain(PATH, player)
    text = json.dumps(result_to_json(result))
    assert result_from_json(json.loads(text)) == result
    damage(document := json.loads(text))
    with pytest.raises(mc.ProofError):
        result_from_json(document)


def test_a_conflict_without_listed_groups_is_told_by_its_sums():
    found = mc.explain(mc.Game([("a", "b", 4), ("b", "c", 4), ("a", "c", 4)], capacity=1))
    text = render(replace(found, conflict=replace(found.conflict, groups=())))
    assert "at least 6. The groups are too tangled" in text and "below" not in text


@pytest.mark.parametrize("player", [0, 100])
def test_few_groups_enforce_the_range_on_a_large_tied_wheel(player):
    found = mc.explain(generate("wheel", 201, capacities=2, weights=1), player)
    assert found.range == (1, 1) and len(found.low.groups) + len(found.high.groups) < 10
