"""The bound of a neighbourhood holds for any cover with free blossoms, by enumeration."""

from dataclasses import replace

import numpy as np
from oracle import coalition_values, small_game

from matchcore.core.values.best import best_matching_of
from matchcore.exact import Vector
from matchcore.proof.certificates import Cover, Nest
from matchcore.proof.claims.cover import Forest, loads_of
from matchcore.proof.neighbourhoods import Neighbourhoods


def some(count, chance, rng):
    return np.flatnonzero(rng.random(count) < chance)


def free_cover(graph, rng):
    """Random prices and free blossoms, which may hold absent players. Shares pay just what those leave."""
    top, nests = int(graph.weights.numerators.max(initial=1)) + 1, []
    prices = rng.integers(0, top, graph.n) // 3
    unpaid = graph.weights.numerators - prices[graph.tail] - prices[graph.head]
    for _ in range(8):
        members, teeth = some(graph.n, 0.7, rng), some(2 * graph.m, 0.1, rng)
        nest = Nest(np.full(2, -1), Vector(rng.integers(1, top, 2)), members, rng.integers(0, 2, len(members)), teeth)
        if len(nests) < 2 and not (forest := Forest(graph, nest, 1)).constant():
            nests.append(nest)
            unpaid = unpaid - forest.pays_for_all()
    edges = np.flatnonzero((unpaid > 0) & graph.usable)
    return Cover(Vector(prices), 2 * edges + rng.integers(0, 2, len(edges)), Vector(unpaid[edges]), tuple(nests))


def test_no_matching_earns_more_than_the_loads_outside_and_the_bound_inside():
    attained = 0
    for seed in range(200):
        game, rng = small_game(seed, 6), np.random.default_rng(seed)
        graph, values = game.graph, coalition_values(game)
        absent = some(graph.n, 0.25, rng)
        mended = replace(graph, capacity=graph.capacity * ~np.isin(np.arange(graph.n), absent))
        cover = free_cover(mended, rng)
        loads, surroundings = loads_of(mended, cover)[0], Neighbourhoods(graph, absent, cover)
        for _ in range(5):
            players = np.union1d(some(graph.n, 0.6, rng), rng.integers(graph.n, size=1))
            local, outside = surroundings.around(players), np.setdiff1d(np.flatnonzero(mended.capacity), players)
            inside = local.unpaid.weights.take(best_matching_of(local.unpaid).edges).total()
            best = values[sum(1 << player for player in np.append(players, outside).tolist())]
            bound = loads.take(outside).total() + local.loads + inside
            assert best <= bound, seed
            attained += best == bound and len(outside) > 0 and len(cover.nests) > 0
    assert attained > 20


def test_a_players_neighbours_include_the_absent_ones():
    for seed in range(20):
        graph = small_game(seed).graph
        cover = free_cover(graph, np.random.default_rng(seed))
        found = Neighbourhoods(graph, np.array([1]), cover).neighbours(np.array([0]))
        assert sorted(found) == list(graph.head[graph.tail == 0])
