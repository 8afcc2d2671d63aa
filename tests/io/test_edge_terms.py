"""Limits and periods of edges."""

import random
from fractions import Fraction
from pathlib import Path

import networkx
import pandas
import polars
import pytest
from saving import game_from_json

from matchcore import Game, InputError, read
from matchcore.io.game_json import game_to_json
from matchcore.proof.game_reading import read_game

AMOUNTS = {player: {"1": 5, "2": 6} for player in "abc"}
TABLE = "period,limit,from,to,gain\n,2.5,a,b,2\n,,b,c,3\n2,,b,a,7\n1,4,a,c,1\n"
GAME = Game([("a", "b", 2, 2.5), ("b", "c", 3), ("a", "b", 7, None, 2), ("a", "c", 1, 4, "1")], quantities=AMOUNTS)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def reading(content, quantities=AMOUNTS, **options):
    Path("edges.csv").write_text(content, encoding="utf-8")
    return read("edges.csv", quantities=quantities, **options)


def terms_of(game):
    """The weight and limit of each pair in each period in which it can earn anything."""
    supply, found = game.supply, {}
    dated = dict(
        zip(supply.dated.slots.tolist(), zip(supply.dated.weights, supply.dated.limits, strict=True), strict=True)
    )
    for at, period in enumerate(game.periods):
        for edge, (one, other, weight) in enumerate(game.edges):
            general = weight, -1 if supply.limits is None else supply.limits[edge]
            gain, limit = dated.get(at * len(game.edges) + edge, general)
            if gain > 0 and limit:
                found[one, other, period] = gain, None if limit < 0 else limit
    return found


def test_every_kind_of_edge_list_has_limits_and_periods():
    assert reading(TABLE) == reading(TABLE.replace(",", ";").replace(".", ",")) == GAME
    assert reading(TABLE.replace("\n,,", "\nNA,NA,")) == reading(TABLE.replace("2,,", "2,inf,")) == GAME
    reading(TABLE)
    frame = pandas.read_csv("edges.csv")
    assert Game.from_frame(frame, quantities=AMOUNTS) == GAME == reading(frame.to_csv())
    assert Game.from_frame(polars.from_pandas(frame), quantities=AMOUNTS) == GAME
    graph = networkx.from_pandas_edgelist(frame, "from", "to", True, networkx.MultiGraph)
    networkx.write_graphml(graph, "edges.graphml")
    assert Game.from_networkx(graph, quantities=AMOUNTS) == read("edges.graphml", quantities=AMOUNTS) == GAME


def test_the_columns_count_only_beside_quantities():
    content = "source,target,limit\na,b,4\nb,c,5\n"
    assert reading(content, None) == Game([("a", "b", 4), ("b", "c", 5)])
    assert reading(content) == Game([("a", "b", 1, 4), ("b", "c", 1, 5)], quantities=AMOUNTS)
    assert reading("source,target,weight,limit\n,,EUR/t,t\na,b,1,4\nb,c,1,5\n") == reading(content)
    assert reading(content, weight="limit") == Game([("a", "b", 4), ("b", "c", 5)], quantities=AMOUNTS)
    with pytest.raises(InputError, match="A limit and a period may follow only with quantities="):
        Game([("a", "b", 1, 4)])


def test_rows_that_are_left_out_take_their_terms_along():
    content = "source,target,weight,limit\na,c,1,9\na,b,2,4\nb,c,,8\nb,a,2,4\n"
    assert terms_of(reading(content, mutual=True, skip_incomplete=True)) == {("a", "b", at): (2, 4) for at in "12"}


@pytest.mark.parametrize("seed", range(60))
def test_a_dated_row_replaces_the_general_one_and_repeats_are_merged(seed):
    rng = random.Random(seed)
    merge, scale = rng.choice(["max", "min"]), rng.choice([1, Fraction(1, 3), 10**30, Fraction(1, 10**30)])
    limits = [None, 0, scale, 2 * scale]
    rows = [("a", "a", 0, None, None)]
    rows += [
        (*rng.choices("abc", k=2), rng.randint(-1, 3) * scale, rng.choice(limits), rng.choice([None, "1", "2"]))
        for _ in range(rng.randint(0, 14))
    ]
    expected = {}
    for pair, period in ((pair, period) for pair in ("ab", "ac", "bc") for period in "12"):
        own = [row for row in rows if {*row[:2]} == {*pair}]
        if listed := [row for row in own if row[4] == period] or [row for row in own if row[4] is None]:
            weight, limit = {"max": max, "min": min}[merge](listed, key=lambda row: (row[2], row[3] is None, row[3]))[
                2:4
            ]
            expected |= {(*pair, period): (weight, limit)} if weight > 0 and limit != 0 else {}
    game = Game(rows, players="abc", quantities=AMOUNTS, duplicates=merge)
    assert terms_of(game) == expected
    assert game == game_from_json(game_to_json(game)) == read_game(game_to_json(game), "game")


def test_a_sum_adds_gains_under_one_limit():
    game = Game([("a", "b", 2, 4), ("b", "a", 3, 4)], players="c", quantities=AMOUNTS, duplicates="sum")
    assert terms_of(game)["a", "b", "1"] == (5, 4)


def test_timestamps_match_however_they_are_spelled_but_a_repeated_hour_must_be_named():
    amounts = {player: {"2024-10-27 02:00": 1, "2024-10-27 02:00 (2)": 1} for player in "ab"}
    content = "source,target,weight,period\na,b,1,2024-10-27T02:00:00\n"
    with pytest.raises(InputError, match=r"line 2: .* occurs twice in the quantities.*as '2024-10-27 02:00 \(2\)'"):
        reading(content, amounts)
    assert [*terms_of(reading(content + "a,b,2,2024-10-27 02:00 (2)\n", amounts)).values()] == [(1, None), (2, None)]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TABLE.replace("2.5", "-2.5"), {}, r"edges.csv, line 2: the limit is -2.5\. Give 0 or more"),
        (TABLE.replace("2.5", "#REF!"), {}, r"line 2: '#REF!' is not a finite number"),
        (TABLE + "3,,a,b,1\n", {}, r"line 6: the period '3' is not in the quantities, which has the periods '1', '2'"),
        (TABLE, {"quantities": dict.fromkeys("abc", 1)}, r"which has no periods"),
        ("from,to,period\na,b,1\nb,c,1\n", {}, r"No edge is listed for the period '2' of the quantities\. Add a row"),
        (TABLE + "2,,a,b,8\n", {}, r"lines 4 and 6: the pair b–a is listed twice, with weights 7 and 8"),
        (TABLE + ",1,c,b,3\n", {}, r"lines 3 and 6: the pair b–c is listed twice, with limits none and 1"),
        (TABLE + ",1,c,b,3\n", {"duplicates": "sum"}, r"say which row to keep: duplicates='max' or 'min'"),
        ("from,to,limit,Limit\na,b,1,2\n", {}, r"the limit could be in 'limit' or 'Limit'"),
    ],
    ids=lambda part: part[:40] if isinstance(part, str) and "\n" not in part else "",
)
def test_a_fault_is_refused_with_its_place(content, options, message):
    with pytest.raises(InputError, match=message):
        reading(content, **options)


def test_a_negative_limit_is_refused_in_python_too():
    with pytest.raises(InputError, match=r"Edge 2: the limit is -1\. Give 0 or more, or None"):
        Game([("a", "b"), ("b", "c", 1, -1)], quantities=AMOUNTS)
