from dataclasses import replace
from fractions import Fraction

import numpy as np
import oracle
import pytest
import rules_oracle
from rules_oracle import floats, fractions

import matchcore as mc
from matchcore.exact import Vector
from matchcore.research import generate


@pytest.mark.parametrize("case", oracle.WORKED_GAMES, ids=lambda case: case["name"])
def test_worked_examples_have_their_nucleolus_and_epsilon(case):
    result = mc.solve(mc.Game(case["edges"], case["capacity"]), "nucleolus")
    assert dict(result.payoffs) == fractions(case["nucleolus"])
    assert (result.verdict, result.epsilon) == (case["verdict"], Fraction(case["epsilon"]))


def test_it_agrees_with_linear_programs_over_all_coalitions():
    signs = set()
    for seed in range(250):
        game = oracle.small_game(seed, most=7)
        values, result = oracle.coalition_values(game), mc.solve(game, "nucleolus")
        assert floats(result.payoffs) == pytest.approx(rules_oracle.nucleolus(values, len(game.players)), abs=1e-6)
        assert result.epsilon == max(oracle.excesses(game, result.payoffs, values)[1:-1])
        assert rules_oracle.says_who_blocks(result, values)
        signs.add(np.sign(result.epsilon))
    assert signs == {-1, 0, 1}


def test_it_meets_kohlbergs_criterion_where_other_splits_do_not():
    others_fail = 0
    for seed in range(300, 350):
        game = oracle.small_game(seed, most=7)
        values, nucleolus, midpoint = oracle.coalition_values(game), mc.solve(game, "nucleolus"), mc.solve(game)
        assert rules_oracle.meets_kohlberg(game, nucleolus.payoffs, values)
        if midpoint.payoffs != nucleolus.payoffs:
            assert not rules_oracle.meets_kohlberg(game, midpoint.payoffs, values)
            others_fail += 1
    assert others_fail > 5


@pytest.mark.parametrize("weights", [1, (1, 2, 3), range(1, 101)])
def test_it_agrees_with_coopgame(weights):
    coopgame = pytest.importorskip("coopgame")
    for seed in range(8):
        game = generate("random", 9 + seed % 2, capacities=[1, (1, 2), 2][seed % 3], weights=weights, seed=seed)
        theirs = coopgame.nucleolus(coopgame.Game(list(map(float, oracle.coalition_values(game)[1:]))))["allocation"]
        assert floats(mc.solve(game, "nucleolus").payoffs) == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_it_scales_with_the_weights_however_large(seed):
    game, factor = generate("random", 7, capacities=(1, 2), seed=seed), Fraction(10**30 + 1, 7)
    scaled = mc.Game([(s, t, w * factor) for s, t, w in game.edges], game.capacity, players=game.players)
    expected = {player: amount * factor for player, amount in mc.solve(game, "nucleolus").payoffs.items()}
    assert dict(mc.solve(scaled, "nucleolus").payoffs) == expected


def test_renaming_the_players_of_a_larger_game_changes_nothing():
    game = generate("random", 40, degree=5, capacities=(1, 2), seed=1)
    renamed = mc.Game(
        [(39 - s, 39 - t, w) for s, t, w in game.edges],
        {39 - p: b for p, b in game.capacity.items()},
        players=range(40),
    )
    assert (
        list(mc.solve(game, "nucleolus").payoffs.values()) == [*mc.solve(renamed, "nucleolus").payoffs.values()][::-1]
    )


def test_one_player_gets_nothing():
    result = mc.solve(mc.Game([], players=["a"]), "nucleolus")
    assert (dict(result.payoffs), result.epsilon) == ({"a": 0}, 0)


@pytest.mark.parametrize(
    ("family", "players", "capacity", "phrase"),
    [
        ("path", 1001, 2, "1,000 connected players if some have capacity 2.*balanced"),
        ("triangles", 162, (1, 1, 2), "160 players with edges if some have capacity 2 and the core is empty"),
        ("path", 17, 3, "capacities up to 2"),
    ],
)
def test_games_past_the_limits_are_refused(family, players, capacity, phrase):
    with pytest.raises(mc.LimitError, match=phrase):
        mc.solve(generate(family, players, capacities=capacity, weights=1), "nucleolus")


def test_many_small_components_count_together():
    with pytest.raises(mc.LimitError, match="10,000 players in all components with a capacity of 2"):
        mc.solve(mc.Game([(2 * pair, 2 * pair + 1) for pair in range(5001)]), "nucleolus")


def _with_levels(result, change):
    (ladder,) = result.certificate.nucleolus
    ladders = (replace(ladder, levels=tuple(change(list(ladder.levels)))),)
    return replace(result, certificate=replace(result.certificate, nucleolus=ladders))


def _last_level(**changes):
    def change(levels):
        return [*levels[:-1], replace(levels[-1], **{k: f(getattr(levels[-1], k)) for k, f in changes.items()})]

    return change


def _first(**changes):
    return lambda items: (replace(items[0], **{k: f(getattr(items[0], k)) for k, f in changes.items()}), *items[1:])


DAMAGE = {
    "free to move": lambda levels: levels[:-1],
    "do not descend": lambda levels: levels[::-1],
    "excess of its level": _last_level(excess=lambda excess: excess - 1),
    "not balanced": _last_level(draws=_first(probability=lambda chance: chance / 2)),
    "draws nobody": _last_level(draws=lambda draws: ()),
    "witness is unknown": _last_level(moves=_first(witness=lambda _: 99)),
    "changes the total": _last_level(moves=_first(amounts=lambda amounts: Vector(abs(amounts.numerators)))),
    "whole amount": _last_level(moves=_first(amounts=lambda amounts: amounts.scaled(Fraction(1, 7)))),
    "do not rule out": _last_level(moves=_first(amounts=lambda amounts: amounts.scaled(0))),
    "needs cases": _last_level(moves=_first(cases=lambda cases: cases[:1])),
    "above its level": _last_level(moves=_first(cases=lambda cases: cases[::-1])),
    "later move": lambda levels: [*levels[:-1], replace(levels[-1], moves=levels[0].moves[:1])],
}


@pytest.mark.parametrize("phrase", DAMAGE)
def test_a_damaged_level_fails_the_proof(phrase):
    with pytest.raises(mc.ProofError, match=phrase):
        mc.verify(_with_levels(mc.solve(oracle.FIGURE_1, "nucleolus"), DAMAGE[phrase]))


def test_a_wrong_epsilon_or_a_missing_part_fails_the_proof():
    result = mc.solve(mc.Game([("a", "b", 2), ("c", "d", 4)]), "nucleolus")
    ladders = result.certificate.nucleolus
    for parts, phrase in [(None, "needs its proof"), (ladders[:1], "in no part"), (ladders * 2, "in two parts")]:
        with pytest.raises(mc.ProofError, match=phrase):
            mc.verify(replace(result, certificate=replace(result.certificate, nucleolus=parts)))
    with pytest.raises(mc.ProofError, match="first level"):
        mc.verify(replace(result, epsilon=Fraction(-1)))
