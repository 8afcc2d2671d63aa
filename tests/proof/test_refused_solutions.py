"""False verdicts, conflicts, splits and deals."""

from fractions import Fraction

from proof.forging import (
    DROP,
    cover,
    first_twice,
    forged,
    genuine,
    group,
    plus,
    refused,
    search,
    split,
    table,
    under,
    unproved,
)

MET = {"search": search("0.5", "0.5", "0.5")}
GENEROUS = {"certificate.stability.prices.0": 1}
FINISHED = GENEROUS | {"search": search("0.5", "0.5", 2)}
UNDECIDED = {"verdict": "undecided", "conflict": DROP, "search": search(0, "0.5", "0.5")}
CALLED_STABLE = {"in_core": True, "blocking": DROP}
SEARCHED_SPLIT = CALLED_STABLE | {"certificate.in_core": cover(0, 0, 0, 0, 1), "split_search": search(0, 0, "1.2")}

# The diamond has a core, though a fractional matching earns 3.5 of its 3.
DIAMOND_CALLED_EMPTY = {
    "verdict": "empty-core",
    "subsidy": "0.5",
    "in_core": False,
    "payoffs": split("6/7", "6/7", "6/7", "3/7"),
    "subsidized_payoffs": split(1, 1, 1, "0.5"),
    "blocking": group("abc", "ab", "ac", "bc", gets="18/7", earns=3),
    "conflict": {"players": list("abcd"), "groups": [], "claimed": "3.5", "available": 3},
    "certificate.optimality": genuine("stable")["certificate"]["stability"],
    "certificate.stability": cover("0.5", "0.5", "0.5", "0.5"),
}
DOUBLE_SUBSIDY = {"subsidy": 1, "subsidized_payoffs.a": 2}


def doubled(name):
    """The subsidy doubled, which leaves its bounds open. The Shapley rule claims nothing about the payoffs."""
    result = genuine(name)
    low = Fraction(result["subsidy"])
    more = {"subsidy": str(2 * low), "subsidized_payoffs.a": lambda paid: str(Fraction(paid) + low)}
    return more | {"rule": "shapley", "search": search(str(low), str(2 * low), str(2 * low))}


@table(
    ("path", {"value": 7, "payoffs.a": 1}, "the matching earns another value"),
    ("path", {"subsidy": 1}, "the stable payoffs do not total value and subsidy"),
    ("empty-core", FINISHED, "this verdict needs no search"),
    ("empty-core", doubled("empty-core") | {"verdict": "undecided"}, "the verdict does not fit its proof"),
    ("empty-core", doubled("empty-core") | {"search.low": "0.75"}, "misstates the bounds that are proved"),
    ("empty-core", doubled("empty-core") | {"search.proved_high": 2}, "misstates the bounds that are proved"),
    ("empty-core", UNDECIDED | {"certificate.optimality": DROP}, "the parts do not fit the verdict"),
    ("stable", DIAMOND_CALLED_EMPTY | {"search": search(0, "0.5", "0.5")}, "no mix of paths and cycles"),
    ("path", {"payoffs": split(0, 3, 3)}, "the cover does not show the split to be stable"),
    (
        "capacity-3",
        FINISHED | {"certificate.stability": genuine("capacity-3")["certificate"]["optimality"]},
        "the cover's loads are not shown to be stable",
    ),
    ("empty-core", DOUBLE_SUBSIDY, "the subsidy is not shown to be the least"),
    ("capacity-3", DOUBLE_SUBSIDY, "the subsidy is not shown to be the least"),
    ("empty-core", {"verdict": "stable"}, "the verdict does not fit its proof"),
    ("stable", {"verdict": "pairwise-stable", "certificate.usage": DROP}, "the verdict does not fit its proof"),
    ("capacity-3", UNDECIDED | {"verdict": "empty-core"}, "the verdict does not fit its proof"),
    ("path", {"subsidized_payoffs": split(0, 5, 1)}, "a subsidy, and only that, has its own payoffs"),
    ("path", {"verdict": "stable"}, "a fractional matching beats the best matching exactly if"),
    ("empty-core", {"certificate.optimality": DROP}, "the parts do not fit the verdict"),
    ("empty-core", {"certificate.optimality": cover(2, 1, 1, 1, 1)}, "the cover leaves room for a better matching"),
    ("stable", DIAMOND_CALLED_EMPTY, "the fractional matching is no mix of paths and cycles"),
)
def test_a_false_verdict_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_search_for_the_subsidy_is_taken_on_trust():
    assert unproved(forged("capacity-3", UNDECIDED | {"search.resolution": 1})) == ("subsidy", "search", "rule")
    assert unproved(forged("capacity-3", FINISHED)) == ("subsidy", "search", "subsidized_payoffs", "rule")


def test_open_bounds_leave_only_the_least_subsidy_unproved():
    for name in ("empty-core", "capacity-3"):
        assert unproved(forged(name, MET)) == ("rule",)
        assert unproved(forged(name, UNDECIDED)) == unproved(forged(name, doubled(name))) == ("subsidy", "rule")
    assert unproved(forged("path", {"search": search(0, 0, 0)})) == ()


def test_an_empty_core_that_an_earlier_release_called_undecided_still_holds():
    assert unproved(forged("capacity-3", doubled("capacity-3") | {"verdict": "undecided"})) == ("subsidy", "rule")


ONE_TEAM = {"conflict.players": ["a", "b"], "conflict.available": 2}


