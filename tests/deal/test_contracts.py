import random
from collections import Counter
from fractions import Fraction

import oracle
import pytest

import matchcore as mc
from matchcore.deal.contracts import contracts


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
