import pickle

import oracle
import pytest

import matchcore as mc
from matchcore.research import characteristic_function, coalition_table, generate


@pytest.mark.parametrize("seed", range(12))
def test_both_orders_hold_the_values_found_by_enumeration(seed):
    game = oracle.small_game(seed, most=6, capacities=(0, 1, 2, 3))
    binary, size = (coalition_table(game, order=order) for order in ("binary", "size"))
    assert list(binary.values) == oracle.coalition_values(game)[1:]
    assert dict(zip(size.coalitions(), size.values, strict=True)) == dict(
        zip(binary.coalitions(), binary.values, strict=True)
    )


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("binary", "1 2 12 3 13 23 123 4 14 24 124 34 134 234 1234"),
        ("size", "1 2 3 4 12 13 14 23 24 34 123 124 134 234 1234"),
    ],
)
def test_the_orders_are_those_of_mattugames_and_coopgame(order, expected):
    table = coalition_table(mc.Game([("1", "2"), ("3", "4")]), order=order)
    assert table.order == order
    assert " ".join(map("".join, table.coalitions())) == expected


def test_an_unknown_order_or_a_large_game_is_refused():
    with pytest.raises(mc.InputError, match="MatTuGames"):
        coalition_table(oracle.FIGURE_1, order="lexicographic")
    with pytest.raises(mc.LimitError, match="21 players"):
        coalition_table(generate("path", 21), order="size")


def test_the_characteristic_function_takes_any_collection_and_can_be_pickled():
    value = pickle.loads(pickle.dumps(characteristic_function(oracle.FIGURE_1)))
    assert [value(()), value({"u", "v"}), value(iter("suv")), value(frozenset("stuvw"))] == [0, 10, 11, 12]
