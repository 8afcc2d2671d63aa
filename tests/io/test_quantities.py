"""Tables of quantities, in each shape and form."""

import gzip
import io
import json
import pickle
import random
import sys
from datetime import datetime
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

import jsonschema
import networkx
import numpy as np
import pandas
import polars
import pytest
import xlsxwriter

import matchcore as mc
from matchcore import Game, InputError, LimitError, read
from matchcore.cli import main

SAMPLE = Path(__file__).parent / "samples/game-with-quantities.json"
EDGES = [("a", "b", 2), ("b", "c", 3)]
SINGLE = Game(EDGES, quantities={"a": 1.5, "b": 4, "c": 0})
SIGNED = {"a": {"noon": 1.5, "dusk": -2}, "b": {"noon": -4, "dusk": 0}, "c": {"noon": 7, "dusk": 0.25}}
NET = Game(EDGES, quantities=SIGNED, net=True)
WIDE = "hour,a,b,c\nnoon,1.5,-4,7\ndusk,-2,0,0.25\n"
LONG = "player,period,quantity\na,noon,1.5\nb,noon,-4\nc,noon,7\nc,dusk,0.25\nb,dusk,0\na,dusk,-2\n"
NIGHT = ["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00", "2024-10-27 03:00"]


@pytest.fixture(autouse=True)
def _beside_the_edges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text("source,target,weight\na,b,2\nb,c,3\n")


def reading(content, **options):
    Path("q.csv").write_text(content, encoding="utf-8")
    return read("edges.csv", quantities="q.csv", **options)


@pytest.mark.parametrize(
    "content",
    [
        "player,quantity\na,1.5\nb,4\nc,0\n",
        "c,0\na,1.5\nb,4\n",
        "Stock in May\n\nDepot;Tonnen\nA;1,5\nb;4\nc;0\nTotal;5,5\n",
        "cost,quantity,owner,name\n9,1.5,X,a\n9,4,X,b\n9,0,Y,c\n",
        "worker,hours\na,1.5\nb,4\nc,0\n",
        "depot,cost,tonnes\na,9,1.5\nb,9,4\nc,9,0\n",
        '{"a": 1.5, "b": 4, "c": "0"}',
    ],
)
def test_one_period_is_read_like_any_side_table(content):
    game = reading(content)
    assert game == SINGLE and game.periods is None and not game.net
    assert dict(game.quantities) == {"a": Fraction(3, 2), "b": 4, "c": 0}


@pytest.mark.parametrize(
    "content",
    [
        WIDE,
        LONG,
        LONG.partition("\n")[2],
        LONG.replace("player,period,quantity", "home,when,kWh"),
        LONG.replace(",", ";").replace(".", ","),
        LONG + "player,period,quantity\nTotal,,2.75\n",
        "kWh,time,home\n1.5,noon,a\n-2,dusk,a\n-4,noon,b\n0,dusk,b\n7,noon,c\n0.25,dusk,c\n",
        ",c,b,a\nnoon,7,-4,1.5\ndusk,0.25,0,-2\n",
        ",hour,a,b,c\n0,noon,1.5,-4,7\n1,dusk,-2,0,0.25\n",
        "Meters\n\nZeit;A;b;c;Summe;Status\n;kWh;kWh;kWh\nnoon;1,5;-4;7;4,5;ok\ndusk;-2;0;0,25;-1,75;ok\nTotal;0;0;0\n",
        "hour,a,b,c\nnoon,1.5,-4,7\nhour,a,b,c\ndusk,-2,0,0.25\nExported by the meter company\n",
        json.dumps(SIGNED),
    ],
)
def test_periods_are_read_from_long_and_wide_tables_and_keep_their_order(content):
    game = reading(content, net=True)
    assert game == NET and game.periods == ("noon", "dusk") and game.quantities["c"] == {"noon": 7, "dusk": 0.25}


