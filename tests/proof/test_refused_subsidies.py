"""Each claim that rests on a subsidy, or on no transfers, is refused where it is false, and for its own reason."""

from itertools import combinations

import pytest
from proof.forging import DROP, PATH, TRIANGLE, cover, forged, genuine, plus, refused, search, table, under, unproved
from saving import result_to_json

import matchcore as mc

SUBSIDY, ROUNDED = "certificate.subsidy", "rounding.certificate"
NO_CUTS = {"cuts": [], "weights": []}


def lost(c, d):
    """In the sample, c and d bear the whole subsidy."""
    return {"payoffs.c": c, "payoffs.d": d, "certificate.no_transfer.shares": [c]}


@table(
    ("subsidized-ranges", {"subsidy": "1"}, "the subsidy differs from its proof"),
    ("subsidized-ranges", {"subsidy": DROP}, "the subsidy differs from its proof"),
    ("ranges", {"subsidy": "1"}, "the subsidy differs from its proof"),
    ("check", {"subsidy": "1"}, "the subsidy differs from its proof"),
    ("subsidized-ranges", {SUBSIDY: DROP, "subsidy": DROP}, "a bound uses an edge too much"),
    ("subsidized-ranges", {f"{SUBSIDY}.optimality": cover(2, 2, 2, 2, 2)}, "a better matching may save the subsidy"),
    ("subsidized-ranges", {f"{SUBSIDY}.amount": "0"}, "a subsidy is positive"),
    ("subsidized-ranges", {f"{SUBSIDY}.floor.lift": "1"}, "its bound has no lift"),
    ("subsidized-ranges", {f"{SUBSIDY}.amount": "2", "subsidy": "2"}, "a smaller subsidy may suffice"),
    ("subsidized-ranges", {f"{SUBSIDY}.floor.changes": [1, 1, 1, 1]}, "a bound uses a player too much"),
    ("subsidized-check", {f"{SUBSIDY}.stability": cover(2, 2, 2, 2, 2)}, "a cover's loads are not in the core"),
    ("subsidized-check", {SUBSIDY: DROP, "subsidy": DROP}, "the repair is of another split"),
    ("subsidized-egalitarian", {"rule": "shapley"}, "no rule has picked a subsidised split"),
    ("subsidized-egalitarian", {"rule": "midpoint"}, "a second stable split is out of place"),
    ("subsidized-bills", {"side_payments": DROP}, "the transfers do not settle the payoffs"),
    ("subsidized-bills", {"side_payments": DROP, "transfers": DROP, "subsidized": DROP}, "the bills are not"),
    ("subsidized-bills", {"subsidized": DROP}, "side payments need contracts"),
    ("owned", {"subsidized": True}, "only an empty core is subsidised"),
    ("subsidized-egalitarian", {"certificate.in_core": cover(3, 3, 3, 2, 2)}, "subsidised split is not stable"),
    ("subsidized-egalitarian", {SUBSIDY: DROP}, "split is not shown to be in the core"),
    ("subsidized-egalitarian", {"subsidized": DROP}, "the contracts do not add up to the payoffs"),
    (
        "subsidized-egalitarian",
        {"subsidized": DROP, "contracts": DROP, "side_payments": DROP},
        "a second stable split is out of place",
    ),
    ("subsidized-explain", {"subsidized_payoff": "2"}, "the figure subsidized_payoff differs"),
    ("subsidized-explain", {"high": None}, "each end needs its groups"),
    ("subsidized-explain", {"high.teams.0.earns": "3"}, "a team's earnings are wrong"),
    ("subsidized-explain", {"high.teams.0.players": ["a", "b"]}, "a team is not part of the best matching"),
    ("subsidized-explain", {"high.teams.0.players": plus("a")}, "a team is not part of the best matching"),
    ("subsidized-owners", {"high.teams.0.earns": "7"}, "a team's earnings are wrong"),
    ("subsidized-unit", {"rounding.subsidy": DROP}, "a rounded subsidy needs its two splits"),
    ("subsidized-unit", {"rounding.unit": "0"}, "the remainder is not less than a positive unit"),
    ("subsidized-unit", {"rounding.subsidy": "1.5"}, "the subsidy in whole units is misstated"),
    ("subsidized-unit", under("subsidized_payoffs", {"x": "2", "y": "2"}), "subsidised payoffs are not in whole units"),
    ("subsidized-unit", under("subsidized_payoffs", {"a": "0.8", "b": "2.4"}), "to be stable after rounding"),
    ("subsidized-unit", {f"{ROUNDED}.subsidized": DROP}, "to be stable after rounding"),
    (
        "subsidized-unit",
        under(ROUNDED, {"subsidized": DROP, "cuts": {"cover": cover(2, 2, 2, 2, 2), **NO_CUTS}}),
        "to be stable after rounding",
    ),
    ("no-transfer", {"certificate.no_transfer": DROP}, "the no-transfer rule, and no other, needs its proof"),
    ("empty-core", {"excess": "1"}, "an excess needs its proof"),
    ("no-transfer", {"certificate.no_transfer.shares": []}, "needs a share"),
    ("no-transfer", {"certificate.no_transfer.shares": ["1"]}, "a team does not share what it earns"),
    ("no-transfer", lost("1", "0"), "losses could be more even"),
    ("no-transfer", lost("2", "-1"), "a team does not share what it earns"),
    ("no-transfer", {"excess": "2"}, "the excess is not what the blocking group gains"),
    ("no-transfer", {"certificate.no_transfer.bound": cover(*[3] * 6)}, "may gain more than the excess"),
    ("no-transfer", {"split_search": search("3", "3", "3")}, "a search takes the place of a proof only"),
)
def test_a_false_claim_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_range_for_a_smaller_subsidy_than_the_solution_states_is_refused():
    solution = genuine("subsidized-explain")["certificate"]["solution"]
    generous = {"a": "1.5", "b": "1.5", "c": "1.5", "x": "2", "y": "7.5"}
    changes = {
        "subsidy": "7",
        "search": search("1.5", "7", "7"),
        "subsidized_payoffs": generous,
        "payoffs": {"a": "0.75", "b": "0.75", "c": "0.75", "x": "1", "y": "3.75"},
        "blocking": {**solution["blocking"], "gets": "1.5"},
        "certificate.midpoint": DROP,
        "contracts.0": {"source": "a", "target": "b", "source_share": "1.5", "target_share": "1.5"},
        "contracts.1": {"source": "x", "target": "y", "source_share": "1", "target_share": "3"},
        "side_payments": {"a": "-0.75", "b": "-0.75", "c": "0.75", "x": "0", "y": "0.75"},
    }
    own = {"payoff": "0.75", "contracts": [changes["contracts.0"]]}
    with refused("the range is for another subsidy"):
        unproved(forged("subsidized-explain", under("certificate.solution", changes) | own))


