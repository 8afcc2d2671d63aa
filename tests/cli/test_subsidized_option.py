"""On the triangle with weights 5, 4 and 3, the one stable split of 5 + 1 is (3, 2, 1)."""

import json
from pathlib import Path

import pytest

from matchcore.cli import main

QUESTIONS = {
    "ranges": ["ranges", "g.csv"],
    "optimize": ["optimize", "g.csv", "objective.csv"],
    "vertices": ["vertices", "g.csv"],
    "egalitarian": ["solve", "g.csv", "--rule", "egalitarian"],
    "leximax": ["solve", "g.csv", "--rule", "leximax"],
    "equal-profit": ["solve", "g.csv", "--rule", "equal-profit"],
    "nearest": ["solve", "g.csv", "--rule", "nearest", "--target", "thirds.csv"],
}
STABLE = {"a": "3", "b": "2", "c": "1"}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text("source,target,weight\na,b,5\na,c,4\nb,c,3\n")
    Path("objective.csv").write_text("player,coefficient\na,1\n")
    Path("thirds.csv").write_text("player,payoff\na,2\nb,2\nc,2\n")

    def command(*arguments):
        return main([*arguments, "--capacity", "1"]), *capsys.readouterr()

    return command


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_refusal_names_both_ways_on_and_the_option_then_answers(run, question):
    status, out, refusal = run(*QUESTIONS[question])
    assert (status, out) == (2, "")
    assert "--subsidized" in refusal
    assert "matchcore remedy" in refusal
    status, out, _ = run(*QUESTIONS[question], "--subsidized", "--json", "-o", "saved.json")
    answer = json.loads(out)
    assert (status, answer["subsidy"], main(["verify", "saved.json", "--strict"])) == (0, "1", 0)
    if question == "ranges":
        assert answer["ranges"] == {player: [amount, amount] for player, amount in STABLE.items()}
    else:
        assert (answer.get("subsidized_payoffs") or answer.get("payoffs") or answer["vertices"][0]) == STABLE


@pytest.mark.parametrize("saved", ["r.json", "r.csv", "r.xlsx", "r.parquet"])
def test_with_the_option_a_saved_result_stands_for_its_subsidized_split(run, saved):
    run("solve", "g.csv", "-o", saved)
    status, out, _ = run("check", "g.csv", saved, "--subsidized", "--json")
    assert (status, json.loads(out)["payoffs"]) == (0, STABLE)
    status, out, _ = run("check", "g.csv", saved, "--json")
    assert (status, json.loads(out)["total"]) == (1, "5")


def test_a_plain_table_is_checked_as_it_is_and_can_be_repaired(run):
    status, out, _ = run("check", "g.csv", "thirds.csv", "--subsidized", "--repair", "--json")
    answer = json.loads(out)
    assert (status, answer["excess"], answer["repair"]["payoffs"]) == (1, "1", STABLE)


def test_explain_gives_the_range_only_with_the_option(run):
    assert "--subsidized" in run("explain", "g.csv", "c")[1]
    assert json.loads(run("explain", "g.csv", "c", "--subsidized", "--json")[1])["range"] == ["1", "1"]


@pytest.mark.parametrize(
    "question", ["what-if g.csv --drop c --rule egalitarian", "report g.csv --core -o core.svg"], ids=str
)
def test_a_question_that_takes_no_subsidy_points_to_one_that_does(run, question):
    status, _, refusal = run(*question.split())
    assert status == 2
    assert "takes no subsidy" in refusal and "Add --subsidized" not in refusal and "matchcore remedy" in refusal
