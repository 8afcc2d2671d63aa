import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import oracle
import pytest

import matchcore as mc
from matchcore import paper
from matchcore.work import limited_to

HAIR = Fraction(1, 10**25)
BLOCKED = {"s": 0, "t": 0, "u": 1, "v": 11, "w": 0}


def splits(game, values, rng):
    """A stable vector; where a line from it meets the boundary, and a hair to either side; and a split of ν(N)."""
    solution = mc.solve(game)
    stable = dict(solution.subsidized_payoffs or solution.payoffs)
    yield stable
    yield dict(solution.payoffs)
    for lift in (0, 1):
        start = {player: amount + lift for player, amount in stable.items()}
        step = {player: rng.randint(-3, 3) for player in game.players}
        step[game.players[0]] -= sum(step.values())
        rises = oracle.excesses(game, step, [0] * len(values))
        reach = [-gap / rise for gap, rise in zip(oracle.excesses(game, start, values), rises, strict=True) if rise > 0]
        for beyond in (-HAIR, 0, HAIR) if reach else ():
            yield {player: start[player] + (min(reach) + beyond) * step[player] for player in start}


def test_the_paper_the_default_method_and_enumeration_agree_inside_on_and_just_outside_the_core():
    seen = Counter()
    for seed in range(200):
        game = oracle.small_game(seed, most=6)
        values = oracle.coalition_values(game)
        for payoffs in splits(game, values, random.Random(seed)):
            excess = max(oracle.excesses(game, payoffs, values))
            finding = paper.cross_check(mc.check(game, payoffs))
            assert (finding.excess, finding.violation is None) == (excess, excess == 0)
            if sum(payoffs.values()) == values[-1]:
                assert (paper.separate(game, payoffs) is None) == finding.in_core == (excess == 0)
            else:
                assert paper.separate(game, payoffs).constraint == "total"
            seen[finding.violation and finding.violation.constraint] += 1
    assert min(seen[kind] for kind in (None, "player", "edge", "cycle", "path")) >= 20


def test_the_edge_test_decides_stability_at_capacity_1():
    seen = set()
    for seed in range(60):
        game = oracle.small_game(seed, most=6, capacities=(0, 1))
        values = oracle.coalition_values(game)
        for payoffs in splits(game, values, random.Random(seed)):
            stable = max(oracle.excesses(game, payoffs, values)) == 0
            assert (paper.separate_edges(game, payoffs) is None) == stable
            seen.add(stable)
    assert seen == {True, False}


def test_lemma_1_returns_the_cycle_of_greatest_ratio():
    small = [("a", "b", 2), ("b", "c", 2), ("a", "c", 2)]
    large = [("x", "y", 100), ("y", "z", 100), ("x", "z", 100)]
    found = paper.separate_cycles(mc.Game(small + large), dict.fromkeys("abc", 1) | dict.fromkeys("xyz", 90))
    assert (found.constraint, found.players, found.graph) == ("cycle", ("a", "b", "c"), "G₂")


def test_lemma_2_finds_a_path_whose_ends_are_neighbours():
    game = mc.Game([("s", "u", 2), ("u", "t", 2), ("s", "t", 1)], {"s": 1, "t": 1, "u": 2})
    found = paper.separate_paths(game, {"s": 1, "t": 1, "u": 1})
    assert (found.players, found.gets, found.earns) == (("s", "u", "t"), 3, 4)


def test_an_edge_at_a_player_of_capacity_0_is_no_constraint():
    assert paper.separate(mc.Game([("a", "b", 1)], {"a": 0, "b": 1}), {"a": 0, "b": 0}) is None


def test_each_pair_has_as_many_variants_as_lemma_2_says():
    for seed in range(60):
        game = oracle.small_game(seed)
        capacity, expected = game.capacity, Counter({(): 1})
        for s, t in combinations([player for player in game.players if capacity[player]], 2):
            inner = {player for player in game.players if capacity[player] == 2} - {s, t}
            others = [sum(end in e[:2] and bool(inner & set(e[:2])) for e in game.edges) for end in (s, t)]
            expected[s, t] = (others[0] if capacity[s] == 1 else 1) * (others[1] if capacity[t] == 1 else 1)
        graphs = list(paper.auxiliary_graphs(game))
        assert Counter(graph.ends for graph in graphs) == expected
        for graph in graphs[1:]:
            assert [edge for edge in graph.edges if edge[:2] == graph.ends] == [(*graph.ends, 0)]


def test_larger_capacities_are_refused_by_name():
    with pytest.raises(mc.InputError, match="up to 2, and 'b' has 3"):
        paper.separate(mc.Game([("a", "b")], {"a": 1, "b": 3}), {"a": 1, "b": 0})
    with pytest.raises(mc.InputError, match="up to 1, and 'u' has 2"):
        paper.separate_edges(oracle.FIGURE_1, BLOCKED)


def test_hours_of_searching_are_refused_before_they_start():
    game = mc.Game([(i, i + 1) for i in range(5000)])
    with pytest.raises(mc.LimitError, match="12,502,500 auxiliary graphs"):
        paper.separate_paths(game, dict.fromkeys(game.players, 1))


def test_the_search_heeds_a_time_limit():
    with pytest.raises(mc.LimitError, match="auxiliary graphs"), limited_to(1e-9):
        paper.separate(oracle.FIGURE_1, BLOCKED)


@pytest.mark.parametrize(
    "change",
    [
        {"constraint": "cycle"},
        {"constraint": "edge"},
        {"constraint": "total"},
        {"players": ("u", "s", "t")},
        {"players": ("s", "u", "t", "w")},
        {"gets": Fraction(0)},
        {"earns": Fraction(3)},
        {"pairs": mc.solve(oracle.FIGURE_1).matching},
    ],
)
def test_a_tampered_violation_fails_its_proof(change):
    finding = paper.cross_check(mc.check(oracle.FIGURE_1, BLOCKED))
    with pytest.raises(mc.ProofError):
        mc.verify(replace(finding, violation=replace(finding.violation, **change)))


@pytest.mark.parametrize("change", [{"violation": None}, {"excess": Fraction(2)}])
def test_a_cross_checked_finding_needs_both_its_proofs(change):
    with pytest.raises(mc.ProofError):
        mc.verify(replace(paper.cross_check(mc.check(oracle.FIGURE_1, BLOCKED)), **change))
