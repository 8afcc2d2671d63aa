"""Owners and costs in a table beside the game, and numbers that are read by owner."""

import json
from fractions import Fraction
from pathlib import Path

import pandas
import polars
import pytest

import matchcore as mc
from matchcore import Game, InputError, read, read_numbers
from matchcore.io.output import OutputTable, xlsx_bytes

EDGES = [("T1", "T2", 6), ("T2", "Van 3", 4)]
OWNERS = {"T1": "Acme", "T2": "Big Haul", "Van 3": "Acme"}
COSTS = {"T1": Fraction(21, 2), "T2": 0, "Van 3": 7}


@pytest.fixture(autouse=True)
def _with_the_edges_in_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mc.write(Game(EDGES), "edges.csv")


def saved(content, name="side.csv"):
    Path(name).write_text(content, encoding="utf-8")
    return name


def workbook(**sheets):
    tables = (
        OutputTable(title, {h: list(map(str, c)) for h, c in columns.items()}) for title, columns in sheets.items()
    )
    Path("book.xlsx").write_bytes(xlsx_bytes(tables))
    return "book.xlsx"


@pytest.mark.parametrize(
    "content",
    [
        "player,owner\nT1,Acme\nT2,Big Haul\nVan 3,Acme\n",
        "T1,Acme\nT2,Big Haul\nVan 3,Acme\nT1,Acme",
        "Acme,T1\nBig Haul,T2\nAcme,Van 3\n",
        "Fleet of May\n\nLKW;Spedition\nT1;Acme\nt2;Big Haul\nVan 3;Acme\n",
        "Year,2026\n# a remark\nOWNER,cost,Name\nAcme,1,T1\nBig Haul,1,T2\nOWNER,cost,Name\nAcme,2,Van 3\n",
        ",truck,colour,carrier\n0,T1,red,Acme\n1,T2,red,Big Haul\n2,Van 3,blue,Acme\n",
        ",0\nT1,Acme\nT2,Big Haul\nVan 3,Acme\n",
        'T1 Acme\nT2 "Big Haul"\n"Van 3" Acme\n',
        "T1\tAcme\nT2\tBig Haul\nVan 3\tAcme\nAs of May\n",
        json.dumps(OWNERS),
    ],
)
def test_each_way_of_saving_the_owners_gives_the_same_game(content):
    assert read("edges.csv", owners=saved(content)) == Game(EDGES, owners=OWNERS)


@pytest.mark.parametrize(
    "content",
    [
        "player,cost\nT1,21/2\nT2,0\nVan 3,7\n",
        "player,cost\n,EUR\nT1,10.5\nT2,0\nVan 3,7\n",
        "T1,10.5\nT2,0\nVan 3,7\n",
        "truck,2025\nT1,10.5\nT2,0\nVan 3,7\n",
        "LKW;Betrag\nT1;10,50 €\nT2;0 €\nVan 3;7 €\nSumme;17,50 €\n",
        "truck,owner,capacity,cost alone\nT1,1,1,10.5\nT2,1,1,0\nVan 3,2,1,7\n",
        '{"T1": 10.5, "T2": 0, "Van 3": "7"}',
    ],
)
def test_each_way_of_saving_the_costs_gives_the_same_game(content):
    assert read("edges.csv", costs=saved(content)) == Game(EDGES, costs=COSTS)


