"""Every command on a game with owners and costs, as a user runs it."""

import json
import shutil
from pathlib import Path

import pytest

import matchcore as mc
from matchcore.cli import main
from matchcore.research import generate

CARRIERS = ["round_trips.csv", "--owners", "lanes.csv", "--costs", "lanes.csv", "--joint-costs"]


@pytest.fixture(autouse=True)
def in_the_story(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "examples/carriers", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ask(capfd):
    def run(command, *arguments, status=0):
        assert main([command, *CARRIERS, *arguments]) == status
        return capfd.readouterr()

    return run


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_a_saved_split_among_owners_is_checked_as_it_stands(ask, extension):
    ask("solve", "--rule", "nucleolus", "-o", f"split.{extension}")
    assert "Stable: this split of 6155 is in the core" in ask("check", f"split.{extension}").out


def test_a_blocked_proposal_names_the_owners_who_would_leave(ask):
    Path("proposal.csv").write_text("owner,payoff\nAlpina,6155\nBorel,0\nCastor,0\nDorn,0\n")
    said = ask("check", "proposal.csv", "--repair", status=1).out
    assert "Not stable: Borel, Castor and Dorn get 0" in said
    assert "owner   proposed" in said


def test_names_are_those_of_owners(ask):
    assert json.loads(ask("value", "Alpina", "--json").out)["value"] == "2420"
    assert "What if Dorn leaves?" in ask("what-if", "--drop", "Dorn").out
    assert list(json.loads(ask("ranges", "Dorn", "--json").out)["ranges"]) == ["Dorn"]
    assert ask("coalitions", "--order", "binary").out.splitlines()[1].endswith("2420")
    assert "no owner 'Lyon>Paris'" in ask("explain", "Lyon>Paris", status=2).err


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["solve", "--contracts"], "Leave out --contracts"),
        (["what-if", "--set-capacity", "Basel>Milan,2"], "Joint costs need capacity 1"),
        (["formulate", "--size"], "Leave out --owners"),
        (["what-if", "--add", "Rome>Bari,Bari>Rome,5"], "list a new player among the owners or costs"),
    ],
)
def test_what_does_not_apply_to_owners_is_refused_with_the_reason(ask, arguments, reason):
    assert reason in ask(*arguments, status=2).err


def test_a_page_and_its_figures_show_owners(ask):
    ask("report", "--rule", "equal-profit", "--unit", "1", "-o", "page.html")
    page = Path("page.html").read_text("utf-8")
    assert all(words in page for words in ("Each box is an owner", "Cost alone", "Transfers", "Least", "Bills in all"))
    ask("report", "--core", "--player", "Alpina", "--player", "Dorn", "-o", "core.svg")
    assert "Dorn" in Path("core.svg").read_text("utf-8")


@pytest.mark.parametrize("command", ["value", "ranges", "vertices", "explain", "what-if --each-player", "explain Dorn"])
def test_every_result_among_owners_makes_a_page_and_a_workbook(ask, command):
    for name in ("result.html", "result.xlsx", "result.json"):
        ask(*command.split(), "-o", name)
    assert "Alpina" in Path("result.html").read_text("utf-8")
    assert mc.verify("result.json")


def test_a_negative_bill_is_warned_of(capfd):
    Path("pairs.csv").write_text("source,target,weight\na,b,10\n")
    Path("costs.csv").write_text("player,cost\na,2\nb,30\n")
    assert main(["solve", "pairs.csv", "--costs", "costs.csv", "--json"]) == 0
    printed = capfd.readouterr()
    assert json.loads(printed.out)["bills"] == {"a": "-3", "b": "25"}
    assert "Warning: a has a negative bill" in printed.err


def test_the_closest_matching_keeps_the_proof_of_any_rule_and_gets_its_own_contracts():
    square = mc.Game(map(tuple, ["ab", "ac", "ad", "be", "bf"]), 1)
    for rule in ("midpoint", "egalitarian", "nucleolus"):
        for chosen in "cd":
            result = mc.solve(square, rule, credits={chosen: 1}, unit="0.5")
            assert ("a", chosen) in result.matching
            assert result.credits[chosen] == 0.5
            assert result.other_matching is not None
            assert mc.verify(result, strict=True)


def test_a_search_among_owners_that_is_cut_short_gives_proved_bounds():
    game = generate("geometric", 600, degree=8, capacities=1, seed=1)
    owners = {player: player % 40 for player in game.players}
    result = mc.solve(game, owners=owners, time_limit=1e-6)
    assert (result.verdict, result.search.low, result.search.proved_high) == ("undecided", 0, result.subsidy)
    assert mc.verify(result)
    assert 0 < result.subsidy <= mc.solve(game).subsidy


def test_an_owner_among_many_is_explained_even_if_its_range_takes_too_long(monkeypatch):
    monkeypatch.setattr("matchcore.deal.explain._FEW_SECONDS", 0)
    game = generate("cycle", 34, capacities=1, weights=1)
    found = mc.explain(game, 0, owners={player: player // 2 for player in game.players})
    assert (found.payoff, found.marginal_contribution, found.range) == (1, 1, None)
    assert "Its range in the core is left out" in found.to_text()


def test_beyond_16_owners_the_shapley_value_is_an_estimate_and_the_nucleolus_is_refused():
    game = generate("cycle", 34, capacities=1, weights=1)
    owners = {player: player % 17 for player in game.players}
    result = mc.solve(game, "shapley", samples=40, owners=owners, time_limit=20)
    assert all(low <= 1 <= high for low, high in result.estimate.intervals.values())
    assert len(result.estimate.intervals) == 17
    with pytest.raises(mc.LimitError, match="up to 16 owners"):
        mc.solve(game, "nucleolus", owners=owners)
