"""The midpoint's proof, against every whole dual and every half-whole matching of small games."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import matchcore as mc
from matchcore.exact import Vector
from matchcore.proof.certificates import ExtremePrices, Usage
from matchcore.proof.claims.midpoint import require_midpoint

TOP = 3  # the greatest weight


def drawn(seed):
    rng = random.Random(seed)
    edges = [(*pair, rng.randint(1, TOP)) for pair in itertools.combinations("abcd", 2) if rng.random() < 0.65]
    return mc.Game(edges, {player: rng.choice([0, 1, 1, 1, 1, 2, 2, 3]) for player in "abcd"}, players="abcd")


def duals(graph):
    """All left and right prices of the double cover, and for each the loads if left copies take what is unpaid."""
    ranges = [range(TOP + 1 if capacity else 1) for capacity in graph.capacity]
    prices = np.stack(np.meshgrid(*ranges, *ranges), axis=-1).reshape(-1, 2 * graph.n)
    left, right = np.hsplit(prices, 2)
    loads = (left + right) * graph.capacity
    for u, v, weight in arcs(graph):
        loads[:, u] += np.maximum(weight - left[:, u] - right[:, v], 0)
    return left, right, loads


def arcs(graph):
    for edge in np.flatnonzero(graph.usable):
        for u, v in itertools.permutations((graph.tail[edge], graph.head[edge])):
            yield u, v, int(graph.weights[edge])


def usages(graph):
    """The fractional matchings in halves, the heaviest first, each with twice its weight."""
    halves = np.array(list(itertools.product(range(3), repeat=graph.m)), dtype=np.int64)
    ends = np.eye(graph.n, dtype=np.int64)[graph.tail] + np.eye(graph.n, dtype=np.int64)[graph.head]
    halves = halves[(halves @ ends <= 2 * graph.capacity).all(axis=1)]
    weighed = sorted(((int(x @ graph.weights.numerators), x.tolist()) for x in halves), reverse=True)
    return [(weight, Usage(np.flatnonzero(x), Vector(np.array([h for h in x if h], int), 2))) for weight, x in weighed]


def pointers(graph, left, right, rng):
    """Every choice of partners and rivals among the arcs that are paid exactly, as no other can count."""
    tight = [(u, v) for u, v, weight in arcs(graph) if left[u] + right[v] == weight]
    options = [
        [arc[1 - side] for arc in tight if arc[side] == player] or [-1] for side in (0, 1) for player in range(graph.n)
    ]
    choices = list(itertools.product(*options))
    rng.shuffle(choices)
    return (np.split(np.array(choice), 2) for choice in choices)


def passes(graph, payoffs, proof):
    try:
        require_midpoint(graph, payoffs, proof, proof.usage)
    except mc.ProofError:
        return False
    return True


@pytest.mark.parametrize("seed", range(60))
def test_only_the_midpoint_passes_with_any_prices_and_paths(seed):
    game, rng = drawn(seed), random.Random(seed)
    graph, (left, right, loads) = game.graph, duals(game.graph)
    totals = loads.sum(axis=1)
    optimal, near = np.flatnonzero(totals == totals.min()), np.flatnonzero(totals == totals.min() + 1)
    extreme = optimal[(left - right)[optimal].sum(axis=1).argmax()]
    assert (left[extreme] == left[optimal].max(axis=0)).all() and (right[extreme] == right[optimal].min(axis=0)).all()

    solution = mc.solve(game)
    if solution.certificate.midpoint is not None:
        stable = solution.subsidized_payoffs or solution.payoffs
        assert list(stable.values()) == [Fraction(int(load), 2) for load in loads[extreme]]

    by_lean = optimal[np.argsort((right - left)[optimal].sum(axis=1), kind="stable")]
    tried = [*by_lean[:6], *rng.choices(optimal, k=4), *rng.sample(list(near), min(len(near), 4))]

    def proves(dual, usage, attempts):
        prices, payoffs = (Vector(left[dual]), Vector(right[dual])), Vector(loads[dual], 2)
        choices = itertools.islice(pointers(graph, left[dual], right[dual], rng), attempts)
        return any(passes(graph, payoffs, ExtremePrices(*prices, *choice, usage)) for choice in choices)

    heaviest = usages(graph)[:3]
    assert proves(extreme, heaviest[0][1], attempts=None)
    for dual, (weight, usage) in itertools.product(tried, heaviest):
        assert (dual, weight) == (extreme, totals.min()) or not proves(dual, usage, attempts=30)
