"""Each claim of a remedy is refused where it is false, and for its own reason. A list may be left unproved."""

from proof.forging import (
    DROP,
    TRIANGLE,
    cover,
    first_twice,
    forged,
    genuine,
    plus,
    refused,
    search,
    table,
    under,
    unproved,
)
from saving import result_to_json

import matchcore as mc
from matchcore.proof import changes as changing

# Both samples have the triangles abc and def, of the edges 0 to 5. "remedy-local" adds a stable diamond, wxyz.
FORBID, EXCLUDE, SOLUTION = "certificate.forbid", "certificate.exclude", "certificate.solution"
GAIN, CONFLICT = f"{FORBID}.gains.0", f"{EXCLUDE}.conflicts.0"
PAIR_TRIALS, OWNER_TRIALS = "certificate.forbid_trials", "certificate.exclude_trials"
NO_LISTS = {"forbid": None, "exclude": None, "value_without": None, FORBID: DROP, EXCLUDE: DROP}
HALF = "0.5"

# These lists work, and each holds one more than is needed.
THREE_PAIRS = {
    "forbid": plus(["b", "c"]),
    f"{FORBID}.gains": plus({"edges": [0, 2], "changes": [-1, 1]}),
}
THREE_PLAYERS = {
    "exclude": ["a", "c", "f"],
    "value_without": 5,
    f"{EXCLUDE}.matching": [3],
    f"{EXCLUDE}.cover": cover(0, 0, 0, 3, 2, 0),
}


def gain(edges, changes):
    return {GAIN: {"edges": edges, "changes": changes}}


def inner(result):
    """A solution as it stands inside a result of the same game."""
    return {name: field for name, field in result_to_json(result).items() if name not in ("format", "game")}


def trial(name, way):
    """The solution of the game that a list leaves. It is fetched when the forgery is made."""
    return lambda _: genuine(name)["certificate"][f"{way}_trials"]["mended"]