def test_every_kind_of_file_and_frame_gives_the_same_game(monkeypatch):
    for content in (WIDE, LONG):
        frame = pandas.read_csv(io.StringIO(content))
        Path("q.csv.gz").write_bytes(gzip.compress(content.encode()))
        frame.to_parquet("q.parquet")
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content.encode())))
        indexed = frame.set_index("hour") if content is WIDE else frame.set_index(["player", "period"])["quantity"]
        for given in ("q.csv.gz", Path("q.parquet"), "-", frame, indexed, polars.read_csv(content.encode())):
            assert read("edges.csv", quantities=given, net=True) == NET
        assert Game(EDGES, quantities=frame, net=True) == Game(EDGES, quantities="q.csv.gz", net=True) == NET
    assert Game(EDGES, quantities=pandas.Series({"c": 0, "a": 1.5, "b": 4}, dtype="float32")) == SINGLE
    assert Game(EDGES, quantities=pandas.DataFrame({"tonnes": [1.5, 4, 0]}, index=list("abc"))) == SINGLE
    unlabelled = {"a": [1, 2], "b": np.array([3, 4]), "c": (0.1, 0)}
    assert Game(EDGES, quantities=pandas.DataFrame(unlabelled)) == Game(EDGES, quantities=unlabelled)
    assert Game(EDGES, quantities=unlabelled).periods == ("0", "1")


