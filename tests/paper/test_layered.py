import random
from fractions import Fraction
from itertools import permutations

import networkx as nx
import oracle
import pytest

import matchcore as mc
from matchcore import paper

FIGURE_1_SPLIT = {"s": 0, "t": 0, "u": 2, "v": 10, "w": 0}


def shortest_as_printed(game, payoffs, s, t, k):
    """G_k(s,t) with the paper's own edge weights, directed from s to t."""
    inner = [player for player in game.players if game.capacity[player] == 2]
    layers = [[s], *[inner] * (k - 1), [t]]
    layered = nx.DiGraph()
    layered.add_nodes_from([(s, 0), (t, k)])
    for one, other, weight in game.edges:
        for i, j in ((one, other), (other, one)):
            for r in range(k):
                if i in layers[r] and j in layers[r + 1]:
                    paid = Fraction(payoffs[i], 1 if r == 0 else 2) + Fraction(payoffs[j], 1 if r == k - 1 else 2)
                    layered.add_edge((i, r), (j, r + 1), weight=paid - weight)
    return nx.single_source_bellman_ford_path_length(layered, (s, 0)).get((t, k))


def test_walks_weigh_what_the_printed_layered_graphs_give():
    for seed in range(30):
        game, rng = oracle.small_game(seed, most=5, capacities=(1, 2)), random.Random(seed)
        payoffs = {player: rng.randint(0, 3) for player in game.players}
        lightest = 0
        for s, t in permutations(game.players, 2):
            for k in range(1, len(game.players)):
                walk = paper.flawed_layered_walk(game, payoffs, s, t, k)
                assert (walk and walk.weight) == shortest_as_printed(game, payoffs, s, t, k)
                lightest = min(lightest, walk.weight if walk else 0)
        found = paper.flawed_layered_separation(game, payoffs)
        assert (found.weight if found else 0) == lightest


def test_figure_1_has_a_core_point_with_a_walk_of_weight_minus_8():
    assert paper.FIGURE_1 == oracle.FIGURE_1
    assert oracle.coalition_values(paper.FIGURE_1)[-1] == sum(FIGURE_1_SPLIT.values()) == 12
    assert max(oracle.excesses(paper.FIGURE_1, FIGURE_1_SPLIT)) == 0
    assert paper.separate(paper.FIGURE_1, FIGURE_1_SPLIT) is None
    assert paper.flawed_layered_separation(paper.FIGURE_1, FIGURE_1_SPLIT) == paper.Walk(tuple("suvut"), -8)


def test_four_players_are_enough_to_show_the_flaw():
    game, payoffs = mc.Game([("a", "b"), ("b", "c")], players="abcd"), {"a": 1, "b": 0, "c": 1, "d": 0}
    assert paper.separate(game, payoffs) is None
    assert paper.flawed_layered_separation(game, payoffs).weight == -1


@pytest.mark.parametrize(("s", "t", "k"), [("s", "s", 2), ("s", "t", 0), ("s", "t", 5), ("s", "x", 2)])
def test_only_the_layered_graphs_of_the_paper_are_built(s, t, k):
    with pytest.raises(mc.InputError):
        paper.flawed_layered_walk(paper.FIGURE_1, FIGURE_1_SPLIT, s, t, k)
