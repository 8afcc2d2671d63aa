from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from multiprocessing import get_context

import oracle
import pytest
import rules_oracle

import matchcore as mc
from matchcore.core.choice import model_of
from matchcore.core.values.owner_table import all_values
from matchcore.report.text import proved, render
from matchcore.research import generate
from matchcore.rules import shapley
from matchcore.rules.inputs import RuleOptions
from matchcore.rules.shapley import orders

LARGE = generate("random", 30, capacities=(1, 2), connected=True, seed=1)


@pytest.mark.parametrize("case", oracle.WORKED_GAMES, ids=lambda case: case["name"])
def test_worked_examples_have_their_shapley_value(case):
    result = mc.solve(mc.Game(case["edges"], case["capacity"]), "shapley")
    assert dict(result.payoffs) == rules_oracle.fractions(case["shapley"])
    assert result.estimate is None


def test_it_is_the_mean_over_all_orders_and_says_who_blocks_it():
    verdicts = set()
    for seed in range(200):
        game = oracle.small_game(seed, most=5 + (seed % 8 == 0), capacities=(0, 1, 2, 3))
        values, result = oracle.coalition_values(game), mc.solve(game, "shapley")
        assert list(result.payoffs.values()) == rules_oracle.shapley(values, len(game.players))
        assert rules_oracle.says_who_blocks(result, values)
        verdicts.add(result.in_core)
    assert verdicts == {True, False}


def test_the_table_of_all_values_agrees_with_enumeration():
    for seed in range(40):
        game = oracle.small_game(seed, capacities=(0, 1, 2, 3))
        assert list(all_values(game.graph)) == oracle.coalition_values(game)


def test_it_is_exact_for_many_players_in_small_components_and_huge_weights():
    scale = {copy: 10**25 + copy for copy in range(30)}
    edges = [(f"{s}{copy}", f"{t}{copy}", w * scale[copy]) for s, t, w in oracle.FIGURE_1.edges for copy in scale]
    game = mc.Game(edges, {f"{player}{copy}": b for player, b in oracle.FIGURE_1.capacity.items() for copy in scale})
    result = mc.solve(game, "shapley")
    assert result.estimate is None
    assert all(result.payoffs[f"u{copy}"] == Fraction(23, 4) * scale[copy] for copy in scale)


def test_the_intervals_hold_the_true_value_and_narrow_with_more_samples(monkeypatch):
    game = generate("random", 10, capacities=(1, 2), connected=True, seed=2)
    true = mc.solve(game, "shapley").payoffs
    monkeypatch.setattr(shapley._Part, "is_exact", lambda part: False)
    widths = []
    for samples in (20, 200, 2000):
        result = mc.solve(game, "shapley", samples=samples)
        intervals = result.estimate.intervals
        assert all(intervals[player][0] <= true[player] <= intervals[player][1] for player in game.players)
        widths.append(sum(high - low for low, high in intervals.values()))
    assert widths[0] > 3 * widths[1] > 9 * widths[2]
    assert rules_oracle.floats(result.payoffs) == pytest.approx(rules_oracle.floats(true), abs=1.5)


def test_an_interval_allows_for_a_contribution_that_was_never_drawn():
    """The leaves' weights differ, so that they are no twins. The worst gains only if it follows the hub alone."""
    result = mc.solve(mc.Game([("hub", v, 1000 + v) for v in range(59)], 1), "shapley", samples=10)
    never = [player for player, amount in result.payoffs.items() if not amount]
    assert never and all(result.estimate.intervals[player][1] > Fraction(1059, 60 * 59) for player in never)


def test_an_estimate_depends_on_its_seed_and_not_on_its_workers(monkeypatch):
    alone = mc.solve(LARGE, "shapley", samples=40, seed=7)
    assert alone.payoffs != mc.solve(LARGE, "shapley", samples=40, seed=8).payoffs
    monkeypatch.setattr(orders, "BATCH", 100)  # many tasks, cut differently
    monkeypatch.setattr("matchcore.core.jobs._AHEAD", 4)
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert mc.solve(LARGE, "shapley", samples=40, seed=7, executor=executor) == alone


def test_an_estimate_is_marked_and_spares_the_small_components(tmp_path):
    game = mc.Game([*LARGE.edges, ("x", "y", 3)], LARGE.capacity, default_capacity=1)
    result = mc.solve(game, "shapley", samples=10)
    assert set(result.estimate.intervals) == set(LARGE.players) and result.payoffs["x"] == Fraction(3, 2)
    assert "ESTIMATE" in render(result) and "NOT proved" in proved(result)
    mc.write(result, tmp_path / "saved.json")
    assert mc.read_result(tmp_path / "saved.json").estimate.intervals["0"] == result.estimate.intervals[0]
    mc.write(result, tmp_path / "saved.csv")
    assert (tmp_path / "saved.csv").read_text("utf-8-sig").startswith("player,payoff,estimate_low,estimate_high")
    with pytest.raises(mc.ProofError, match="outside its own interval"):
        mc.verify(replace(result, estimate=replace(result.estimate, intervals={"x": (Fraction(2), Fraction(3))})))


@pytest.mark.parametrize("options", [{"samples": 1}, {"samples": 2.5}, {"samples": 10**9}, {"seed": -1}, {"seed": ""}])
def test_bad_options_are_refused(options):
    with pytest.raises(mc.InputError, match="Give a whole number"):
        mc.solve(oracle.FIGURE_1, "shapley", **options)


def test_a_game_past_the_limit_is_refused():
    with pytest.raises(mc.LimitError, match="100,000 connected players"):
        mc.solve(generate("path", 100_001), "shapley")
    with pytest.raises(mc.LimitError, match="3,000 connected players"):
        mc.solve(mc.Game([(v, v + 1) for v in range(3000)], quantities=dict.fromkeys(range(3001), 1)), "shapley")


def test_an_estimate_for_thousands_totals_the_value_and_holds_the_known_shares():
    """On a ring of equal weights all players are alike."""
    result = mc.solve(generate("cycle", 4001, capacities=1, weights=1), "shapley", samples=40)
    assert result.payoffs.vector.total() == result.value == 2000
    assert all(
        0 < high - low < 1 and low < Fraction(2000, 4001) < high for low, high in result.estimate.intervals.values()
    )


def test_the_default_samples_follow_the_cost_of_an_order_and_not_the_seed(monkeypatch):
    monkeypatch.setattr(shapley.sampling, "_USUAL_WORK", 10**6)
    cheap, tied = (generate("grid", 900, capacities=1, weights=weights) for weights in (range(1, 10**6), 1))
    drawn = [mc.solve(game, "shapley", seed=seed).estimate.samples for game, seed in ((cheap, 0), (tied, 0), (tied, 1))]
    assert drawn[0] > drawn[1] == drawn[2] >= 30


def test_many_owners_get_the_same_estimate_from_one_growing_matching_as_from_each_prefix(monkeypatch):
    game = generate("random", 90, capacities=(0, 1, 2, 3), weights=(1, 2, 5), seed=3)
    for count in (20, 90):
        owned = game.layered({player: player * 7 % count for player in game.players})
        found = []
        for few in (100, 0):
            monkeypatch.setattr(orders, "_FEW_OWNERS", few)
            found.append(shapley.shapley_value(model_of(owned), owned.parties.players, RuleOptions(samples=6)))
        assert found[0] == found[1] and found[0][1] is not None
