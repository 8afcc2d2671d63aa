"""Games from and to the objects of other libraries."""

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
    with pytest.raises(InputError, match="--duplicates"):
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