def test_the_games_own_workbook_holds_its_quantities_with_readable_timestamps():
    hours = [datetime(2024, 5, 1, 23), datetime(2024, 5, 2)]
    tables = {
        "links": [["source", "target", "weight", "period"], ["a", "b", 2], ["b", "c", 3, hours[1]]],
        "quantities": [["time", "a", "b", "c"], [hours[0], 1, 2, 3], [hours[1], 4, 5, 0.1]],
    }
    with xlsxwriter.Workbook("plan.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        for title, rows in tables.items():
            sheet = book.add_worksheet(title)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    frame = pandas.DataFrame({"a": [1, 4], "b": [2, 5], "c": [3, 0.1]}, index=hours)
    game = read("plan.xlsx", quantities="plan.xlsx")
    assert game.periods == ("2024-05-01 23:00", "2024-05-02 00:00")
    for given in (frame, polars.from_pandas(frame.reset_index()), dict(frame.items())):
        assert game == Game([("a", "b", 2), ("b", "c", 3, None, hours[1])], quantities=given)
    days = frame.set_axis(pandas.date_range("2024-05-01", periods=2))
    assert Game(EDGES, quantities=days).periods == Game(EDGES, quantities=dict(days.items())).periods
    assert Game(EDGES, quantities=days).periods == ("2024-05-01", "2024-05-02")


@pytest.mark.parametrize("seed", range(12))
def test_players_and_periods_that_are_numerals_are_told_apart(seed):
    rng = random.Random(seed)
    players, periods = range(1, rng.randint(3, 6)), range(1, rng.randint(2, 5))
    amounts = {player: {period: rng.randint(0, 5) for period in periods} for player in players}
    Path("edges.csv").write_text("source,target\n" + "".join(f"1,{player}\n" for player in players[1:]))
    edges, frame = [(1, player) for player in players[1:]], pandas.DataFrame(amounts)
    rows = "".join(f"{player},{period},{amounts[player][period]}\n" for period in periods for player in players)
    for content in (frame.to_csv(), frame.to_csv(index_label="t"), rows, "player,period,quantity\n" + rows):
        assert reading(content) == Game(edges, quantities=amounts) == Game(edges, quantities=frame)
    long = pandas.read_csv(io.StringIO(rows), names=["home", "hour", "kWh"])
    for content in (long.to_csv(), long[["hour", "home", "kWh"]].to_csv(index=False)):
        assert reading(content) == Game(edges, quantities=amounts)
    first = frame.iloc[0].rename("quantity")
    assert reading(first.to_csv(header=False)) == reading(first.to_csv()) == Game(edges, quantities=first.to_dict())


def test_a_date_and_a_time_in_two_columns_are_one_label():
    wide = "date,time,a,b,c\n1 May,12:00,1,2,3\n1 May,13:00,1,2,3\n2 May,12:00,1,2,3\n"
    long = pandas.read_csv(io.StringIO(wide)).melt(["date", "time"], var_name="home", value_name="kWh").to_csv()
    assert reading(wide) == reading(long) and reading(wide).periods == ("1 May 12:00", "1 May 13:00", "2 May 12:00")


def test_an_hour_that_repeats_when_the_clocks_go_back_is_kept_with_a_warning():
    frame = pandas.DataFrame({"time": NIGHT, "a": [1, 2, 3, 4], "b": [5, 6, 7, 8], "c": 0})
    long = frame.melt("time", var_name="player", value_name="quantity")
    for table in (frame, long, long.sort_values(["time", "player"], kind="stable")):
        game = reading(table.to_csv(index=False))
        assert game.periods == (*NIGHT[:2], "2024-10-27 02:00 (2)", NIGHT[3]) and "listed twice" in game.notes[-1]
        assert list(game.quantities["b"].values()) == [5, 6, 7, 8] and game.notes[-1].startswith("Warning")
    zoned = frame.assign(time=pandas.date_range(NIGHT[0], periods=4, freq="h", tz="Europe/Paris"))
    for table in (zoned, polars.from_pandas(zoned)):
        assert Game(EDGES, quantities=table).periods[1:3] == ("2024-10-27 02:00+02:00", "2024-10-27 02:00+01:00")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WIDE.replace(",0,", ",,"), r"q.csv, line 3, column 'b': the quantity is missing\. Fill it in"),
        (WIDE.replace(",0.25", ""), r"q.csv, line 3, column 'c': the quantity is missing"),
        (WIDE.replace("-4", "n/a"), r"q.csv, line 2, column 'b': 'n/a' is not a finite number"),
        (WIDE.replace("1.5", "1,5"), r"q.csv, line 2 has more cells than the header"),
        (WIDE.replace("dusk", ""), r"q.csv, line 3: the period is missing"),
        (WIDE.replace("dusk", "noon"), r"q.csv, lines 2 and 3: the period 'noon' is listed twice\. Keep one"),
        ("t,a,b,c\n" + "02:00,1,1,1\n" * 3, r"lines 2 and 3: the period '02:00' is listed twice"),
        ("t,a,b,c\n" + "14:00,1,1,1\n" * 2, r"lines 2 and 3: the period '14:00' is listed twice"),
        ("t,a,b,c\n" + "2024-10-27T02:00+01:00,1,1,1\n" * 2, r"is listed twice"),
        ("t,a,b,c\n" + "02:00,1,1,1\n" * 2 + "02:00 (2),1,1,1\n", r"line 3: '02:00' is listed twice"),
        (
            WIDE.replace(",c", ",see"),
            r"q.csv, column 4: the game has no player 'see', and no quantity is given for 'c'",
        ),
        (WIDE.replace(",c", ",b"), r"q.csv, columns 3 and 4: 'b' is listed twice"),
        ("t,z,a,b,c\n1,1,1,1,1\n", r"column 2: the game has no player 'z'\. Check the spelling, or remove its"),
        ("t,a,b\n1,1,1\n", r"edges.csv, line 3: no quantity is given for 'c' in q.csv\. Give one"),
        ("t,a,b,c\n", r"q.csv gives no quantity"),
        ("t,a,b,c\n,kWh,kWh,kWh\n", r"q.csv has a header and no quantities"),
        (LONG.replace("b,dusk,0\n", ""), r"line 5: 'c' has a quantity in the period 'dusk', and 'b' has none\. Add"),
        (LONG.replace("b,dusk", "a,dusk"), r"and 'b' has none"),
        (LONG.replace("b,dusk,0", "b,dusk,"), r"q.csv, line 6: the quantity is missing"),
        (LONG.replace("b,dusk", "bee,dusk"), r"q.csv, line 6: the game has no player 'bee'"),
        (LONG.replace("noon", "02:00") + "a,02:00,1\n", r"lines 2 and 8: 'a' is listed twice in the period '02:00'"),
        (LONG + LONG.partition("\n")[2], r"lines 2 and 8: 'a' is listed twice in the period 'noon'"),
        ("player,quantity\na,1\nb,2\nc,3\na,1\n", r"lines 2 and 5: 'a' is listed twice.*head the column of periods"),
        ("player,jan,feb\na,1,2\nb,1,2\nc,1,2\n", r"the quantity could be in 'jan', 'feb'"),
        ("player,cost\na,1\nb,1\nc,1\n", r"gives each player a cost, where a quantity is needed"),
        ('{"a": 1, "b": [1], "c": 1}', r"q.csv: 'b' has quantities by period, and 'a' has not"),
    ],
    ids=lambda part: "" if "\n" in part else part[:40],
)
def test_a_fault_is_refused_with_its_place(content, message):
    with pytest.raises(InputError, match=message):
        reading(content, net=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quantities": SIGNED}, r"The quantity of 'b' in the period 'noon' is -4\. .* give net=True"),
        ({"net": True}, r"net=True says how to read quantities\. Give quantities= too"),
        ({"quantities": SIGNED, "capacity": 2}, r"takes the place of capacities\. Leave out capacity="),
        ({"quantities": SIGNED, "default_capacity": 2}, r"Leave out default_capacity="),
        ({"quantities": SIGNED, "joint_costs": True}, r"joint_costs=True is for pairs that form once"),
        ({"quantities": {}}, r"is empty"),
        ({"quantities": 5}, r"does not say whose each quantity is"),
        ({"quantities": {"a": 1, "b": 1, "C": 1}}, r"no quantity is given for 'c'.*It has 'C'"),
        ({"quantities": dict.fromkeys("abcd", 1)}, r"A quantity is given for 'd', not in the game"),
        ({"quantities": {"a": [1, 2], "b": [1], "c": [1, 2]}}, r"'b' in the period '1': it is missing"),
        ({"quantities": dict.fromkeys("abc", ())}, r"has no periods"),
        ({"quantities": dict.fromkeys("abc", pandas.Series([1, 2], index=[7, 7]))}, r"the same as another"),
        ({"quantities": pandas.DataFrame({"a": [1, 1], "b": [1, None], "c": 1})}, r"row 2, column 'b': .* is missing"),
        ({"quantities": pandas.DataFrame()}, r"The frame of quantities is empty"),
        ({"quantities": SINGLE.quantities, "costs": dict.fromkeys("abcd", 1)}, r"No quantity is given for 'd'"),
    ],
    ids=lambda part: part[:40] if isinstance(part, str) else "",
)
def test_the_constructor_and_read_refuse_alike(options, message):
    for make in (lambda: Game(EDGES, **options), lambda: read("edges.csv", **options)):
        with pytest.raises(InputError, match=message):
            make()


