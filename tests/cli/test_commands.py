import csv
import io
import json
import re
import sys
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchcore as mc
from matchcore.cli import main
from matchcore.cli.app import COMMANDS

MANUAL = (Path(__file__).parents[2] / "docs" / "cli.md").read_text("utf-8")
FILES = {
    "figure.csv": "source,target,weight\ns,u,1\nt,u,1\nu,v,10\nv,w,1\n",
    "capacity.csv": "player,capacity\ns,1\nt,1\nu,2\nv,2\nw,1\n",
    "some.csv": "player,capacity\nu,2\nv,2\n",
    "triangle.csv": "source,target,weight\na,b,1\nb,c,1\na,c,1\n",
    "stable.csv": "player,payoff\ns,0\nt,0\nu,2\nv,10\nw,0\n",
    "blocked.csv": "player,payoff\ns,0\nt,0\nu,1\nv,11\nw,0\n",
    "twice.csv": "source,target,weight\na,b,6\nb,a,7\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)

    def command(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return command


def test_solve_prints_the_documented_fields_and_only_json(run):
    done = run("solve figure.csv --capacity capacity.csv --json")
    answer = json.loads(done.out)
    assert (done.status, answer["format"], answer["kind"]) == (0, 1, "solve")
    assert [answer[name] for name in ("verdict", "value", "subsidy", "rule")] == [
        "pairwise-stable",
        "12",
        "0",
        "midpoint",
    ]
    assert answer["payoffs"] == {"s": "0", "t": "0", "u": "6.5", "v": "5", "w": "0.5"}
    assert ["u", "v"] in answer["matching"] and "certificate" in answer
    assert "conflict" not in answer and "subsidized_payoffs" not in answer


def test_an_empty_core_is_an_answer_with_both_splits(run):
    done = run("solve triangle.csv --capacity 1 --json")
    answer = json.loads(done.out)
    assert (done.status, answer["verdict"], answer["subsidy"]) == (0, "empty-core", "0.5")
    assert answer["payoffs"] == dict.fromkeys("abc", "1/3")
    assert answer["subsidized_payoffs"] == dict.fromkeys("abc", "0.5")
    assert (answer["conflict"]["claimed"], answer["conflict"]["available"]) == ("1.5", "1")


def test_the_default_capacity_is_stated(run):
    assert "capacity 2" in run("solve triangle.csv").out


def test_a_capacity_table_may_leave_players_out_only_with_a_default(run):
    refused = run("value figure.csv --capacity some.csv")
    assert refused.status == 2 and "--default-capacity" in refused.err
    assert json.loads(run("value figure.csv --capacity some.csv --default-capacity 0 --json").out)["value"] == "10"


@pytest.mark.parametrize(
    ("options", "status", "excess"),
    [("stable.csv", 0, "0"), ("blocked.csv", 1, "1"), ("blocked.csv --tolerance 1", 0, "1")],
)
def test_check_exits_with_1_exactly_outside_the_core(run, options, status, excess):
    done = run(f"check figure.csv {options} --capacity capacity.csv --json")
    answer = json.loads(done.out)
    assert (done.status, answer["in_core"], answer["excess"]) == (status, not status, excess)


@pytest.mark.parametrize("saved", ["result.json", "result.csv", "result.tsv", "result.xlsx"])
def test_a_saved_result_serves_as_payoffs(run, saved):
    assert run(f"solve triangle.csv --capacity 1 -o {saved}").status == 0
    answer = json.loads(run(f"check triangle.csv {saved} --capacity 1 --json").out)
    assert answer["payoffs"] == dict.fromkeys("abc", "1/3")


def test_value_takes_a_coalition(run):
    assert json.loads(run("value figure.csv u v --json").out)["value"] == "10"
    assert json.loads(run("value figure.csv --json").out)["value"] == "12"


def test_a_dash_reads_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FILES["triangle.csv"].encode())))
    assert json.loads(run("value - --json").out)["value"] == "3"


@pytest.mark.parametrize("line", ["solve figure.csv", "value figure.csv u v", "check figure.csv blocked.csv"])
def test_verify_accepts_a_saved_result_and_refutes_a_changed_one(run, line):
    printed = run(f"{line} --json -o saved.json").out
    assert printed == Path("saved.json").read_text()
    accepted = run("verify saved.json --json")
    assert accepted.status == 0 and json.loads(accepted.out)["valid"] is True
    assert run("verify saved.json").out.startswith("Valid.")
    Path("saved.json").write_text(json.dumps(json.loads(printed) | {"value": "13"}))
    refuted = run("verify saved.json --json")
    assert refuted.status == 1 and json.loads(refuted.out)["valid"] is False


