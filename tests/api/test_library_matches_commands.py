"""What a command does, a public function does too, and each speaks to its own kind of user."""

import pickle
import subprocess
import sys
import time
import typing
from pathlib import Path

import pytest

import matchcore as mc
from matchcore import paper, research
from matchcore.cli import main

GAME = mc.Game([("a", "b", 4), ("b", "c", 6), ("a", "c", 3), ("c", "d", "2.5")])


@pytest.fixture(autouse=True)
def _with_the_game_in_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mc.write(GAME, "game.json")


def same_files(one, other):
    return Path(one).read_bytes() == Path(other).read_bytes()


@pytest.mark.parametrize(
    ("line", "question"),
    [("solve", mc.solve), ("ranges", mc.ranges), ("vertices", mc.vertices), ("explain", mc.explain)],
)
def test_a_result_prints_as_its_command_does(line, question, capsys):
    assert main([line, "game.json"]) == 0
    assert capsys.readouterr().out == question(GAME).to_text() + "\n"


def test_a_game_is_written_in_the_format_given_as_convert_does():
    assert main(["convert", "game.json", "command.txt.gz", "--to", "gml"]) == 0
    mc.write(GAME, "library.txt.gz", format="gml")
    assert same_files("command.txt.gz", "library.txt.gz")
    assert mc.read("library.txt.gz") == GAME


@pytest.mark.parametrize("format", ["json", "csv", "html", "svg", "tex"])
def test_a_format_stands_for_the_extension_of_a_result(format):
    result = mc.solve(GAME)
    mc.write(result, f"result.{format}")
    mc.write(result, "result.txt", format=format)
    assert same_files(f"result.{format}", "result.txt")


@pytest.mark.parametrize("thing", [GAME, mc.solve(GAME), research.coalition_table(GAME, order="size")])
def test_an_unknown_format_is_refused_whatever_the_extension(thing):
    with pytest.raises(mc.InputError, match="'doc' is no format"):
        mc.write(thing, "thing.csv", format="doc")
    assert not Path("thing.csv").exists()


@pytest.mark.parametrize("extension", ["csv", "tsv", "parquet", "json", "m", "R"])
def test_a_coalition_table_is_written_as_the_command_does(extension):
    assert main(["coalitions", "game.json", "--order", "size", "-o", f"command.{extension}"]) == 0
    mc.write(research.coalition_table(GAME, order="size"), f"library.{extension}")
    assert same_files(f"command.{extension}", f"library.{extension}")


def test_an_objective_and_conditions_are_read_as_optimize_reads_them():
    Path("aim.csv").write_text("player;coefficient\na;1,5\nd;-1\n")
    Path("terms.txt").write_text("# the terms\n\n1 <= a <= 5\n")
    options = ["--conditions-file", "terms.txt", "--decimal", ",", "-o", "command.json"]
    assert main(["optimize", "game.json", "aim.csv", *options]) == 0
    objective = mc.read_numbers("aim.csv", GAME, "coefficient", decimal=",")
    assert objective == {"a": 1.5, "d": -1}
    mc.write(mc.optimize(GAME, objective, conditions=mc.read_conditions("terms.txt", GAME)), "library.json")
    assert same_files("command.json", "library.json")


def slow_claim(game):
    time.sleep(0.01)
    return True


@pytest.mark.parametrize(
    "work",
    [
        lambda **limit: mc.write_report(GAME, "late.html", **limit),
        lambda **limit: mc.draw(GAME, "late.svg", players=["a", "b"], core=True, **limit),
        lambda **limit: research.search(slow_claim, research.small_games(4), workers=1, **limit),
        lambda **limit: research.sweep(slow_claim, research.small_games(4), workers=1, **limit),
    ],
    ids=["write_report", "draw", "search", "sweep"],
)
def test_a_time_limit_stops_the_work_and_is_named_as_an_argument(work):
    with pytest.raises(mc.LimitError, match="with time_limit="):
        work(time_limit=1e-9)
    assert not list(Path().glob("late.*"))


def test_advice_names_arguments_in_python_and_flags_on_the_command_line(capsys):
    with pytest.raises(mc.InputError, match="Use form='apex'"):
        paper.formulate(GAME, "edges")
    with pytest.raises(mc.InputError, match="two different players, in players="):
        mc.draw(GAME, core=True)
    assert main(["formulate", "game.json", "--form", "edges", "--size"]) == 2
    assert main(["report", "game.json", "--core", "-o", "core.svg"]) == 2
    errors = capsys.readouterr().err
    assert "Use --form apex." in errors and "with --player for each." in errors


def test_a_cut_table_says_how_to_get_the_rest(capsys):
    game = research.generate("path", 50)
    mc.write(game, "long.json")
    assert main(["solve", "long.json"]) == 0
    assert "Use -o FILE or --json to get all." in capsys.readouterr().out
    assert "Use to_frame or matchcore.write to get all." in mc.solve(game).to_text()


def test_conveniences_work_in_a_process_that_has_only_unpickled_a_result():
    Path("result.pickle").write_bytes(pickle.dumps(mc.solve(GAME)))
    script = """import pickle
result = pickle.load(open("result.pickle", "rb"))
assert len(result.to_frame()) == len(result.game.to_networkx()) == 4
assert "<table" in result._repr_html_() and "<table" in result.game._repr_html_() and "stable" in result.to_text()
assert len(result.game.from_matrix([[0, 1], [1, 0]]).edges) == 1
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def classes_in(annotation):
    if isinstance(annotation, type) and annotation.__module__.startswith("matchcore."):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from classes_in(argument)


@pytest.mark.parametrize("package", [paper, research])
def test_every_type_that_a_public_function_returns_is_public(package):
    public = [getattr(module, name) for module in (mc, package) for name in module.__all__]
    functions = [getattr(package, name) for name in package.__all__ if name.islower()]
    returned = {kind for function in functions for kind in classes_in(typing.get_type_hints(function)["return"])}
    assert returned and all(kind in public for kind in returned)


def test_a_figure_is_of_a_public_type():
    assert isinstance(mc.draw(GAME), mc.Figure)
