"""`verify` says what is only stated, compares games, and exports a checker that needs NumPy alone."""

import ast
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
from proof.forging import DIAMOND, DROP, PATH, SAMPLES, forged, search
from saving import result_to_json

import matchcore as mc
from matchcore.cli import main

LONG_PATH = mc.Game([(i, i + 1, 1 + i % 3) for i in range(30)], 1)


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    """The status and the JSON answer for a document."""
    monkeypatch.chdir(tmp_path)

    def run(document, *options):
        Path("result.json").write_text(json.dumps(document))
        status, printed = main(["verify", "result.json", "--json", *options]), capsys.readouterr()
        return status, json.loads(printed.out) if printed.out else printed.err

    return run


def invented_search():
    """A blocked split of a star with capacity 3, called stable on the word of a search."""
    star = mc.Game(map(tuple, ["ah", "bh", "ch", "dh"]), {"h": 3}, default_capacity=1)
    document = result_to_json(mc.check(star, {"a": 1, "b": 1, "c": 1, "d": 0, "h": 0}))
    nobody = {"in_core": True, "coalition": [], "matching": [], "reason": None}
    return document | nobody | {"excess": "0", "search": search("0", "0", document["excess"])}


@pytest.mark.parametrize(
    ("document", "unproved"),
    [
        (lambda: forged("path", {}), []),
        (lambda: result_to_json(mc.solve(mc.Game([("a", "b"), ("b", "c"), ("a", "c")], 1))), []),
        (lambda: result_to_json(mc.solve(DIAMOND)), ["rule"]),
        (lambda: forged("path", {"certificate.midpoint": DROP}), ["rule"]),
        (lambda: forged("path", {"rule": "shapley"}), ["rule"]),
        (lambda: forged("shapley-estimate", {}), ["rule", "estimate"]),
        (lambda: forged("what-if", {}), ["before.rule", "after.rule"]),
        (invented_search, ["in_core", "excess", "search"]),
    ],
)
def test_strict_passes_just_what_is_all_proved(verify, document, unproved):
    status, answer = verify(document())
    assert (status, answer["valid"], answer["proved"], answer["unproved"]) == (0, True, not unproved, unproved)
    assert verify(document(), "--strict") == (int(bool(unproved)), answer)
    result = mc.read_result("result.json")
    assert (result.proved, list(result.unproved), mc.verify("result.json")) == (not unproved, unproved, True)
    if unproved:
        with pytest.raises(mc.ProofError, match=", ".join(unproved)):
            mc.verify(result, strict=True)
    else:
        assert mc.verify(result, strict=True) is True


def test_a_shapley_value_of_many_players_cannot_pass_as_exact(verify):
    relabelled = result_to_json(mc.solve(LONG_PATH)) | {"rule": "shapley"}
    for document in (relabelled, forged("shapley-estimate", {"estimate": DROP})):
        status, answer = verify(document)
        assert (status, answer["valid"], answer["proved"]) == (1, False, False) and "marked exact" in answer["message"]


def test_an_explanation_says_how_far_its_payoffs_were_rounded(verify):
    _, answer = verify(result_to_json(mc.explain(PATH, "b", unit=2)))
    assert "whole units of 2, and within 1 of the rule's own" in answer["message"]


@pytest.mark.parametrize(
    ("rows", "options", "difference"),
    [
        ("c,b,6 a,b,4.0", "--capacity 1", None),
        ("a,b,1 b,a,3 b,c,6", "--capacity 1 --duplicates sum", None),
        ("a,b,4 b,c,6", "", "the capacity of a is 1 in the result, and 2 in the given game"),
        ("a,b,4 b,c,6.5", "--capacity 1", "the weight of b–c is 6 in the result, and 6.5 in the given game"),
        ("a,b,4 b,c,6 a,c,1", "--capacity 1", "the edge a–c is only in the given game"),
        ("a,b,4", "--capacity 1", "the player c is only in the result"),
    ],
)
def test_the_first_difference_from_a_given_game_is_named(verify, rows, options, difference):
    Path("game.csv").write_text("\n".join(["source,target,weight", *rows.split()]))
    status, answer = verify(forged("path", {}), "--game", "game.csv", *options.split())
    assert (status, answer["valid"]) == ((1, False) if difference else (0, True))
    assert (difference or "It is the game in game.csv") in answer["message"]


