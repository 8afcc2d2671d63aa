"""What is not the saved form of a result is refused before anything is proved."""

import pytest
from proof.forging import DROP, PATH, first_twice, forged, genuine, plus, refused, table, unproved

import matchcore as mc
from matchcore.proof.game_reading import read_game
from matchcore.proof.json_values import json_of


@pytest.mark.parametrize(
    ("content", "error", "reason"),
    [
        (b'{"value": 1, "value": 2}', mc.InputError, "the key 'value' occurs twice"),
        (b'{"value":\n', mc.InputError, "line 2: this is not valid JSON"),
        (b'{"value": "\xff"}', mc.InputError, "it is not UTF-8"),
        (b"[" * 10**5, mc.LimitError, "nested too deep"),
        (b"9" * 10**5, mc.LimitError, "thousands of digits"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_text_that_is_not_plain_json_is_refused(content, error, reason):
    with refused(reason, error):
        json_of(content, "result.json")


@table(
    ("path", {"format": DROP}, 'with a "format" number'),
    ("path", {"format": 2}, '"format" must be at most 1'),
    ("path", {"kind": "game"}, "is not a result: its kind"),
    ("path", {"in_core": 1}, '"in_core" must be true or false'),
    ("what-if", {"edits.0.what": "weight"}, "must be one of player, edge"),
    ("ranges", {"ranges.a": [0, 0, 0]}, '"ranges.a" must be a list of its parts'),
    ("path", {"certificate": []}, '"certificate" must be an object'),
    ("what-if", {"before.kind": "check"}, '"before" must be a result of the kind solve'),
    ("path", {"fair": True}, "unknown field 'fair'"),
    ("path", {"subsidy": DROP}, 'with the field "subsidy"'),
    ("check", {"coalition": [0]}, "made of players' names"),
    ("path", {"payoffs": [0, 5, 1]}, "an object that maps names to numbers"),
    ("path", {"matching": ["bc"]}, "a list of pairs of names"),
    ("unit", {"contracts.0.source": DROP}, "a list of objects with source, target"),
    ("unit-blocked", {"contracts": lambda signed: signed[::-1]}, "in the order of the matching"),
    ("path", {"certificate.stability.ends": [2**31]}, "a list of whole numbers"),
    ("path", {"certificate.stability.ends": [2**64]}, "a list of whole numbers"),
    ("path", {"certificate.stability.ends": [True]}, "a list of whole numbers"),
    ("path", {"value": None}, "a number in each place"),
    ("path", {"value": "six"}, '"value": '),
)
def test_a_malformed_field_is_refused(result, changes, reason):
    with refused(reason, mc.InputError):
        unproved(forged(result, changes))


@table(
    ("path", {"game.kind": "solve"}, '"kind" must be "game"'),
    ("path", {"game.format": 2}, '"game": "format" must be 1'),
    ("path", {"game.tenants": []}, "the field 'tenants'"),
    ("path", {"game.owners": ["X", "Y"]}, "a list of one name for each player"),
    ("path", {"game.costs": ["1", "-1", "1"]}, "a list of one amount for each player"),
    ("path", {"game.currency": None}, "a sign of 1 to 8 printable characters"),
    ("path", {"game.currency": "1"}, "a sign of 1 to 8 printable characters"),
    ("path", {"game.currency": "\x1b[m"}, "a sign of 1 to 8 printable characters"),
    ("path", {"game.from_joint_costs": 0}, "false, or true in a game with costs"),
    ("path", {"game.from_joint_costs": True}, "false, or true in a game with costs"),
    ("path", {"game.players": ["a", "b", "a"]}, "a list of different names"),
    ("path", {"game.edges.weight": [4]}, "three lists of one length"),
    ("path", {"game.edges.source": [-1, 1]}, "whole numbers from 0 to 2"),
    ("path", {"game.capacity": [1]}, "one for each player"),
    ("path", {"game.first_side": [0, 1]}, "one end of each edge"),
    ("path", {"game.edges.source": [2, 1], "game.edges.target": [1, 2]}, "different pairs"),
    ("path", {"game.edges.weight": ["1e300", "1e-300"]}, "under 450 digits long"),
)
def test_a_malformed_game_is_refused(result, changes, reason):
    with refused(reason, mc.InputError):
        unproved(forged(result, changes))


@table(
    ("check", {"coalition": plus("z")}, "names 'z', who is not in the game"),
    ("path", {"payoffs.a": DROP}, '"payoffs" leaves out a player'),
    ("path", {"matching": [["a", "c"]]}, "a pair that is no edge"),
    ("path", {"matching": first_twice}, "lists a pair twice"),
)
def test_names_must_fit_the_game(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def nests_over(count):
    return lambda nests: [nests[0] | {"weights": [f"1/{10**800 + step}"]} for step in range(count)]


@table(
    ("stable", {"certificate.stability.nests": nests_over(3)}, "has over 2,000 digits"),
    ("stable", {"certificate.stability.nests": nests_over(30)}, "has over 20,000 digits"),
    ("departures", {"certificate": None}, "holds no proof"),
)
def test_what_is_too_large_to_check_is_neither_valid_nor_invalid(result, changes, reason):
    with refused(reason, mc.LimitError):
        unproved(forged(result, changes))


def test_a_declared_side_and_the_order_of_players_change_no_proof():
    edges = {"source": [1, 0], "target": [2, 1], "weight": [4, 6]}
    game = genuine("path")["game"] | {"players": ["c", "b", "a"], "first_side": [1], "edges": edges}
    assert unproved(forged("path", {"game": game, "payoffs": {"c": 1, "b": 5, "a": 0}})) == ()


def test_players_that_are_all_numerals_are_numbered_by_size():
    names = {"game.players": ["2", "9", "10"], "payoffs": {"2": 0, "9": 5, "10": 1}, "matching": [["9", "10"]]}
    assert unproved(forged("path", names)) == ()


def test_a_game_equals_nothing_but_a_game():
    game = read_game(genuine("path")["game"], "the game")
    assert game == PATH and game != genuine("path")["game"]
