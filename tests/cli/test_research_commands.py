import csv
import io
import json
from fractions import Fraction

import oracle
import pytest
from saving import game_from_json

import matchcore as mc
from matchcore.cli import main
from matchcore.research import generate

TRIANGLE = mc.Game([(0, 1), (0, 2), (1, 2)], 1)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "game.csv").write_text("source,target,weight\na,b,1\na,c,1/3\nb,c,4.5\n")
    (tmp_path / "claims.py").write_text(
        "import matchcore as mc\n"
        "def claim(game): return mc.solve(game).subsidy == 0\n"
        "def true(game): return mc.value(game) > 0\n"
        "def silent(game): pass\n"
        "def broken(game): return game.colour\n"
    )

    def run(line, status=0):
        assert main(line.split()) == status, capsys.readouterr()
        return capsys.readouterr()

    return run


def test_generate_prints_or_writes_the_game_of_the_library(run):
    line = "generate power-law 30 --degree 3 --capacities 1,2 --weights 1..9 --connected --seed 4"
    game = generate("power-law", 30, degree=3, capacities=(1, 2), weights=range(1, 10), connected=True, seed=4)
    assert game_from_json(json.loads(run(line).out)) == game
    for file in ("out.json", "out.csv", "out.graphml"):
        run(f"{line} -o {file}")
        assert mc.read(file) == game


def test_search_prints_saves_and_draws_the_counterexample(run, tmp_path):
    scope = {}
    exec(run("search claims.py --workers 1 -o found.json --figure found.svg", 1).out, scope)
    assert scope["game"] == mc.read("found.json") == TRIANGLE
    assert "<svg" in (tmp_path / "found.svg").read_text()


def test_search_shrinks_a_random_game_found_by_other_processes(run):
    line = "search claims.py --random 200 --players 12 --capacities 1 --weights 1,2 --workers 2 --json"
    printed = json.loads(run(line, 1).out)
    assert len(printed["found"]["players"]) == 12
    assert game_from_json(printed["counterexample"]) == TRIANGLE


def test_search_says_how_far_a_claim_holds(run, tmp_path):
    line = "search claims.py --function true --workers 1 --checkpoint state -o found.json"
    assert run(line).out == run(line).out == "No counterexample: the claim holds in 417 games.\n"
    assert not (tmp_path / "found.json").exists()
    assert "Nothing was tested" in run("search claims.py --function silent --workers 1", 2).out


def test_a_claim_may_import_a_module_beside_it(run, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/claim_helpers.py").write_text("def size(game): return len(game.players)")
    (tmp_path / "study/main.py").write_text("from claim_helpers import size\nclaim = lambda game: size(game) < 6")
    assert "417 games" in run("search study/main.py --workers 2").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("generate lattice 5", "no family"),
        ("generate random 5 --capacities 1.5", "whole numbers"),
        ("generate random 5 --weights 9..1", "lower end first"),
        ("generate random 5 --weights 1-9", "not a finite number"),
        ("search missing.py", "no such file"),
        ("search game.csv", "game.csv, line 1: NameError"),
        ("search claims.py --function other", "defines no function other"),
        ("search claims.py --function broken --workers 1", "claims.py, line 5: AttributeError"),
        ("search claims.py --seed 1", "Add --random"),
        ("search claims.py --checkpoint claims.py", "also an input"),
        ("search claims.py --checkpoint game.csv", "not the file of a sweep"),
        ("search claims.py --checkpoint a.json -o a.json", "same file"),
        ("search claims.py --function true -o a.docx", ".docx"),
        ("search claims.py --function true --figure a.docx", ".svg"),
        ("search claims.py --function true --players 9 --workers 1 --time-limit 0.01", "time limit"),
        ("search claims.py --workers 2 --scheduler=", "not both"),
        ("coalitions game.csv", "--order"),
        ("coalitions game.csv --order lex", "no order"),
        ("coalitions game.csv --order size -o v.txt", ".json, .m or .R"),
        ("coalitions game.csv --order size -o game.csv", "also an input"),
    ],
)
def test_bad_input_is_explained(run, line, message):
    assert message in run(line, 2).err


def test_coalitions_are_printed_with_their_order_named(run):
    rows = list(csv.reader(io.StringIO(run("coalitions game.csv --capacity 1 --order size").out)))
    assert rows[0] == ["position in size order", "coalition", "names", "value"]
    assert rows[5] == ["5", "{1 3}", "a + c", "1/3"]
    printed = json.loads(run("coalitions game.csv --order binary --json").out)
    assert (printed["order"], printed["players"]) == ("binary", ["a", "b", "c"])
    assert list(map(Fraction, printed["values"])) == oracle.coalition_values(mc.read("game.csv"))[1:]


def test_coalitions_are_written_as_matlab_and_r_in_which_names_stay_comments(run, tmp_path):
    mc.write(mc.Game([("a\nquit()", "b", 1), ("b", "é", "1/3")], 1), "odd.json")
    run("coalitions odd.json --order binary -o v.m")
    run("coalitions odd.json --order size -o v.R")
    for file, comment, order, code in [
        ("v.m", "%", "binary order", "v = [0, 0, 1, 0, 0, 1/3, 1];"),
        ("v.R", "#", "by size", "v <- c(0, 0, 0, 1, 0, 1/3, 1)"),
    ]:
        lines = (tmp_path / file).read_text("ascii").splitlines()
        assert order in lines[0]
        assert [line for line in lines if not line.startswith(comment)] == [code]