def test_quantities_have_the_limit_on_digits_of_weights():
    assert Game(EDGES, quantities=dict.fromkeys("abc", 10**400)).quantities["a"] == 10**400
    with pytest.raises(LimitError, match="the quantities need more than 450 digits"):
        Game(EDGES, quantities={"a": "1e300", "b": "1e-300", "c": 1})


def test_net_quantities_of_one_sign_get_a_warning():
    assert "only opposite signs trade" in reading("a,1\nb,2\nc,3\n", net=True).notes[-1]


def test_layers_and_pickling_keep_the_quantities():
    owners = {"a": "X", "b": "X", "c": "Y"}
    owned = NET.layered(owners, dict.fromkeys("abc", 9))
    assert owned == Game(EDGES, quantities=SIGNED, net=True, owners=owners, costs=dict.fromkeys("abc", 9))
    assert owned.without_layers() == NET == pickle.loads(pickle.dumps(NET))
    assert repr(owned) == "<Game: 2 owners of 3 players, 2 edges, 2 periods>"
    with pytest.raises(InputError, match="no quantities for 'd'"):
        NET.layered(owners | {"d": "Y"})
    with pytest.raises(InputError, match="quantities in place of capacities"):
        NET.capacity  # noqa: B018


def test_a_node_attribute_or_two_columns_give_quantities():
    limited = Game([("a", "b", 2, "1/3"), ("b", "c", 3)], quantities=SIGNED, net=True)
    for game in (SINGLE, limited):
        graph = game.to_networkx()
        assert Game.from_networkx(graph, quantities="quantity", net=graph.graph["net"]) == game
        assert not networkx.get_node_attributes(graph, "capacity")
    with pytest.raises(InputError, match="differ between periods"):
        read(SAMPLE).to_networkx()
    Path("both.csv").write_text("from,to,has,needs,gain\na,b,1.5,4,2\nb,c,,0,3\n")
    assert read("both.csv", quantities="has,needs") == SINGLE
    assert Game.from_frame(pandas.read_csv("both.csv"), quantities=("has", "needs")) == SINGLE
    Path("both.csv").write_text("from,to,has,needs,gain\na,b,1.5,4,2\nb,c,,-1,3\n")
    with pytest.raises(InputError, match=r"both.csv, line 3: the quantity of 'c' is -1"):
        read("both.csv", quantities="has,needs")


