import math
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import matchcore as mc
from matchcore import paper


def all_cycles(edges):
    """Every set of edges that is connected and meets each of its vertices twice."""
    for size in range(2, 7):
        for chosen in combinations(range(len(edges)), size):
            ends = [end for edge in chosen for end in edges[edge][:2]]
            twice = all(ends.count(end) == 2 for end in ends)
            if twice and nx.is_connected(nx.Graph(edges[edge][:2] for edge in chosen)):
                yield chosen


def multigraph(seed, *numbers):
    rng = random.Random(seed)
    scale = rng.choice([1, Fraction(1, 3), 10**17, 10**40])
    pairs = [rng.sample(range(6), 2) for _ in range(rng.randint(0, 9))]
    return [(*pair, *(scale * rng.choice(choices) for choices in numbers)) for pair in pairs]


def assert_goes_round(cycle, edges):
    assert len(set(cycle.edges)) == len(set(cycle.vertices)) == len(cycle.vertices)
    for edge, one, other in zip(cycle.edges, cycle.vertices, cycle.vertices[1:] + cycle.vertices[:1], strict=True):
        assert set(edges[edge][:2]) == {one, other}


def test_a_negative_cycle_is_found_exactly_when_enumeration_has_one():
    outcomes = set()
    for seed in range(200):
        edges = multigraph(seed, range(-4, 9))
        cycle = paper.negative_cycle(edges)
        assert (cycle is not None) == any(sum(edges[e][2] for e in other) < 0 for other in all_cycles(edges))
        if cycle:
            assert_goes_round(cycle, edges)
            assert cycle.value == sum(edges[e][2] for e in cycle.edges) < 0
        outcomes.add(cycle is None)
    assert outcomes == {True, False}


def test_the_tramp_steamer_ratio_is_the_greatest_of_all_cycles():
    seen = set()
    for seed in range(200):
        edges = multigraph(seed, [0, 0, 1, 2, 7, 30], [0, 0, 1, 3, 11])
        sums = {c: (sum(edges[e][2] for e in c), sum(edges[e][3] for e in c)) for c in all_cycles(edges)}
        ratios = {
            c: Fraction(profit, time) if time else math.inf for c, (profit, time) in sums.items() if profit or time
        }
        cycle = paper.tramp_steamer(edges)
        assert (cycle and cycle.value) == max(ratios.values(), default=None)
        if cycle:
            assert_goes_round(cycle, edges)
            assert ratios[tuple(sorted(cycle.edges))] == cycle.value
        seen.add(cycle and cycle.value)
    assert {None, 0, math.inf} < seen


def test_one_edge_there_and_back_is_no_cycle():
    assert paper.negative_cycle([("a", "b", -1)]) is None
    assert paper.tramp_steamer([("a", "b", 9, 1)]) is None


@pytest.mark.parametrize(
    ("edge", "message"),
    [
        (("a", "b", 1), "Edge 2 is .* profit, time"),
        (("a", "a", 1, 1), "Edge 2 joins 'a' to itself"),
        (("a", "b", "much", 1), "Edge 2: 'much' is not a finite number"),
        (("a", "b", 1, -1), "Edge 2 has a negative"),
        (([], "b", 1, 1), "Edge 2 is"),
    ],
)
def test_a_bad_edge_is_named(edge, message):
    with pytest.raises(mc.InputError, match=message):
        paper.tramp_steamer([("x", "y", 1, 1), edge])
