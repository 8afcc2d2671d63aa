"""Advice names arguments in Python and flags on the command line, and works when it is followed to the letter."""

import ast
import inspect
import re
from pathlib import Path

import pandas
import pytest

import matchcore
from matchcore import Game, InputError, read
from matchcore.cli import main


@pytest.mark.parametrize(
    ("content", "argument", "flag"),
    [
        ("a,b,6\nb,a,7\n", "duplicates='sum'", "--duplicates sum"),
        ("a,b,6\nb,c,\nc,d,7\n", "skip_incomplete=True", "--skip-incomplete"),
        ("a;b;1.234\nb;c;5\n", "decimal=','", "--decimal ,"),
        (",1,2,3\n1,4,5,6\n2,7,8,9\n", "two_sided=True", "--two-sided"),
        ("buyer,x,y\np,7,50\nq,8,40\n", "layout='matrix'", "--layout matrix"),
        (",5,3\n5,,2\n3,2,\n", "header=True", "--header"),
        (",5,3\n5,,2\n3,2,\n", "header=False", "--no-header"),
        ("A,B,kind,km\n7,a,b,6\n9,c,b,2\n", "columns=('A', 'B')", "--columns A,B"),
        ("p min 3 1\na 1 2 5 4 7\n", "weight=4", "--weight 4"),
        ("6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n5 1\n", "format='metis'", "--format metis"),
    ],
)
def test_following_the_advice_reads_the_file(tmp_path, capsys, content, argument, flag):
    path = tmp_path / "game.txt"
    path.write_text(content)
    with pytest.raises(InputError, match=re.escape(argument)) as refusal:
        read(path)
    assert "--" not in str(refusal.value)
    name, _, given = argument.partition("=")
    game = read(path, **{name: ast.literal_eval(given)})

    assert main(["value", str(path)]) == 2
    assert flag in " ".join(capsys.readouterr().err.split())
    assert main(["value", str(path), *flag.split()]) == 0
    assert game.notes[0] in capsys.readouterr().err


def test_a_note_is_spelled_for_whoever_reads_it(tmp_path, capsys):
    path = tmp_path / "game.csv"
    path.write_text("a,b,1\n")
    assert main(["value", str(path), "--sheet", "Q1"]) == 0
    assert "--sheet not used" in capsys.readouterr().err
    assert "sheet= not used for this kind of file" in read(path, sheet="Q1").notes


@pytest.mark.parametrize(
    ("function", "given"),
    [
        (Game, [("a", "b", 1), ("b", "a", 2)]),
        (Game.from_frame, pandas.DataFrame({"name": ["a", "b"]})),
        (Game.from_frame, pandas.DataFrame({"p": [1, 2], "q": [2, 3], "km": [4, 5], "toll": [6, 7]})),
        (Game.from_matrix, pandas.DataFrame([[1, 2], [3, 4]], index=["a", "b"], columns=["b", "c"])),
    ],
)
def test_advice_names_only_arguments_of_the_function_that_was_called(function, given):
    with pytest.raises(InputError) as refusal:
        function(given)
    assert set(re.findall(r"(\w+)=", str(refusal.value))) <= set(inspect.signature(function).parameters)


def test_no_reader_spells_out_a_flag():
    package = Path(matchcore.__file__).parent
    for path in (*package.glob("io/**/*.py"), *package.glob("market/*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
        assert not [text for text in texts if isinstance(text, str) and re.search(r"(?<!\S)--[a-z]", text)], path