@table(
    ("remedy", {"value": 9}, "the remedies are not those of their solution"),
    ("remedy", {"subsidy": 2}, "the remedies are not those of their solution"),
    ("remedy", {"verdict": "undecided"}, "the remedies are not those of their solution"),
    ("remedy", {"search": search(1, 3, 3)}, "the remedies are not those of their solution"),
    ("remedy-of-one", {SOLUTION: trial("remedy-of-one-owner", "forbid")}, "are not those of their solution"),
    (
        "remedy",
        {"value": 9, f"{SOLUTION}.value": 9, f"{SOLUTION}.other_matching": DROP},
        "matching earns another value",
    ),
    ("remedy", {"fee": "1/3"}, "the fee or levy is wrong"),
    ("remedy", {"levy": "5/16"}, "the fee or levy is wrong"),
    ("remedy", {"top_ups.0.amount": 1}, "the top-ups are not those"),
    ("remedy", {"top_ups.0.players": ["a", "b"]}, "the top-ups are not those"),
    ("remedy", {"top_ups": lambda teams: teams[::-1]}, "the top-ups are not those"),
    ("remedy-needless", {"top_ups": [{"players": ["a"], "amount": 0}]}, "the top-ups are not those"),
    ("remedy-needless", {"forbid": [["a", "b"]]}, "needs no remedy"),
    ("remedy-needless", {"exclude": None}, "needs no remedy"),
    ("remedy-needless", {"value_without": 4}, "needs no remedy"),
    ("remedy-needless", {"stopped": ["forbid"]}, "needs no remedy"),
    ("remedy-needless", {FORBID: {"cover": cover(0, 4, 2), "gains": []}}, "needs no remedy"),
    ("remedy", {"stopped": ["forbid"]}, "is said not to be"),
    ("remedy", {"stopped": ["exclude"]}, "is said not to be"),
    ("remedy", {FORBID: DROP}, "a list needs the proof that fits its game"),
    ("remedy", {"exclude": None}, "a list needs the proof that fits its game"),
    ("remedy-trials", {FORBID: {"cover": cover(), "gains": []}}, "a list needs the proof that fits its game"),
    ("remedy", {"exclude": None, EXCLUDE: DROP}, "a value without some players needs their list"),
    ("remedy", {"exclude": ["c", "c", "f"]}, "those to leave out are repeated"),
    ("remedy", {"exclude": list("abcdef")}, "everyone is left out"),
)
def test_a_false_amount_or_a_list_without_its_proof_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("remedy", {"forbid": [["a", "b"], ["d", "f"]]}, "a pair of the best matching is forbidden"),
    ("remedy", {"forbid": [["a", "c"]]}, "a cover does not pay for every edge"),
    ("remedy", {"forbid": []}, "a cover does not pay for every edge"),
    ("remedy", {"forbid": [], f"{FORBID}.cover": cover(*["1.5"] * 3, 3, 2, 1)}, "the mended game has no core point"),
    ("remedy", gain([0, 1, 2], [HALF]), "each edge of a gain needs one change"),
    ("remedy", gain([1, 6], [1, 1]), "a gain changes an unknown edge"),
    ("remedy", gain([-1, 1], [1, 1]), "a gain changes an unknown edge"),
    ("remedy", gain([0, 0, 1], [-1, 1, 1]), "a gain's edges are repeated"),
    ("remedy", gain([], []), "just one forbidden pair"),
    ("remedy", gain([0, 1, 4], [-1, 1, 1]), "just one forbidden pair"),
    ("remedy", THREE_PAIRS, "just one forbidden pair"),
    ("remedy", gain([0, 1], [-1, 1]), "a forbidden pair is not shown to gain anything"),
    ("remedy", gain([1], [1]), "a player is used too much"),
    ("remedy", gain([0, 1, 2], [-3, 2, 2]), "an edge's use is not between 0 and 1"),
    ("remedy", gain([0, 1], [-1, 10**40]), "an edge's use is not between 0 and 1"),
    ("remedy-local", gain([0, 1, 8, 9, 10], [-1, 1, "-0.5", HALF, HALF]), "no mix of paths and cycles"),
)
def test_a_false_list_of_pairs_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("remedy", {"exclude": ["c"]}, "a cover does not pay for every edge"),
    ("remedy", {f"{EXCLUDE}.matching": [1, 3]}, "more partners than it may have"),
    ("remedy", {f"{EXCLUDE}.matching": [3], "value_without": 5}, "the mended game has no core point"),
    ("remedy", {"value_without": 9}, "the value without them is misstated"),
    ("remedy", {"value_without": None}, "the value without them is misstated"),
    ("remedy", THREE_PLAYERS, "fewer players may be enough"),
    ("remedy", {**THREE_PLAYERS, f"{EXCLUDE}.fewest": cover(*[0] * 6)}, "a cover does not pay for every edge"),
    (
        "remedy",
        {f"{EXCLUDE}.conflicts": [{"players": [], "cover": cover(), "usage": {"edges": [], "amounts": []}}]},
        "at capacity 1 the players must be the fewest",
    ),
    ("remedy-local", {f"{EXCLUDE}.fewest": cover()}, "only capacity 1 has a proof of the fewest"),
    (
        "remedy-local",
        under(f"{EXCLUDE}.cover.nests.0", {"parents": [-1, 0], "weights": [1, 0]}),
        "the mended game's blossoms are nested",
    ),
    ("remedy-local", {f"{CONFLICT}.players": plus(10)}, "a neighbourhood's players are repeated"),
    ("remedy-local", {f"{CONFLICT}.players": []}, "does not bring back just one player"),
    ("remedy-local", {f"{CONFLICT}.players": list(range(10))}, "does not bring back just one player"),
    ("remedy-local", {f"{CONFLICT}.players": [0, 1]}, "a neighbourhood splits a team"),
    ("remedy-local", {f"{CONFLICT}.players": [0, 2]}, "a neighbourhood splits a team"),
    ("remedy-local", {f"{CONFLICT}.usage.amounts.0": 1}, "a player is used too much"),
    (
        "remedy-local",
        {f"{CONFLICT}.usage": {"edges": list(range(9)), "amounts": [*[HALF] * 3, 1, 1, 1, *[HALF] * 3]}},
        "no mix of paths and cycles",
    ),
    ("remedy-local", {f"{CONFLICT}.cover.nests": []}, "a cover does not pay for every edge"),
    ("remedy-local", {f"{CONFLICT}.cover.prices.0": "1.5"}, "a player's return is not shown to empty the core"),
)
def test_a_false_list_of_players_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("remedy-trials", {f"{PAIR_TRIALS}.mended.value": 7}, "forbidding the pairs loses value"),
    ("remedy-trials", {"value_without": 7}, "the value of the game without them is another"),
    ("remedy-trials", {"value_without": 9, f"{OWNER_TRIALS}.mended.value": 9}, "matching earns another value"),
    ("remedy-trials", {f"{PAIR_TRIALS}.spared": first_twice}, "each of a list needs one trial"),
    ("remedy-of-one-owner", {"exclude": []}, "each of a list needs one trial"),
    ("remedy-trials", {"exclude": ["B", "F"]}, "the mended game is another"),
    ("remedy-trials", {"forbid": [["a", "c"], ["e", "f"]]}, "the mended game is another"),
    ("remedy-trials", {f"{OWNER_TRIALS}.spared": lambda trials: trials[::-1]}, "a trial is of another game"),
    ("remedy-trials", {f"{PAIR_TRIALS}.spared.0.subsidy": 9}, "no split of value and subsidy is shown"),
)
def test_a_false_trial_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_list_that_leaves_an_empty_core_is_refused():
    still_empty = genuine("remedy-trials")["certificate"]["forbid_trials"]["spared"][1]
    changes = {"forbid": lambda pairs: pairs[:1], PAIR_TRIALS: {"mended": still_empty, "spared": []}}
    with refused("the mended game is not shown to have a stable split"):
        unproved(forged("remedy-trials", changes))


