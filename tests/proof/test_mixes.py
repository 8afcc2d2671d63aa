"""The two cut tests, and the kernel's odd cuts, against LPs over every matching of every coalition."""

import itertools
import random
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog

from matchcore.errors import ProofError
from matchcore.exact import Vector
from matchcore.kernel import odd_cuts
from matchcore.proof.certificates import LowerBound, Usage
from matchcore.proof.claims.lottery import lottery_weight
from matchcore.proof.claims.lower_bound import CoreFacts
from matchcore.research import generate

ONE = 12


def drawn(seed):
    """A graph, its matchings as columns, the players of each, an allowance, and an x near a corner of the LP."""
    rng = random.Random(seed)
    graph = generate("random", 7, degree=2.5, capacities=rng.choice([1, 2, (1, 2)]), seed=seed).graph
    ends = np.array([np.bincount([s, t], minlength=graph.n) for s, t in zip(graph.tail, graph.head, strict=True)])
    subsets = np.array(list(itertools.product((0, 1), repeat=graph.m)))
    matchings = subsets[(subsets @ ends <= graph.capacity).all(axis=1)]
    allowed = rng.choice([6, 8, 10])
    weights, bounds = [-rng.randint(4, 6) for _ in ends], [(0, allowed - rng.choice([0, 0, 0, 2])) for _ in ends]
    corner = linprog(weights, ends.T, allowed * graph.capacity, bounds=bounds).x
    amounts = np.maximum(np.rint(corner).astype(np.int64) - [rng.random() < 0.1 for _ in ends], 0)
    return graph, matchings.T, (matchings @ ends > 0).T.astype(int), allowed, amounts


def passes(check, *arguments):
    try:
        check(*arguments)
    except ProofError:
        return False
    return True


def test_a_floor_holds_just_for_a_mix_of_matchings():
    outcomes = []
    for seed in range(150):
        graph, matchings, touched, allowed, amounts = drawn(seed)
        mix = linprog(np.zeros(matchings.shape[1]), touched, [allowed] * graph.n, matchings, amounts).success
        floor = LowerBound(np.arange(graph.m), Vector(amounts), Fraction(0))
        assert passes(CoreFacts(graph, np.zeros(0, int)).floor, Vector(np.full(graph.n, allowed)), floor) == mix
        outcomes.append(mix)
    assert 10 < sum(outcomes) < 140


def test_odd_cuts_and_the_lottery_check_find_just_the_means_of_lotteries():
    outcomes = []
    for seed in range(150):
        graph, matchings, touched, allowed, amounts = drawn(seed)
        rows, totals = np.vstack((matchings, np.ones(matchings.shape[1]))), [*amounts, ONE]
        mean = linprog(np.zeros(rows.shape[1]), touched, [allowed] * graph.n, rows, totals).success
        edges, single = np.flatnonzero(amounts), graph.capacity == 1
        tail, head, amounts = graph.tail[edges], graph.head[edges], amounts[edges]
        assert passes(lottery_weight, graph, Usage(edges, Vector(amounts, ONE)), Fraction(allowed, ONE)) == mean

        slacks, unit = np.where(single, ONE, 2 * allowed) - graph.degrees(edges, amounts), 10 ** (seed % 3 * 25)
        cuts = odd_cuts(tail, head, amounts.astype(object) * unit, slacks.astype(object) * unit, single, ONE * unit)
        assert (not cuts) == mean
        for handle, teeth in cuts:
            crossing = np.isin(tail, handle) != np.isin(head, handle)
            assert crossing[teeth].all() and (single[handle].sum() + len(teeth)) % 2
            assert slacks[handle].sum() + amounts[crossing].sum() + (ONE - 2 * amounts[teeth]).sum() < ONE
        outcomes.append(mean)
    assert 20 < sum(outcomes) < 130


def least_odd_cut(tail, head, amounts, slacks, single, one):
    """Over every handle, with its cheapest teeth of the right parity."""
    handles = np.array(list(itertools.product((0, 1), repeat=len(slacks))))
    crossing = handles[:, tail] != handles[:, head]
    odd = (handles @ single + crossing @ (2 * amounts > one).astype(int)) % 2
    flip = np.where(crossing, abs(one - 2 * amounts), one).min(axis=1)
    return (handles @ slacks + crossing @ np.minimum(amounts, one - amounts) + (1 - odd) * flip).min()


def test_odd_cuts_and_the_lottery_check_agree_with_every_handle_where_slack_is_spread_thinly():
    outcomes, one = [], 60
    for seed in range(600):
        rng = random.Random(seed)
        graph = generate("geometric", 11, degree=3.5, capacities=rng.choice([1, (1, 2)]), seed=seed).graph
        allowed, amounts = rng.randint(50, 59), np.ones(graph.m, dtype=np.int64)
        room = allowed * graph.capacity - graph.degrees(np.arange(graph.m))
        for edge in rng.choices(range(graph.m), k=200):
            ends = [graph.tail[edge], graph.head[edge]]
            added = min(rng.randint(1, 25), allowed - amounts[edge], *room[ends])
            amounts[edge] += added
            room[ends] -= added
        single = graph.capacity == 1
        problem = graph.tail, graph.head, amounts, room + single * (one - allowed), single, one
        holds = least_odd_cut(*problem) >= one
        usage = Usage(np.arange(graph.m), Vector(amounts, one))
        assert passes(lottery_weight, graph, usage, Fraction(allowed, one)) == holds == (not odd_cuts(*problem))
        outcomes.append(holds)
    assert 100 < sum(outcomes) < 500