@pytest.mark.parametrize(
    ("what", "content", "complaint"),
    [
        ("owners", "", "gives no owner"),
        ("owners", "player,owner\n", "gives no owner"),
        ("owners", "T1,A\nT2,B\n", "side.csv gives no owner for 'Van 3'"),
        ("owners", "T1,A\nT2,B\nVna 3,B\n", "no owner for 'Van 3'.*'Vna 3'"),
        ("owners", "x,A\ny,B\n", "no owner for any player"),
        ("owners", "T1,\nT2,B\nVan 3,B\n", "side.csv, line 1: 'T1' has no owner"),
        ("owners", "player,owner\nT1,\nT2,\nVan 3,\n", "line 2: 'T1' has no owner"),
        ("owners", "player,owner\nT1,A\nT2,NaN\nVan 3,B\n", "line 3: 'T2' has no owner"),
        ("owners", "T1,A\nT2,B\nVan 3,B\nT1,B\n", "side.csv, lines 1 and 4: 'T1' has two owners, 'A' and 'B'"),
        ("owners", "player,owner\nT1,A\n,B\n", "line 3: the player is missing"),
        ("owners", "player,owner\nT1,A, Inc\nT2,B\nVan 3,B\n", "line 2 has more cells"),
        ("owners", "T1,A, Inc\nT2,B\nVan 3,B\n", "double quotes"),
        ("owners", "player,cost\nT1,1\nT2,1\nVan 3,2\n", "a cost, where an owner is needed"),
        ("owners", '{"T1": "A", "T2": null, "Van 3": "A"}', "side.csv: 'T2' has no owner"),
        ("owners", '{"A": ["T1", "T2"], "B": ["Van 3"]}', "not one owner"),
        ("costs", "T1,1\nT2,1\n", "gives no cost for 'Van 3'"),
        ("costs", "T1,1\nT2,\nVan 3,1\n", "line 2: 'T2' has no cost"),
        ("costs", "player,cost\nT1,\nT2,\nVan 3,\n", "line 2: 'T1' has no cost"),
        ("costs", "T1,1\nT2,-2\nVan 3,1\n", "line 2: 'T2' has the cost -2"),
        ("costs", "player,cost\nT1,1,5\nT2,2\nVan 3,1\n", "line 2 has more cells"),
        ("costs", "T1,1\nT2,much\nVan 3,1\n", "line 2: 'much'"),
        ("costs", "T1,1\nT2,2\nVan 3,1\nT2,2\n", "lines 2 and 4: 'T2' is listed twice"),
        ("costs", "player,owner\nT1,1\nT2,1\nVan 3,2\n", "an owner, where a cost is needed"),
    ],
)
def test_a_wrong_table_is_refused_with_its_cause(what, content, complaint):
    with pytest.raises(InputError, match=complaint):
        read("edges.csv", **{what: saved(content)})


@pytest.mark.parametrize(
    "content", ["1,2\n2,2\n3,01\n", "company,truck\n2,1\n2,2\n01,3\n", ",id,firm\n0,3,01\n1,2,2\n2,1,2\n"]
)
def test_owners_may_be_numerals_and_may_be_named_like_players(content):
    assert Game([(1, 2), (2, 3)], owners=saved(content)).owners == {1: "2", 2: "2", 3: "01"}


def test_owners_that_look_alike_or_like_none_are_noted():
    game = read("edges.csv", owners=saved("T1,Acme\nT2,ACME\nVan 3,NA\n"))
    assert game.parties.names == ("ACME", "Acme", "NA")
    assert any("read as different owners" in note for note in game.notes)
    assert game.notes[-1].startswith("Warning: side.csv: 'NA'")


@pytest.mark.parametrize("first", ["T9,Total", "Spare,Acme"])
def test_a_player_who_is_only_in_the_table_stays_alone(first):
    game = read("edges.csv", owners=saved(f"{first}\nT1,Acme\nT2,Big Haul\nVan 3,Acme\n"))
    name, owner = first.split(",")
    assert game == Game(EDGES, players=[name], owners=OWNERS | {name: owner})
    assert f"1 player only in side.csv kept alone: {name!r}" in game.notes


@pytest.mark.parametrize(
    ("more", "options", "expected"), [("", {}, 2), ("T9,5\n", {}, 5), ("", {"default_capacity": 0}, 0)]
)
def test_a_table_of_capacities_may_list_such_a_player_or_not(more, options, expected):
    capacity = saved("T1,1\nT2,3\nVan 3,1\n" + more, "capacity.csv")
    assert read("edges.csv", capacity=capacity, costs=COSTS | {"T9": 1}, **options).capacity["T9"] == expected


def test_the_tables_may_be_sheets_of_the_games_workbook():
    lanes = {"rider_a": ["T1", "T2"], "rider_b": ["T2", "Van 3"], "cost": [6, 4]}
    fleet = {"truck": OWNERS, "owner": OWNERS.values(), "cost": COSTS.values()}
    expected = Game(EDGES, owners=OWNERS, costs=COSTS)
    assert read(workbook(lanes=lanes, fleet=fleet), sheet="lanes", owners="book.xlsx", costs="book.xlsx") == expected
    sheets = {"owners": {"truck": OWNERS, "firm": OWNERS.values()}, "costs": {"truck": COSTS, "EUR": COSTS.values()}}
    assert read(workbook(lanes=lanes, **sheets), owners="book.xlsx", costs="book.xlsx") == expected
    with pytest.raises(InputError, match="no sheet beside that of the edges"):
        read(workbook(lanes=lanes), costs="book.xlsx")


def test_a_saved_game_lends_its_owners_and_costs():
    mc.write(game := Game(EDGES, owners=OWNERS, costs=COSTS), "game.json")
    assert read("edges.csv", owners="game.json", costs="game.json") == game


FLEET = pandas.DataFrame({"truck": list(OWNERS), "owner": list(OWNERS.values()), "cost": [10.5, 0, 7]})


