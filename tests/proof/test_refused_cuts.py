"""False parity cuts and false twins."""

from proof.forging import DROP, forged, refused, search, split, table, under, unproved

CUTS = "certificate.stability_cuts"
# The diamond's players b and c are twins. Its split (1, 1, 1, 0) is the load of one cut.
TWINS = {"twins": [0, 1, 1, 3]}
NO_CUT = {"cuts": [], "weights": []}
BY_BLOSSOM = {"parents": [-1], "weights": [1], "members": [0, 1, 2, 3], "homes": [0, 0, 0, 0], "teeth": []}


@table(
    ("wide-diamond", {"weights": []}, "each cut needs one weight"),
    ("wide-diamond", {"weights": [-1]}, "which is not negative"),
    ("wide-diamond", {"weights": ["0.5"]}, "does not pay for every edge"),
    ("wide-diamond", {"weights": [2]}, "the cuts do not show the split to be stable"),
    ("wide-diamond", {"cuts.0.handle": [1, 1, 3]}, "a cut's players"),
    ("wide-diamond", {"cuts.0.ends": [0, 10]}, "a cut's edge ends"),
    ("wide-diamond", {"cuts.0": {"handle": [0, 1, 2, 3], "ends": []}}, "leaves more than one player odd"),
    ("wide-diamond", NO_CUT | {"cover.nests": [BY_BLOSSOM]}, "the cover beside the cuts is not shown to be stable"),
    ("wide-diamond", {"twins": [0, 1, 1]}, "each player needs one class"),
    ("wide-diamond", {"twins": [0, 1, 1, 4]}, "each player needs one class"),
    ("wide-diamond", {"twins": [0, 0, 2, 3]}, "the players of a class are not twins"),
    ("wide-diamond", {"twins": [0, 1, 2, 0]}, "the players of a class are not twins"),
)
def test_false_cuts_are_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, under(CUTS, changes)))


@table(
    ("wide-diamond", {CUTS: DROP}, "the cover does not show the split to be stable"),
    ("wide-diamond", {"payoffs": split(2, 1, 0, 0)}, "the cuts do not show the split to be stable"),
    ("wide-diamond", {"game.capacity": [2, 2, 2, 1]}, "this verdict needs no search"),
    ("wide-diamond", {"game.edges.weight.3": "0.5"} | under(CUTS, TWINS), "the players of a class are not twins"),
    ("wide-diamond", {"search": search(0, 0, "0.5")}, "misstates the bounds that are proved"),
)
def test_cuts_prove_only_their_own_split_and_game(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_cuts_prove_a_core_not_empty_and_may_be_averaged_over_twins():
    assert unproved(forged("wide-diamond", {})) == unproved(forged("wide-diamond", under(CUTS, TWINS))) == ("rule",)


def test_cuts_bound_a_search_that_is_taken_on_trust():
    generous = under(CUTS, {"weights": [2]}) | {"search": search(0, 0, 3)}
    assert unproved(forged("wide-diamond", generous)) == ("subsidy", "search", "verdict", "in_core", "rule")
