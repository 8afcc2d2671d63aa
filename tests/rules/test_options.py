import json
from dataclasses import replace
from typing import get_args

import oracle
import pytest

import matchcore as mc
from matchcore import work
from matchcore.cli import main
from matchcore.rules.table import RULES

LONG_RULES = ("nucleolus", "egalitarian", "leximax", "shapley")


@pytest.mark.parametrize(
    ("rule", "options", "phrase"),
    [
        ("fair", {}, "no rule 'fair'. Choose midpoint, nucleolus"),
        ("nearest", {}, "Give one with target="),
        ("midpoint", {"target": {}}, "choose rule='nearest'"),
        ("nucleolus", {"seed": 1}, "choose rule='shapley'"),
        ("midpoint", {"time_limit": 0}, "positive number of seconds"),
    ],
)
def test_options_that_do_not_suit_the_rule_are_refused(rule, options, phrase):
    with pytest.raises(mc.InputError, match=phrase):
        mc.solve(oracle.FIGURE_1, rule, **options)


@pytest.mark.parametrize("rule", LONG_RULES)
def test_a_long_rule_reports_progress_and_stops_at_its_time_limit(rule):
    steps = []
    with work.listening(lambda *step: steps.append(step)):
        mc.solve(oracle.FIGURE_1, rule)
    assert any(total for _, _, total in steps)
    with pytest.raises(mc.LimitError, match="time_limit="):
        mc.solve(oracle.FIGURE_1, rule, time_limit=1e-9)


@pytest.mark.parametrize("rule", LONG_RULES)
def test_the_command_saves_a_result_that_verifies(rule, tmp_path, capsys):
    game, saved = str(tmp_path / "game.json"), tmp_path / "result.json"
    mc.write(oracle.FIGURE_1, game)
    assert main(["solve", game, "--rule", rule, "--time-limit", "600", "-o", str(saved)]) == 0
    assert f"The {rule} split is" in capsys.readouterr().out
    assert json.loads(saved.read_text())["rule"] == rule
    assert mc.read_result(saved).payoffs == mc.solve(oracle.FIGURE_1, rule).payoffs
    assert main(["verify", str(saved)]) == 0
    assert ("NOT proved" in capsys.readouterr().out) == (rule == "shapley")


def test_a_blocked_split_cannot_pass_as_stable_nor_a_stable_one_lose_its_cover():
    blocked, stable = mc.solve(oracle.FIGURE_1, "shapley"), mc.solve(oracle.FIGURE_1, "nucleolus")
    borrowed = replace(blocked.certificate, in_core=stable.certificate.in_core)
    for forged in (
        replace(blocked, in_core=True, blocking=None),
        replace(blocked, in_core=None, blocking=None),
        replace(blocked, in_core=True, blocking=None, certificate=borrowed),
        replace(stable, certificate=replace(stable.certificate, in_core=None)),
    ):
        with pytest.raises(mc.ProofError, match="not shown to be stable"):
            mc.verify(forged)


@pytest.mark.parametrize("rule", ["egalitarian", "leximax", "nearest"])
def test_capacities_that_a_rule_cannot_take_are_refused_before_any_search(rule):
    steps, edges = [], [("a", "b"), ("b", "c"), ("a", "c"), ("d", "e")]
    game = mc.Game(edges, {"d": 3, "e": 3}, default_capacity=1, players=range(12))
    target = dict.fromkeys(game.players, 0) if rule == "nearest" else None
    with work.listening(lambda *step: steps.append(step)), pytest.raises(mc.LimitError, match="capacity above 2"):
        mc.solve(game, rule, target=target)
    assert not steps


def test_the_table_has_just_the_rules_that_the_checker_knows():
    assert tuple(RULES) == get_args(mc.RuleName)


def test_a_solution_can_be_copied_with_any_attribute_changed():
    solution = mc.solve(mc.Game([("a", "b", 4)]), "least-core")
    copy = replace(solution, epsilon=7, value=1)
    assert (copy.epsilon, copy.value, copy.payoffs, copy.blocking) == (7, 1, solution.payoffs, None)
    with pytest.raises(TypeError, match="takes no 'fair'"):
        replace(solution, fair=True)
    with pytest.raises(TypeError, match="needs 'verdict'"):
        mc.Solution(solution.game)