def parquet():
    FLEET.to_parquet("fleet.parquet")
    return Path("fleet.parquet")


@pytest.mark.parametrize(
    "tables",
    [
        lambda: (pandas.Series(OWNERS), pandas.Series(COSTS)),
        lambda: (FLEET, FLEET),
        lambda: (FLEET.set_index("truck"), FLEET.set_index("truck")[["cost"]].rename_axis(None)),
        lambda: (polars.DataFrame(FLEET.to_dict("list")),) * 2,
        lambda: (parquet(), str(parquet())),
    ],
)
def test_every_way_into_a_game_takes_every_kind_of_table(tables):
    owners, costs = tables()
    plain, expected = Game(EDGES), Game(EDGES, owners=OWNERS, costs=COSTS)
    layers = {"owners": owners, "costs": costs}
    assert Game(EDGES, **layers) == plain.layered(owners, costs) == read("edges.csv", **layers) == expected
    assert Game.from_networkx(plain.to_networkx(), **layers) == expected
    assert Game.from_frame(pandas.DataFrame(EDGES), **layers) == expected
    assert Game.from_matrix([[0, 6, 0], [6, 0, 4], [0, 4, 0]], rows=plain.names, **layers) == expected


def test_row_numbers_are_not_taken_for_players_that_are_numerals():
    frame = pandas.DataFrame({"rider": [2, 0, 1], "firm": [0, 1, 1]})
    assert Game([(0, 1), (1, 2)], owners=frame).owners == {2: 0, 0: 1, 1: 1}
    assert Game([(0, 1), (1, 2)], owners=frame[["firm"]]).owners == {0: 0, 1: 1, 2: 1}


@pytest.mark.parametrize(
    ("owners", "complaint"),
    [
        (pandas.Series(OWNERS | {"T2": None}), "row 2: 'T2' has no owner"),
        (pandas.Series(["A", "B", "A", "B"], ["T1", "T2", "Van 3", "T1"]), "rows 1 and 4: 'T1' has two owners"),
        (polars.DataFrame({"player": list(OWNERS), "owner": ["A", "", "B"]}), "row 2: 'T2' has no owner"),
        (polars.Series(["A", "B", "A"]), "does not say whose each owner is"),
        (["A", "B", "A"], "does not say whose each owner is"),
        ("nowhere.csv", "there is no such file"),
    ],
)
def test_wrong_owners_in_python_are_refused(owners, complaint):
    with pytest.raises(InputError, match=complaint):
        Game(EDGES, owners=owners)


RESULT = {"owner": ["Acme", "Big Haul"], "payoff": [4, 6], "alone": [0, 0], "bill": [3, 3], "credit": [-1, 1]}


@pytest.mark.parametrize(
    "table",
    [
        lambda: saved(pandas.DataFrame(RESULT).to_csv(index=False)),
        lambda: workbook(players=RESULT, transfers={"from": ["Acme"], "to": ["Big Haul"], "amount": [1]}),
        lambda: saved(
            '{"game": {}, "payoffs": {"Acme": "4", "Big Haul": "6"}, "credits": {"Acme": -1, "Big Haul": 1}}'
        ),
    ],
)
def test_payoffs_and_credits_are_read_by_owner(table):
    game = Game(EDGES, owners=OWNERS)
    assert read_numbers(table(), game) == {"Acme": 4, "Big Haul": 6}
    credits = read_numbers(table(), game, "credit")
    assert credits == {"Acme": -1, "Big Haul": 1} and credits.game is game.parties


def test_owners_that_are_numerals_are_not_taken_for_their_numbers():
    game = Game(EDGES, owners={"T1": 1, "T2": 2, "Van 3": "owner"})
    assert read_numbers(saved("alone,payoff,owner\n2,2,1\n1,1,2\n1,0,owner\n"), game) == {1: 2, 2: 1, "owner": 0}


@pytest.mark.parametrize(
    ("what", "content", "complaint"),
    [
        ("payoff", "T1,1\n", "line 1: 'T1' is a player, and the game has no owner"),
        ("payoff", "Acne,1\n", "the game has no owner 'Acne'"),
        ("payoff", "Acme,1\nAcme,2\n", "one payoff for each owner"),
        ("credit", "owner,payoff\nAcme,1\n", "each owner a payoff, where a credit is needed"),
        ("credit", '{"game": {}, "payoffs": {"Acme": 1}, "credits": null}', "without credits.*owner,credit"),
    ],
)
def test_messages_speak_of_owners(what, content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_numbers(saved(content), Game(EDGES, owners=OWNERS), what)
