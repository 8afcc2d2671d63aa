"""Matchings that grow by single vertices: along an order, and through the counts of classes of twins."""

import numpy as np
import pytest

from matchcore.errors import LimitError
from matchcore.exact import total
from matchcore.kernel import best_matching, counts
from matchcore.kernel.arrivals import ArrivingGraph
from matchcore.kernel.counts import ClassGraph
from matchcore.research import generate

CAPACITIES = [1, 2, (1, 2), (0, 1, 3, 5), (1, 1, 1, 30)]
WEIGHTS = [1, (1, 2), (2, 4, 6), range(1, 1000)]


def value(capacity, tail, head, weight):
    return total(weight[best_matching(capacity, tail, head, weight).edges])


def quiet():
    pass


@pytest.mark.parametrize("seed", range(40))
def test_the_gains_along_an_order_add_up_to_the_value_of_each_prefix(seed):
    """The larger graphs with ties have roots that wait, and that meet far from both."""
    rng, family = np.random.default_rng(seed), ("random", "geometric", "bipartite")[seed % 3]
    options = {"capacities": CAPACITIES[seed % 5], "weights": WEIGHTS[seed % 4], "seed": seed}
    graph = generate(family, 20 if seed < 20 else 400, degree=6, **options).graph
    weight = graph.weights.numerators
    if seed % 7 == 0:
        weight = weight.astype(object) * 10 ** (20, 100, 400)[seed % 3] + rng.integers(0, 2, graph.m).astype(object)
    orders = np.array([rng.permutation(graph.n) for _ in range(2)])
    added = ArrivingGraph(graph.capacity, graph.tail, graph.head, weight).gains(orders, 2, quiet).added
    for order, gains in zip(orders, added.reshape(orders.shape), strict=True):
        rank = order.argsort()
        for size in range(graph.n, 0, -1 if seed < 20 else -37):
            inside = np.maximum(rank[graph.tail], rank[graph.head]) < size
            expected = value(graph.capacity, graph.tail[inside], graph.head[inside], weight[inside])
            assert total(gains[order[:size]]) == expected


def test_long_orders_stop_when_the_listener_raises():
    def stop():
        raise LimitError("Stop.")

    graph = generate("grid", 40_000, capacities=1, weights=1).graph
    orders = np.tile(np.random.default_rng(0).permutation(graph.n), (50, 1))
    with pytest.raises(LimitError, match="Stop"):
        ArrivingGraph(graph.capacity, graph.tail, graph.head, graph.weights.numerators).gains(orders, 2, stop)


@pytest.mark.parametrize(("head", "order"), [(1, [0, 0]), (1, [0, 2]), (1, [0]), (0, [0, 1])])
def test_an_order_lists_each_vertex_of_a_graph_without_loops(head, order):
    graph = ArrivingGraph(*map(np.array, ([1, 1], [0], [head], [5])))
    with pytest.raises(ValueError, match="each vertex once"):
        graph.gains(np.array([order]), 1, quiet)


@pytest.mark.parametrize("large_class", [1, 99], ids=["by moves", "by twins"])
def test_counts_of_twins_have_the_value_of_the_twins_themselves(monkeypatch, large_class):
    monkeypatch.setattr(counts, "_LARGE_CLASS", large_class)
    for seed in range(40):
        rng, count = np.random.default_rng(seed), 1 + seed % 4
        most, capacity = rng.integers(1, 3 + 20 // count, count), rng.choice([1, 1, 2, 3, 7, 10**9], count)
        weights = np.triu(rng.integers(0, rng.choice([3, 50]), (count, count)))
        tail, head = np.nonzero(weights)
        fewest = np.maximum(most - 3, 0)
        values = ClassGraph(most, capacity, tail, head, weights[tail, head]).values(fewest, most, quiet)
        for place in rng.integers(0, len(values), 6):
            kinds = np.repeat(range(count), fewest + np.unravel_index(place, most - fewest + 1))
            one, other = np.triu_indices(len(kinds), 1)
            assert values[place] == value(capacity[kinds], one, other, weights[kinds[one], kinds[other]])


def test_counts_must_fit_the_classes():
    with pytest.raises(ValueError, match="do not fit"):
        ClassGraph(*map(np.array, ([2], [1], [0], [0], [5]))).values([2], [1], quiet)
