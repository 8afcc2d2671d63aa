"""What must hold for the result of every command: it is told, saved, tabulated, verified, and safe to load."""

import json
import random
from functools import reduce
from operator import getitem
from pathlib import Path

import jsonschema
import pytest

import matchcore as mc
from matchcore import result_schema
from matchcore.cli import main
from matchcore.io.result_json import result_from_json
from matchcore.report.text import proved
from matchcore.results.kinds import KINDS

NAME = "=a\x1b[2J"
FILES = {
    "game.csv": f"source,target,weight\n{NAME},b,4\n{NAME},c,4\nb,c,4\nb,d,4\nc,d,3\n",
    "split.csv": f"player,payoff\n{NAME},1\nb,2\nc,3\nd,9\n",
    "odd.csv": f"source,target,weight\n{NAME},b,4\n{NAME},c,4\nb,c,3\n",
}
QUESTIONS = [
    ("solve", "solve game.csv"),
    ("solve", "solve odd.csv --capacity 1"),
    ("solve", "solve odd.csv --capacity 1 --unit 1"),
    ("solve", "solve odd.csv --capacity 1 --rule least-core"),
    ("solve", "solve game.csv --rule nucleolus --contracts"),
    ("solve", "solve game.csv --rule egalitarian"),
    ("solve", "solve game.csv --rule shapley"),
    ("solve", "solve game.csv --rule nearest --target split.csv"),
    ("remedy", "remedy odd.csv --capacity 1"),
    ("remedy", "remedy game.csv"),
    ("check", "check game.csv split.csv --repair"),
    ("check-paper", "check game.csv split.csv --method paper"),
    ("value", "value game.csv b c d"),
    ("ranges", "ranges game.csv"),
    ("optimize", "optimize game.csv split.csv --condition b>=1"),
    ("vertices", "vertices game.csv"),
    ("explain", "explain game.csv b"),
    ("explain-verdict", "explain odd.csv --capacity 1"),
    ("what-if", "what-if game.csv --drop d"),
    ("departures", "what-if game.csv --each-player"),
]
ODD = [None, True, -1, 0, 3, 10**12, 10**30, "", "b", "-1", "0", "7/3", "1/0", "1e400", "\ud800", [], [[]], [0], {}]


@pytest.fixture(params=QUESTIONS, ids=lambda question: question[1])
def document(request, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)
    kind, line = request.param
    assert main([*line.split(), "-o", "result.json"]) in (0, 1)
    assert "\x1b" not in "".join(capsys.readouterr())
    stored = json.loads(Path("result.json").read_text("utf-8"))
    assert stored["kind"] == kind
    return stored


def test_every_kind_is_asked_for_here():
    assert {kind for kind, _ in QUESTIONS} == set(KINDS)


def test_a_saved_result_verifies_fits_the_schema_and_goes_to_every_table(document):
    assert main(["verify", "result.json"]) == 0
    jsonschema.Draft202012Validator(result_schema()).validate(document)
    result = mc.read_result("result.json")
    for name in ("again.json", "result.csv", "result.xlsx"):
        mc.write(result, name)
    assert json.loads(Path("again.json").read_text("utf-8")) == document
    assert "\n=" not in Path("result.csv").read_text("utf-8")
    for table in result.tables():
        assert len(result.to_frame(table.name)) == len(result.to_frame(table.name, library="polars")) == len(table)


def places(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


def test_a_damaged_result_ends_in_our_own_error_or_can_be_told(document):
    rng, refused = random.Random(0), 0
    for *parents, last in rng.choices(list(places(document)), k=150):
        holder = reduce(getitem, parents, document)
        kept, holder[last] = holder[last], rng.choice(ODD)
        try:
            assert proved(result_from_json(document))
        except (mc.InputError, mc.ProofError):
            refused += 1
        holder[last] = kept
    assert refused > 100
