"""Other best matchings, and the closest one, against enumeration of all matchings."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import matchcore as mc
from matchcore.core.ties import other, search
from matchcore.core.ties.closest import closest_matching
from matchcore.core.ties.other import other_best
from matchcore.core.values.best import best_matching_of
from matchcore.exact import Vector
from matchcore.kernel import components
from matchcore.proof.claims.closest import require_closest
from matchcore.proof.claims.matching import matching_weight
from matchcore.proof.closeness import earned_by
from matchcore.research import generate
from matchcore.work import limited_to

CAPACITIES = [(1,), (1,), (2,), (1, 2), (1, 2, 3), (0, 1, 1, 2, 3)]
WEIGHTS = [(1,), (1, 2), (2, 3, 4), range(5, 12), (Fraction(1, 3), Fraction(2, 3), 1), (10**30, 10**30 + 1)]


def drawn(seed, capacities=CAPACITIES, weights=WEIGHTS, players=8, edges=13):
    """A game, its best matching, and a target."""
    rng = random.Random(seed)
    n, capacity, weight = rng.randint(2, players), rng.choice(capacities), rng.choice(weights)
    pairs = list(combinations(range(n), 2))
    pairs = rng.sample(pairs, min(len(pairs), rng.randint(n // 2, edges)))
    count = rng.choice([0, 2, 3, 5])
    game = mc.Game(
        [(*pair, rng.choice(weight)) for pair in pairs],
        {player: rng.choice(capacity) for player in range(n)},
        players=range(n),
        owners={player: rng.randrange(count) for player in range(n)} if count else None,
    )
    best, parties, below = best_matching_of(game.graph, extremes=True), game.parties.graph.n, rng.choice([1, 4, 97])
    shares = [Fraction(rng.randint(-below, 4 * below), 2 * below) for _ in range(parties)]
    return game, best, Vector.of(share * best.value / parties for share in shares)


def all_best(graph):
    found = [((), 0, graph.capacity.tolist())]
    for edge, (*ends, weight) in enumerate(zip(graph.tail, graph.head, graph.weights.numerators.tolist(), strict=True)):
        found += [
            ((*edges, edge), earns + weight, [left - (player in ends) for player, left in enumerate(room)])
            for edges, earns, room in found
            if room[ends[0]] and room[ends[1]]
        ]
    value = max(earns for _, earns, _ in found)
    return [np.array(edges, dtype=np.int64) for edges, earns, _ in found if earns == value]


def deviations(game, edges, target):
    return sorted(map(abs, earned_by(game, edges) - target), reverse=True)


def assert_is_change(graph, best, ended, formed):
    assert len(ended) and (np.diff(ended) > 0).all() and (np.diff(formed) > 0).all()
    assert np.isin(ended, best.edges).all() and not np.isin(formed, best.edges).any()
    change = np.append(ended, formed)
    assert matching_weight(graph, np.setxor1d(best.edges, change)) == best.value
    assert len(set(components(graph.n, graph.tail[change], graph.head[change])[graph.tail[change]])) == 1


def assert_is_closest(game, best, target):
    edges, proof, finished = closest_matching(game, best, target)
    assert finished and matching_weight(game.graph, edges) == best.value
    assert deviations(game, edges, target) == min(deviations(game, each, target) for each in all_best(game.graph))
    if proof is not None:
        require_closest(game, edges, target, proof)
    return proof


@pytest.mark.parametrize("few", [0, 200])
def test_another_best_matching_is_found_just_if_there_is_one(few, monkeypatch):
    monkeypatch.setattr(other, "_FEW_EDGES", few)
    for seed in range(300):
        game, best, _ = drawn(seed, edges=11)
        change = other_best(game.graph, best)
        assert (change is None) == (len(all_best(game.graph)) == 1)
        if change:
            assert_is_change(game.graph, best, *change)


def test_the_shortcuts_agree_with_one_perturbed_matching_on_larger_games(monkeypatch):
    answers = set()
    for seed in range(120):
        family, top = ("random", "geometric", "triangles")[seed % 3], (3, 40, 200, 2000)[seed % 4]
        capacities = ((1,), (2,), (1, 2), (1, 2, 3), (0, 1, 2))[seed % 5]
        graph = generate(family, 150, weights=range(top, 2 * top), capacities=capacities, seed=seed).graph
        best = best_matching_of(graph, extremes=True)
        monkeypatch.setattr(other, "_FEW_EDGES", graph.m)
        unique = other_best(graph, best) is None
        monkeypatch.setattr(other, "_FEW_EDGES", 0)
        change = other_best(graph, best)
        assert (change is None) == unique
        if change:
            assert_is_change(graph, best, *change)
        answers.add(unique)
    assert answers == {False, True}


@pytest.mark.parametrize("family", ["grid", "wheel", "cycle"])
def test_games_full_of_ties_need_no_second_matching(family, monkeypatch):
    monkeypatch.delattr(other, "best_matching")
    graph = generate(family, 901, weights=(1,), capacities=1).graph
    best = best_matching_of(graph)
    assert_is_change(graph, best, *other_best(graph, best))


def test_ties_that_no_walk_finds_are_found_by_a_matching(monkeypatch):
    monkeypatch.setattr(other, "change_by_walking", lambda *_: None)
    graph = generate("wheel", 4001, weights=(1,), capacities=1).graph
    best = best_matching_of(graph)
    assert_is_change(graph, best, *other_best(graph, best))


def test_equal_weights_at_capacity_1_give_the_closest_matching_with_a_proof():
    for seed in range(300):
        assert assert_is_closest(*drawn(seed, [(1,), (1,), (0, 1, 1, 1)], [(1,), ("2/3",), (10**30,)], players=12))


def test_any_game_gives_the_closest_matching_and_a_proof_if_there_is_no_tie():
    for seed in range(200):
        game, best, target = drawn(seed, edges=11)
        assert assert_is_closest(game, best, target) or len(all_best(game.graph)) > 1


def test_the_mip_gives_the_closest_matching(monkeypatch):
    monkeypatch.setattr(search, "_MOST_ENUMERATED", 0)
    for seed in range(120):
        assert_is_closest(*drawn(seed, weights=WEIGHTS[:-1]))


def test_the_mip_tells_apart_targets_that_floats_cannot(monkeypatch):
    monkeypatch.setattr(search, "_MOST_ENUMERATED", 0)
    game = mc.Game([("hub", leaf) for leaf in "abcd"], {"hub": 2}, default_capacity=1)
    for favoured in combinations(range(4), 2):
        target = Vector.of([Fraction(1, 4) + Fraction(leaf in favoured, 10**40) for leaf in range(4)] + [1])
        assert tuple(closest_matching(game, best_matching_of(game.graph), target)[0]) == favoured


@pytest.mark.parametrize("owners", [15, 0])
def test_renaming_the_players_of_a_large_pool_changes_no_deviation(owners):
    rng, results = random.Random(0), []
    pairs = {(rng.randrange(200), rng.randrange(200, 600)) for _ in range(900)}
    pairs |= {(player, player + rng.randint(1, 2)) for player in rng.choices(range(200, 598), k=150)}
    wanted = [Fraction(rng.randrange(2000), 97) for _ in range(600)]
    for _ in range(2):
        name = rng.sample(range(600), 600)
        owner = {name[player]: player % owners for player in range(600)} if owners else None
        game = mc.Game([(name[one], name[two]) for one, two in pairs], 1, players=name, owners=owner)
        target = Vector.of(wanted[:owners] if owners else [wanted[player] for player in np.argsort(name)])
        edges, proof, _ = closest_matching(game, best_matching_of(game.graph), target)
        require_closest(game, edges, target, proof)
        results.append(deviations(game, edges, target))
    assert results[0] == results[1]


def test_a_search_that_runs_out_of_time_says_so_and_is_no_worse():
    game = generate("random", 3000, weights=(1, 2), capacities=2)
    best, target = best_matching_of(game.graph), Vector.of(Fraction(player % 7, 3) for player in range(3000))
    with limited_to(0.3):
        edges, proof, finished = closest_matching(game, best, target)
    assert proof is None and not finished and matching_weight(game.graph, edges) == best.value
    assert deviations(game, edges, target) <= deviations(game, best.edges, target)
