from fractions import Fraction

import networkx as nx
import numpy as np
import oracle
import pytest

import matchcore as mc
from matchcore.research import as_python, generate, random_games
from matchcore.research.generators import FAMILIES
from matchcore.research.neighbours import nearest_neighbours


def graph_of(game):
    graph = nx.empty_graph(game.players)
    graph.add_edges_from(edge[:2] for edge in game.edges)
    return graph


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_fixes_the_game_and_another_seed_changes_it(family):
    first, again, other = (generate(family, 30, capacities=(1, 2), seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first.players == tuple(range(30))
    assert set(first.capacity.values()) == {1, 2}
    assert first.notes == ()  # no loop or repeated pair had to be left out


def test_published_seeds_keep_their_games():
    game = generate("random", 4, degree=1.5, capacities=(1, 2), seed=1)
    assert as_python(game) == "mc.Game([(0, 3, 70), (1, 3, 50), (2, 3, 19)], capacity={0: 2, 1: 1, 2: 2, 3: 2})"


@pytest.mark.parametrize("family", ["random", "bipartite", "power-law"])
@pytest.mark.parametrize("connected", [False, True])
def test_the_average_degree_is_met_exactly(family, connected):
    assert len(generate(family, 301, degree=6, connected=connected).edges) == 903
    assert len(generate(family, 6, degree=1000, connected=connected).edges) == (9 if family == "bipartite" else 15)


@pytest.mark.parametrize("family", FAMILIES)
def test_connected_games_are_connected(family):
    degree = 1 if family in FAMILIES[:4] else None
    for players in (2, 3, 4, 7, 60):
        assert nx.is_connected(graph_of(generate(family, players, degree=degree, connected=True, seed=players)))


@pytest.mark.parametrize(
    ("family", "graph"),
    [
        ("complete", nx.complete_graph(9)),
        ("path", nx.path_graph(9)),
        ("cycle", nx.cycle_graph(9)),
        ("star", nx.star_graph(8)),
        ("wheel", nx.wheel_graph(9)),
        ("grid", nx.grid_2d_graph(3, 4)),
        ("triangles", nx.barbell_graph(3, 0)),
    ],
)
def test_named_families_are_those_of_networkx(family, graph):
    assert nx.is_isomorphic(graph_of(generate(family, len(graph))), graph)


def test_every_edge_of_a_bipartite_game_joins_its_two_sides():
    game = generate("bipartite", 41, connected=True)
    assert len(game.first_side) == 21
    assert all((one in game.first_side) != (other in game.first_side) for one, other, _ in game.edges)


def test_power_law_games_have_hubs_and_random_games_do_not():
    top = {family: max(d for _, d in graph_of(generate(family, 5000)).degree) for family in ("random", "power-law")}
    assert top["random"] < 20 < 200 < top["power-law"]


@pytest.mark.parametrize("k", [1, 6, 299])
@pytest.mark.parametrize("crowding", [1, 5])
def test_nearest_neighbours_are_those_of_all_distances(k, crowding):
    x, y = np.random.default_rng(k).random((2, 300)) ** crowding
    by_distance = np.argsort(np.hypot(x - x[:, None], y - y[:, None]))
    assert np.array_equal(np.sort(nearest_neighbours(x, y, k)), np.sort(by_distance[:, 1 : k + 1]))


def test_geometric_weights_fall_with_distance():
    top = 10**9
    game = generate("geometric", 12, degree=100, weights=range(1, top + 1))
    length = np.zeros((12, 12))
    for one, other, weight in game.edges:
        length[one, other] = length[other, one] = 1 - weight / top
    centring = np.eye(12) - 1 / 12
    assert np.linalg.matrix_rank(centring @ length**2 @ centring, tol=1e-6) == 2  # they are distances in a plane


def test_weights_come_from_the_given_choices():
    weights = {weight for *_, weight in generate("complete", 12, weights=(0.1, "1/3", 10**30)).edges}
    assert weights == {Fraction(1, 10), Fraction(1, 3), 10**30}


@pytest.mark.parametrize("verdict", ["pairwise-stable", "stable", "empty-core"])
def test_a_game_has_the_verdict_asked_for(verdict):
    for game in random_games(3, 6, weights=(1, 2), verdict=verdict):
        values = oracle.coalition_values(game)
        assert (oracle.least_stable_total(game, values) > values[-1] + 1e-6) == (verdict == "empty-core")
        assert mc.solve(game).verdict == verdict


def test_a_verdict_that_is_never_drawn_ends_in_an_error(monkeypatch):
    monkeypatch.setattr("matchcore.research.generators.MAX_DRAWS", 5)
    with pytest.raises(mc.LimitError, match="None of 5 such games"):
        generate("cycle", 4, verdict="empty-core")


def test_a_longer_random_run_begins_with_the_shorter_one():
    short = list(random_games(20, (4, 9), seed=3))
    assert short == [game for game, _ in zip(random_games(10**6, (4, 9), seed=3), short, strict=False)]
    assert len(set(short)) == 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "lattice"}, "no family"),
        ({"players": 1}, "2 or more"),
        ({"players": 2.5}, "whole number"),
        ({"players": 10**9}, "smaller"),
        ({"family": "complete", "players": 10**5}, "smaller"),
        ({"family": "cycle", "degree": 3}, "fixes its own"),
        ({"degree": float("nan")}, "above 0"),
        ({"weights": range(5)}, "weight 0"),
        ({"weights": ()}, "at least one"),
        ({"weights": range(1, 10**30)}, "narrower"),
        ({"capacities": (1, -1)}, "whole number"),
        ({"seed": -1}, "seed"),
        ({"verdict": "fine"}, "no verdict"),
        ({"verdict": "stable", "capacities": 1}, "Allow capacity 2"),
        ({"verdict": "empty-core", "family": "bipartite"}, "odd cycles"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(mc.InputError, match=message):
        generate(**{"family": "random", "players": 5, **options})
