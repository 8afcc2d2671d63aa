import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from matchcore.core.values.owner_table import owner_table, owner_values
from matchcore.core.values.table import values_of
from matchcore.errors import LimitError
from matchcore.exact import Vector, times
from matchcore.kernel import GroupedGraph, best_matching
from matchcore.market import Graph
from matchcore.work import limited_to, listening

CAPACITIES = [[1], [0, 1, 1, 1], [2], [1, 2], [0, 1, 2, 3, 4]]
WEIGHTS = [(7, 8), (1, 4), (900, 1000), (1, 10**6)]


def graph_of(capacity, one, other, weights, rng):
    n = len(capacity)
    keys = np.unique((np.minimum(one, other) * n + np.maximum(one, other))[one != other])
    return Graph(capacity, keys // n, keys % n, Vector(rng.integers(*weights, len(keys)), 3))


def owned(seed, n, count):
    """Short edges make blossoms nest. Owners are scattered or hold runs of players, so that only some are connected."""
    rng = np.random.default_rng(seed)
    one = rng.integers(0, n, int(n * rng.choice([1, 2, 4])))
    other = (one + rng.integers(1, rng.choice([4, 8, n]), len(one))) % n
    graph = graph_of(rng.choice(CAPACITIES[seed % 5], n), one, other, WEIGHTS[seed % 4], rng)
    owner_of = rng.integers(0, count, n)
    return graph, rng.permutation(count)[np.sort(owner_of)] if seed % 3 == 0 else owner_of


def all_sets(count):
    return (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(bool)


def cold(graph, owner_of, coalitions):
    return Vector(values_of(graph, coalitions[:, owner_of]), graph.weights.denominator)


def enumerated(graph):
    """The value of each set of players, from every set of edges."""
    values = np.zeros(1 << graph.n, dtype=np.int64)
    for edges in map(np.flatnonzero, all_sets(graph.m)):
        if (graph.degrees(edges) <= graph.capacity).all():
            inside = all_sets(graph.n)[:, graph.players_of(edges)].all(axis=1)
            values[inside] = np.maximum(values[inside], graph.weights.numerators[edges].sum())
    return Vector(values, graph.weights.denominator)


def test_the_table_is_that_of_enumeration():
    for seed in range(20):
        graph, owner_of = owned(seed, 5, 3)
        expected = enumerated(graph).take(all_sets(3)[:, owner_of] @ (1 << np.arange(5)))
        assert owner_table(graph, owner_of, 3) == expected


@pytest.mark.parametrize(("n", "count", "games"), [(4, 1, 20), (12, 6, 20), (40, 5, 20), (120, 4, 20)])
def test_the_table_is_that_of_a_matching_for_each_set(n, count, games):
    for seed in range(games):
        graph, owner_of = owned(seed, n, count)
        table = owner_table(graph, owner_of, count)
        assert table == cold(graph, owner_of, all_sets(count))
        assert table.denominator == graph.weights.denominator


def test_equal_weights_at_capacity_1_find_paths_through_nested_blossoms():
    for seed in range(0, 600, 20):
        graph, owner_of = owned(seed, 90, 4)
        assert owner_table(graph, owner_of, 4) == cold(graph, owner_of, all_sets(4))


@pytest.mark.parametrize("capacity", [1, 2, 3])
def test_regions_with_many_odd_cycles_keep_their_blossoms(capacity):
    rng, corners = np.random.default_rng(capacity), np.arange(240)
    one = np.append(corners, rng.integers(0, 240, 60))
    other = np.append(corners - corners % 3 + (corners + 1) % 3, (one[240:] + rng.integers(1, 30, 60)) % 240)
    graph = graph_of(np.where(corners % 7, 1, capacity), one, other, (20, 30), rng)
    assert owner_table(graph, corners // 48, 5) == cold(graph, corners // 48, all_sets(5))


def test_owners_of_one_player_each_have_the_table_of_the_players():
    for seed in range(4):
        graph, _ = owned(seed, 10, 1)
        assert owner_table(graph, np.arange(10), 10) == Vector(
            values_of(graph, np.arange(1024)[:, None] >> np.arange(10) & 1 > 0), graph.weights.denominator
        )


@pytest.mark.parametrize("capacity", [1, 3, 20, 40, 10**9])
def test_hubs_gain_and_lose_edges(capacity):
    rng, n = np.random.default_rng(capacity), 300
    one, other = np.arange(2).repeat(n), np.tile(np.arange(n), 2)
    graph = graph_of(np.where(np.arange(n) < 2, capacity, 1), one, other, (1, 4), rng)
    owner_of = rng.integers(0, 4, n)
    assert owner_table(graph, owner_of, 4) == cold(graph, owner_of, all_sets(4))


@pytest.mark.parametrize("bits", [30, 34, 39, 90, 400, 1400])
def test_weights_of_any_size_are_exact(bits):
    for seed in (0, 7, 19):
        graph, owner_of = owned(seed, 20, 4)
        weights = times(graph.weights.numerators, 1 << bits) + graph.weights.numerators % 5
        graph = Graph(graph.capacity, graph.tail, graph.head, Vector(weights, 7))
        expected = cold(graph, owner_of, all_sets(4))
        assert owner_table(graph, owner_of, 4) == expected == owner_values(graph, owner_of, all_sets(4))


def test_a_game_without_edges_earns_nothing():
    nowhere = np.zeros(0, dtype=np.int32)
    graph = Graph(np.ones(3, dtype=np.int32), nowhere, nowhere, Vector.zeros(0))
    assert owner_table(graph, np.array([0, 1, 1]), 2) == Vector.zeros(4)
    assert owner_values(graph, np.array([0, 1, 1]), all_sets(2)) == Vector.zeros(4)
    assert owner_values(graph, np.array([0, 1, 1]), all_sets(2)[:0]) == Vector.zeros(0)


def test_rows_may_grow_shrink_repeat_or_jump():
    for seed in range(20):
        rng, count = np.random.default_rng(seed), [5, 40][seed % 7 == 0]
        graph, owner_of = owned(seed, 60, count)
        prefixes = rng.permutation(count) < np.arange(count + 1)[:, None]
        rows = np.vstack((prefixes, ~prefixes, prefixes[::3].repeat(2, axis=0), rng.random((6, count)) < 0.7))
        assert owner_values(graph, owner_of, rows) == cold(graph, owner_of, rows)


def test_the_kernel_takes_loops_parallel_edges_and_weights_below_zero():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        capacity, group_of = rng.choice(CAPACITIES[seed % 5], 8), rng.integers(0, 3, 8)
        (tail, head), weight = rng.integers(0, 8, (2, 24)), rng.integers(-1, 2 + seed % 3, 24)
        values = GroupedGraph(capacity, tail, head, weight, group_of, 3).listed_unions(all_sets(3), lambda done: None)
        for row, value in zip(all_sets(3), values, strict=True):
            assert value == weight[best_matching(capacity * row[group_of], tail, head, weight).edges].sum()


def test_a_vertex_outside_the_groups_is_refused():
    graph, owner_of = owned(0, 12, 3)
    with pytest.raises(ValueError, match="groups do not fit"):
        owner_values(graph, owner_of + 1, all_sets(3))


class Pickling(ThreadPoolExecutor):
    def submit(self, job):
        return super().submit(pickle.loads(pickle.dumps(job)))


@pytest.mark.parametrize(("seed", "n", "count"), [(1, 30, 1), (2, 30, 7), (3, 20, 16)])
def test_the_table_is_the_same_on_any_number_of_cores_and_on_an_executor(seed, n, count, monkeypatch):
    graph, owner_of = owned(seed, n, count)
    reports = []
    with Pickling(2) as executor, listening(lambda *report: reports.append(report)):
        table = owner_table(graph, owner_of, count, executor)
    assert reports
    for cores in (1, 3):
        monkeypatch.setattr("matchcore.kernel.unions.cores", lambda cores=cores: cores)
        assert owner_table(graph, owner_of, count) == table


def long_work(seed):
    rng = np.random.default_rng(seed)
    graph = graph_of(np.ones(2000, dtype=int), *rng.integers(0, 2000, (2, 6000)), WEIGHTS[seed], rng)
    return graph, np.arange(2000) % 20


@pytest.mark.parametrize("seed", [0, 3])
def test_the_table_stops_at_the_time_limit(seed):
    start = time.monotonic()
    with pytest.raises(LimitError, match="valuing coalitions"), limited_to(0.1):
        owner_table(*long_work(seed), 20)
    assert time.monotonic() - start < 10


def test_the_table_stops_at_ctrl_c():
    graph, owner_of = long_work(3)
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        owner_table(graph, owner_of, 20)
