import random
from fractions import Fraction

import networkx as nx
import pytest
from oracle import FIGURE_1, coalition_values, excesses, small_game

import matchcore as mc


def splits(game, rng):
    """A stable split, the same nudged, and one at random with negative payoffs."""
    solution = mc.solve(game)
    stable = dict(solution.subsidized_payoffs or solution.payoffs)
    giver, taker = rng.sample(game.players, 2)
    step = Fraction(1, rng.choice([1, 3, 10**30]))
    top = max([1, *(int(weight) for *_, weight in game.edges)])
    yield stable
    yield stable | {giver: stable[giver] - step, taker: stable[taker] + step}
    yield {player: Fraction(rng.randint(-top // 2, 2 * top), 2) for player in game.players}


def mask_of(game, players):
    return sum(1 << game.players.index(player) for player in players)


@pytest.mark.parametrize("batch", range(4))
def test_value_and_check_agree_with_enumeration(batch):
    for seed in range(batch, 1000, 4):
        game, rng = small_game(seed, 9 if seed % 10 == 0 else 7), random.Random(seed)
        values = coalition_values(game)
        some = [player for player in game.players if rng.random() < 0.6]
        assert (mc.value(game), mc.value(game, some)) == (values[-1], values[mask_of(game, some)])
        for payoffs in splits(game, rng):
            finding, gains = mc.check(game, payoffs), excesses(game, payoffs, values)
            assert finding.excess == max(gains) == gains[mask_of(game, finding.coalition)]
            assert finding.in_core == (max(gains) == 0 == gains[-1])
            if reason := finding.reason:
                assert 0 < reason.earns - reason.gets <= gains[mask_of(game, reason.players)]
                assert len(reason.players) == 1 or nx.is_connected(nx.Graph(list(reason.pairs)))


def test_the_papers_allocation_is_in_the_core_of_figure_1():
    finding = mc.check(FIGURE_1, {"s": 0, "t": 0, "u": 2, "v": 10, "w": 0})
    assert (finding.in_core, finding.excess, finding.coalition, finding.reason) == (True, 0, (), None)


def test_a_stable_split_of_the_wrong_total_is_not_in_the_core():
    finding = mc.check(FIGURE_1, dict.fromkeys("stuvw", 10))
    assert (finding.in_core, finding.excess, finding.total, finding.value) == (False, 0, 50, 12)


def test_a_tolerance_forgives_that_much_and_no_more():
    payoffs = {"s": 0, "t": 0, "u": 1.99, "v": 10.01, "w": 0}
    assert [mc.check(FIGURE_1, payoffs, tolerance=t).in_core for t in (0.009, 0.01)] == [False, True]


def test_the_reason_is_the_best_single_piece_of_the_worst_coalition():
    game = mc.Game([("a", "b", 5), ("c", "d", 9), ("e", "f", 1)], capacity=1)
    finding = mc.check(game, {"a": 1, "b": 1, "c": 1, "d": 1, "e": 5, "f": 6})
    assert (finding.excess, finding.coalition) == (10, ("a", "b", "c", "d"))
    assert (finding.reason.players, finding.reason.gets, finding.reason.earns) == (("c", "d"), 2, 9)


@pytest.mark.parametrize(
    ("payoffs", "words"),
    [
        (dict.fromkeys("stuv", 3), "No payoff is given for 'w'"),
        (dict.fromkeys("stuvwx", 2), "'x', not in the game"),
        (dict.fromkeys("stuvw", float("nan")), "payoff of s"),
        ([1, 2, 3, 4, 5], "mapping"),
    ],
)
def test_bad_payoffs_are_named(payoffs, words):
    with pytest.raises(mc.InputError, match=words):
        mc.check(FIGURE_1, payoffs)
