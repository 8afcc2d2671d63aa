import random
from fractions import Fraction

import numpy as np
import pytest
from core_oracle import (
    MARKET,
    Table,
    changed,
    doubled,
    halved,
    hospitals,
    reweighted,
    saved_and_read,
    shortened,
    tables_with_cores,
)
from oracle import FIGURE_1

import matchcore as mc
from matchcore.core.questions import optimize as module
from matchcore.core.questions.conditions import conditions_of
from matchcore.research import generate


def least_under(table, costs, conditions):
    rows, limits = [], []
    for condition in conditions:
        row = np.array([float(condition.coefficients.get(player, 0)) for player in table.game.players])
        for sign, bound in ((-1, condition.at_least), (1, condition.at_most)):
            if bound is not None:
                rows.append(sign * row)
                limits.append(sign * float(bound))
    return table.least(costs, rows, limits)


def test_the_optimum_is_that_of_the_lp_over_all_coalitions():
    rng = random.Random(0)
    for table in tables_with_cores(200):
        costs, sign = [rng.randint(-5, 5) for _ in range(table.n)], rng.choice([1, -1])
        result = mc.optimize(table.game, dict(zip(table.game.players, costs, strict=True)), maximize=sign < 0)
        assert float(result.objective) == pytest.approx(sign * table.least([sign * c for c in costs]), abs=1e-6)
        assert table.holds(result.payoffs)


def test_conditions_are_met_or_an_irreducible_conflict_is_named():
    rng, sizes = random.Random(1), set()
    for table in tables_with_cores(200):
        players, middle = table.game.players, mc.solve(table.game).payoffs
        conditions = []
        for _ in range(3):
            factors = {player: rng.choice([1, 1, 2, -1]) for player in rng.sample(players, rng.randint(1, 2))}
            bound = sum(factor * middle[player] for player, factor in factors.items()) + Fraction(rng.randint(-2, 1), 4)
            conditions.append(mc.Condition(factors, bound, rng.choice([None, None, bound + 1])))
        costs = [rng.randint(-5, 5) for _ in players]
        result = mc.optimize(table.game, dict(zip(players, costs, strict=True)), conditions=conditions)
        expected = least_under(table, costs, conditions)
        assert result.feasible == (expected is not None)
        sizes.add(len(result.conflict))
        if result.feasible:
            assert float(result.objective) == pytest.approx(expected, abs=1e-6)
            continue
        assert result.irreducible and least_under(table, costs, result.conflict) is None
        for dropped in result.conflict:
            assert least_under(table, costs, [each for each in result.conflict if each is not dropped]) is not None
    assert sizes >= {0, 1, 2}


def test_a_conflict_too_large_to_trim_is_not_called_irreducible(monkeypatch):
    monkeypatch.setattr(module, "MOST_TRIMMED", 1)
    result = mc.optimize(MARKET, {}, conditions=["A >= 4.5", "y >= 4"])
    assert (len(result.conflict), result.irreducible) == (2, False)


def test_a_capacity_above_2_is_exact_where_its_partners_take_one():
    rng, empty = random.Random(2), 0
    for seed in range(40):
        table = Table(hospitals(seed))
        costs = {player: rng.randint(-5, 5) for player in table.game.players}
        if (expected := table.least(list(costs.values()))) is None:
            empty += 1
            with pytest.raises(mc.EmptyCoreError):
                mc.optimize(table.game, costs)
        else:
            assert float(mc.optimize(table.game, costs).objective) == pytest.approx(expected, abs=1e-6)
    assert 0 < empty < 30


@pytest.mark.parametrize("unit", [Fraction(1, 10**12), 10**17 + 1, 10**400])
def test_the_optimum_scales_exactly_with_weights_and_coefficients(unit):
    for table in tables_with_cores(200)[:12]:
        costs = {player: (-1) ** i * (i + 1) for i, player in enumerate(table.game.players)}
        scaled = reweighted(table.game, lambda weight: weight * unit)
        found = mc.optimize(scaled, {player: cost * unit for player, cost in costs.items()})
        assert found.objective == mc.optimize(table.game, costs).objective * unit**2


def test_a_tiny_coefficient_breaks_a_tie_beside_a_huge_one():
    for tiny, expected in ((1, 11), (-1, 2)):
        costs = {"u": 10**40 + tiny, "v": 10**40, "w": 10**40}
        assert mc.optimize(FIGURE_1, costs, maximize=True, conditions="1e30*u >= 1e-30").payoffs["u"] == expected


