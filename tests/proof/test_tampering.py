"""Each part of each certificate is needed: damaging it makes the proof fail."""

from dataclasses import replace

import numpy as np
import pytest
from core_oracle import changed, doubled, halved
from oracle import FIGURE_1, excesses, small_game

import matchcore as mc
from matchcore.core.subsidy.least import fractional_subsidy
from matchcore.core.valuation import valuation
from matchcore.exact import Vector
from matchcore.market import PerPlayer
from matchcore.proof.certificates import Cover, Nest, Usage
from matchcore.proof.claims.cover import excess_bound, loads_of
from matchcore.proof.claims.mix import require_paths_and_cycles
from matchcore.research import generate
from matchcore.results import Pairs

DIAMOND = mc.Game([("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("c", "d")], {"a": 2, "b": 2, "c": 2, "d": 1})
GAMES = (generate("geometric", 30, degree=5, weights=range(1, 1000), seed=seed) for seed in range(100))
EMPTY = next(found for found in map(mc.solve, GAMES) if found.subsidy and found.certificate.stability.nests)
BLOCKED = mc.check(EMPTY.game, EMPTY.payoffs)


def negated(vector):
    return vector.scaled(-1)


def one_more(number):
    return number + 1


def one_pair_fewer(pairs):
    return Pairs(pairs.game, pairs.edges[1:])


def all_to_the_first(payoffs):
    return PerPlayer(payoffs.game, Vector.of([payoffs.vector.total()] + [0] * (len(payoffs) - 1)))


COVER_DAMAGE = [
    ("prices", halved),
    ("prices", doubled),
    ("prices", negated),
    ("prices", lambda prices: prices.take(np.arange(3))),
    ("shares", halved),
    ("shares", doubled),
    ("ends", lambda ends: ends[::-1]),
    ("ends", lambda ends: ends + 10**6),
    ("nests", lambda _: ()),
    ("nests.0.weights", halved),
    ("nests.0.weights", doubled),
    ("nests.0.weights", negated),
    ("nests.0.parents", lambda parents: np.arange(len(parents))),
    ("nests.0.members", lambda members: members[::-1]),
    ("nests.0.members", lambda members: members + 10**6),
    ("nests.0.homes", lambda homes: homes + 100),
    ("nests.0.teeth", lambda teeth: teeth[:0]),
    ("nests.0.teeth", lambda teeth: teeth.repeat(2)),
]
COVERS = [
    (EMPTY, "certificate.stability"),
    (EMPTY, "certificate.optimality"),
    (BLOCKED, "certificate.optimality"),
    (BLOCKED, "certificate.excess"),
    (valuation(EMPTY.game), "certificate"),
]
DAMAGE = [
    *((result, f"{cover}.{path}", change) for result, cover in COVERS for path, change in COVER_DAMAGE),
    (valuation(FIGURE_1), "value", one_more),
    (valuation(FIGURE_1), "matching", one_pair_fewer),
    (valuation(FIGURE_1, ["u", "v"]), "coalition", lambda _: ("u", "v", "w")),
    (valuation(FIGURE_1, ["u", "v"]), "coalition", lambda _: ("s", "u")),
    (mc.solve(FIGURE_1), "verdict", lambda _: "stable"),
    (mc.solve(FIGURE_1), "verdict", lambda _: "empty-core"),
    (mc.solve(FIGURE_1), "payoffs", all_to_the_first),
    (mc.solve(FIGURE_1), "matching", lambda pairs: Pairs(pairs.game, np.arange(3))),
    (mc.solve(DIAMOND), "verdict", lambda _: "pairwise-stable"),
    (mc.solve(DIAMOND), "certificate.usage", lambda _: None),
    (mc.solve(DIAMOND), "certificate.usage.amounts", halved),
    (EMPTY, "value", one_more),
    (EMPTY, "subsidy", one_more),
    (EMPTY, "verdict", lambda _: "stable"),
    (EMPTY, "in_core", lambda _: True),
    (EMPTY, "matching", one_pair_fewer),
    (EMPTY, "payoffs", all_to_the_first),
    (EMPTY, "subsidized_payoffs", all_to_the_first),
    (EMPTY, "certificate.optimality", lambda _: None),
    (EMPTY, "certificate.usage.amounts", halved),
    (EMPTY, "certificate.usage.amounts", doubled),
    (EMPTY, "certificate.usage.edges", lambda edges: np.arange(len(edges))),
    (EMPTY, "blocking.gets", lambda gets: gets - 1),
    (EMPTY, "blocking.earns", one_more),
    (EMPTY, "blocking.players", lambda players: players[1:]),
    (EMPTY, "conflict.claimed", one_more),
    (EMPTY, "conflict.available", lambda available: available - 1),
    (EMPTY, "conflict.players", lambda players: players[1:]),
    (EMPTY, "conflict.groups", lambda groups: groups[1:]),
    (EMPTY, "conflict.groups.0.share", one_more),
    (EMPTY, "conflict.groups.0.earns", one_more),
    (EMPTY, "conflict.groups.0.pairs", one_pair_fewer),
    (EMPTY, "conflict.groups.0.players", lambda players: players[1:]),
    (EMPTY, "conflict", lambda found: replace(found, groups=(), claimed=found.claimed + 1)),
    (BLOCKED, "in_core", lambda _: True),
    (BLOCKED, "excess", one_more),
    (BLOCKED, "value", one_more),
    (BLOCKED, "total", one_more),
    (BLOCKED, "coalition", lambda players: players[1:]),
    (BLOCKED, "matching", one_pair_fewer),
    (BLOCKED, "payoffs", all_to_the_first),
    (BLOCKED, "reason", lambda _: None),
    (BLOCKED, "reason.earns", one_more),
    (BLOCKED, "certificate.best_matching", one_pair_fewer),
]


@pytest.mark.parametrize(("result", "path", "change"), DAMAGE, ids=lambda part: part if isinstance(part, str) else "")
def test_a_damaged_result_fails(result, path, change):
    assert mc.verify(result)
    with pytest.raises(mc.ProofError):
        mc.verify(changed(result, path, change))


def test_the_fractional_optimum_of_a_stable_game_is_no_proof_of_an_empty_core():
    with pytest.raises(mc.ProofError, match="no mix of paths and cycles"):
        require_paths_and_cycles(DIAMOND.graph, fractional_subsidy(DIAMOND.graph).usage)


def test_the_cut_test_agrees_with_every_free_blossom():
    outcomes = []
    for seed in range(500):
        graph = generate("geometric", 4 + seed % 4, degree=3, capacities=(1, 2, 2, 2), seed=seed).graph
        rng = np.random.default_rng(seed)
        room, x = 4 * graph.capacity, np.zeros(graph.m, dtype=int)
        for edge in rng.permutation(graph.m):
            ends = [graph.tail[edge], graph.head[edge]]
            x[edge] = min(rng.choice([2, 3, 4]), *room[ends])
            room[ends] -= x[edge]
        handles = np.arange(1 << graph.n)[:, None] >> np.arange(graph.n) & 1
        held, singles = handles[:, graph.tail] + handles[:, graph.head], handles @ (graph.capacity == 1)
        covered = (held == 2) @ x + (singles == 0) * ((held == 1) * x).max(axis=1, initial=0)
        holds = (covered <= 4 * handles @ (graph.capacity == 2))[singles <= 1].all()
        try:
            require_paths_and_cycles(graph, Usage(np.flatnonzero(x), Vector(x[x > 0], 4)))
            outcomes.append(True)
        except mc.ProofError:
            outcomes.append(False)
        assert outcomes[-1] == holds
    assert outcomes.count(False) > 10


def test_any_cover_that_is_accepted_bounds_every_excess():
    accepted = 0
    for seed in range(400):
        game, rng = small_game(seed, 6, (0, 1, 2, 3)), np.random.default_rng(seed)
        graph = game.graph
        top = int(graph.weights.numerators.max(initial=1)) + 1
        members, teeth, ends = (np.flatnonzero(rng.random(k) < 0.6) for k in (graph.n, 2 * graph.m, 2 * graph.m))
        parents = rng.integers(-1, [0, 1, 2])
        nest = Nest(parents, Vector(rng.integers(0, top, 3)), members, rng.integers(0, 3, len(members)), teeth)
        cover = Cover(
            Vector(rng.integers(0, top, graph.n), 3), ends, Vector(rng.integers(0, top, len(ends)), 2), (nest,)
        )
        try:
            loads, _ = loads_of(graph, cover)
        except mc.ProofError:
            continue
        accepted += 1
        assert max(excesses(game, PerPlayer(game, loads))) <= excess_bound(graph, cover, loads)
    assert accepted > 100