def test_the_example_is_marked_invented_and_solves_the_edges_that_it_prints(run):
    assert "invented" in run("example").out
    _, *edges = csv.reader(run("example --edges").out.splitlines())
    assert Fraction(json.loads(run("example --json").out)["value"]) == mc.value(mc.Game(edges))


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("solve missing.csv", "missing.csv"),
        ("solve twice.csv", "--duplicates"),
        ("solve figure.csv --capacity -1", "whole number"),
        ("solve figure.csv --capacity 1.5", "whole number"),
        ("solve figure.csv --rule fairest", "midpoint"),
        ("solve figure.csv --no-such-option", "--no-such-option"),
        ("solve missing.csv -o result.docx", ".xlsx"),
        ("solve missing.csv -o nowhere/result.json", "nowhere"),
        ("value figure.csv nobody", "nobody"),
        ("check triangle.csv stable.csv", "stable.csv"),
        ("check figure.csv stable.csv --tolerance much", "much"),
        ("verify figure.csv", "JSON"),
        ("verify .", "."),
        ("example nothing", "hauliers"),
        ("nothing", "nothing"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(run, line, named):
    done = run(line)
    assert (done.status, done.out) == (2, "")
    assert named in done.err


@pytest.mark.parametrize("victim", ["figure.csv", "./stable.csv", "capacity.csv", "link.csv"])
def test_an_output_never_replaces_an_input(run, victim):
    Path("link.csv").symlink_to("figure.csv")
    assert run(f"check figure.csv stable.csv --capacity capacity.csv -o {victim}").status == 2
    assert all(Path(name).read_text() == content for name, content in FILES.items())


@pytest.mark.parametrize("fault", [mc.ProofError("The proof fails: on purpose."), KeyError("on purpose")])
def test_a_fault_of_ours_exits_with_3_and_prints_no_answer(run, monkeypatch, fault):
    def fail(_):
        raise fault

    monkeypatch.delenv("MATCHCORE_DEBUG", raising=False)
    monkeypatch.setattr("matchcore.results.base.checked", fail)
    done = run("solve figure.csv")
    assert (done.status, done.out) == (3, "")
    assert "on purpose" in done.err and "Traceback" not in done.err


def test_version_is_that_of_the_project(run):
    project = (Path(__file__).parents[2] / "pyproject.toml").read_text()
    assert f'version = "{run("--version").out.split()[1]}"' in project


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_is_in_the_manual(run, name):
    assert f"\n  {name} " in run("--help").out
    assert run(f"{name} --help").out.startswith(f"Usage: matchcore {name}")
    assert f"`{name}" in MANUAL


def test_the_commands_in_the_manual_print_what_they_show(run):
    steps = re.findall(r"^\$ (\w+) (.*?)\n(.*?)(?=^\$ |^```)", MANUAL, re.MULTILINE | re.DOTALL)
    assert [program for program, _, _ in steps].count("matchcore") >= 2
    for program, line, shown in steps:
        if program == "cat":
            Path(line).write_text(shown)
        else:
            assert run(line).out == shown


@pytest.mark.parametrize(("saved", "advice"), [("r.xlsx", "FILE.json"), ("r.csv", "FILE.json"), ("r.html", "download")])
def test_verify_says_where_the_proof_is_when_given_another_output(run, saved, advice):
    assert run(f"solve figure.csv -o {saved}").status == 0
    done = run(f"verify {saved}")
    assert done.status == 2 and advice in done.err


def test_verify_goes_by_content_and_reports_a_missing_file_as_missing(run):
    Path("odd.csv").write_text(run("solve figure.csv --json").out)
    assert run("verify odd.csv").status == 0
    assert "no such file" in run("verify absent.xlsx").err


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("report figure.csv --rule nearest -o r.html", "and then report with --payoffs result.json"),
        ("solve figure.csv -o -", "--json"),
        ("solve figure.csv --capacity 1,2", "one whole number, or a table"),
        ("check - -", "Only one input"),
        ("solve - --capacity -", "Only one input"),
    ],
)
def test_options_that_cannot_work_are_refused_with_a_way_that_does(run, line, advice):
    done = run(line)
    assert (done.status, done.out) == (2, "") and advice in done.err
