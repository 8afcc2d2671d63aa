import json

import pytest

from matchcore.cli import main


@pytest.fixture(autouse=True)
def _market(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text('source,target,weight\n"Roy, Inc.",b,4.01\nb,c,6\nc,d,1.5\n')


QUESTIONS = [
    ["solve", "g.csv", "--unit", "0.01"],
    ["solve", "g.csv", "--contracts"],
    ["solve", "g.csv", "--rule", "balanced"],
    ["explain", "g.csv", "b", "--rule", "balanced", "--unit", "0.01"],
    ["explain", "g.csv"],
    ["explain", "g.csv", "Roy, Inc.", "--unit", "0.01"],
    ["what-if", "g.csv", "--remove", '"Roy, Inc.", b', "--add", "d,e,2", "--set-capacity", "c,1"],
    ["what-if", "g.csv", "--drop", "b", "--reweight", "c,d,1/3", "--rule", "least-core"],
    ["what-if", "g.csv", "--reweight", "b,c,6"],
    ["what-if", "g.csv", "--each-player"],
]


@pytest.mark.parametrize("question", QUESTIONS, ids=" ".join)
def test_each_answer_is_saved_in_every_format_and_verifies(question, tmp_path):
    for name in ("r.json", "r.csv", "r.xlsx", "r.html"):
        assert main([*question, "-o", name]) == 0
        assert (tmp_path / name).stat().st_size
    assert main(["verify", "r.json"]) == 0


@pytest.mark.parametrize("name", ["deal.json", "deal.csv", "deal.xlsx"])
def test_a_saved_deal_is_read_back_as_its_rounded_payoffs(name, capsys):
    assert main(["solve", "g.csv", "--unit", "0.01", "--json", "-o", name]) == 0
    deal = json.loads(capsys.readouterr().out)
    assert main(["check", "g.csv", name, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["payoffs"] == deal["payoffs"] != deal["unrounded_payoffs"]


def test_drop_narrows_the_table_of_departures(capsys):
    assert main(["what-if", "g.csv", "--each-player", "--drop", "d", "--drop", "b", "--json"]) == 0
    assert [row["player"] for row in json.loads(capsys.readouterr().out)["departures"]] == ["b", "d"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "g.csv", "--unit", "0,01"], "The unit"),
        (["explain", "g.csv", "nobody"], "no player"),
        (["what-if", "g.csv"], "No change"),
        (["what-if", "g.csv", "--add", "b,d,1,5"], "A,B,WEIGHT"),
        (["what-if", "g.csv", "--remove", '"b,c'], "A,B"),
        (["what-if", "g.csv", "--remove", ""], "A,B"),
        (["what-if", "g.csv", "--set-capacity", "b,1", "--set-capacity", "b,2"], "twice"),
        (["what-if", "g.csv", "--each-player", "--remove", "b,c"], "only drops"),
    ],
)
def test_bad_options_are_refused_with_the_fix(arguments, message, capsys):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


def test_the_balanced_rule_tells_a_player_who_offers_its_outside_option(capsys):
    assert main(["explain", "g.csv", "b", "--rule", "balanced", "--capacity", "1"]) == 0
    assert "Its outside option is 4.01, offered by Roy, Inc." in " ".join(capsys.readouterr().out.split()).replace(
        '"', ""
    )
    assert main(["explain", "g.csv", "d", "--rule", "balanced", "--capacity", "1"]) == 0
    assert "Its outside option is 0" in capsys.readouterr().out
