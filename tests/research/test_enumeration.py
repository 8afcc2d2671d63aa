from functools import cache
from itertools import combinations, permutations

import networkx as nx
import pytest

import matchcore as mc
from matchcore.research import small_games


def cycle_count(mapping):
    return nx.number_connected_components(nx.Graph(list(mapping.items())))


@cache
def automorphism_cycles(players, connected):
    """For each graph of the atlas and each of its automorphisms: how many cycles on vertices, and on edges."""
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == players]
    return [
        [
            (cycle_count(image), cycle_count({frozenset(e): frozenset(map(image.get, e)) for e in graph.edges}))
            for image in nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter()
        ]
        for graph in graphs
        if not connected or nx.is_connected(graph)
    ]


def burnside(players, capacities, weights, connected):
    return sum(
        sum(capacities**on_vertices * weights**on_edges for on_vertices, on_edges in group) // len(group)
        for group in automorphism_cycles(players, connected)
    )


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize(
    ("most", "capacities", "weights"),
    [(6, (2,), (1,)), (5, (1, 2), (1,)), (5, (1,), (1, 2)), (4, (0, 1, 2), (1, 3)), (4, (1, 2), (1, 2, "1/2"))],
)
def test_counts_agree_with_burnside_over_the_atlas(most, capacities, weights, connected):
    for players in range(1, most + 1):
        games = small_games(players, capacities=capacities, weights=weights, connected=connected)
        assert sum(1 for _ in games) == len(games) == burnside(players, len(capacities), len(weights), connected)


def test_the_graphs_of_seven_players_are_as_many_as_in_the_atlas():
    in_atlas = sum(len(graph) == 7 and nx.is_connected(graph) for graph in nx.graph_atlas_g())
    assert sum(1 for _ in small_games(7, capacities=2)) == in_atlas


def test_there_are_417_connected_unit_games_of_two_to_five_players():
    sizes = [len(game.players) for game in small_games(range(2, 6))]
    assert len(sizes) == 417
    assert sizes == sorted(sizes)


def test_no_two_games_are_isomorphic():
    def least_form(game):
        weight = {frozenset(edge[:2]): int(edge[2]) for edge in game.edges}
        return min(
            (*map(game.capacity.get, order), *(weight.get(frozenset(pair), 0) for pair in combinations(order, 2)))
            for order in permutations(game.players)
        )

    games = small_games(4, weights=(1, 2), connected=False)
    assert len(set(map(least_form, games))) == len(games)


def test_a_huge_enumeration_is_counted_and_begun_without_being_listed():
    games = small_games(10, capacities=1)
    assert games.count == 11_716_571  # the connected graphs on 10 vertices
    assert len(next(iter(games)).players) == 10


def test_too_many_players_are_refused():
    with pytest.raises(mc.LimitError, match="up to 12"):
        small_games(13)
