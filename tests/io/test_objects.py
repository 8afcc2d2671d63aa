"""Games from and to the objects of other libraries."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

from matchcore import Game, InputError

SQUARE = [[0, 0.1, 0], [0.1, 0, 3], [0, 3, 0]]
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


def test_a_game_comes_back_from_networkx_with_its_own_labels():
    game = Game(
        [((0, 1), "b", "1/3"), ("b", 7, 10**40)], {(0, 1): 1, "b": 2, 7: 3, frozenset(): 0}, players=[frozenset()]
    )
    again = Game.from_networkx(game.to_networkx())
    assert (again, again.players) == (game, game.players)


def test_directed_and_parallel_edges_are_merged_only_as_told():
    graph = nx.MultiDiGraph([("a", "b", {"gain": 1}), ("b", "a", {"gain": Decimal("0.5")}), ("b", "c", {"gain": 9})])
    with pytest.raises(InputError, match="duplicates="):
        Game.from_networkx(graph)
    assert Game.from_networkx(graph, duplicates="sum", mutual=True).edges == (("a", "b", Fraction(3, 2)),)


def test_an_edge_that_lacks_the_weight_of_the_others_is_refused():
    graph = nx.Graph([("a", "b", {"weight": 2}), ("b", "c")])
    with pytest.raises(InputError, match=r"\('b', 'c'\): the weight is missing"):
        Game.from_networkx(graph)
    graph.graph["edge_default"] = {"weight": 5}
    assert Game.from_networkx(graph).edges[1] == ("b", "c", 5)


def test_the_sides_of_a_bipartite_graph_are_kept():
    game = Game.from_networkx(nx.complete_bipartite_graph(2, 3))
    assert game.first_side == Game.from_networkx(game.to_networkx()).first_side == (0, 1)


@FRAMES
def test_a_frame_keeps_its_labels_and_the_decimals_it_shows(frame):
    data = frame({"gain": np.array([0.1, 2], dtype=np.float32), "to": [2, 3], "from": [1, 2], "kind": ["x", "y"]})
    assert Game.from_frame(data).edges == ((1, 2, Fraction(1, 10)), (2, 3, 2))
    assert Game.from_frame(frame({"a": ["NA"], "b": ["007"], "c": [10**17 + 1]})).edges == (("007", "NA", 10**17 + 1),)


@FRAMES
@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        ({"from": ["a", None], "to": ["b", "c"]}, "row 2: a player is missing"),
        ({"from": ["a", "b"], "to": ["b", "c"], "weight": [1.5, None]}, "row 2"),
        ({"haulier": ["a", "b"], "partner": [None, None], "saving": [1, 2]}, "'partner' is empty"),
        ({"from": ["a"], "to": ["b"], "km": [1], "hours": [2]}, "'km', 'hours'"),
    ],
)
def test_a_faulty_frame_is_refused(frame, data, complaint):
    with pytest.raises(InputError, match=complaint):
        Game.from_frame(frame(data))


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        np.triu,
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows) + np.diag([np.nan, np.inf, 0]),
        scipy.sparse.csr_array,
        scipy.sparse.lil_matrix,
        pd.DataFrame,
    ],
)
def test_each_form_of_a_square_matrix_gives_the_same_game(form):
    assert Game.from_matrix(form(SQUARE)).edges == ((0, 1, Fraction(1, 10)), (1, 2, 3))


def test_numbered_columns_of_a_frame_are_chosen_by_their_labels():
    assert Game.from_frame(pd.DataFrame([[5, 6, 7, 8]]), columns=(1, 2), weight=0).edges == ((6, 7, 5),)


def test_a_list_of_large_integers_beside_floats_is_not_rounded():
    assert Game.from_matrix([[0.5, 10**17 + 1]]).edges[1] == ("column:1", "row:0", 10**17 + 1)


def test_labels_make_a_market_or_one_set_of_players():
    market = Game([("p", "x", 1), ("q", "y", 10**17 + 1)])
    assert Game.from_matrix([[1, 0], [0, 10**17 + 1]], rows=["p", "q"], columns=["x", "y"]) == market
    assert Game.from_matrix(pl.DataFrame({"who": ["p", "q"], "x": [1, None], "y": [None, 10**17 + 1]})) == market
    labelled = pd.DataFrame(SQUARE, index=list("abc"), columns=list("abc"))[list("cab")]
    assert Game.from_matrix(labelled) == Game.from_matrix(SQUARE, rows="abc") == Game([("a", "b", 0.1), ("b", "c", 3)])


@pytest.mark.parametrize(
    ("matrix", "complaint"),
    [
        ([[0, 1], [2, 0]], r"\[0, 1\] and \[1, 0\]"),
        (np.array([[0, np.nan], [1, 0]]), r"\[0, 1\]: 'nan'"),
        ([[0, 1], [2]], "two dimensions"),
        (np.zeros((2, 2, 2)), "two dimensions"),
        (np.array([[0, 1j], [1j, 0]]), "real numbers"),
        (scipy.sparse.coo_array((10**12, 10**12)), "limit"),
    ],
)
def test_a_faulty_matrix_is_refused(matrix, complaint):
    with pytest.raises(InputError, match=complaint):
        Game.from_matrix(matrix)


LONG = {"w": [1, 1, 2, 2], "job": ["x", "y", "x", "y"], "gain": [7, 1, 1, 7]}
PIVOTED = Game([(1, "x", 7), (1, "y", 1), (2, "x", 1), (2, "y", 7)])


@pytest.mark.parametrize(
    "pivot",
    [
        lambda: pd.DataFrame({"w": [1, 2], "x": [7, 1], "y": [1, 7]}).set_index("w"),
        lambda: pd.DataFrame({"x": [7, 1], "y": [1, 7]}, index=range(1, 3)),
        lambda: pd.DataFrame(LONG).pivot(index="w", columns="job", values="gain"),
        lambda: pd.DataFrame(LONG).pivot(index="w", columns="job", values="gain").reset_index(),
        lambda: pd.DataFrame(LONG).pivot_table(index="w", columns="job", values="gain", margins=True),
        lambda: pd.DataFrame({"w": [1.0, 2.0], "x": [7, 1], "y": [1, 7]}),
        lambda: pl.DataFrame(LONG).pivot(on="job", index="w", values="gain"),
    ],
)
def test_whole_numbers_that_label_the_rows_of_a_pivot_are_players(pivot):
    assert Game.from_matrix(pivot()) == PIVOTED


def test_a_named_index_labels_the_rows_even_if_it_counts_from_zero():
    frame = pd.DataFrame({"w": [0, 1], "x": [0, 5], "y": [5, 0]}).set_index("w")
    assert Game.from_matrix(frame) == Game([(1, "x", 5), (0, "y", 5)])


@FRAMES
def test_a_first_column_of_whole_numbers_is_told_by_its_heading_or_else_questioned(frame):
    market = Game([(40, "x", 7), (9, "y", 5)])
    for heading in ("driver", "truck_id"):
        assert Game.from_matrix(frame({heading: [40, 9], "x": [7, 0], "y": [0, 5]})) == market
    assert Game.from_matrix(frame({"w": [40, 9], "3": [7, 0], "4": [0, 5]})) == Game([(40, 3, 7), (9, 4, 5)])
    with pytest.raises(InputError, match="'w', could hold labels or weights"):
        Game.from_matrix(frame({"w": [205, 101], "x": [7, 0], "y": [0, 5]}))
    unclear = frame({"w": [4, 9], "x": [7, 0], "y": [0, 5]})
    assert "Warning: the first column, 'w', is read as weights" in Game.from_matrix(unclear).notes[-1]
    assert Game.from_matrix(unclear, rows="pq", columns="wxy").graph.m == 4
    for weights in ({"job1": [1, 2], "job2": [7, 8], "job3": [3, 4]}, {"a": [0, 1, 2], "b": [1, 0, 3], "c": [2, 3, 0]}):
        game = Game.from_matrix(frame(weights))
        assert set(weights) <= set(game.names) and "Warning" not in " ".join(game.notes)


def test_margins_of_a_frame_are_no_players():
    frame = pd.DataFrame({"x": [7, 1, 5], "y": [1, 7, 5], "Supply": [4, 6, None]}, index=[1, 2, "Demand"])
    assert Game.from_matrix(frame, 2) == PIVOTED


@pytest.mark.parametrize("form", [list, np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_infinity_forbids_a_pair(form):
    game = Game.from_matrix(form([[np.inf, 6, 1], [7, -np.inf, 0]]))
    assert sorted(weight for _, _, weight in game.edges) == [1, 6, 7] and "2 infinite cells" in " ".join(game.notes)


@pytest.mark.parametrize(
    "grouped",
    [
        lambda frame: frame.groupby(["w", "job"]).sum(),
        lambda frame: frame.groupby(["w", "job"])["gain"].sum(),
        lambda frame: frame.groupby(["w", "job"]).agg(
            weight=("gain", "sum"), rows=("gain", "size"), id=("gain", "min")
        ),
        lambda frame: (
            frame.set_axis(["from", "to", "EUR"], axis=1).assign(hour=5).groupby(["hour", "from", "to"]).sum()
        ),
        lambda frame: frame.set_index("job"),
        lambda frame: frame.groupby(["w", "job"]).agg({"gain": ["sum"]}),
        lambda frame: (
            frame.set_axis(["driver", "job", "EUR"], axis=1).assign(start="N", end="S").set_index(["driver", "job"])
        ),
        lambda frame: (
            frame.pivot(index="w", columns="job", values="gain").rename_axis(index=None, columns=None).stack()
        ),
    ],
)
def test_the_players_of_a_frame_may_be_in_its_index(grouped):
    assert Game.from_frame(grouped(pd.DataFrame(LONG))) == PIVOTED


def test_an_index_that_only_labels_the_rows_names_no_players():
    frame = pd.DataFrame({"haulier": ["a"], "partner": ["b"], "EUR": [3], "year": [2026], "month": [1], "lane": ["L"]})
    assert Game.from_frame(frame.set_index(["lane", "year", "month"])).edges == (("a", "b", 3),)
    assert Game.from_frame(frame.set_index(["lane", "month"]), columns=("lane", "partner")).edges == (("L", "b", 3),)
    assert Game.from_frame(pd.concat({"May": pd.DataFrame([[5, 6, 7]])})).edges == ((5, 6, 7),)


def test_integers_of_128_bits_keep_their_value():
    wide = pl.Series([10**30 + 1, None], dtype=pl.Int128)
    frame = pl.DataFrame({"from": pl.Series([1, 2], dtype=pl.Int128), "to": [2, 3], "weight": wide})
    assert Game.from_frame(frame, skip_incomplete=True).edges == ((1, 2, 10**30 + 1),)
    assert Game.from_matrix(pl.DataFrame({"who": ["p", "q"], "x": wide})).edges == (("p", "x", 10**30 + 1),)


@FRAMES
def test_durations_in_a_frame_are_seconds(frame):
    game = Game.from_frame(frame({"from": ["a"], "to": ["b"], "wait": [timedelta(hours=25, milliseconds=500)]}))
    assert game.edges == (("a", "b", Fraction("90000.5")),) and "durations read in seconds" in game.notes


@FRAMES
def test_incomplete_rows_of_a_frame_are_left_out_only_on_request(frame):
    data = {"from": ["a", None, "c", "d"], "to": ["b", "c", "e", "a"], "weight": [1.5, 2.0, None, 4.0]}
    data = frame(data | {"from_capacity": [1, 9, 9, 3], "to_capacity": [2, 9, 9, 1]})
    with pytest.raises(InputError, match=r"row 2.*skip_incomplete="):
        Game.from_frame(data)
    game = Game.from_frame(data, skip_incomplete=True)
    assert game == Game([("a", "b", 1.5), ("d", "a", 4)], {"a": 1, "b": 2, "d": 3})
    assert "2 incomplete rows left out" in " ".join(game.notes)


def test_an_undirected_graph_is_mutual_and_may_skip_edges_without_a_weight():
    graph = nx.Graph([("a", "b", {"weight": 2}), ("b", "c")])
    assert Game.from_networkx(graph, mutual=True, skip_incomplete=True) == Game([("a", "b", 2)], players="c")


@FRAMES
@pytest.mark.parametrize(
    "weights",
    [
        {"depot": [0, 5, 7], "c1": [5, 0, 3], "c2": [7, 3, 0]},
        {"a": [1, 2, 3], "b": [2, 1, 5], "c": [3, 5, 1]},
        {"Ann": [1, 2, 3], "Bob": [3, 1, 2], "Cy": [2, 3, 1], "Di": [2, 1, 3]},
        {"A": [0, 1], "B": [1, 0], "C": [1, 1]},
        {"A": [3, 5, 8, 9], "B": [4, 1, 1, 2]},
    ],
)
def test_a_first_column_that_is_like_the_others_holds_weights(frame, weights):
    assert set(weights) <= set(Game.from_matrix(frame(weights)).names)


def test_the_index_yields_to_columns_that_can_hold_the_players():
    frame = pd.DataFrame({"deal": ["D"], "month": [5], "p": ["a"], "q": [2], "weight": [3]})
    assert Game.from_frame(frame.drop(columns="month").set_index("deal")).edges == ((2, "a", 3),)
    game = Game.from_frame(frame.set_index(["deal", "month"]))
    assert game.edges == ((2, "a", 3),) and "Warning: the index is not used" in game.notes[-1]


def test_one_of_several_aggregates_can_be_chosen():
    frame = pd.DataFrame({"haulier": ["a", "a"], "partner": ["b", "b"], "EUR": [3, 4], "km": [1, 1]})
    assert Game.from_frame(frame.groupby(["haulier", "partner"]).sum(), weight="EUR").edges == (("a", "b", 7),)


def test_a_slice_of_an_unlabelled_frame_stays_unlabelled():
    assert Game.from_matrix(pd.DataFrame(SQUARE).iloc[1:]) == Game.from_matrix(SQUARE[1:])
