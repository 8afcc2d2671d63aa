import itertools
import json
import random

import oracle
import pytest
from saving import result_to_json

import matchcore as mc
from matchcore.io.result_json import result_from_json
from matchcore.report.text import render

PATH = mc.Game([("a", "b", 4), ("b", "c", 6)], capacity=1)
MIXED = mc.Game(PATH.edges, {"a": 1, "b": 2, "c": 1})


def test_changes_made_together_give_the_game_written_out_by_hand():
    for seed in range(80):
        game, rng = oracle.small_game(seed, most=6), random.Random(seed)
        gone, *kept = rng.sample(game.players, len(game.players))
        weights = {(s, t): weight for s, t, weight in game.edges if gone not in (s, t)}
        pairs = [pair for pair in itertools.combinations(sorted([*kept, "new"]), 2) if rng.random() < 0.4]
        add = [(*pair, rng.randint(1, 9)) for pair in {*pairs, (kept[0], "new")} if pair not in weights]
        reweight = [(t, s, weights[s, t] + 0.5) for s, t in pairs[::2] if (s, t) in weights]
        remove = [pair for pair in pairs[1::2] if pair in weights]
        capacity = {"new": 1, kept[0]: (game.capacity[kept[0]] + 1) % 3}
        weights |= {(s, t): w for s, t, w in add} | {(s, t): w for t, s, w in reweight}
        edges = [(*pair, weight) for pair, weight in weights.items() if pair not in remove]
        expected = mc.Game(edges, {p: game.capacity[p] for p in kept} | capacity, players=kept)

        found = mc.what_if(game, drop=[gone], capacity=capacity, add=add, remove=remove, reweight=reweight)
        assert found.after.game == expected and mc.verify(found)
        assert len(found.edits) == 3 + len(add) + len(remove) + len(reweight)
        assert found.value_change == oracle.coalition_values(expected)[-1] - oracle.coalition_values(game)[-1]
        old, new = mc.solve(game), mc.solve(expected)
        changes = {p: new.payoffs.get(p, 0) - old.payoffs.get(p, 0) for p in [*game.players, "new"]}
        assert {each.player: each.change for each in found.payoff_changes} == {p: c for p, c in changes.items() if c}
        sizes = [abs(each.change) for each in found.payoff_changes]
        assert sizes == sorted(sizes, reverse=True)
        assert set(found.formed) == set(new.matching) - set(old.matching)
        assert set(found.ended) == set(old.matching) - set(new.matching)


def test_players_are_followed_by_name_when_a_departure_reorders_them():
    game = mc.Game([(2, 10, 8), (10, "x", 2), (9, 2, 1)], capacity=1)  # numerals alone are ordered by size
    found = mc.what_if(game, drop=["x"])
    assert found.after.game.players == (2, 9, 10) and len(found.edits) == 1 and not found.formed
    assert all(each.after == found.after.payoffs[each.player] for each in found.payoff_changes)


def test_a_newcomer_gets_the_capacity_that_all_others_share():
    found = mc.what_if(PATH, add=[("c", "d", 9)])
    assert found.after.game.capacity["d"] == 1 and "d joins, with capacity 1" in render(found)


def test_a_change_to_the_same_weight_is_said_to_change_nothing():
    assert "leaves the game as it is" in render(mc.what_if(PATH, reweight=[("a", "b", 4)]))


def test_each_departure_agrees_with_enumeration():
    for seed in range(30):
        game = oracle.small_game(seed, most=6)
        found, values = mc.departures(game), oracle.coalition_values(game)
        assert mc.verify(found) and {each.player for each in found.departures} == set(game.players)
        falls = [each.marginal_contribution for each in found.departures]
        assert falls == sorted(falls, reverse=True)
        for each in found.departures:
            assert each.value == values[-1 - (1 << game.players.index(each.player))]
            assert each.marginal_contribution == values[-1] - each.value
            alone = mc.what_if(game, drop=[each.player])
            changes = {None: 0} | {c.player: c.change for c in alone.payoff_changes if c.player != each.player}
            assert each.verdict == alone.after.verdict
            assert -each.loss == min(changes.values()) == changes[each.loses_most]
            assert each.gain == max(changes.values()) == changes[each.gains_most]


def test_a_table_too_large_to_keep_its_proofs_says_so_and_does_not_verify(monkeypatch):
    monkeypatch.setattr("matchcore.deal.what_if.MOST_PROOF_ENTRIES", 10)
    found = mc.departures(PATH)
    assert "too large to keep" in render(found)
    with pytest.raises(mc.LimitError, match="holds no proof"):
        mc.verify(found)
    assert mc.verify(mc.departures(PATH, ["a", "b"]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "No change"),
        ({"drop": "a"}, "one text"),
        ({"drop": ["z"]}, "no player 'z'"),
        ({"drop": ["a", "b", "c"]}, "every player"),
        ({"drop": ["a"], "remove": [("a", "b")]}, "both dropped and changed"),
        ({"drop": ["a"], "capacity": {"a": 2}}, "both dropped and changed"),
        ({"capacity": 2}, "mapping"),
        ({"capacity": {"z": 2}}, "not in the game"),
        ({"capacity": {"a": -1}}, "whole number"),
        ({"add": [("a", "b", 1)]}, "there already"),
        ({"add": [("a", "a", 1)]}, "to itself"),
        ({"add": [("a", "z", 1)]}, "new player's capacity"),
        ({"add": ("a", "c", 1)}, "Give a list"),
        ({"add": [("a", "c", "much")]}, "weight of a–c"),
        ({"remove": [("a", "c")]}, "no pair a–c"),
        ({"reweight": [("a", "c", 1)]}, "no pair a–c"),
        ({"reweight": [("a", "b", 0)]}, "positive"),
        ({"reweight": [("a", "b", 1)], "remove": [("b", "a")]}, "changed twice"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(mc.InputError, match=message):
        mc.what_if(MIXED, **changes)


def comparison():
    return mc.what_if(PATH, drop=["a"], add=[("c", "d", 9)])


def table():
    return mc.departures(PATH)


@pytest.mark.parametrize(
    ("make", "damage"),
    [
        (comparison, lambda d: d["edits"].pop()),
        (comparison, lambda d: d.update(value_change="0")),
        (comparison, lambda d: d["payoff_changes"].reverse()),
        (comparison, lambda d: d["payoff_changes"][0].update(change="1")),
        (comparison, lambda d: d.update(formed=[])),
        (comparison, lambda d: d.update(ended=[])),
        (comparison, lambda d: d.update(before=d["after"])),
        (comparison, lambda d: d["before"].update(verdict="stable")),
        (comparison, lambda d: d["after"].update(verdict="stable")),
        (table, lambda d: d["departures"][0].update(marginal_contribution="1")),
        (table, lambda d: d["departures"][0].update(gains_most="b")),
        (table, lambda d: d["certificate"].reverse()),
        (table, lambda d: d["certificate"].pop()),
        (table, lambda d: d["certificate"][1]["certificate"]["stability"].update(prices=["0", "0"])),
        (table, lambda d: d["before"].update(verdict="stable")),
    ],
)
def test_a_comparison_with_any_part_changed_fails_its_proof(make, damage):
    result = make()
    text = json.dumps(result_to_json(result))
    assert result_from_json(json.loads(text)) == result
    damage(document := json.loads(text))
    with pytest.raises(mc.ProofError):
        result_from_json(document)
