"""A game's quantities are read as certificates number them, and refused if they are malformed."""

import json
from pathlib import Path

import pytest
from proof.forging import DROP, refused

import matchcore as mc
from matchcore.io.game_json import game_to_json
from matchcore.proof.game_reading import read_game
from matchcore.proof.json_values import json_of

SAMPLE = Path(__file__).parents[1] / "io/samples/game-with-quantities.json"
DATED = {"period": [0, 1], "edge": [1, 2], "weight": ["0.15", "0"], "limit": ["4", "-1"]}


def changed(own=(), **quantities):
    game = json.loads(SAMPLE.read_bytes())
    game["quantities"] = {name: entry for name, entry in (game["quantities"] | quantities).items() if entry is not DROP}
    return read_game(game | dict(own), "game")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"own": {"capacity": 1}}, 'without "capacity"'),
        ({"own": {"from_joint_costs": True, "costs": [1, 1, 1]}}, 'without "capacity" and "from_joint_costs"'),
        ({"own": {"quantities": None}}, 'an object with a list of "amounts"'),
        ({"amounts": DROP}, 'an object with a list of "amounts"'),
        ({"unit": "kWh"}, "and no fields but periods"),
        ({"periods": ["a", "a"]}, "a list of different labels"),
        ({"periods": [1, 2]}, "a list of different labels"),
        ({"periods": [], "amounts": []}, "a list of different labels"),
        ({"periods": None}, "a list of different labels"),
        ({"net": 1}, "true or false"),
        ({"net": DROP}, '0 or more, unless "net" is true'),
        ({"amounts": [1, 2, 3]}, "one for each player in each period"),
        ({"amounts": [None] * 6}, "a number in each place"),
        ({"amounts": ["1e300", "1e-300"] * 3}, "under 450 digits long"),
        ({"limits": ["1e300", "1e-300", 1]}, "under 450 digits long"),
        ({"limits": [1, 2]}, "a list of 3 limits"),
        ({"limits": None}, "a list of 3 limits"),
        ({"limits": [1, 2, -2]}, "0 or more, or -1 for none"),
        ({"limits": [1, 2, "-0.1"]}, "0 or more, or -1 for none"),
        ({"dated": []}, "four lists of one length"),
        ({"dated": DATED | {"edge": [1]}}, "four lists of one length"),
        ({"periods": DROP, "amounts": [1, 2, 3]}, "in a game with periods"),
        ({"dated": DATED | {"period": [0, 2]}}, "whole numbers from 0 to 1"),
        ({"dated": DATED | {"edge": [-1, 2]}}, "whole numbers from 0 to 2"),
        ({"dated": DATED | {"period": [1, 1], "edge": [2, 2]}}, "without two entries for one edge"),
        ({"dated": DATED | {"limit": [-3, 1]}}, "0 or more, or -1 for none"),
        ({"dated": DATED | {"weight": ["1e300", "1e-300"]}}, "under 450 digits long"),
        ({"own": {"edges": {"source": [0, 0, 1], "target": [1, 2, 2], "weight": [1, 0, 1]}}}, "a weight above 0"),
        ({"own": {"edges": {"source": [0, 0, 1], "target": [1, 0, 2], "weight": [1, 1, 1]}}}, "are no loops"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_malformed_quantities_are_refused(changes, reason):
    with refused(reason, mc.InputError):
        changed(**changes)


def test_the_order_of_players_edges_and_dated_terms_in_a_file_changes_nothing():
    edges = {"source": [0, 1, 2, 1], "target": [1, 1, 0, 2], "weight": ["1/3", "9", "0.15", "0.2"]}
    turned = changed(
        {"players": ["Cy", "Bo", "Ann"], "edges": edges},
        amounts=["-0.25", -4, "10.5", 0, 2, -1],
        limits=[-1, 7, 0, "2.5"],
        dated={"period": [1, 0], "edge": [0, 2], "weight": [0, "0.15"], "limit": [-1, 4]},
    )
    assert turned == changed() == mc.read(SAMPLE)
    assert turned.supply.dated.slots.tolist() == [1, 5] and turned.graph.capacity.tolist() == [1, 1, 1]


def test_games_that_differ_in_any_part_of_their_quantities_are_unequal():
    plain = {"amounts": [1] * 6}
    others = [{}, {"net": False}, {"periods": ["12:00", "13:00"]}, {"amounts": [2] * 6}, {"dated": DROP}]
    others += [{"limits": DROP}, {"limits": [0, "2.5", -1]}]
    others += [{"dated": DATED | {name: [1, 1]}} for name in DATED]
    games = [changed(**plain | other) for other in others]
    assert [[one == other for other in games].count(True) for one in games] == [1] * len(games)
    assert changed(limits=[-1] * 3).supply.limits is None
    assert mc.Game([("a", "b")], 1) != mc.Game([("a", "b")], quantities={"a": 1, "b": 1})


def test_long_lists_and_periods_that_are_numerals_are_read_on_the_quick_path():
    rows = [("a", "b", hour + 1, hour % 3 or None, hour) for hour in range(200)]
    game = mc.Game(rows, quantities={"a": range(200), "b": [0.5] * 200})
    content = json.dumps(game_to_json(game), separators=(",", ":")).encode()
    assert read_game(json_of(content, "game", quick=True), "game") == game
