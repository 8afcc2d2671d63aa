import itertools
from fractions import Fraction

import numpy as np
import pytest

from matchcore.errors import LimitError
from matchcore.exact import Vector, integers
from matchcore.kernel import balanced
from matchcore.work import limited_to


def by_definition(nodes, arcs):
    """Fix the slacks of a cycle of least mean, found by trying all, and join its parts. Then do so again."""
    part, potential = list(range(nodes)), [Fraction(0)] * nodes
    while len(parts := set(part)) > 1:
        least = {}
        for tail, head, cost in arcs:
            pair, slack = (part[tail], part[head]), cost + potential[tail] - potential[head]
            least[pair] = min(least.get(pair, slack), slack)
        rounds = (each for size in range(2, len(parts) + 1) for each in itertools.permutations(parts, size))
        cycles = (list(itertools.pairwise((*each, each[0]))) for each in rounds if each[0] == min(each))
        mean, cycle = min((sum(map(least.get, each)) / len(each), each) for each in cycles if least.keys() >= set(each))
        shift, first = 0, cycle[0][0]
        for pair in cycle[:-1]:
            shift += least[pair] - mean
            for node in np.flatnonzero(np.equal(part, pair[1])):
                part[node], potential[node] = first, potential[node] + shift
    return [each - potential[0] for each in potential]


def run(nodes, arcs, hubs=0, spokes=0):
    tail, head, costs = zip(*arcs, strict=True)
    return balanced(nodes, np.array(tail), np.array(head), Vector(integers(costs)), hubs, spokes)


COSTS = {
    "tied": lambda rng: int(rng.integers(2)),
    "small": lambda rng: int(rng.integers(10)),
    "apart in the 17th digit": lambda rng: 10**16 + int(rng.integers(5)),
    "apart in the 200th digit": lambda rng: 10**200 * int(rng.integers(1, 3)) + int(rng.integers(5)),
    "beyond floats": lambda rng: 10 ** int(rng.choice([0, 1, 400, 800])) * int(rng.integers(4)),
}


@pytest.mark.parametrize("kind", COSTS)
def test_the_potentials_are_those_of_the_definition(kind):
    rng = np.random.default_rng(0)
    for _ in range(40):
        nodes = int(rng.integers(2, 7))
        ends = [(node, (node + 1) % nodes) for node in range(nodes)] + rng.integers(nodes, size=(12, 2)).tolist()
        arcs = [(tail, head, COSTS[kind](rng)) for tail, head in ends]
        assert list(run(nodes, arcs).potentials) == by_definition(nodes, arcs)


@pytest.mark.parametrize("top", [2, 5, 1000])
def test_hubs_give_what_all_the_arcs_through_them_give(top):
    rng = np.random.default_rng(top)
    for _ in range(100):
        nodes, count = int(rng.integers(4, 30)), int(rng.integers(1, 5))
        ring = [(node, (node + 1) % nodes, int(rng.integers(3 * top))) for node in range(nodes)]
        costs = [[0, *rng.integers(top, size=3).tolist()] for _ in range(2 * count)]
        groups = [list(zip(rng.choice(nodes, 4, replace=False).tolist(), each, strict=True)) for each in costs]
        links = [(rng.integers(count), count + rng.integers(count), int(rng.integers(top))) for _ in range(2 * count)]
        listed = [(u, v, a + cost + b) for i, j, cost in links for u, a in groups[i] for v, b in groups[j]]
        spokes = [(u, nodes + i, a) if i < count else (nodes + i, u, a) for i in range(2 * count) for u, a in groups[i]]
        through = [(nodes + i, nodes + j, cost) for i, j, cost in links]
        found = run(nodes + 2 * count, ring + through + spokes, 2 * count, len(spokes))
        assert found.potentials == run(nodes, ring + listed).potentials


def halving(nodes):
    """Each node settles halfway between the one before and a point that rises, so its denominator is twice as large."""
    onward = [(node - 1, node, 3 * node + node % 2) for node in range(1, nodes)]
    return onward + [(node, 0, 9 * node) for node in range(1, nodes)]


@pytest.mark.parametrize("nodes", [300, 1000, 2000])
def test_denominators_that_double_at_each_node_stay_exact(nodes):
    expected = [Fraction(0)]
    for node in range(1, nodes):
        expected.append((3 * node + node % 2 + expected[-1] - 9 * node) / 2)
    assert list(run(nodes, halving(nodes)).potentials) == expected


def test_a_denominator_that_no_result_could_hold_is_refused():
    with pytest.raises(LimitError, match="over 900 digits"):
        run(3500, halving(3500))


def test_it_stops_at_the_time_limit():
    with pytest.raises(LimitError, match="while balancing"), limited_to(1e-9):
        run(100_000, halving(100_000))


@pytest.mark.parametrize(("arcs", "hubs", "spokes"), [([(0, 1, -1)], 0, 0), ([(0, 1, 1)], 0, 1), ([(0, 2, 1)], 0, 0)])
def test_a_network_that_makes_no_sense_is_refused(arcs, hubs, spokes):
    with pytest.raises(ValueError, match=r"negative|do not fit"):
        run(2, arcs, hubs, spokes)
