"""Questions and rules about the stable splits of value + subsidy, against linear programs over all coalitions."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import oracle
import pytest
from core_oracle import hospitals, storable
from owners_oracle import Enumerated, least, owned_game

import matchcore as mc
from matchcore.deal.whole_subsidy import with_whole_subsidy
from matchcore.proof.claims.cuts import stable_loads
from matchcore.research import generate
from matchcore.results import RoundingCertificate

TRIANGLE = mc.Game([("a", "b", 2), ("a", "c", 2), ("b", "c", 2), ("x", "y", 4)], 1)


def cliques(seed):
    """Capacities above 2, where odd cliques often empty the core."""
    rng = random.Random(seed)
    edges = [(u, v, rng.randint(4, 5)) for u, v in itertools.combinations(range(5), 2)]
    return mc.Game([*edges, (0, 5, 1), (5, 6, 2)], {v: rng.choice([1, 3, 3]) for v in range(7)})


FAMILIES = {
    "single": (lambda seed: oracle.small_game(seed, 7, (1,)), 8),
    "mixed": (lambda seed: oracle.small_game(seed, 8, (0, 1, 2)), 12),
    "stars": (hospitals, 4),
    "wide": (cliques, 2),
    "owners": (lambda seed: owned_game(seed, 9, 6), 6),
}


class Subsidized(Enumerated):
    def __init__(self, game, subsidy):
        super().__init__(game)
        self.game, self.amount, self.total = game, subsidy, self.value + subsidy

    def rows(self, extra=()):
        return [*self.core_rows(extra)[:-1], (self.row(self.parties, extra), self.total, self.total)]

    def holds(self, payoffs):
        return sum(payoffs.values()) == self.total and self.excess(payoffs) == 0


@cache
def empty_cores(family):
    make, count = FAMILIES[family]
    games = (game for game in map(make, itertools.count()) if len(game.edges) <= 16)
    solved = ((game, mc.solve(game).subsidy) for game in games)
    return [Subsidized(*found) for found in itertools.islice((each for each in solved if each[1]), count)]


families = pytest.mark.parametrize("family", FAMILIES)


@families
def test_ranges_and_their_reasons_are_those_of_the_subsidized_splits(family):
    for known in empty_cores(family):
        assert known.amount == pytest.approx(known.subsidy())
        found = storable(mc.ranges(known.game, subsidized=True))
        assert (found.value, found.subsidy, found.proved) == (known.value, known.amount, True)
        for party, (low, high) in found.ranges.items():
            costs = np.array(known.row([party]))
            assert (low, high) == pytest.approx((least(costs, known.rows()), -least(-costs, known.rows())), abs=1e-6)
        for party in known.parties[::3]:
            told = storable(mc.explain(known.game, party, subsidized=True))
            assert told.range == (told.low.bound, told.high.bound) == found.ranges[party]
            assert told.low.bound <= told.subsidized_payoff <= told.high.bound
            assert "with the subsidy, which is stable" in told.to_text()
            assert "The least subsidy is" in told.to_text()


@families
def test_an_optimum_is_the_best_subsidized_split_and_a_vertex(family):
    for seed, known in enumerate(empty_cores(family)):
        rng, shape = random.Random(seed), storable(mc.vertices(known.game, subsidized=True))
        assert all(map(known.holds, shape.vertices))
        for _ in range(2):
            costs = {party: rng.randint(-3, 3) for party in known.parties}
            found = storable(mc.optimize(known.game, costs, subsidized=True))
            assert known.holds(found.payoffs)
            assert found.objective == pytest.approx(least(list(costs.values()), known.rows()), abs=1e-6)
            assert found.objective == min(sum(costs[v] * vertex[v] for v in costs) for vertex in shape.vertices)


@families
def test_check_accepts_just_the_subsidized_splits_and_repairs_others(family):
    for known in empty_cores(family):
        game, solution = known.game, mc.solve(known.game)
        assert storable(mc.check(game, solution.subsidized_payoffs, subsidized=True)).in_core
        assert not mc.check(game, solution.subsidized_payoffs).in_core
        generous = {party: amount + 1 for party, amount in solution.subsidized_payoffs.items()}
        assert not mc.check(game, generous, subsidized=True).in_core
        even = dict.fromkeys(known.parties, known.total / len(known.parties))
        found = storable(mc.check(game, even, subsidized=True, repair=True))
        assert (found.in_core, found.excess) == (known.holds(even), known.excess(even))
        assert found.in_core or known.holds(found.repair.payoffs)


@families
def test_rules_pick_among_the_subsidized_splits(family):
    for known in empty_cores(family):
        target, size = dict.fromkeys(known.parties, 1), len(known.parties)
        rules = {"egalitarian": {}, "equal-profit": {}, "nearest": {"target": target}}
        found = {rule: mc.solve(known.game, rule, subsidized=True, **options) for rule, options in rules.items()}
        for each in map(storable, found.values()):
            assert known.holds(each.subsidized_payoffs)
            assert each.payoffs == {v: paid * known.value / known.total for v, paid in each.subsidized_payoffs.items()}
            assert (each.subsidized, each.in_core, each.subsidy) == (True, False, known.amount)
        levels = known.lexicographic(known.rows(), [(known.row([party]), 0) for party in known.parties])
        assert [found["egalitarian"].subsidized_payoffs[v] for v in known.parties] == pytest.approx(levels, abs=1e-5)
        near = [
            (known.row([v], [sign]), *((1, np.inf) if sign > 0 else (-np.inf, 1))) for v in target for sign in (1, -1)
        ]
        assert found["nearest"].largest_change == pytest.approx(least([0] * size + [1], known.rows([0]) + near))


@families
def test_the_leximax_rule_lowers_the_greatest_subsidized_payoff_first(family):
    for known in empty_cores(family)[:3]:
        found = storable(mc.solve(known.game, "leximax", subsidized=True)).subsidized_payoffs
        levels = known.lexicographic(known.rows(), [(-np.array(known.row([party])), 0) for party in known.parties])
        assert [-found[party] for party in known.parties] == pytest.approx(levels, abs=1e-5)


@families
@pytest.mark.parametrize("unit", [1, 2, "0.3"])
def test_the_rounded_subsidized_split_is_stable_and_no_dearer_than_any_rounding(family, unit):
    step = Fraction(unit)
    for number, known in enumerate(empty_cores(family)[:6]):
        rule = "egalitarian" if number % 3 == 2 else "midpoint"
        found = storable(mc.solve(known.game, rule, unit=unit, subsidized=True))
        after, before = found.subsidized_payoffs, found.unrounded_subsidized_payoffs
        assert known.holds(before)
        assert known.excess(after) == 0
        assert all(amount % step == 0 for amount in after.values())
        ends = ({amount // step * step, -(-amount // step) * step} for amount in before.values())
        roundings = (dict(zip(before, each, strict=True)) for each in itertools.product(*ends))
        cheaper = [each for each in roundings if sum(each.values()) < sum(after.values())]
        assert all(known.excess(each) > 0 for each in cheaper)
        assert found.rounding.subsidy == sum(after.values()) - known.value
        assert ("more than the least" in found.to_text()) == (found.rounding.subsidy > known.amount)


def test_of_equally_cheap_roundings_one_that_moves_no_payoff_by_a_whole_unit_is_taken():
    game = mc.Game([("a", "b", 90), ("a", "c", 80), ("b", "c", 70), ("c", "d", 20), ("d", "e", 50)], capacity=1)
    after = mc.solve(game, unit=4).subsidized_payoffs  # from 50, 40, 30, 25 and 25. 48, 44 and 32 cost as much
    assert (after["a"], after["b"], after["c"], after["d"] + after["e"]) == (52, 40, 32, 52)


@pytest.mark.parametrize("capacity", [1, 2])
def test_rounding_a_large_subsidized_split_wastes_little(capacity):
    game = generate("geometric", 600, capacities=capacity, seed=1)
    found = mc.solve(game, unit=1)
    rounded_up = sum(-(-amount // 1) for amount in found.unrounded_subsidized_payoffs.values()) - found.value
    assert 0 <= found.rounding.subsidy - found.subsidy < (rounded_up - found.subsidy) / 3
    assert mc.check(game, found.subsidized_payoffs).excess == 0


def test_above_capacity_2_the_cuts_are_rounded_with_the_split():
    game = generate("geometric", 30, degree=7, capacities=3, seed=1)
    solution = mc.solve(game, gap=1)
    rounding = mc.Rounding(Fraction(1), 0, 0, None, 0, (), False, RoundingCertificate(None, None, None))
    found = with_whole_subsidy(replace(solution, rounding=rounding))
    after, cuts = found.subsidized_payoffs.vector, found.rounding.certificate.cuts
    assert (after - stable_loads(game.graph, cuts)).numerators.min() >= 0
    assert (
        found.rounding.subsidy < sum(-(-amount // 1) for amount in solution.subsidized_payoffs.values()) - found.value
    )


def test_long_paths_and_blossoms_keep_their_reasons_with_a_subsidy():
    game = generate("geometric", 150, capacities=2, seed=3)
    found = mc.ranges(game, game.players[:12], subsidized=True)
    assert found.subsidy == mc.solve(game).subsidy > 0
    for player in game.players[:12:3]:
        assert mc.explain(game, player, subsidized=True).range == found.ranges[player]


def test_a_range_stands_alone_where_its_groups_are_too_tangled(monkeypatch):
    monkeypatch.setattr("matchcore.core.questions.enforcement._MOST_SPLIT", 0)
    known = next(each for each in empty_cores("mixed") if each.game.graph.capacity.max() == 2)
    told = [storable(mc.explain(known.game, party, subsidized=True)) for party in known.parties]
    assert {each.player: each.range for each in told} == mc.ranges(known.game, subsidized=True).ranges
    assert {"too tangled" in each.to_text() for each in told if each.high is None} == {True}


def test_a_core_that_is_not_empty_needs_no_subsidy():
    game = oracle.FIGURE_1
    assert mc.ranges(game, subsidized=True).subsidy is None
    assert mc.ranges(game, subsidized=True).ranges == mc.ranges(game).ranges
    assert mc.check(game, mc.solve(game).payoffs, subsidized=True).in_core
    assert mc.solve(game, "egalitarian", subsidized=True) == mc.solve(game, "egalitarian")


@pytest.mark.parametrize(
    "ask",
    [
        mc.ranges,
        mc.vertices,
        lambda game: mc.optimize(game, {"a": 1}),
        lambda game: mc.solve(game, "egalitarian"),
        lambda game: mc.solve(game, "equal-profit"),
        lambda game: mc.solve(game, "nearest", target=dict.fromkeys("abcxy", 1)),
        lambda game: mc.ranges(game, owners={player: player for player in game.players}),
    ],
)
def test_each_refusal_names_the_option_and_the_remedy(ask):
    with pytest.raises(mc.EmptyCoreError, match=r"subsidized=True.*matchcore\.remedy"):
        ask(TRIANGLE)


def test_a_rule_that_needs_no_stable_split_takes_no_subsidy():
    with pytest.raises(mc.InputError, match="takes no subsidy"):
        mc.solve(TRIANGLE, "nucleolus", subsidized=True)


def test_the_first_lines_say_how_bad_it_is():
    opening = mc.solve(TRIANGLE).to_text().split("\n\n")[0]
    assert "is 1, or ≈ 16.7% of the value" in opening
    assert "touches 3 of the 5 players" in opening
