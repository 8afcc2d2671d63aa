import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from matchcore.cli import main

FILES = {
    "game.csv": "source,target,weight\na,b,4\nb,c,6\n",
    "triangle.csv": "source,target,weight\na,b,1\nb,c,1\na,c,1\n",
    "objective.csv": "player,coefficient\nc,1\n",
    "split.csv": "player,payoff\na,0\nb,3\nc,3\n",
    "rules.txt": "# agreed in May\nb >= 5\n\na <= 1\n",
    "typo.txt": "b >= 5\nd <= 1\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)

    def run(line):
        status = main(line.split() + ["--capacity", "1"] * (not line.startswith("verify")))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.mark.parametrize(
    ("line", "status", "words", "fields"),
    [
        ("ranges game.csv", 0, "best for side 2", {"ranges": {"a": ["0", "0"], "b": ["4", "6"], "c": ["0", "2"]}}),
        ("ranges game.csv c", 0, "between its low and its high", {"ranges": {"c": ["0", "2"]}}),
        ("optimize game.csv objective.csv --maximize", 0, "in the core is 2", {"objective": "2"}),
        (
            "optimize game.csv objective.csv --maximize --conditions-file rules.txt",
            0,
            "2 conditions",
            {"objective": "1"},
        ),
        ("optimize game.csv objective.csv --condition b>=5 --condition c>=2", 1, "c >= 2", {"feasible": False}),
        ("vertices game.csv", 0, "2 vertices", {"dimension": 1}),
        ("solve triangle.csv --rule least-core", 0, "ε = 1/3", {"epsilon": "1/3"}),
        ("solve game.csv --rule nearest --target split.csv", 0, "more than 1,", {"total_change": "2"}),
        ("check game.csv split.csv --repair", 1, "proposed  nearest", {"in_core": False}),
    ],
)
def test_each_question_is_answered_saved_and_verified(run, line, status, words, fields):
    ran = run(f"{line} -o result.json")
    assert ran.status == status and words in ran.out
    saved = json.loads(Path("result.json").read_text(encoding="utf-8"))
    assert {name: saved[name] for name in fields} == fields
    assert run("verify result.json").status == 0
    assert run(f"{line} -o result.csv").status == run(f"{line} -o result.xlsx").status == status


def test_an_edited_range_no_longer_verifies(run):
    saved = json.loads(run("ranges game.csv --json").out)
    saved["ranges"]["b"][0] = "3"
    Path("edited.json").write_text(json.dumps(saved))
    assert run("verify edited.json").status == 1


def test_an_empty_core_names_the_way_on(run):
    for line, status in (("ranges triangle.csv", 2), ("check triangle.csv split.csv --repair", 1)):
        ran = run(line)
        assert ran.status == status and "--rule least-core" in ran.err


def test_a_repair_stops_at_the_time_limit_and_the_finding_stands(run):
    ran = run("check game.csv split.csv --repair --time-limit 1e-9")
    assert ran.status == 1 and "No repair is given. The time limit passed" in ran.err
    assert ran.out and "proposed  nearest" not in ran.out


def test_a_bad_condition_is_found_by_its_line(run):
    ran = run("optimize game.csv objective.csv --conditions-file typo.txt")
    assert ran.status == 2 and "typo.txt, line 2: The game has no player 'd'" in ran.err