def test_a_list_with_an_owner_to_spare_is_refused():
    def without(players):
        capacity = {player: int(player not in players) for player in "abc"}
        solved = result_to_json(mc.solve(mc.Game(TRIANGLE, capacity, owners={"a": "X", "b": "Y", "c": "Z"})))
        return {name: field for name, field in solved.items() if name != "format"}

    trials = {"mended": without("bc"), "spared": [without("c"), without("b")]}
    with refused("a trial does not show the core to be empty"):
        unproved(forged("remedy-of-one-owner", {"exclude": ["Y", "Z"], "value_without": 0, OWNER_TRIALS: trials}))


def test_a_rounded_split_proves_neither_larger_top_ups_nor_a_longer_list():
    """It pays each of the triangle 2, so no edge is tight, and it would seem that all three must go."""
    changes = {
        SOLUTION: inner(mc.solve(mc.Game(TRIANGLE, 1), unit=2)),
        "top_ups": [{"players": ["c"], "amount": 2}, {"players": ["a", "b"], "amount": 1}],
        "exclude": ["a", "b"],
        "value_without": 0,
        EXCLUDE: {"matching": [], "cover": cover(0, 0, 0), "fewest": cover(0, 0, 0)},
    }
    with refused("the remedies rest on a rounded split"):
        unproved(forged("remedy-of-one", changes))


def test_gains_with_many_unrelated_denominators_are_refused_before_they_are_added():
    gains = [{"edges": [1], "changes": [f"1/{10**800 + i}"]} for i in range(5)]
    with refused("common denominator has over 2,000 digits", mc.LimitError):
        unproved(forged("remedy", {f"{FORBID}.gains": gains}))


@table(
    ("remedy", {}, ()),
    ("remedy-local", {}, ()),
    ("remedy-trials", {}, ()),
    ("remedy-needless", {}, ()),
    ("remedy", {f"{FORBID}.gains": first_twice}, ()),
    ("remedy", NO_LISTS | {"stopped": ["forbid", "exclude"]}, ()),
    ("remedy-of-one", {f"{FORBID}.gains": []}, ()),
    ("remedy-of-one-owner", {f"{PAIR_TRIALS}.spared": [], f"{OWNER_TRIALS}.spared": []}, ()),
    ("remedy", {f"{FORBID}.gains": [], "stopped": ["forbid"]}, ("forbid",)),
    ("remedy", {f"{FORBID}.gains": lambda gains: gains[:1] * 2}, ("forbid",)),
    ("remedy", {**THREE_PLAYERS, f"{EXCLUDE}.fewest": DROP}, ("exclude",)),
    ("remedy-local", {f"{EXCLUDE}.conflicts": []}, ("exclude",)),
    ("remedy-local", {f"{EXCLUDE}.conflicts": lambda conflicts: conflicts[:1] * 2}, ("exclude",)),
    ("remedy-trials", {f"{PAIR_TRIALS}.spared": [], f"{OWNER_TRIALS}.spared": []}, ("forbid", "exclude")),
)
def test_a_list_is_unproved_just_if_one_of_it_is_not_shown_to_be_needed(result, changes, reason):
    assert unproved(forged(result, changes)) == reason


def test_a_subsidy_that_may_not_be_the_least_proves_no_list_to_be_the_shortest():
    """The split pays 2 to each of abc, and leaves none of their edges tight."""
    amounts = {"subsidy": 4, "search": search("2.5", 4, 4)}
    generous = dict(zip("abcdef", (2, 2, 2, 3, 2, 1), strict=True))
    solution = {
        "subsidized_payoffs": generous,
        "payoffs": {player: f"{2 * paid}/3" for player, paid in generous.items()},
        "blocking.gets": "8/3",
        "certificate.midpoint": DROP,
    }
    teams = [{"players": list(team), "amount": amount} for team, amount in (("c", 2), ("ab", 1), ("f", 1))]
    changes = THREE_PLAYERS | amounts | under(SOLUTION, amounts | solution)
    document = forged("remedy", changes | {"fee": "2/3", "levy": "1/3", "top_ups": teams})
    assert unproved(document) == ("subsidy", "fee", "levy", "exclude")


def test_every_gain_is_tested_however_few_are_taken_at_once(monkeypatch):
    monkeypatch.setattr(changing, "_AT_ONCE", 1)
    assert unproved(genuine("remedy-local")) == ()
    for place, edge in enumerate((1, 4)):
        with refused("a player is used too much"):
            unproved(forged("remedy-local", {f"{FORBID}.gains.{place}": {"edges": [edge], "changes": [1]}}))
