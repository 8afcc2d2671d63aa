from dataclasses import replace
from fractions import Fraction

import oracle
import pytest
import rules_oracle

import matchcore as mc
from matchcore.research import generate


def test_it_agrees_with_linear_programs_over_all_coalitions():
    compared = 0
    for seed in range(260):
        game = oracle.small_game(seed, most=7)
        if mc.solve(game).subsidy:
            with pytest.raises(mc.EmptyCoreError, match="least-core"):
                mc.solve(game, "egalitarian")
            continue
        values, result = oracle.coalition_values(game), mc.solve(game, "egalitarian")
        expected = rules_oracle.egalitarian(values, len(game.players))
        assert rules_oracle.floats(result.payoffs) == pytest.approx(expected, abs=1e-6)
        assert result.in_core and rules_oracle.says_who_blocks(result, values)
        compared += 1
    assert compared >= 200


def test_an_employer_of_any_capacity_shares_as_equally_as_its_other_offers_allow():
    game = mc.Game(
        [("firm", "a", 9), ("firm", "b", 9), ("firm", "c", 3), ("firm", "d", 2)], {"firm": 3}, default_capacity=1
    )
    assert dict(mc.solve(game, "egalitarian").payoffs) == {
        "firm": Fraction(20, 3),
        "a": Fraction(20, 3),
        "b": Fraction(20, 3),
        "c": 1,
        "d": 0,
    }


@pytest.mark.parametrize("rule", ["egalitarian", "leximax"])
def test_a_game_past_the_limit_is_refused(rule):
    with pytest.raises(mc.LimitError, match=f"The {rule} rule .* 5,000 players"):
        mc.solve(generate("path", 5001), rule)


def _reversed_direction(steps):
    return (replace(steps[0], direction=steps[0].direction.scaled(-1)), *steps[1:])


def _stronger_direction(steps):
    return (replace(steps[0], direction=steps[0].direction.scaled(2)), *steps[1:])


@pytest.mark.parametrize(
    ("damage", "phrase"),
    [
        (lambda steps: None, "needs its proof"),
        (lambda steps: steps[:-1], "never settled"),
        (lambda steps: steps[::-1], "poorest|hold its players down"),
        (_reversed_direction, "hold its players down"),
        (_stronger_direction, "a bound uses"),
    ],
)
def test_damaged_steps_fail_the_proof(damage, phrase):
    result = mc.solve(mc.Game([("a", "b", 4), ("c", "d", 10)], capacity=1), "egalitarian")
    certificate = replace(result.certificate, egalitarian=damage(result.certificate.egalitarian))
    with pytest.raises(mc.ProofError, match=phrase):
        mc.verify(replace(result, certificate=certificate))


def test_another_core_point_fails_the_proof():
    equal, other = mc.solve(oracle.FIGURE_1, "egalitarian"), mc.solve(oracle.FIGURE_1, "nucleolus")
    assert equal.payoffs != other.payoffs
    certificate = replace(equal.certificate, in_core=other.certificate.in_core)
    with pytest.raises(mc.ProofError, match="could get more"):
        mc.verify(replace(equal, payoffs=other.payoffs, certificate=certificate))
