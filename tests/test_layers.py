"""Owners, costs and joint costs, as a game validates them."""

import pickle
from fractions import Fraction

import pandas
import pytest

from matchcore import Game, InputError, read
from matchcore.cli import main

EDGES = [("a", "b", 6), ("b", "c", 4)]
OWNERS = {"c": "X", "b": "a", "a": "X"}
COSTS = {"a": 5, "b": "7/2", "c": 2}


@pytest.mark.parametrize(
    ("layers", "complaint"),
    [
        ({"owners": {"a": 1, "b": 1}}, "No owner is given for 'c'"),
        ({"owners": {"a": 1, "b": 1, "C": 1}}, "No owner is given for 'c'. The game does not have 'C'"),
        *(
            ({"owners": OWNERS | {"b": none}}, "No owner is given for 'b'")
            for none in (None, "", float("nan"), pandas.NA)
        ),
        ({"owners": OWNERS | {"b": ["X", "Y"]}}, "The owner of 'b'"),
        ({"owners": OWNERS | {1: "X", "1": "Y"}}, "given twice"),
        ({"costs": {"a": 1, "b": 1}}, "No cost is given for 'c'"),
        ({"costs": COSTS | {"b": -0.5}}, "The cost of 'b' is -0.5"),
        ({"costs": COSTS | {"b": None}}, "The cost of b"),
        ({"owners": OWNERS | {"d": "X"}, "costs": COSTS}, "No cost is given for 'd', named only in the owners"),
        ({"owners": OWNERS, "costs": COSTS | {"d": 1}}, "No owner is given for 'd', named only in the costs"),
    ],
)
def test_every_player_needs_one_owner_and_one_cost(layers, complaint):
    with pytest.raises(InputError, match=complaint):
        Game(EDGES, **layers)
    with pytest.raises(InputError, match=complaint):
        Game(EDGES).layered(layers.get("owners"), layers.get("costs"))


@pytest.mark.parametrize("capacity", [1, {"a": 1, "b": 3, "c": 1}])
def test_a_player_that_only_the_layers_name_joins_the_game_alone(capacity):
    owners, costs = OWNERS | {0: "Z"}, COSTS | {0: 9}
    game = Game(EDGES, capacity).layered(owners, costs)
    assert game == Game(EDGES, capacity, owners=owners, costs=costs) == pickle.loads(pickle.dumps(game))
    assert (game.players, game.owners, game.costs[0]) == ((0, "a", "b", "c"), owners, 9)
    assert game.notes == ("1 player only in the owners kept alone: '0'",)


def test_one_layer_is_replaced_and_the_other_stays():
    game = Game(EDGES, owners=OWNERS, costs=COSTS)
    assert game.layered(None, None) is game
    other = game.layered(None, COSTS | {"c": 3})
    assert other.owners == OWNERS and other.costs["c"] == 3
    with pytest.raises(InputError, match="The game gives no owner for 'd'"):
        game.layered(None, COSTS | {"d": 3})


def test_numbers_by_party_speak_of_owners():
    parties = Game(EDGES, owners=OWNERS).parties
    with pytest.raises(InputError, match="'b', not among the owners"):
        parties.vector({"X": 1, "a": 1, "b": 1}, "payoff")
    with pytest.raises(InputError, match="for every owner"):
        parties.vector({"X": 1}, "payoff")


def test_a_pair_gains_its_two_costs_less_its_joint_cost():
    game = Game([("a", "b", 0), ("b", "c", "1/3"), ("a", "c", 7), ("a", "a", 1)], costs=COSTS, joint_costs=True)
    assert game == Game([("a", "b", 8.5), ("b", "c", Fraction(31, 6))], 1, costs=COSTS)
    assert {"capacity 1 by default, as joint costs need", "1 pair with no saving left out"} <= set(game.notes)


@pytest.mark.parametrize(("duplicates", "gain"), [("min", 6), ("max", 5), ("sum", 4)])
def test_joint_costs_are_merged_as_they_are_listed(duplicates, gain):
    game = Game([("a", "c", 1), ("c", "a", 2)], costs=COSTS, joint_costs=True, duplicates=duplicates)
    assert game.edges == (("a", "c", gain),)


@pytest.mark.parametrize(
    ("edges", "options", "complaint"),
    [
        (EDGES, {}, "Give costs="),
        (EDGES, {"costs": COSTS, "capacity": 2}, "the capacity is 2. Give capacity=1"),
        (EDGES, {"costs": COSTS, "capacity": {"a": 1, "b": 2, "c": 0}}, "higher for 'b'"),
        ([*EDGES, ("a", "c", -1)], {"costs": COSTS}, "Edge 3: the joint cost is -1"),
    ],
)
def test_joint_costs_are_refused_where_they_make_no_sense(edges, options, complaint):
    with pytest.raises(InputError, match=complaint):
        Game(edges, joint_costs=True, **options)


def test_the_warning_about_costs_names_the_option_that_ends_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "together.csv").write_text("rider_a,rider_b,cost\n0,1,12\n1,2,0\n")
    (tmp_path / "alone.csv").write_text("rider,cost\n0,8\n1,9\n2,1\n3,4\n")
    assert main(["convert", "together.csv"]) == 0
    assert "give --joint-costs" in capsys.readouterr().err
    assert main(["convert", "together.csv", "game.json", "--costs", "alone.csv", "--joint-costs"]) == 0
    told = capsys.readouterr().err
    assert "Warning" not in told and "capacity 1 by default" in told
    assert read("game.json") == Game([(0, 1, 5), (1, 2, 10)], 1, costs={0: 8, 1: 9, 2: 1, 3: 4})
    with pytest.raises(InputError, match="has no weights"):
        read("together.csv", weight="none", costs="alone.csv", joint_costs=True)


def test_in_a_matrix_of_joint_costs_zero_is_no_pair():
    game = Game.from_matrix([[0, 6, 0], [6, 0, 4], [0, 4, 0]], rows="abc", costs=COSTS, joint_costs=True)
    assert game == Game([("a", "b", 2.5), ("b", "c", 1.5)], 1, costs=COSTS) and "an entry of 0 is no pair" in game.notes
