import signal
import threading

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, sparse

from matchcore.core.values.best import best_matching_of
from matchcore.core.values.prices import middle_cover
from matchcore.errors import LimitError
from matchcore.exact import Vector, integers
from matchcore.kernel import DUAL_SCALE, Start, best_fractional_matching, best_matching
from matchcore.kernel.words import width_for
from matchcore.market import Graph
from matchcore.proof.certificates import ExtremePrices, Usage
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.matching import matching_weight, usage_weight
from matchcore.proof.claims.midpoint import require_midpoint
from matchcore.work import listening

CAPACITIES = [[1], [2], [1, 2], [0, 1, 2, 2], [1, 2, 3, 4], [3]]
WEIGHTS = [(1, 2), (1, 4), (20, 30), (1, 1000), (900, 1000)]


def tangle(seed, n):
    """Short edges of nearly equal weight make blossoms nest and expand."""
    rng = np.random.default_rng(seed)
    one = rng.integers(0, n, int(n * rng.choice([1.5, 2, 4])))
    other = (one + rng.integers(1, rng.choice([4, 8, n]), len(one))) % n
    keys = np.unique((np.minimum(one, other) * n + np.maximum(one, other))[one != other])
    weights = rng.integers(*WEIGHTS[seed % 5], len(keys))
    return Graph(rng.choice(CAPACITIES[seed // 5 % 6], n), keys // n, keys % n, Vector(weights))


def arrays(graph):
    return graph.capacity, graph.tail, graph.head, graph.weights.numerators


def by_scipy(capacity, tail, head, weight, whole):
    columns = np.tile(np.arange(len(tail)), 2)
    matrix = sparse.coo_array((np.ones(len(columns)), (np.append(tail, head), columns)), (len(capacity), len(tail)))
    rows = optimize.LinearConstraint(matrix, ub=capacity)
    return -optimize.milp(-weight, constraints=rows, bounds=(0, 1), integrality=whole, options={"mip_rel_gap": 0}).fun


def proved_value(graph):
    found = best_matching_of(graph)
    assert matching_weight(graph, found.edges) == found.value == excess_bound(graph, found.cover)
    return found


def test_the_dual_proves_the_matching_best_also_where_blossoms_nest():
    covers = [proved_value(tangle(seed, [6, 15, 40, 150, 700][seed // 30 % 5])).cover for seed in range(900)]
    assert sum((nest.parents >= 0).any() for cover in covers for nest in cover.nests) > 50


@pytest.mark.parametrize("seed", [32, 71, 146])
def test_a_tree_takes_over_the_vertices_that_another_has_freed(seed):
    # Only in a large game do several trees outgrow their own searches and come to border on each other.
    proved_value(tangle(seed, 4000))


def cold(graph):
    """From a start that says nothing, which skips the auction, the tight prices and the shortlist."""
    start = Start(np.zeros(graph.m, dtype=np.int8), np.zeros(graph.n, dtype=np.int64))
    return best_fractional_matching(*arrays(graph), start=start, extremes=True)


def assert_optimal_with_extremes(graph, expected):
    """Both optima are proved. The extreme prices are unique, so they must be the `expected` ones."""
    found = best_matching_of(graph, extremes=True)
    assert matching_weight(graph, found.edges) == excess_bound(graph, found.cover)
    relaxed = found.relaxation
    assert np.array_equal((relaxed.high, relaxed.low), expected)
    used = np.flatnonzero(relaxed.halves)
    usage = Usage(used, Vector(relaxed.halves[used].astype(np.int64), 2))
    unpaid = DUAL_SCALE * graph.weights.numerators - relaxed.prices[graph.tail] - relaxed.prices[graph.head]
    bound = relaxed.prices @ graph.capacity + np.maximum(unpaid, 0)[graph.usable].sum()
    assert DUAL_SCALE * usage_weight(graph, usage) == bound
    high, low = Vector(relaxed.high, DUAL_SCALE), Vector(relaxed.low, DUAL_SCALE)
    midpoint = middle_cover(graph, relaxed, graph.weights)[0]
    require_midpoint(graph, midpoint, ExtremePrices(high, low, relaxed.partners, relaxed.rivals), usage)


def test_weights_that_are_sums_or_nearly_so_are_matched_best():
    for seed in range(240):
        graph, rng = tangle(seed, [5, 12, 60][seed // 30 % 3]), np.random.default_rng(seed)
        kept = (graph.tail + graph.head) % 2 == 1 if seed % 2 else slice(None)  # bipartite, or not
        tail, head, own = graph.tail[kept], graph.head[kept], rng.integers(-2 * (seed % 7 == 0), 30, graph.n)
        weights = np.maximum(own[tail] + own[head] + (seed % 3 == 0) * (rng.random(len(tail)) < 0.05), 1)
        graph = Graph(graph.capacity, tail, head, Vector(weights))
        expected = cold(graph)
        assert_optimal_with_extremes(graph, (expected.high, expected.low))


@pytest.mark.parametrize(("n", "capacities"), [(141, [1]), (150, [0, 1, 1, 1, 1]), (261, [1, 2])])
@pytest.mark.parametrize("kind", ["random", "tied", "clusters", "sums"])
def test_a_dense_game_is_matched_best_whether_or_not_its_best_edges_suffice(kind, n, capacities):
    rng, (tail, head) = np.random.default_rng(n), np.triu_indices(n, 1)
    own, noise = rng.integers(1, 1000, n), rng.integers(1, 1000, len(tail))
    together = tail // 13 == head // 13  # no player's best edges leave its odd cluster
    weights = {
        "random": noise,
        "tied": noise % 2 + 1,
        "clusters": noise + 1000 * together,
        "sums": own[tail] + own[head],
    }
    graph = Graph(rng.choice(capacities, n), tail, head, Vector(weights[kind]))
    expected = cold(graph)
    assert_optimal_with_extremes(graph, (expected.high, expected.low))
    assert weights[kind] @ best_fractional_matching(*arrays(graph)).halves == weights[kind] @ expected.halves


def test_a_large_game_with_no_good_order_of_its_players_is_matched_best():
    rng, n = np.random.default_rng(0), 8000
    tail, head = np.sort(rng.integers(0, n, (2, 135_000)), axis=0)
    tail, head = np.divmod(np.unique((tail * n + head)[tail < head]), n)
    proved_value(Graph(np.ones(n, dtype=int), tail, head, Vector(rng.integers(1, 10**6, len(tail)))))


def test_a_large_band_has_the_same_optimum_when_its_players_are_shuffled():
    rng, n, reach = np.random.default_rng(0), 14_001, 10
    one = np.arange(n - reach).repeat(reach)
    other = one + np.tile(np.arange(1, reach + 1), n - reach)
    band = Graph(rng.integers(1, 3, n), one, other, Vector(rng.integers(1, 1000, len(one))))
    expected, number = best_fractional_matching(*arrays(band), extremes=True), rng.permutation(n)
    original = np.argsort(number)
    shuffled = Graph(band.capacity[original], number[one], number[other], band.weights)
    assert_optimal_with_extremes(shuffled, (expected.high[original], expected.low[original]))
    start = Start(expected.halves, expected.prices[original])
    halves = best_fractional_matching(*arrays(shuffled), start=start).halves
    assert band.weights.numerators @ halves == band.weights.numerators @ expected.halves


@pytest.mark.parametrize("seed", range(30))
def test_the_matching_agrees_with_a_mip(seed):
    graph = tangle(seed, 200 if seed % 5 < 2 else 60)
    assert best_matching_of(graph).value == round(by_scipy(*arrays(graph), whole=True))


@pytest.mark.parametrize("seed", range(5))
def test_the_matching_agrees_with_networkx(seed):
    graph, peer = tangle(seed, 300), nx.Graph()
    peer.add_weighted_edges_from(zip(*(array.tolist() for array in arrays(graph)[1:]), strict=True))
    assert best_matching_of(graph).value == sum(peer.edges[pair]["weight"] for pair in nx.max_weight_matching(peer))


@pytest.mark.parametrize("seed", range(40))
def test_loops_parallel_edges_and_any_start_give_the_optimum(seed):
    rng = np.random.default_rng(seed)
    problem = rng.integers(0, 4, 12), rng.integers(0, 12, 40), rng.integers(0, 12, 40), rng.integers(-3, 12, 40)
    start = Start(rng.integers(0, 3, 40).astype(np.int8), rng.integers(0, 40, 12)) if seed % 2 else None
    capacity, tail, head, weight = problem
    matching = best_matching(*problem, start=start)
    assert weight[matching.edges].sum() == round(by_scipy(*problem, whole=True))
    # A loop that no whole matching can hold is left out of the relaxation too.
    fitting = np.where((tail == head) & (capacity[tail] < 2), 0, weight)
    assert weight @ matching.relaxation.halves == round(2 * by_scipy(capacity, tail, head, fitting, whole=False))


def test_hubs_of_large_capacity_are_matched_best():
    for seed in range(120):
        rng, n, hubs = np.random.default_rng(seed), 400, 2 + seed % 7
        one = np.append(rng.integers(0, hubs, 1500), rng.integers(0, n, 400))
        other = rng.integers(0, n, len(one))
        keys = np.unique((np.minimum(one, other) * n + np.maximum(one, other))[one != other])
        capacity = np.append(rng.integers(3, [9, 120][seed % 2], hubs), rng.integers(1, 3, n - hubs))
        proved_value(Graph(capacity, keys // n, keys % n, Vector(rng.integers(*WEIGHTS[seed % 5], len(keys)))))


@pytest.mark.parametrize("seed", range(12))
def test_the_extreme_prices_are_those_of_the_double_covers_dual(seed):
    graph = tangle(seed, 12)
    n, m, weight = graph.n, graph.m, graph.weights.numerators
    relaxation = best_fractional_matching(*arrays(graph), extremes=True)
    rows = np.zeros((2 * m, 2 * n))
    rows[np.arange(2 * m), np.append(graph.tail, graph.head)] = 1
    rows[np.arange(2 * m), n + np.append(graph.head, graph.tail)] = 1
    cost = np.concatenate((graph.capacity, graph.capacity, np.ones(2 * m)))
    optimum = weight @ relaxation.halves
    paid = optimize.LinearConstraint(np.hstack((rows, np.eye(2 * m))), lb=np.tile(weight, 2))
    spread = np.concatenate((-np.ones(n), np.ones(n), np.zeros(2 * m)))
    prices = optimize.milp(spread, constraints=[paid, optimize.LinearConstraint(cost, ub=optimum)]).x
    assert np.append(relaxation.high, relaxation.low) == pytest.approx(DUAL_SCALE * prices[: 2 * n], abs=1e-4)


@pytest.mark.parametrize("bits", [54, 55, 56, 63, 64, 118, 119, 120, 503, 504, 2000])
def test_weights_at_the_edge_of_each_integer_type_are_exact(bits):
    for seed in range(30):
        graph = tangle(seed, 30)
        weights = integers([(1 << bits) - weight for weight in graph.weights.numerators.tolist()])
        proved_value(Graph(graph.capacity, graph.tail, graph.head, Vector(weights)))


@pytest.mark.parametrize("width", [1, 2])
def test_the_largest_weights_and_starting_prices_that_a_type_takes_do_not_overflow_it(width):
    top = max(bound for bits in range(128) if width_for(bound := (1 << bits) - 1) == width)
    for seed in range(60):
        capacity, tail, head, small = arrays(tangle(seed, 150))
        weights = integers((small.astype(object) * (top // int(small.max()))).tolist())
        prices = integers([(DUAL_SCALE * top + 3) * (v % 3 > 0) for v in range(150)])
        start = Start(np.zeros(len(small), dtype=np.int8), prices) if seed % 2 else None
        edges = best_matching(capacity, tail, head, weights, start=start, extremes=True).edges
        assert small[edges].sum() == small[best_matching(capacity, tail, head, small).edges].sum()


def test_weights_beyond_the_widest_type_are_refused():
    with pytest.raises(LimitError, match="digits"):
        best_matching(np.ones(2, dtype=int), np.array([0]), np.array([1]), integers([1 << 7000]))


def test_blossoms_nested_thousands_deep_need_no_recursion():
    # Each new pair of players closes a slightly lighter odd cycle around all the earlier ones.
    depth = 5000
    edges = [(0, 1, 0), (0, 2, 0), (1, 2, 0)]
    for level in range(1, depth):
        a, b = 2 * level + 1, 2 * level + 2
        edges += [(a - 2, a, level), (b - 2, b, level), (a, b, level)]
    tail, head, level = np.array(sorted(edges)).T
    found = proved_value(Graph(np.ones(2 * depth + 1, dtype=int), tail, head, Vector(10 * depth - level)))
    assert len(found.edges) == depth
    assert len(found.cover.nests[0].parents) > depth // 2


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_other_threads_run_during_a_matching_and_ctrl_c_stops_it():
    graph = tangle(3, 200_000)
    problem = graph.capacity, graph.tail, graph.head, graph.weights.numerators.astype(object) << 130
    inside = threading.Event()

    def interrupt():
        inside.wait()
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as caught, listening(lambda *_: inside.set()):
        for _ in range(20):
            best_matching(*problem)
    assert "_match" in [entry.name for entry in caught.traceback]
