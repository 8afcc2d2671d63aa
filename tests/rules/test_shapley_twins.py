"""Twins are paid alike, and few classes of them are valued exactly."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations

import numpy as np
import oracle
import pytest

import matchcore as mc
from matchcore.kernel import counts
from matchcore.rules import shapley
from matchcore.rules.shapley import classes
from matchcore.rules.twins import twin_classes, twin_parties


def of_kinds(sizes, weights, capacities):
    """`weights` maps two kinds, the lower first, to the weight between their players."""
    kinds = np.random.default_rng(0).permutation(np.repeat(range(len(sizes)), sizes)).tolist()
    pairs = ((u, v, tuple(sorted((kinds[u], kinds[v])))) for u, v in combinations(range(len(kinds)), 2))
    edges = [(u, v, weights[both]) for u, v, both in pairs if weights.get(both)]
    return mc.Game(edges, {v: capacities[kind] for v, kind in enumerate(kinds)}, players=range(len(kinds))), kinds


def by_all_coalitions(game):
    values, n = oracle.coalition_values(game), len(game.players)
    return [
        sum(
            (values[mask | 1 << v] - values[mask]) / (n * math.comb(n - 1, mask.bit_count()))
            for mask in range(1 << n)
            if not mask >> v & 1
        )
        for v in range(n)
    ]


@pytest.mark.parametrize("large_class", [1, 99], ids=["by moves", "by twins"])
def test_classes_give_the_value_of_all_coalitions(monkeypatch, large_class):
    monkeypatch.setattr(counts, "_LARGE_CLASS", large_class)
    monkeypatch.setattr(shapley, "_is_quicker_by_table", lambda part: False)
    for seed in range(30):
        rng = random.Random(seed)
        monkeypatch.setattr(classes, "_SLAB", rng.choice([1, 9, 1000]))
        sizes = rng.choice([[7], [3, 4], [1, 2, 4], [2, 2, 3], [1, 1, 2, 3]])
        unit = rng.choice([1, Fraction(1, 3), 10**30])
        weights = {(i, j): rng.choice([0, 2, 3, 4]) * unit for j in range(len(sizes)) for i in range(j + 1)}
        game, _ = of_kinds(sizes, weights, [rng.choice([0, 1, 1, 1, 2, 2, 3, 5]) for _ in sizes])
        assert list(mc.solve(game, "shapley").payoffs.values()) == by_all_coalitions(game)


def test_a_market_of_100_sellers_and_101_buyers_has_the_value_of_the_glove_game():
    """Shapley and Shubik's formula for the longer side."""
    game, kinds = of_kinds([100, 101], {(0, 1): 1}, [1, 1])
    terms = (Fraction(math.comb(201, k), math.comb(201, 100)) for k in range(101))
    longer = Fraction(1, 2) - Fraction(1, 2 * 101) * sum(terms)
    result = mc.solve(game, "shapley")
    assert result.estimate is None
    assert list(result.payoffs.values()) == [longer if kind else (100 - 101 * longer) / 100 for kind in kinds]


def test_with_room_for_all_partners_each_gets_half_of_its_edges_on_any_workers(monkeypatch, tmp_path):
    monkeypatch.setattr(classes, "_SLAB", 200)
    game, _ = of_kinds([9, 10, 11], {(0, 0): 3, (0, 1): 5, (1, 2): 10**20, (2, 2): 1}, [30, 30, 10**9])
    with ThreadPoolExecutor(2) as executor:
        result = mc.solve(game, "shapley", executor=executor)
    assert dict(result.payoffs) == {v: sum(w for *ends, w in game.edges if v in ends) / 2 for v in game.players}
    mc.write(result, tmp_path / "saved.json")
    assert mc.read_result(tmp_path / "saved.json").unproved == ("rule",)


def test_1000_players_are_exact_and_one_more_is_estimated_closely():
    """The hub of a star gains unless it comes first."""
    exact, sampled = (mc.solve(mc.Game([(0, v) for v in range(1, n)], 1), "shapley", samples=50) for n in (1000, 1001))
    assert exact.estimate is None and exact.payoffs[0] == Fraction(999, 1000)
    low, high = sampled.estimate.intervals[7]
    assert low <= Fraction(1, 1000 * 1001) <= high < Fraction(1, 1000)


def test_an_estimate_pays_twins_alike_within_intervals_that_hold_their_value(monkeypatch):
    game, kinds = of_kinds([1, 4, 5, 6], {(0, 1): 9, (1, 1): 4, (1, 2): 5, (2, 3): 7, (3, 3): 2}, [3, 1, 2, 1])
    true = mc.solve(game, "shapley").payoffs
    monkeypatch.setattr(shapley._Part, "is_exact", lambda part: False)
    for seed in range(5):
        result = mc.solve(game, "shapley", samples=400, seed=seed)
        intervals = result.estimate.intervals
        assert len({(kind, result.payoffs[v], intervals[v]) for v, kind in enumerate(kinds)}) == 4
        assert all(low <= true[v] <= high < low + 3 for v, (low, high) in intervals.items())
        assert result.payoffs.vector.total() == result.value


def test_twins_are_those_whose_exchange_changes_nothing():
    for seed in range(100):
        game = oracle.small_game(seed, capacities=(1, 2))
        weights, twins = {frozenset(ends): w for *ends, w in game.edges}, twin_classes(game.graph)
        for (i, u), (j, v) in combinations(enumerate(game.players), 2):
            exchanged = {frozenset({u: v, v: u}.get(end, end) for end in ends): w for ends, w in weights.items()}
            alike = exchanged == weights and game.capacity[u] == game.capacity[v]
            assert (twins[i] == twins[j]) == (alike and any(u in ends for ends in weights))


def test_twins_with_quantities_need_the_same_quantities_limits_and_dated_terms():
    edges = [*(("s", v, 2) for v in range(15)), ("s", 15, 2, 1), ("s", 16, 2), ("s", 16, 3, 5, "1")]
    game = mc.Game(edges, quantities={v: [3, 1 + (v == 14)] for v in range(17)} | {"s": [20, 9]})
    payoffs = mc.solve(game, "shapley", samples=8).payoffs
    assert len({payoffs[v] for v in range(14)}) == 1 and len(set(twin_parties(game).tolist())) == 5


def test_owners_are_twins_if_their_only_players_are():
    game = mc.Game([("s", v, 2) for v in range(20)], 1, owners={v: min(v, 18) for v in range(20)} | {"s": "s"})
    payoffs = mc.solve(game, "shapley", samples=100).payoffs
    assert len({payoffs[v] for v in range(18)}) == 1 and len(set(twin_parties(game).tolist())) == 3
