import random
from collections import Counter
from fractions import Fraction

import numpy as np
import oracle
import pytest
from scipy.optimize import linprog

import matchcore as mc
from matchcore import paper
from matchcore.paper import ellipsoids

TRIANGLE = [("a", "b"), ("b", "c"), ("a", "c")]
# Few small games with a capacity of 2 have an empty core. These seeds do, at up to 5 players.
RARELY_EMPTY = [156, 251, 257, 297, 349, 422, 496, 533, 565, 693]


def over_all_coalitions(game, objective, maximize):
    """The optimum by SciPy, or None if the core is empty."""
    values, n, sign = oracle.coalition_values(game), len(game.players), -1 if maximize else 1
    rows = [[-(mask >> i & 1) for i in range(n)] for mask in range(1 << n)]
    costs = [sign * objective[player] for player in game.players]
    best = linprog(costs, rows, [-float(v) for v in values], [[1] * n], [float(values[-1])], bounds=(None, None))
    return None if best.status == 2 else sign * best.fun


def problems(count, most, capacities=(0, 1, 2)):
    for seed in [*range(count), *RARELY_EMPTY]:
        game, rng = oracle.small_game(seed, most, capacities), random.Random(seed)
        objective, maximize = {player: rng.randint(-5, 5) for player in game.players}, rng.random() < 0.5
        yield game, objective, maximize, over_all_coalitions(game, objective, maximize)


def by_form(form):
    return lambda game, objective, maximize: paper.formulate(game, form, objective=objective, maximize=maximize).solve()


@pytest.mark.parametrize(
    ("method", "count", "most", "capacities"),
    [
        (by_form("paper"), 90, 5, (0, 1, 2)),
        (by_form("apex"), 90, 6, (0, 1, 2)),
        (by_form("edges"), 60, 7, (0, 1)),
        (paper.cutting_planes, 90, 7, (0, 1, 2)),
    ],
    ids=["paper", "apex", "edges", "cutting planes"],
)
def test_exact_methods_reach_the_optimum_over_all_coalitions(method, count, most, capacities):
    seen = Counter()
    for game, objective, maximize, expected in problems(count, most, capacities):
        best = method(game, objective, maximize=maximize)
        assert best.empty == (expected is None)
        if not best.empty:
            assert best.objective == sum(objective[player] * best.payoffs[player] for player in game.players)
            assert float(best.objective) == pytest.approx(expected, abs=1e-7)
            excesses = oracle.excesses(game, best.payoffs)
            assert max(excesses) == excesses[-1] == best.error == 0
        seen[best.empty] += 1
    assert min(seen[True], seen[False]) >= 3


def test_the_ellipsoid_method_comes_within_its_tolerance():
    seen = Counter()
    for game, objective, maximize, expected in problems(70, 5):
        best = paper.ellipsoid(game, objective, maximize=maximize, tolerance="1e-3")
        assert best.empty == (expected is None)
        if not best.empty:
            assert abs(best.objective - Fraction(expected)) <= best.error == Fraction(1, 1000)
            excesses = oracle.excesses(game, best.payoffs)
            assert excesses[-1] == 0
            assert max(excesses) <= best.error
        seen[best.empty] += 1
    assert min(seen[True], seen[False]) >= 3


@pytest.mark.parametrize("method", [by_form("paper"), by_form("apex"), paper.cutting_planes, paper.ellipsoid])
def test_a_core_of_one_point_is_told_from_one_that_is_empty_by_a_hair(method):
    def triangle(third):
        return mc.Game([("a", "b", 1), ("b", "c", 1), ("a", "c", third)], 1)

    assert method(triangle(2 - Fraction(1, 10**20)), None, maximize=False).empty
    best = method(triangle(2), {"a": 1}, maximize=True)
    assert abs(best.objective - 1) <= best.error


@pytest.mark.parametrize("method", [by_form("paper"), by_form("apex"), paper.cutting_planes, paper.ellipsoid])
@pytest.mark.parametrize("players", ["a", "ab"])
def test_players_without_edges_get_nothing(method, players):
    best = method(mc.Game([], players=players), {"a": 1}, maximize=True)
    assert all(abs(amount) <= best.error for amount in best.payoffs.values())


def test_an_ellipsoid_that_stops_early_fails_its_proof(monkeypatch):
    monkeypatch.setattr(ellipsoids._Ellipsoid, "cut", lambda *_: False)
    with pytest.raises(mc.ProofError, match="empty"):
        paper.ellipsoid(paper.FIGURE_1)
    with pytest.raises(mc.ProofError, match="better point"):
        paper.ellipsoid(mc.Game([("a", "b")]), {"a": 1}, maximize=True)


def test_the_ellipsoid_method_states_its_limits():
    with pytest.raises(mc.InputError, match="tolerance is 0"):
        paper.ellipsoid(paper.FIGURE_1, tolerance=0)
    with pytest.raises(mc.LimitError, match="up to 20 players"):
        paper.ellipsoid(mc.Game([], players=range(21)))


@pytest.mark.parametrize(("form", "least"), [("paper", 12), ("as-printed", 20)])
def test_the_misprint_raises_the_least_total_of_figure_1_from_12_to_20(form, least):
    formulation = paper.formulate(paper.FIGURE_1, form, objective=dict.fromkeys("stuvw", 1))
    assert formulation.solve().empty == (least > 12)
    formulation._model.set_row_bounds(np.array([0]), 0, None)  # row 0 is the total
    assert formulation.solve().objective == least


def test_the_counted_size_is_the_built_size():
    for seed in range(80):
        game = oracle.small_game(seed)
        for form in ("paper", "apex", None):
            assert paper.formulation_size(game, form) == paper.formulate(game, form).size


def test_a_model_too_large_is_refused_with_its_size_and_the_smaller_form():
    game = mc.Game([(i, (i + step) % 40) for i in range(40) for step in (1, 2, 20)])
    with pytest.raises(mc.LimitError, match=r"18,887,040 variables.*form='apex', which has 44,700 variables"):
        paper.formulate(game, "paper")
    with pytest.raises(mc.LimitError, match=r"Even the smallest form, apex,.*matchcore\.optimize"):
        paper.formulate(mc.Game([(i, i + 1) for i in range(5000)]), "paper")


@pytest.mark.parametrize(
    ("capacity", "form", "message"),
    [(2, "edges", "form='apex'"), (3, "edges", "up to 2"), (2, "cube", "no form 'cube'")],
)
def test_a_form_that_does_not_hold_is_refused(capacity, form, message):
    with pytest.raises(mc.InputError, match=message):
        paper.formulate(mc.Game(TRIANGLE, capacity), form)