def test_the_stored_sample_reads_and_is_written_as_it_is():
    game = read(SAMPLE)
    assert game.net and game.periods == ("13:00", "12:00") and game.quantities["Ann"] == {"13:00": 10.5, "12:00": -1}
    mc.write(game, "again.json")
    assert Path("again.json").read_bytes() == SAMPLE.read_bytes()
    jsonschema.validate(
        json.loads(SAMPLE.read_bytes()), json.loads((files("matchcore.io") / "game.schema.json").read_text())
    )
    assert read(SAMPLE, net=True) == read(SAMPLE, quantities="again.json", net=True) == game
    with pytest.raises(InputError, match="The game has quantities, which take the place of capacities"):
        read(SAMPLE, capacity=1)
    with pytest.raises(InputError, match="the period '12:00' is not in the quantities"):
        read(SAMPLE, quantities={player: {"13:00": 1} for player in game.players})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("edges.csv --quantities q.csv", "q.csv, line 2, column 'b': the quantity of 'b' in the period 'noon' is -4"),
        ("edges.csv --quantities q.csv", "give --net."),
        ("edges.csv --net", "Give --quantities too"),
        ("edges.csv --quantities q.csv --capacity 1", "Leave out --capacity"),
        ("edges.csv --quantities absent.csv", "--quantities absent.csv: there is no such file"),
        ("edges.csv --quantities margins", "edges.csv holds no matrix"),
        ("edges.csv --quantities margins --layout edges", "needs a matrix with labels"),
        ("edges.csv out.graphml --quantities q.csv --net", "cannot keep the game's quantities. Write JSON"),
        ("edges.csv q.csv --to json --quantities q.csv --net", "q.csv"),
        ("edges.csv -o q.csv --to json --quantities q.csv --net", "q.csv"),
        ("- --quantities -", "Only one input can be -"),
    ],
)
def test_the_command_line_names_its_flags_and_writes_over_no_input(capsys, arguments, message):
    Path("q.csv").write_text(WIDE)
    assert main(["convert", *arguments.split()]) == 2
    assert message in " ".join(capsys.readouterr().err.split()) and Path("q.csv").read_text() == WIDE


def test_convert_keeps_everything_in_json():
    Path("q.csv").write_text(WIDE)
    assert main(["convert", "edges.csv", "game.json.gz", "--quantities", "q.csv", "--net"]) == 0
    assert read("game.json.gz") == NET


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (",z,a,b,c\n2024-01-01 10:00,5,1,2,3\n2024-01-01 11:00,7,1,2,3\n", "column 2: the game has no player 'z'"),
        (",z,a,b,c\n0,5,1,2,3\n1,7,1,2,3\n", "column 2: the game has no player 'z'"),
        ("day,a,b,c\nMon,offline,offline,offline\nTue,1,2,3\n", "line 2, column 'a'"),
        ("day,a,b,c\nMon 1 January 2024 10:00,1,2,3\nMon 1 January 2024 11:00\n", "line 3, column 'a'"),
        ("t,a,b,c\n,kWh,Wh,kWh\n1,5,3000,1\n", "line 2: the units are 'Wh'.*'kWh'"),
        ("t,a,b,c\n1/1/2024 2:00 PM,1,2,3\n1/1/2024 2:00 PM,1,2,3\n", "is listed twice. Keep one row"),
    ],
)
def test_readings_are_not_mistaken_for_labels_units_or_remarks(content, reason):
    with pytest.raises(InputError, match=reason):
        reading(content)


@pytest.mark.parametrize("hour", ["11:00 PM", "12:30:00 am", "1:00 a.m."])
def test_a_night_hour_may_repeat_on_a_clock_of_twelve(hour):
    assert reading(f"t,a,b,c\n{hour},1,2,3\n{hour},1,2,3\n").periods == (hour, f"{hour} (2)")


def test_each_players_total_in_a_long_table_is_no_period():
    game = reading(LONG + "a,Total,-0.5\nb,Total,-4\nc,Total,7.25\n", net=True)
    assert game == NET
    assert "3 totals left out" in " ".join(game.notes)


def test_a_time_joins_its_date_also_where_the_dates_differ():
    game = reading("date,time,a,b,c\n2024-01-01,10:00,1,2,3\n2024-01-02,10:00,1,2,3\n")
    assert game.periods == ("2024-01-01 10:00", "2024-01-02 10:00")


@pytest.mark.parametrize(("other", "value"), [("NA", 5), ("US", 30)])
def test_na_stands_for_every_period_unless_one_is_called_so(other, value):
    Path("edges.csv").write_text("source,target,weight,period\na,b,5,NA\nb,c,1,\n")
    assert mc.value(reading(f"p,a,b,c\n{other},1,1,0\nEU,5,5,0\n")) == value
