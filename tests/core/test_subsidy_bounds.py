"""Local conflicts and parity cuts, against all coalitions."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, count, islice

import numpy as np
import oracle
import pytest

import matchcore as mc
from matchcore import work
from matchcore.core.searches import coalition_program
from matchcore.core.searches.bounds import SubsidyBounds
from matchcore.core.searches.joins import Joiner
from matchcore.core.subsidy.least import fractional_subsidy
from matchcore.proof.cuts import edge_counts, player_sums
from matchcore.research import generate


def not_pairwise_stable(how_many):
    def drawn(seed):
        rng = random.Random(seed)
        capacities, weights = (
            rng.choice([3, (1, 3), (2, 3), (0, 1, 2, 3, 4)]),
            rng.choice([1, (1, 2, 3), range(50, 99)]),
        )
        return generate("random", 7, degree=rng.choice([3, 4]), capacities=capacities, weights=weights, seed=seed)

    return islice((game for game in map(drawn, count()) if fractional_subsidy(game.graph).subsidy), how_many)


def closed(graph):
    relaxed = fractional_subsidy(graph)
    bounds = SubsidyBounds(graph, relaxed.best, relaxed.subsidy)
    any(bounds.low == bounds.high for _ in bounds.steps())
    return bounds


def test_the_bounds_are_true_and_mostly_meet():
    met = Counter()
    for game in not_pairwise_stable(30):
        bounds = closed(game.graph)
        least = oracle.least_stable_total(game, oracle.coalition_values(game)) - mc.value(game)
        assert bounds.low - 1e-7 <= least <= bounds.high + 1e-7
        met[bounds.low > 0] += bounds.low == bounds.high
    assert min(met[False], met[True]) >= 3 and met.total() >= 24


def test_no_matching_violates_a_cut():
    tested = 0
    for game in not_pairwise_stable(12):
        graph = game.graph
        x = np.arange(1 << graph.m)[:, None] >> np.arange(graph.m) & 1
        degrees = x @ (np.eye(graph.n)[graph.tail] + np.eye(graph.n)[graph.head])
        allowed = (degrees <= graph.capacity).all(axis=1)
        for cut in closed(graph).cuts:
            (edges, counts), (players, sums) = edge_counts(graph, cut), player_sums(graph, cut)
            assert (x[:, edges] @ counts <= (degrees[:, players] > 0) @ (sums // 2))[allowed].all()
            tested += 1
    assert tested > 3


def test_a_join_leaves_one_player_odd_and_keeps_to_its_budget():
    found = 0
    for seed in range(60):
        rng, graph = np.random.default_rng(seed), generate("random", 20, degree=3, seed=seed).graph
        x, odd, free = rng.choice([0, 0.5, 0.9, 1, 1], graph.m), np.sort(rng.permutation(20)[:5]), np.arange(2)
        if (edges := Joiner(graph, x, rng.random(graph.m)).join(odd, free, 1)) is not None:
            assert len(np.setxor1d(np.flatnonzero(graph.degrees(edges) % 2), odd)) == 1
            assert 2 * (1 - x[np.setdiff1d(edges, free)]).sum() < 1
            found += 1
    assert 10 < found < 60


@pytest.mark.parametrize("scale", [1, Fraction(1, 7), 10**400], ids=["whole", "fraction", "wide"])
def test_leaving_out_one_player_at_a_time_proves_a_core_empty_with_no_mip(monkeypatch, scale):
    monkeypatch.delattr(coalition_program, "CoalitionProgram")
    rng, told = random.Random(0), []
    edges = [(s, t, scale * rng.randint(1000, 1009)) for s, t in combinations(range(15), 2)]
    game = mc.Game(edges, 3, players=range(17))  # too many for a list of all coalitions
    with work.listening(lambda doing, done, total: told.append(doing)):
        result = mc.solve(game, gap=1)
    others = sum(mc.value(game, set(game.players) - {player}) for player in range(15))
    assert result.verdict == "empty-core" and result.search.low >= Fraction(others, 14) - result.value > 0
    assert any(doing.startswith("bounding the subsidy: 0 to ") for doing in told)


def test_conflicts_in_different_teams_add_up(monkeypatch):
    monkeypatch.delattr(coalition_program, "CoalitionProgram")
    game = mc.Game([(5 * k + s, 5 * k + t, k + 1) for k in range(6) for s, t in combinations(range(5), 2)], 3)
    result = mc.solve(game)
    assert (result.verdict, result.subsidy, result.search) == ("empty-core", Fraction(21, 2), None)


def test_a_conflict_is_found_inside_one_large_team():
    ring = [(f"r{k}", f"r{(k + 1) % 200}", 5) for k in range(200)]
    game = mc.Game([*ring, ("r0", "a", 9), *((s, t, 1) for s, t in combinations("abcdef", 2))], 3)
    result = mc.solve(game, gap=1)
    assert result.verdict == "empty-core" and len(result.conflict.players) == 206


def test_cuts_prove_a_large_core_not_empty_with_no_mip(monkeypatch):
    monkeypatch.delattr(coalition_program, "CoalitionProgram")
    results = [mc.solve(generate("random", 150, degree=7, capacities=4, seed=seed)) for seed in range(30)]
    assert any(result.verdict == "stable" for result in results) and not any(result.search for result in results)


def test_a_split_from_cuts_pays_twins_alike():
    pairs = map(tuple, ["ab", "ac", "ad", "ae", "af", "bc", "bf", "cd", "ce", "cf", "df", "ef"])
    game = mc.Game(pairs, dict(zip("abcdef", (3, 2, 3, 3, 3, 3), strict=True)))
    result = mc.solve(game)
    stable, twins = result.subsidized_payoffs or result.payoffs, result.certificate.stability_cuts.twins
    assert len(set(twins)) < 6 and stable.vector == stable.vector.take(twins)
    assert max(oracle.excesses(game, stable)) == 0


def test_a_conflict_counts_the_whole_of_a_block_that_its_best_coalitions_leave_half_unused():
    heavy = [(0, 2, 3), (0, 3, 3), (2, 3, 3), (1, 4, 2)]
    game = mc.Game(
        heavy + [(*pair, 1) for pair in ((0, 1), (0, 4), (1, 2), (1, 3), (2, 4), (3, 4))], {4: 3}, default_capacity=1
    )
    result = mc.solve(game)
    assert (result.verdict, result.subsidy) == ("empty-core", Fraction(1, 2))