def test_the_library_compares_games_too():
    assert mc.verify(mc.solve(PATH), game=mc.Game([("c", "b", 6), ("b", "a", "4")], 1))
    with pytest.raises(mc.ProofError, match="the weight of a–b is 4 in the result, and 5"):
        mc.verify(mc.solve(PATH), game=mc.Game([("a", "b", 5), ("b", "c", 6)], 1))


def test_reading_options_without_a_game_are_refused(verify):
    status, complaint = verify(forged("path", {}), "--capacity", "1")
    assert status == 2 and "Add --game" in complaint


def test_an_empty_name_for_the_game_does_not_skip_the_comparison(verify):
    assert verify(forged("path", {}), "--game", "")[0] == 2


def test_an_export_neither_replaces_a_result_nor_passes_for_its_check(verify):
    assert verify(forged("path", {}), "--export-checker", "checker.pyz")[0] == 2
    assert main(["verify", "--export-checker", "result.json"]) == main(["verify"]) == 2
    assert mc.verify("result.json")


@pytest.mark.parametrize(
    ("weight", "first", "unproved"), [(101, 51, []), (101, 52, []), (101, 53, ["payoffs"]), (100, 51, ["payoffs"])]
)
def test_a_rounding_that_moves_payoffs_further_than_it_needs_is_not_proved(verify, weight, first, unproved):
    game, payoffs = mc.Game([("a", "b", weight)]), {"a": first, "b": weight - first}
    honest, finding = mc.solve(game, unit=1), mc.check(game, payoffs)
    proof = replace(honest.rounding.certificate, check=finding)
    rounding = replace(honest.rounding, largest_change=first - Fraction(weight, 2), certificate=proof)
    moved = replace(honest, payoffs=finding.payoffs, rounding=rounding, contracts=None)
    assert verify(result_to_json(moved))[1]["unproved"] == unproved


def test_departures_without_their_proofs_are_not_proved(monkeypatch):
    assert mc.departures(PATH).proved
    monkeypatch.setattr("matchcore.deal.what_if.MOST_PROOF_ENTRIES", 1)
    assert mc.departures(PATH).unproved == ("departures",)


@pytest.fixture(scope="module")
def checker(tmp_path_factory):
    """The exported checker, and a way to run it with no package but NumPy."""
    folder = tmp_path_factory.mktemp("elsewhere")
    assert main(["verify", "--export-checker", str(folder / "checker.pyz")]) == 0
    for part in Path(numpy.__file__).parents[1].glob("numpy*"):
        (folder / part.name).symlink_to(part)

    def python(*arguments):
        alone = os.environ | {"PYTHONPATH": str(folder)}
        return subprocess.run([sys.executable, "-S", *arguments], env=alone, capture_output=True, text=True)

    assert "No module named" in python("-c", "import matchcore").stderr
    return folder / "checker.pyz", python


@pytest.mark.parametrize(
    ("document", "status"),
    [
        (lambda: json.loads((SAMPLES / "vertices.json").read_bytes()), 0),
        (lambda: result_to_json(mc.solve(mc.Game([(i, (i * i + 1) % 900, i / 8) for i in range(900)]), unit=1)), 0),
        (invented_search, 1),
        (lambda: forged("path", {"value": "7"}), 1),
        (lambda: forged("path", {"fair": True}), 2),
    ],
)
def test_the_exported_checker_answers_as_verify_does(verify, checker, document, status):
    archive, python = checker
    ours, theirs = verify(document(), "--strict"), python(archive, "result.json", "--strict", "--json")
    assert ours[0] == theirs.returncode == status and "Traceback" not in theirs.stderr
    if status < 2:
        assert json.loads(theirs.stdout) | {"message": ""} == ours[1] | {"message": ""}


def test_the_exported_checker_does_not_report_a_lack_of_numpy_as_a_failed_proof(checker):
    done = subprocess.run([sys.executable, "-I", "-S", checker[0], "result.json"], capture_output=True, text=True)
    assert done.returncode == 2 and "NumPy" in done.stderr and "Traceback" not in done.stderr


def test_the_archive_imports_only_itself_numpy_and_the_standard_library(checker):
    with zipfile.ZipFile(checker[0]) as archive:
        own = {name.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for name in archive.namelist()}
        nodes = [node for name in archive.namelist() for node in ast.walk(ast.parse(archive.read(name)))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {name.partition(".")[0] for name in imported - own} - sys.stdlib_module_names == {"numpy"}
