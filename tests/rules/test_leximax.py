import random
from dataclasses import replace
from itertools import combinations

import oracle
import pytest
import rules_oracle

import matchcore as mc
from matchcore.cli import main

# In the core c gets at least 8 more than a, so the poorest cannot rise without the richest.
LINE = mc.Game([("a", "b", 4), ("b", "c", 12), ("c", "d", 12)], capacity=1)


def uneven_game(seed):
    """Sparse, with weights far apart: the two rules seldom differ on other small games."""
    rng = random.Random(seed)
    pairs = rng.sample(list(combinations(range(7), 2)), 8)
    return mc.Game([(u, v, rng.choice((2, 3, 11, 12, 13))) for u, v in pairs], rng.choice((1, 2)))


def relabelled(result, rule):
    steps = {result.rule: None, rule: getattr(result.certificate, result.rule)}
    return replace(result, rule=rule, certificate=replace(result.certificate, **steps))


def test_it_agrees_with_linear_programs_over_all_coalitions_and_never_passes_for_another_split():
    compared = differing = 0
    for game in (*(oracle.small_game(seed, most=7) for seed in range(40)), *map(uneven_game, range(40))):
        if mc.solve(game).subsidy:
            continue
        values, result = oracle.coalition_values(game), mc.solve(game, "leximax")
        expected = rules_oracle.leximax(values, len(game.players))
        assert rules_oracle.floats(result.payoffs) == pytest.approx(expected, abs=1e-6)
        assert result.proved and result.in_core and rules_oracle.says_who_blocks(result, values)
        compared += 1
        if (equal := mc.solve(game, "egalitarian")).payoffs != result.payoffs:
            differing += 1
            for forged in (relabelled(equal, "leximax"), relabelled(result, "egalitarian")):
                with pytest.raises(mc.ProofError, match="a step"):
                    mc.verify(forged)
    assert compared >= 60 and differing >= 5


@pytest.mark.parametrize(
    "game",
    [LINE, LINE.layered({v: v for v in "abcd"}, None), mc.Game(LINE.edges, quantities=dict.fromkeys("abcd", 1))],
    ids=["players", "owners", "quantities"],
)
def test_the_greatest_payoff_is_lowered_even_at_the_cost_of_the_least(game):
    assert mc.solve(game, "egalitarian").payoffs == {"a": 2, "b": 2, "c": 10, "d": 2}
    assert mc.solve(game, "leximax").payoffs == {"a": 0, "b": 4, "c": 8, "d": 4}


def test_a_game_without_edges_pays_nothing():
    assert mc.solve(mc.Game([], players="ab"), "leximax").payoffs == {"a": 0, "b": 0}


@pytest.mark.parametrize(
    ("question", "phrase"),
    [
        ("solve game.json --unit 3", "No core point has a lower greatest payoff"),
        ("explain game.json c", "the leximax split"),
        ("what-if game.json --drop a", "the leximax split"),
    ],
)
def test_each_question_takes_the_rule_and_its_saved_answer_verifies(question, phrase, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    mc.write(LINE, "game.json")
    assert main([*question.split(), "--rule", "leximax", "-o", "saved.json"]) == 0
    assert main(["verify", "saved.json", "--strict"]) == 0
    assert phrase in " ".join(capsys.readouterr().out.split())
