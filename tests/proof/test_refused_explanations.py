"""False explanations and comparisons, and results inside them that are about something else."""

from proof.forging import DROP, PATH, first_twice, forged, genuine, group, refused, split, table, under, unproved
from saving import result_to_json

import matchcore as mc

OTHER_GAME = genuine("what-if")["after"]["game"]
NO_RANGE = dict.fromkeys(("range", "low", "high", "certificate.ranges"))


@table(
    ("explain", {"certificate.solution": genuine("what-if")["after"]}, "a part of the proof is of another game"),
    ("explain", {"certificate.ranges.game": OTHER_GAME}, "a part of the proof is of another game"),
    ("explain", {"player": "a"}, "the value without the player is of another coalition"),
    ("explain", NO_RANGE, "the player's range is left out"),
    ("explain", {"certificate.ranges.ranges": {"c": [0, 2]}}, "the ranges leave the player out"),
    ("explain", {"payoff": 6}, "the figure payoff differs from its proof"),
    ("triangle-explain", {"marginal_contribution": 1}, "the figure marginal_contribution differs from its proof"),
    ("explain", {"certificate.solution.contracts": DROP}, "the solution has no contracts"),
    ("explain", {"low": None}, "each end needs its groups"),
    ("explain", {"low.bound": 0}, "the groups enforce another end"),
    ("explain", {"low.groups.0.share": -1}, "a share is not positive"),
    ("explain", {"high.teams.0": group("ab", "ab", earns=4, share=1)}, "a team is not part of the best matching"),
    ("explain", {"low.teams": []}, "the groups count a player too often"),
    ("explain", {"low.groups": []}, "the groups enforce another bound"),
)
def test_a_false_explanation_of_a_payoff_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def inner(document):
    return {name: entry for name, entry in document.items() if name != "format"}


def giving_up(amount):
    return {"close_calls.0.gives_up": amount}


def shares(source, target):
    return under("certificate.contracts.0", {"source_share": source, "target_share": target})


def test_close_calls_are_not_those_of_rounded_payoffs():
    rounded = inner(result_to_json(mc.solve(PATH, unit=2)))
    document = forged("path-verdict", {"certificate": rounded} | giving_up(rounded["payoffs"]["b"]))
    with refused("close calls are those of the midpoint contracts"):
        unproved(document)


def test_no_contracts_of_a_pairwise_stable_game_may_tempt_a_pair():
    """Around a ring of partners shares can shift and leave the payoffs alone, until a and c would rather meet."""
    ring = mc.Game([("a", "b", 4), ("b", "c", 4), ("c", "d", 4), ("a", "d", 4), ("a", "c", 2)], 2)
    document = result_to_json(mc.explain(ring))
    for contract, kept in zip(document["certificate"]["contracts"], (4, 0, 4, 4), strict=True):
        contract.update(source_share=kept, target_share=4 - kept)
    document["close_calls"][0]["gives_up"] = 0
    with refused("two players gain by swapping partners"):
        unproved(document)


@table(
    ("path-verdict", {"certificate.game": OTHER_GAME}, "the proof is of another game"),
    ("path-verdict", {"certificate.rule": "shapley"}, "close calls are those of the midpoint contracts"),
    (
        "path-verdict",
        giving_up(6) | shares(6, 0) | {"certificate.side_payments": split(0, -1, 1)},
        "a split in the core needs no side payments",
    ),
    ("path-verdict", {"close_calls": []}, "the figure close_calls differs from its proof"),
    ("explain-verdict", {"conflict.groups.0.share": 1}, "the figure conflict differs from its proof"),
)
def test_a_false_explanation_of_a_verdict_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def in_both_lists(change):
    return {"departures": change, "certificate": change}


@table(
    ("what-if", {"before.game": OTHER_GAME}, "the first solution is of another game"),
    ("what-if", {"after.rule": "shapley"}, "the solutions are by different rules or units"),
    ("what-if", {"before": inner(genuine("unit"))}, "the solutions are by different rules or units"),
    ("what-if", {"edits": []}, "the two solutions show other edits"),
    ("what-if", {"after.game.edges.weight.1": 5}, "the two solutions show other edits"),
    ("what-if", {"formed": []}, "the two solutions show other formed"),
    ("departures", {"certificate.0": DROP}, "each departure needs one solution"),
    ("departures", in_both_lists(first_twice), "a player leaves twice"),
    ("departures", in_both_lists(lambda listed: listed[::-1]), "the largest contribution is not first"),
    ("departures", {"certificate.0.game.capacity": 2}, "a solution is not of the game less its player"),
    ("departures", {"departures.0.loss": 0}, "a figure differs from its proof"),
)
def test_a_false_comparison_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_comparison_cannot_hide_a_player_who_joins():
    document = result_to_json(mc.what_if(PATH, add=[("a", "z", 2)]))
    assert unproved(document) == ()
    document["payoff_changes"] = [each for each in document["payoff_changes"] if each["player"] != "z"]
    with refused("the two solutions show other payoff_changes"):
        unproved(document)