@table(
    ("empty-core", {"conflict.players": first_twice}, "the conflict lists a player twice"),
    ("empty-core", {"conflict.players.0": DROP}, "have partners outside it"),
    ("empty-core", {"conflict.available": 2}, "misstates what there is"),
    ("empty-core", {"conflict.claimed": 3}, "the claims do not exceed what there is"),
    ("empty-core", ONE_TEAM | {"conflict.groups": []}, "the conflict's claims reach outside it"),
    ("capacity-3", {"conflict.groups": []}, "no group is given"),
    ("empty-core", {"conflict.groups.0.players": ["a"]}, "a group is not the players of its pairs"),
    ("empty-core", {"conflict.groups.0": group("abe", "ab", "ae", earns=4, share="0.5")}, "too many partners"),
    ("empty-core", {"conflict.groups.0.earns": 3}, "a claim's earnings are wrong"),
    ("empty-core", ONE_TEAM, "a claim is not part of the conflict"),
    ("empty-core", {"conflict.groups.0.share": -1}, "a claim is not part of the conflict"),
    ("empty-core", {"conflict.groups.0.share": 1, "conflict.claimed": "4.5"}, "counts a player more than once"),
    ("empty-core", {"conflict.claimed": 4}, "the claims are added wrongly"),
)
def test_a_false_conflict_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_mix_of_paths_and_cycles_stands_in_for_the_groups_of_a_conflict():
    assert unproved(forged("empty-core", {"conflict.groups": []})) == ("rule",)


@table(
    ("shapley", {"payoffs.a": 1}, "the payoffs do not total the value"),
    ("shapley", {"in_core": True}, "a group blocks just the unstable splits"),
    ("shapley", {"split_search": search(0, 0, 0)}, "the split's search has nothing to bound"),
    ("empty-core", CALLED_STABLE, "a split is said to be in a core that is empty"),
    ("shapley", CALLED_STABLE | {"certificate.in_core": cover(0, 4, 2)}, "not shown to be stable by their cover"),
    ("egalitarian", {"in_core": None}, "in_core is misstated"),
    ("star-shapley", SEARCHED_SPLIT | {"split_search": search(0, 1, "1.2")}, "in_core is misstated"),
    ("shapley", CALLED_STABLE, "the payoffs are not shown to be stable."),
    ("shapley", {"in_core": None, "blocking": DROP}, "the payoffs are not shown to be stable."),
    ("path", {"in_core": None}, "the payoffs are not shown to be stable."),
)
def test_a_split_is_in_the_core_only_with_a_proof(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_search_for_a_blocking_group_is_taken_on_trust():
    assert unproved(forged("star-shapley", SEARCHED_SPLIT)) == ("in_core", "split_search", "rule")


# All of b's and c's earnings go to c, and it hands 5 back to b.
THROUGH_THE_POT = {"contracts.0.source_share": 0, "contracts.0.target_share": 6, "side_payments": split(0, 5, -5)}
REMAINDER = {"rounding.unit": 5, "rounding.remainder": 1, "rounding.remainder_to": "c"}


@table(
    ("unit", {"unrounded_payoffs": DROP}, "a rounding needs the payoffs that it started from"),
    ("shapley", {"side_payments": split(0, 0, 0)}, "side payments need contracts"),
    ("unit", THROUGH_THE_POT, "a split in the core needs no side payments"),
    ("unit", {"contracts": []}, "the contracts are not those of the matching"),
    ("unit", under("contracts.0", {"source_share": 7, "target_share": -1}), "a contract has a negative share"),
    ("unit", {"contracts.0.source_share": 6}, "a contract's shares are not its weight"),
    ("unit", under("contracts.0", {"source_share": 3, "target_share": 3}), "do not add up to the payoffs"),
    ("unit", {"rounding.unit": 0}, "the remainder is not less than a positive unit"),
    ("unit", {"rounding.remainder_to": "b"}, "a remainder needs one player to take it"),
    ("unit", {"rounding.unit": 2}, "the payoffs are not in whole units"),
    ("unit", REMAINDER | {"rounding.remainder_to": "b"}, "the payoffs are not in whole units"),
    ("unit-blocked", {"rounding.largest_change": 0}, "the largest change is misstated"),
    ("unit", {"rounding.certificate.check.tolerance": 1}, "the check is not of rounded payoffs"),
    ("unit", {"rounding.certificate.check.game": genuine("what-if")["after"]["game"]}, "the check is not of rounded"),
    ("unit-blocked", CALLED_STABLE, "the check of the rounded payoffs says otherwise"),
)
def test_a_false_deal_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


NOBODY = {"coalition": [], "matching": [], "excess": 0, "reason": None, "in_core": True}


@table(
    ("check", {"value": 13}, "the matching earns another value"),
    ("check", {"value": 11, "certificate.best_matching.0": DROP}, "the cover leaves room for a better matching"),
    ("check", {"total": 11}, "the payoffs have another total"),
    ("check", {"excess": 2}, "the coalition does not attain the excess"),
    ("check", {"coalition": ["u"], "matching": [], "excess": -1}, "the empty coalition has a larger excess"),
    ("check", {"tolerance": -1}, "the tolerance is negative"),
    ("check", NOBODY, "the cover leaves room for a larger excess"),
    ("check", {"in_core": True}, "the verdict does not follow from the excess and the total"),
    ("check", {"reason": None}, "a reason is given exactly when somebody gains"),
    ("check-repair", {"repair.target": split(0, 4, 2)}, "the repair is of another split"),
    ("check-paper", {"kind": "check"}, "the paper's method and the default one disagree"),
    ("check-paper", {"violation.constraint": "cycle"}, "the violated constraint is of another kind"),
    (
        "check",
        {"kind": "check-paper", "violation": group("stu", "su", "tu", gets=1, earns=2, constraint="path", graph=None)},
        "the pairs do not follow the players",
    ),
    ("check-paper", {"violation.players": plus("b")}, "a coalition lists a player twice"),
)
def test_a_false_finding_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))
