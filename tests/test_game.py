import pickle
from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import matchcore as mc
from matchcore.exact import Vector, dot, exact, integers, sum_by, text, times, total


def test_every_way_to_write_a_number_is_exact():
    tenths = [0.1, "0.1", "1e-1", "1/10", " +.1 ", Decimal("0.1"), Fraction(1, 10), np.float64(0.1), np.float32(0.1)]
    assert {exact(number) for number in tenths} == {Fraction(1, 10)}


@pytest.mark.parametrize("weight", [float("nan"), float("inf"), "x", None, "1/0", "1e999999999", "1" * 5000, 1j, "1_0"])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises(mc.InputError, match="Edge 2"):
        mc.Game([("a", "b", 1), ("b", "c", weight)])


@pytest.mark.parametrize(
    ("edges", "options", "words"),
    [
        ([], {}, "no players"),
        (["ab"], {}, "Edge 1"),
        ([("a", [], 1)], {}, "hashable"),
        ([(1, "1", 1)], {}, "same name"),
        ([("a", "b", 1), ("c", "d", 1), ("b", "a", 2)], {}, "Edges 1 and 3.*\n.*duplicates="),
        ([("a", "b")], {"duplicates": "mean"}, "duplicates='sum', 'max' or 'min'"),
        ([("a", "b")], {"capacity": -1}, "whole number"),
        ([("a", "b")], {"capacity": 1.5}, "whole number"),
        ([("a", "b")], {"capacity": {"a": 1}}, "No capacity is given for 'b'"),
        ([("a", "b")], {"capacity": {"a": 1, "b": 1, "c": 1}}, "'c', not in the game"),
        ([("a", "b", 10**500)], {}, "digits"),
    ],
)
def test_a_bad_game_is_refused_with_its_cause(edges, options, words):
    with pytest.raises(mc.InputError, match=words):
        mc.Game(edges, **options)


@pytest.mark.parametrize(("duplicates", "weight"), [("sum", 3), ("max", 5), ("min", None)])
def test_pairs_are_merged_before_worthless_edges_are_left_out(duplicates, weight):
    game = mc.Game([("a", "b", 5), ("b", "a", -2), ("c", "c", 9)], duplicates=duplicates)
    assert game.players == ("a", "b", "c")
    assert game.edges == ((("a", "b", weight),) if weight else ())
    assert "1 loop left out" in game.notes


def test_a_mapping_of_pairs_keeps_its_weights():
    assert mc.Game({("a", "b"): 3, ("b", "c"): "1/2"}).edges == (("a", "b", 3), ("b", "c", Fraction(1, 2)))


@pytest.mark.parametrize(
    "thing", ["edges.csv", nx.path_graph(3), nx.path_graph(3).edges, {"ab": 3}, {"a": {"b": 3}}, 7]
)
def test_what_is_no_list_of_edges_or_no_game_is_shown_the_way_in(thing):
    for door in (mc.Game, mc.solve, mc.value, mc.ranges, mc.explain, mc.vertices, mc.departures):
        with pytest.raises(mc.InputError, match="from_networkx"):
            door(thing)


def test_a_name_in_another_case_is_pointed_out():
    with pytest.raises(mc.InputError, match="no player 'lyon', though it has 'Lyon'"):
        mc.value(mc.Game([("Lyon", "Nice")]), ["lyon"])


def test_names_stay_text_and_numerals_sort_by_size():
    assert mc.Game([("10", "007"), ("7", "9")]).players == ("7", "9", "10", "007")


def test_any_hashable_label_is_a_player():
    result = mc.solve(mc.Game([((1, 2), None, 4), (None, 3.5, 6)], capacity={None: 1}, default_capacity=2))
    assert dict(result.payoffs) == {(1, 2): 0, None: 5, 3.5: 1}


def test_a_game_cannot_change_and_survives_pickling():
    game = mc.Game([("a", "b", "1/3")])
    with pytest.raises(FrozenInstanceError):
        game.players = ()
    with pytest.raises(TypeError):
        game.capacity["a"] = 1
    assert pickle.loads(pickle.dumps(game)) == game != mc.Game([("a", "b", "1/3")], capacity=1)


@pytest.mark.parametrize("size", [5, 200])
@pytest.mark.parametrize("bits", [30, 58, 59, 63, 64])
def test_array_arithmetic_never_overflows(size, bits):
    numbers = [(1 << bits) - 1 - i for i in range(size)]
    values = integers(numbers)
    assert total(values) == sum_by(np.zeros(size, dtype=int), values, 1)[0] == sum(numbers)
    assert dot(values, values) == sum(number**2 for number in numbers)
    assert times(values, -(1 << 40)).tolist() == [-number << 40 for number in numbers]
    assert Vector(times(values, 6), 4).reduced().texts() == [text(Fraction(3 * number, 2)) for number in numbers]


@pytest.mark.parametrize("prefix", ["", "p"])
def test_a_few_players_of_a_large_game_are_found_in_either_order_of_names(prefix):
    game = mc.Game([(f"{prefix}{v}", f"{prefix}{v + 1}") for v in range(200)])
    for name in game.names:
        assert game.locate([name, f"{prefix}9"]).tolist() == [game.names.index(name), game.names.index(f"{prefix}9")]
    with pytest.raises(mc.InputError, match="no player 'z999'"):
        game.locate(["z999"])


@pytest.mark.parametrize("scale", [1, 2**60, 2**70])
def test_the_largest_entries_come_in_order_and_the_earlier_of_equal_ones_first(scale):
    entries = [scale * (7 * i % 5 - 2) for i in range(20)]
    ranked = sorted(range(20), key=lambda i: -entries[i])
    for count in (0, 1, 6, 20, 30):
        assert Vector.of(entries).largest(count).tolist() == ranked[:count]
