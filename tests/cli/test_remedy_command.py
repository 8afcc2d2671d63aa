import json
from pathlib import Path

import pytest

import matchcore as mc
from matchcore.cli import main

REMEDY = ["remedy", "g.csv", "--capacity", "1"]


@pytest.fixture(autouse=True)
def _market(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text("source,target,weight\na,b,5\na,c,4\nb,c,3\n")


def answer():
    return mc.remedy(mc.read("g.csv", capacity=1))


def test_the_command_prints_what_the_function_returns(capsys):
    assert main(REMEDY) == 0
    assert capsys.readouterr().out == answer().to_text() + "\n"
    assert main([*REMEDY, "--json", "-o", "mended.csv"]) == 0
    stored = json.loads(capsys.readouterr().out)
    assert (stored["top_ups"], stored["exclude"]) == ([{"players": ["c"], "amount": "1"}], ["c"])


@pytest.mark.parametrize("name", ["m.csv", "m.xlsx", "m.gml", "m.csv.gz", "m.parquet"])
def test_a_format_of_games_gets_the_game_without_the_forbidden_pairs(name, capsys):
    assert main([*REMEDY, "-o", name]) == 0
    assert f"Wrote {name}: the mended game, without the 1 forbidden pair." in capsys.readouterr().err
    assert mc.read(name) == answer().mended()


@pytest.mark.parametrize("way", ["forbid", "exclude"])
def test_with_apply_json_gets_the_mended_game_too(way):
    assert main([*REMEDY, "--apply", way, "-o", "m.json"]) == 0
    assert json.loads(Path("m.json").read_bytes())["kind"] == "game"
    assert mc.read("m.json") == answer().mended(way)


@pytest.mark.parametrize(("name", "held"), [("r.json", '"remedy"'), ("r.html", "Forbid pairs"), ("r.svg", "<svg")])
def test_json_a_page_and_a_figure_hold_the_result(name, held, capsys):
    assert main([*REMEDY, "-o", name]) == 0
    assert "It holds the result" in capsys.readouterr().err
    assert held in Path(name).read_text("utf-8")


def test_owners_are_written_with_the_options_that_read_them_back(capsys):
    Path("o.csv").write_text("player,owner\na,X\nb,Y\nc,Z\n")
    assert main([*REMEDY, "--owners", "o.csv", "--apply", "exclude", "-o", "m.csv"]) == 0
    notes = capsys.readouterr().err
    assert "without the 1 excluded owner" in notes
    assert "--owners source_owner,target_owner" in notes


def test_a_stable_game_is_written_as_it_is(capsys):
    assert main(["remedy", "g.csv", "-o", "m.csv"]) == 0
    assert "nothing is needed" in capsys.readouterr().err
    assert mc.read("m.csv") == mc.read("g.csv")


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--apply fee -o m.csv", "--apply forbid or --apply exclude"),
        ("--apply forbid", "Name its file with -o"),
        ("--apply forbid -o m.html", "no format for a game"),
        ("-o m.doc", "Use .json, .html"),
        ("-o -", "use --json"),
        ("-o g.csv", "g.csv"),
        ("--time-limit 0", "positive number of seconds"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_answer(options, advice, capsys):
    assert main([*REMEDY, *options.split()]) == 2
    printed = capsys.readouterr()
    assert (printed.out, advice in printed.err) == ("", True)


def test_the_prices_carry_a_currency(capsys):
    assert main([*REMEDY, "--currency", "€"]) == 0
    assert "Pay a subsidy: €1, 20% of the value." in capsys.readouterr().out


@pytest.mark.parametrize("way", ["forbid", "exclude"])
def test_the_mended_game_keeps_its_currency_and_its_joint_costs(way):
    Path("g.csv").write_text("source,target,cost\na,b,$15\na,c,$16\nb,c,$17\n")
    Path("alone.csv").write_text("player,cost\na,10\nb,10\nc,10\n")
    assert main([*REMEDY, "--costs", "alone.csv", "--joint-costs", "--apply", way, "-o", "m.json"]) == 0
    mended = mc.read("m.json")
    assert (mended.currency, mended.costs["a"], mc.solve(mended).subsidy) == ("$", 10, 0)
    with pytest.raises(mc.InputError, match="Joint costs need capacity 1"):
        mc.what_if(mended, capacity={"a": 2})


def test_whoever_gets_savings_in_place_of_joint_costs_is_told(capsys):
    Path("alone.csv").write_text("player,cost\na,10\nb,10\nc,10\n")
    for command in (REMEDY, ["convert", "g.csv"]):
        assert main([*command, "--costs", "alone.csv", "--joint-costs", "-o", "m.csv"]) == 0
        assert "leave out --joint-costs" in capsys.readouterr().err
