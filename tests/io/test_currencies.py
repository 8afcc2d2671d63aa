"""The sign of a file's amounts reaches its game, and stays with it."""

import json
from importlib.resources import files
from pathlib import Path

import jsonschema
import networkx
import pandas
import polars
import pytest
import xlsxwriter

import matchcore as mc


@pytest.fixture
def table(tmp_path):
    def make(content, name="edges.csv"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return make


@pytest.fixture
def workbook(tmp_path):
    def make(*formats, last=None):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(2, 1, ["from", "to", "gain", "note"])
            for at, written in enumerate(formats, 3):
                sheet.write_row(at, 1, ["a", f"b{at}"])
                sheet.write(
                    at, 3, last if last and at == len(formats) + 2 else at, book.add_format({"num_format": written})
                )
                sheet.write(at, 4, 1, book.add_format({"num_format": "[$£-809]0"}))
        return mc.read(tmp_path / "book.xlsx", weight="gain")

    return make


@pytest.mark.parametrize(
    ("content", "sign"),
    [
        ("a,b,$5\nb,c,7\n", "$"),
        ("a;b;5,50 €\nb;c;7 €\n", "€"),
        ("a,b,CHF 5\nb,c,CHF 7\n", "CHF"),
        ("a,b,5 kr\nb,c,7 kr\n", "kr"),
        (",x,y\na,£5,£1\nb,£2,£7\n", "£"),
        ("a,b,5 km\nb,c,7 km\n", None),
        ("a,b,5%\nb,c,7%\n", None),
        ("a,b,5\nb,c,7\n", None),
    ],
)
def test_a_table_gives_the_sign_of_its_weights(table, content, sign):
    assert mc.read(table(content)).currency == sign


def test_texts_in_memory_give_their_sign():
    columns, plain = (
        {"from": ["a", "b"], "to": ["b", "c"], "gain": ["$1,200.50", "$7"]},
        [("a", "b", 1200.5), ("b", "c", 7)],
    )
    graph = networkx.Graph([("a", "b", {"weight": "$1,200.50"}), ("b", "c", {"weight": 7.0})])
    games = [mc.Game.from_frame(library.DataFrame(columns)) for library in (pandas, polars)]
    games += [
        mc.Game.from_networkx(graph),
        mc.Game.from_matrix([[0, "$1,200.50", 0], [0, 0, 7], [0, 0, 0]], rows="abc"),
    ]
    assert [(game, game.currency) for game in games] == [(mc.Game(plain), "$")] * 4
    assert mc.Game(plain, costs=pandas.Series({"a": "€1", "b": "€2", "c": "€3"})).currency == "€"


def test_a_frame_whose_decimal_mark_is_unclear_is_refused():
    with pytest.raises(mc.InputError, match=r"row 1: '\$1,200' can be 1200 or 1.200. Convert the texts"):
        mc.Game.from_frame(pandas.DataFrame({"from": ["a"], "to": ["b"], "gain": ["$1,200"]}))


@pytest.mark.parametrize(
    ("written", "sign"),
    [
        ("#,##0.00 [$€-407]", "€"),
        ('"CHF" 0.00', "CHF"),
        ('0 "kr."', "kr."),
        ("$0.0", "$"),
        ('0 "km"', None),
        (44, None),
    ],
)
def test_a_workbook_gives_the_sign_in_the_format_of_its_weights(workbook, written, sign):
    assert workbook(written, "0").currency == sign


@pytest.mark.parametrize(("extension", "sign"), [("xls", "€"), ("ods", "EUR")])
def test_older_and_open_workbooks_give_it_too(extension, sign):
    assert mc.read(Path(__file__).parent / f"samples/euros.{extension}").currency == sign


@pytest.mark.parametrize(("formats", "last"), [(("[$€-407]0", "[$£-809]0"), None), (("[$£-809]0", "0"), "€4")])
def test_formats_that_disagree_are_warned_of(workbook, formats, last):
    game = workbook(*formats, last=last)
    assert game.currency is None
    assert "is formatted in £, and other amounts are in €" in game.notes[-1]


def test_costs_give_the_sign_that_the_weights_lack(table):
    costs = table("player,cost\na,€9\nb,€8\nc,€1\n", "costs.csv")
    assert mc.read(table("a,b,5\n"), costs=costs).currency == "€"
    assert mc.solve(mc.Game([("a", "b", 5), ("b", "c", 1)]), costs=costs).game.currency == "€"
    assert mc.read(table("a,b,5 EUR\n"), costs=costs).currency == "EUR"
    assert mc.read(table("from,to,gain,p,q\na,b,5,$9,$8\n"), costs="p,q").currency == "$"


def test_weights_and_costs_in_two_currencies_are_refused(table):
    edges, costs = table("a,b,$5\n"), table("player,cost\na,€9\nb,€8\n", "costs.csv")
    for attempt in (lambda: mc.read(edges, costs=costs), lambda: mc.solve(mc.read(edges), costs=costs)):
        with pytest.raises(mc.InputError, match=r"costs.csv gives costs in €, and the game's amounts are in \$"):
            attempt()


def test_payoffs_in_another_currency_are_warned_of(table):
    notes = []
    mc.read_numbers(table("a,€2\nb,€3\n", "split.csv"), mc.read(table("a,b,$5\n")), notes=notes)
    assert "its amounts are in €, and the game's in $" in notes[-1]


def test_the_sign_survives_layers_edits_and_files(table, tmp_path):
    game = mc.read(table("a,b,€5\nb,c,€7\n"))
    owned = game.layered({"a": "X", "b": "Y", "c": "Y", "d": "Z"})
    mc.write(game, tmp_path / "game.json")
    mc.write(mc.what_if(game, drop=["c"]), tmp_path / "result.json")
    derived = [owned, owned.without_layers(), game.layered(dict.fromkeys("abc", "X")), mc.read(tmp_path / "game.json")]
    derived += [mc.read(tmp_path / "result.json"), mc.read_result(tmp_path / "result.json").after.game]
    assert [each.currency for each in derived] == ["€"] * 6


def test_files_for_programs_keep_bare_amounts(table, tmp_path):
    result = mc.solve(mc.read(table("a,b,€5\nb,c,€7\n")), contracts=True)
    for name, count in (("result.json", 1), ("result.csv", 0)):
        mc.write(result, tmp_path / name)
        assert (tmp_path / name).read_text("utf-8").count("€") == count
    assert mc.verify(tmp_path / "result.json", game=mc.Game([("a", "b", 5), ("b", "c", 7)]))


def test_a_saved_game_remembers_its_joint_costs(table, tmp_path):
    path, costs = tmp_path / "game.json", table("player,cost\na,9\nb,8\nc,7\n", "costs.csv")
    mc.write(mc.read(table("a,b,€12\nb,c,€11\n"), costs=costs, joint_costs=True), path)
    schema = json.loads((files("matchcore") / "io/game.schema.json").read_text("utf-8"))
    jsonschema.validate(json.loads(path.read_text("utf-8")), schema)
    with pytest.raises(mc.InputError, match="Joint costs need capacity 1"):
        mc.what_if(mc.what_if(mc.read(path), drop=["c"]).after.game, capacity={"b": 2})
    with pytest.raises(mc.InputError, match="made from joint costs needs capacity 1"):
        mc.read(path, capacity=2)
    with pytest.raises(mc.InputError, match="already holds what each pair gains"):
        mc.read(path, joint_costs=True)