def test_no_transfers_are_not_proved_by_the_teams_of_another_matching():
    document = result_to_json(mc.solve(mc.Game(TRIANGLE, 1), "no-transfer"))
    assert document["matching"] == [["a", "b"]]
    document["certificate"]["first_matching"] = [0]
    with refused("the no-transfer rule pays the teams of another matching"):
        unproved(document | {"matching": [["a", "c"]], "other_matching": None})


def test_cuts_bound_the_rounded_payoffs_of_owners_by_their_own_players():
    """The owners are in another order than their players, so the players' loads are no split of theirs."""
    game = mc.Game([("a", "b", 8), ("a", "c", 6), ("b", "c", 4)], 1, owners={"a": "Z", "b": "Y", "c": "X"})
    document = result_to_json(mc.solve(game, unit=1))
    proof = document["rounding"]["certificate"]
    proof |= {"subsidized": None, "cuts": {"cover": cover(5, 3, 1), **NO_CUTS}}
    with refused("to be stable after rounding"):
        unproved(document | {"subsidized_payoffs": {"X": 5, "Y": 3, "Z": 1}})
    assert unproved(document) == unproved(result_to_json(mc.solve(game, unit=1)))


@pytest.mark.parametrize(
    ("result", "changes"),
    [
        ("subsidized-explain", {"low": None, "high": None}),
        (
            "subsidized-unit",
            under(ROUNDED, {"subsidized": DROP, "cuts": {"cover": cover(*["1.6"] * 4, "2.4"), **NO_CUTS}}),
        ),
    ],
)
def test_another_true_proof_passes(result, changes):
    assert unproved(forged(result, changes)) == unproved(genuine(result))


def test_no_transfers_in_the_core_leave_nothing_on_trust():
    assert unproved(result_to_json(mc.solve(PATH, "no-transfer"))) == ()


def test_an_excess_that_a_search_left_open_is_listed():
    document = result_to_json(mc.solve(mc.Game([*combinations("abcde", 2)], 3), "no-transfer"))
    assert unproved(document) == ()
    proof, excess = document["certificate"]["no_transfer"], document["excess"]
    proof |= {"bound": cover(*[1] * 5)}
    proof.pop("cases", None)
    assert unproved(document | {"split_search": search(excess, "8", "8")}) == ("excess", "split_search")