def test_long_cycles_get_the_blossoms_that_they_need():
    game = generate("bipartite", 120, degree=5, capacities=2, weights=(1, 2, 3), seed=3)
    result = mc.optimize(game, {player: player * 7 % 11 - 5 for player in game.players})
    assert mc.check(game, result.payoffs).in_core


@pytest.mark.parametrize("ask", [lambda game: mc.optimize(game, {}), mc.ranges, mc.vertices])
def test_an_empty_core_points_to_the_least_core_and_other_large_capacities_are_refused(ask):
    triangle = [("a", "b"), ("b", "c"), ("a", "c")]
    with pytest.raises(mc.EmptyCoreError, match="least-core"):
        ask(mc.Game(triangle, 1))
    with pytest.raises(mc.LimitError, match="16 players"):
        ask(mc.Game([*triangle, ("a", "d")], 3, players=range(13)))


NAMED = mc.Game([("A", "B"), ("Le Mans", "A-B"), (7, 500), ("x>=1", "A")])


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("A>=500", ["A >= 500"]),
        ("2.5 ≤ A", ["A >= 2.5"]),
        (" -A + 1/2 * Le Mans - 3 == B", ["- A + 0.5*Le Mans - B = 3"]),
        ("A-B <= 1e-2", ["A-B <= 0.01"]),
        ("A - B <= -1", ["A - B <= -1"]),
        ("1 <= A <= 2", ["A >= 1", "A <= 2"]),
        ("7 >= 500", ["7 >= 500"]),
        ("7 >= '500'", ["7 - 500 >= 0"]),
        ('2*7 + "x>=1" = 3*500', ["2*7 + x>=1 - 3*500 = 0"]),
    ],
)
def test_a_condition_is_read_as_written(written, read):
    assert list(map(str, conditions_of(NAMED, [written]))) == read


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("A", "no >="),
        ("A > 5", "strict"),
        ("Z >= 5", "no player 'Z'"),
        ("2A >= 5", "no player '2A'"),
        ("A >=", "missing"),
        ("'A' B >= 1", "cannot be read"),
        ("A >= A", "nobody's"),
        ("A >= 1/0", "zero"),
        (5, "not a condition"),
        (mc.Condition({"A": 1}), "no bound"),
        (mc.Condition({"A": 1}, 2, 1), "above"),
        (mc.Condition({"Z": 1}, 2), "no player"),
    ],
)
def test_a_bad_condition_is_refused_with_its_reason(condition, message):
    with pytest.raises(mc.InputError, match=message):
        mc.optimize(NAMED, {}, conditions=[condition])


def met():
    return mc.optimize(MARKET, {"A": 1}, maximize=True, conditions=["B <= 5.5"])


def unmet():
    return mc.optimize(MARKET, {"A": 1}, conditions=["B >= 1", "A >= 4.5", "y >= 4"])


@pytest.mark.parametrize("make", [met, unmet])
def test_a_saved_optimum_reads_back_the_same(make):
    assert saved_and_read(make()) == make()


@pytest.mark.parametrize(
    ("make", "path", "change"),
    [
        (met, "objective", doubled),
        (met, "value", doubled),
        (met, "maximize", False),
        (met, "feasible", False),
        (met, "irreducible", True),
        (met, "payoffs", lambda _: mc.solve(MARKET).payoffs),
        (met, "conditions.0.at_most", Fraction(6)),
        (met, "conditions.0.at_most", Fraction(5)),
        (met, "conditions.0.at_most", None),
        (met, "conditions", ()),
        (met, "certificate.stability.prices", halved),
        (met, "certificate.multipliers", halved),
        (met, "certificate.floor.changes", doubled),
        (met, "certificate.floor.lift", Fraction(0)),
        (unmet, "feasible", True),
        (unmet, "conflict", shortened),
        (unmet, "objective", Fraction(1)),
        (unmet, "certificate.multipliers", lambda each: each.scaled(-1)),
        (unmet, "certificate.stability.prices", doubled),
        (unmet, "certificate.witnesses", shortened),
        (unmet, "certificate.witnesses", lambda each: each[::-1]),
    ],
)
def test_a_damaged_optimum_fails_its_proof(make, path, change):
    with pytest.raises(mc.ProofError):
        mc.verify(changed(make(), path, change))
