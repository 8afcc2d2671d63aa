import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from oracle import WORKED_GAMES, coalition_values, excesses, least_stable_total, small_game
from scipy.optimize import linprog

import matchcore as mc
from matchcore import work
from matchcore.core.conflict import finding as conflict
from matchcore.io.result_json import result_bytes
from matchcore.research import generate


def fractional_optimum(game):
    rows = [[player in edge[:2] for edge in game.edges] for player in game.players]
    costs = [-float(weight) for *_, weight in game.edges]
    return -linprog(costs, A_ub=rows, b_ub=list(game.capacity.values()), bounds=(0, 1)).fun if costs else 0


def geometric(players, seed, weights=range(1, 1000), capacities=2):
    """Such games often need blossoms."""
    return generate("geometric", players, degree=5, weights=weights, capacities=capacities, seed=seed)


@pytest.mark.parametrize("batch", range(4))
def test_solve_agrees_with_enumeration(batch):
    verdicts = Counter()
    for seed in range(batch, 2000, 4):
        game = geometric(8, seed, (1, 2, 3), (1, 2, 2)) if seed % 5 == 0 else small_game(seed, 7 if seed % 7 else 9)
        result, values = mc.solve(game), coalition_values(game)
        verdicts[result.verdict] += 1
        stable = result.subsidized_payoffs or result.payoffs
        assert result.value == values[-1] == sum(result.payoffs.values())
        assert max(excesses(game, stable, values)) == 0
        assert sum(stable.values()) == result.value + result.subsidy
        assert (result.verdict == "pairwise-stable") == (fractional_optimum(game) < result.value + 1e-6)
        if result.subsidy:
            assert float(result.value + result.subsidy) == pytest.approx(least_stable_total(game, values))
            assert result.conflict.groups
    assert min(verdicts[verdict] for verdict in ("pairwise-stable", "stable", "empty-core")) >= 5


@pytest.mark.parametrize("case", WORKED_GAMES, ids=lambda case: case["name"])
def test_worked_examples(case):
    result = mc.solve(mc.Game(case["edges"], case["capacity"]))
    assert result.verdict == case["verdict"]
    assert (result.value, result.subsidy) == (Fraction(case["value"]), Fraction(case["subsidy"]))
    for player, payoff in case.get("midpoint", {}).items():
        assert result.payoffs[player] == Fraction(payoff)


def test_the_order_of_rows_changes_nothing():
    for seed in range(40):
        game, rng = geometric(40, seed, (1, 2, 3)), random.Random(seed)
        rows = [(*rng.sample([u, v], 2), weight) for u, v, weight in game.edges]
        rng.shuffle(rows)
        shuffled = mc.Game(rows, capacity=2)
        assert b"".join(result_bytes(mc.solve(shuffled))) == b"".join(result_bytes(mc.solve(mc.Game(game.edges))))


def test_twins_get_equal_payoffs_also_where_blossoms_are_needed():
    with_blossoms = 0
    for seed in range(400):
        game, rng = geometric(7, seed, (1, 2, 3, 4), (1, 2, 2)), random.Random(seed)
        one = rng.choice(game.players)
        copies = [("twin", u + v - one, weight) for u, v, weight in game.edges if one in (u, v)]
        edges = [*game.edges, *copies, (one, "twin", rng.choice([0, 2, 4]))]
        result = mc.solve(mc.Game(edges, {**game.capacity, "twin": game.capacity[one]}, players=game.players))
        assert result.payoffs[one] == result.payoffs["twin"]
        with_blossoms += bool(result.certificate.stability.nests)
    assert with_blossoms >= 10


@pytest.mark.parametrize("factor", [10**17, 10**40, Fraction(1, 10**12), Fraction(10**200, 7)])
def test_scaling_the_weights_scales_the_answer(factor):
    for seed in range(8):
        game = geometric(30, seed)
        plain, scaled = mc.solve(game), mc.solve(mc.Game([(u, v, w * factor) for u, v, w in game.edges]))
        assert (scaled.verdict, scaled.value, scaled.subsidy) == (
            plain.verdict,
            plain.value * factor,
            plain.subsidy * factor,
        )


@pytest.mark.parametrize(("large", "small"), [(10**17, 1), (10**12, Fraction(1, 10**12)), (10**40, 1)])
def test_weights_far_apart_give_exact_answers(large, small):
    for seed in range(60):
        shape, rng = geometric(7, seed, (1, 2), (1, 2, 2)), random.Random(seed)
        edges = [(u, v, large * (w - seed % 2) + small * rng.randint(1, 9)) for u, v, w in shape.edges]
        game = mc.Game(edges, shape.capacity)
        result, values = mc.solve(game), coalition_values(game)
        assert result.value == values[-1]
        assert max(excesses(game, result.subsidized_payoffs or result.payoffs, values)) == 0


@pytest.mark.parametrize(
    ("family", "players", "capacity", "value", "subsidy"),
    [
        ("path", 100_000, 1, 50_000, 0),
        ("path", 100_000, 2, 99_999, 0),
        ("cycle", 100_001, 1, 50_000, Fraction(1, 2)),
        ("cycle", 100_001, 2, 100_001, 0),
    ],
)
def test_long_paths_and_odd_cycles(family, players, capacity, value, subsidy):
    result = mc.solve(generate(family, players, capacities=capacity, weights=1))
    assert (result.value, result.subsidy) == (value, subsidy)


@pytest.mark.parametrize("gives_up", [False, True])
def test_a_conflict_is_proved_also_when_the_quick_search_finds_nothing(monkeypatch, gives_up):
    monkeypatch.setattr(conflict, "decomposed", lambda *_, seed: ([], []))
    monkeypatch.setattr(conflict, "_MOST_SPLIT_EDGES", 0 if gives_up else 300)
    monkeypatch.setattr(conflict, "_ALWAYS_LISTED", 0 if gives_up else 100)
    conflicts = [found for seed in range(20) if (found := mc.solve(geometric(20, seed)).conflict)]
    assert conflicts and all(found.claimed > found.available and bool(found.groups) != gives_up for found in conflicts)


def test_a_conflict_of_thousands_of_groups_lists_only_its_players():
    conflict = mc.solve(generate("cycle", 3001, capacities=1, weights=2)).conflict
    assert (len(conflict.players), conflict.groups, conflict.claimed, conflict.available) == (3001, (), 3001, 3000)


def test_with_a_gap_the_time_limit_ends_the_search_for_a_large_conflicts_groups(monkeypatch):
    def overdue(*_):
        raise work.overdue("finding a conflict")

    monkeypatch.setattr(conflict, "_groups", overdue)
    found = mc.solve(generate("cycle", 201, capacities=1, weights=2), gap=0).conflict
    assert (found.groups, found.claimed, found.available) == ((), 201, 200)


def test_the_conflict_shown_is_the_smallest_piece():
    ring = [(i, (i + 1) % 7, 5) for i in range(7)]
    found = mc.solve(mc.Game([*ring, ("a", "b", 2), ("b", "c", 2), ("a", "c", 2)], capacity=1)).conflict
    assert (found.players, found.claimed, found.available) == (("a", "b", "c"), 3, 2)
    assert [(claim.earns, claim.share) for claim in found.groups] == [(2, Fraction(1, 2))] * 3


def test_a_game_with_no_usable_edge_pays_nothing():
    for game in (mc.Game([], players="ab"), mc.Game([("a", "b", 3)], capacity=0)):
        result = mc.solve(game)
        assert (result.verdict, result.value, dict(result.payoffs)) == ("pairwise-stable", 0, {"a": 0, "b": 0})
        assert np.size(result.matching.edges) == 0
