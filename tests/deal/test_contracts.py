import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import highspy
import networkx
import numpy as np
import oracle
import pytest

import matchcore as mc
from matchcore.deal.contracts import contracts
from matchcore.results import Pairs

SEEDS = 72


def received(found):
    sums = Counter()
    for contract in found:
        assert contract.source_share >= 0 and contract.target_share >= 0
        sums[contract.source] += contract.source_share
        sums[contract.target] += contract.target_share
    return sums


def assert_pays_out(game, matching, payoffs, found, side_payments):
    weights = {(s, t): weight for s, t, weight in game.edges}
    assert [(each.source, each.target) for each in found] == list(matching)
    assert all(each.source_share + each.target_share == weights[each.source, each.target] for each in found)
    sums = received(found)
    assert all(sums[p] + (side_payments[p] if side_payments else 0) == payoffs[p] for p in game.players)


def test_a_core_split_is_paid_out_with_no_side_payment():
    for seed in range(150):
        game = oracle.small_game(seed)
        result = mc.solve(game)
        found, side_payments = contracts(result.matching, result.payoffs.vector)
        assert_pays_out(game, result.matching, result.payoffs, found, side_payments)
        assert side_payments is None or not result.in_core


@pytest.mark.parametrize("size", [1, 10**30])
def test_payoffs_that_came_from_whole_shares_get_whole_shares_at_any_capacity(size):
    from matchcore.core.valuation import valuation

    for seed in range(80):
        small, rng = oracle.small_game(seed, capacities=(1, 2, 3, 4)), random.Random(seed)
        game = mc.Game([(s, t, 5 * size * w) for s, t, w in small.edges], small.capacity, players=small.players)
        matching, payoffs = valuation(game).matching, dict.fromkeys(game.players, 0)
        for s, t, weight in game.edges:
            if (s, t) in matching:
                share = 5 * rng.choice([0, weight // 5, rng.randint(0, weight // 5)])
                payoffs[s] += share
                payoffs[t] += weight - share
        found, side_payments = contracts(matching, game.vector(payoffs, "payoff"), unit=Fraction(5))
        assert_pays_out(game, matching, payoffs, found, side_payments)
        assert side_payments is None
        assert all(each.source_share % 5 == 0 for each in found)


def test_any_split_is_paid_out_with_side_payments():
    from matchcore.core.valuation import valuation

    for seed in range(80):
        game, rng = oracle.small_game(seed, capacities=(0, 1, 2, 3)), random.Random(seed)
        payoffs = {player: Fraction(rng.randint(-9, 30), 7) for player in game.players}
        matching = valuation(game).matching
        assert_pays_out(game, matching, payoffs, *contracts(matching, game.vector(payoffs, "payoff")))


def team_game(seed, size=1):
    """Paths, cycles or denser teams, in which every edge is matched; and payoffs that may need side payments."""
    rng, edges, first = random.Random(seed), [], 0
    for _ in range(rng.randint(1, 3)):
        n = rng.randint(2, 7)
        players = rng.sample(range(first, first + n), n)
        pairs = {tuple(sorted(pair)) for pair in pairwise(players + players[:1] * rng.randint(0, 1))}
        pairs |= {tuple(sorted(rng.sample(players, 2))) for _ in range(seed % 2 * rng.randint(0, 5))}
        edges += [(s, t, size * rng.randint(1, 12)) for s, t in sorted(pairs)]
        first += n
    game, payoffs = mc.Game(edges, first), Counter()
    for s, t, weight in edges:
        payoffs[s] += (share := rng.randint(0, weight))
        payoffs[t] += weight - share
    for player in game.players:
        payoffs[player] += seed % 3 * size * rng.randint(-4, 4) * rng.randint(0, 1)
    return game, dict(payoffs)


def signed(game, payoffs, unit=None):
    matching = Pairs(game, np.arange(game.graph.m))
    found, side_payments = contracts(matching, game.vector(payoffs, "payoff"), unit=unit)
    assert_pays_out(game, matching, payoffs, found, side_payments)
    return {(each.source, each.target): abs(each.source_share - each.target_share) for each in found}, side_payments


def least_by_program(game, payoffs, groups, whole=False, limits=None):
    """The least total of side payments; then for each group of pairs its least largest difference between shares."""
    solver = highspy.Highs()
    solver.silent()
    kind = highspy.HighsVarType.kInteger if whole else highspy.HighsVarType.kContinuous
    unpaid, gaps = {player: float(amount) for player, amount in payoffs.items()}, {}
    for s, t, weight in game.edges:
        share = solver.addVariable(0, float(weight), type=kind)
        unpaid[s], unpaid[t], gaps[s, t] = (
            unpaid[s] - share,
            unpaid[t] - float(weight) + share,
            2 * share - float(weight),
        )

    def above(amounts, most=highspy.kHighsInf):
        bound = solver.addVariable(0, most)
        for amount in amounts:
            solver.addConstrs(amount <= bound, -amount <= bound)
        return bound

    def least(amount):
        solver.minimize(amount)
        return solver.getObjectiveValue()

    side_payments = sum(above([amount]) for amount in unpaid.values())
    solver.addConstr(side_payments <= (total := least(side_payments)))
    for pair, most in (limits or {}).items():
        above([gaps[pair]], float(most))
    return total, [least(above([gaps[pair] for pair in group])) for group in groups]


def parts_of(game, side_payments):
    """The teams, and the blocks of those that need no side payment."""
    graph = game.to_networkx()
    for players in networkx.connected_components(graph):
        team = graph.subgraph(players)
        is_exact = side_payments is None or not any(side_payments[player] for player in players)
        for edges in (team.edges, *(networkx.biconnected_component_edges(team) if is_exact else ())):
            yield [tuple(sorted(edge)) for edge in edges]


@pytest.mark.parametrize("unit", [None, Fraction(1)])
def test_side_payments_are_least_and_then_each_team_and_block_is_nearest_to_halves(unit):
    for seed in range(SEEDS if unit is None else SEEDS // 2):
        game, payoffs = team_game(seed)
        gaps, side_payments = signed(game, payoffs, unit)
        groups = list(parts_of(game, side_payments))
        total, least = least_by_program(game, payoffs, groups, whole=unit is not None)
        assert sum(map(abs, (side_payments or {}).values())) == pytest.approx(total, abs=1e-4)
        assert [max(gaps[pair] for pair in group) for group in groups] == pytest.approx(least, abs=1e-4)


def test_in_a_small_team_no_pair_can_be_more_even_at_the_cost_of_only_more_even_ones():
    for seed in range(3, SEEDS, 6):
        game, payoffs = team_game(seed)
        gaps, _ = signed(game, payoffs)
        for pair, gap in gaps.items():
            limits = {other: max(gap, theirs) for other, theirs in gaps.items()}
            assert least_by_program(game, payoffs, [[pair]], limits=limits)[1] == pytest.approx([gap], abs=1e-4)


@pytest.mark.parametrize("size", [10**16, 10**40])
def test_amounts_of_any_size_get_the_same_shares_to_scale(size):
    for seed in range(24):
        game, payoffs = team_game(seed)
        large = mc.Game([(s, t, size * weight) for s, t, weight in game.edges], game.capacity)
        gaps, _ = signed(large, {player: size * amount for player, amount in payoffs.items()})
        assert gaps == {pair: size * gap for pair, gap in signed(game, payoffs)[0].items()}


def test_a_team_too_large_to_go_on_with_is_still_nearest_to_halves(monkeypatch):
    monkeypatch.setattr("matchcore.deal.shares.evening._EFFORT", 1)
    for seed in range(1, SEEDS, 4):
        game, payoffs = team_game(seed, size=50)
        gaps, side_payments = signed(game, payoffs)
        groups = list(parts_of(game, side_payments))
        least = least_by_program(game, payoffs, groups)[1]
        assert [max(gaps[pair] for pair in group) for group in groups] == pytest.approx(least, abs=1e-4)


def test_a_long_cycle_gets_halves_where_they_serve():
    n = 5_001
    gaps, side_payments = signed(mc.Game([(at, (at + 1) % n, 3) for at in range(n)]), dict.fromkeys(range(n), 3))
    assert (set(gaps.values()), side_payments) == ({0}, None)


def test_only_pairwise_stable_contracts_are_kept_from_the_cover():
    verdicts = set()
    for seed in range(120):
        result = mc.solve(oracle.small_game(seed), contracts=True)
        if result.verdict != "pairwise-stable":
            verdicts.add(result.verdict)
            assert list(result.contracts) == list(contracts(result.matching, result.payoffs.vector)[0])
    assert verdicts == {"stable", "empty-core"}


def test_a_team_with_weights_finer_than_the_unit_leaves_the_others_whole():
    game = mc.Game([(0, 1, 3), (1, 2, 3), (0, 2, 3), (3, 4, "1.5")])
    gaps, _ = signed(game, {0: 3, 1: 3, 2: 3, 3: 1, 4: Fraction(1, 2)}, Fraction(1))
    assert list(gaps.values()) == [1, 1, 1, Fraction(1, 2)]


def test_only_the_midpoint_rule_keeps_the_shares_of_its_proof():
    solution = mc.solve(mc.Game([("a", "b", 8), ("a", "c", 6), ("b", "c", 17)], 3), "nucleolus", unit=1)
    assert max(abs(each.source_share - each.target_share) for each in solution.contracts) == 1
