"""Each claim about owners, costs and parties is refused where it is false, and for its own reason."""

import numpy as np
import pytest
from owners_oracle import Enumerated, owned_game
from proof.forging import DROP, OWNED, PATH, cover, forged, genuine, plus, refused, search, table, under, unproved

import matchcore as mc
from matchcore.core.parties.model import MatchingModel
from matchcore.exact import Vector
from matchcore.proof.claims.ceilings import IN, OPEN, OUT, subset_sums


def owners(*amounts):
    return dict(zip("XYZ", amounts, strict=False))


def draw(parties, edges, probability):
    return {"players": parties, "edges": edges, "probability": probability}


def tree(*branches):
    leaves = branches.count(-1)
    return under("certificate.stability", {"branches": list(branches), "covers": [0] * leaves, "reaches": [1] * leaves})


def pair_step(*pairs):
    """Every core point of three pairs pays each of them 1, so a direction that is even within pairs is least."""
    players = [2 * pair + side for pair, _ in pairs for side in (0, 1)]
    floor = {"edges": [pair for pair, _ in pairs], "changes": [amount for _, amount in pairs], "lift": 9}
    return {"players": players, "direction": [amount for _, amount in pairs for _ in (0, 1)], "floor": floor}


def first_then(*steps):
    return {"certificate.equal_profit": lambda found: [found[0], *steps]}


@table(
    ("owned", {"alone.X": "1"}, "what an owner earns alone is misstated"),
    ("joined", {"certificate.alone.edges": []}, "own matching is not shown to be a best one"),
    ("joined", {"certificate.alone.edges": [1]}, "own matching is not shown to be a best one"),
    ("owned", {"certificate.player_payoffs": ["0", "4", "2"]}, "not the sum of a stable one"),
    ("joined", {"certificate.usage": {"edges": [], "amounts": []}}, "a proof about the players needs their split"),
    ("joined", {"certificate.optimality": cover(3, 3, 3)}, "matching is not shown to be a best one"),
    ("joined", {"certificate.ceilings": [cover(3, 3, 3)]}, "shown to be stable among the owners"),
    ("joined", {"certificate.stability": cover(3, 3, 0)}, "needs cases over the parties"),
    ("joined", {"certificate.ceilings": DROP}, "a test of all coalitions needs covers"),
    ("many", {**tree(), "certificate.stability.covers": []}, "a test of all coalitions needs covers"),
    ("joined", {"certificate.stability.payoffs": ["2", "1"]}, "the cases are those of another split"),
    ("joined", {"certificate.stability.covers": [0]}, "each case needs one cover and one reach"),
    ("joined", {**tree(-1), "certificate.stability.covers": [-1]}, "each case needs one cover and one reach"),
    ("joined", tree(0, 0, -1, -1, -1), "no tree over the parties"),
    ("joined", tree(-2, -1, -1), "no tree over the parties"),
    ("joined", tree(-1, -1), "no tree over the parties"),
    ("joined", tree(0, -1), "leave some coalitions of parties out"),
    ("joined", {"verdict": "pairwise-stable"}, "the owners' verdict does not fit"),
    ("wide-cliques", {"certificate.usage": DROP}, "the game may be pairwise stable"),
    ("rivals", {"verdict": "stable"}, "the owners' verdict does not fit"),
    ("rivals", {"conflict": DROP}, "the owners' subsidy is not shown to be the least"),
    ("rivals-gap", {"search": search("1", "1.5", "1.5")}, "misstates the bounds"),
    ("rivals", {"conflict.groups.0.share": "0"}, "an owners' claim counts 0 times or less"),
    ("rivals", {"conflict.groups.0.share": "1"}, "counts an owner more than once"),
    ("rivals", {"conflict.groups.0.players": ["X"]}, "more partners than it may have"),
    ("rivals", {"conflict.groups.0.players": plus("X", "Y", "Z")}, "lists a player twice"),
    ("rivals", {"conflict.claimed": "5"}, "claims are not shown to exceed the value"),
    ("path", {"alone": dict.fromkeys("abc", "0")}, "a game without owners has no figures of owners"),
    (
        "joined-check",
        {"certificate.cases": {"branches": [], "covers": [], "rewards": []}},
        "cases over players are out",
    ),
    ("joined-check", {"search": search("1", "1", "2")}, "a search takes the place of a proof only"),
)
def test_a_false_verdict_among_owners_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("owned", {"earned": owners("1", "2", "3")}, "what the parties earn is misstated"),
    ("owned", {"transfers": []}, "the transfers do not settle the payoffs"),
    ("owned", {"transfers": plus(*[{"source": "X", "target": "X", "amount": "1"}] * 2)}, "the transfers do not settle"),
    ("owned", {"bills.X": "9"}, "the bills are not the costs less the payoffs"),
    ("owned", {"game.costs": DROP}, "the bills are not the costs less the payoffs"),
    ("owned", {"credits": owners("0", "0", "0")}, "the credits are not the target less what is earned"),
    ("owned", {"earlier_credits": owners("0", "0", "0")}, "the credits are not the target less what is earned"),
    ("path", {"other_matching": {"ended": [], "formed": []}}, "no other best matching is shown"),
    ("path", {"other_matching": {"ended": [["b", "c"]], "formed": [["b", "c"]]}}, "no other best matching is shown"),
    ("path", {"other_matching": {"ended": [["b", "c"]], "formed": [["a", "b"]]}}, "no other best matching is shown"),
    ("path", {"other_matching": {"ended": [["a", "b"]], "formed": []}}, "no other best matching is shown"),
    ("path", {"matching": [["a", "b"]], "certificate.first_matching": [1]}, "the chosen matching earns less"),
    ("path", {"closest": True}, "a closest matching needs its credits"),
    ("closest", {"closest": False}, "proved to be the closest, and not said to be"),
    ("owned-unit", {"contracts": []}, "owners settle by transfers"),
    ("owned-what-if", {"after.game.costs": ["20", "41"], "after.bills": DROP}, "another owner, cost or quantity after"),
    ("owned-what-if", {"after.game.costs": DROP, "after.bills": DROP}, "another owner, cost or quantity after"),
)
def test_false_accounts_are_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("owned-ranges", {"certificate.points.0.payoffs": ["0", "4", "3"]}, "do not total what the matching earns"),
    ("owned-ranges", {"certificate.points.0.payoffs": ["0", "3", "3"]}, "the cases do not show the split to be stable"),
    ("owned-ranges", {"certificate.lows.0.draws": [draw([0], [], "0")]}, "counts a coalition 0 times or less"),
    (
        "owned-ranges",
        {"certificate.lows.0": {"draws": [draw([1, 2], [1], "1")], "lift": "0"}},
        "counts a party too often",
    ),
    ("owned-ranges", {"certificate.lows.0.draws": [draw([1, 0], [], "1")]}, "a coalition's players are repeated"),
    (
        "owned-ranges",
        {"certificate.sides": [{"players": [], "point": cover(), "floor": {"draws": [], "lift": "0"}}] * 2},
        "have no sides",
    ),
    ("owned-least-core", {"epsilon": "-1"}, "the cases leave room above epsilon"),
    ("owned-least-core", {"certificate.least_core.ring": [0, 1, 2]}, "go with a list of draws alone"),
    ("owned-nucleolus", {"certificate.nucleolus.0.players": [0, 1]}, "the levels are not those of all parties"),
    ("owned-nucleolus", {"epsilon": "1"}, "epsilon is not the first level of the parties"),
    ("owned-nucleolus", {"certificate.ceilings": [cover(0, 5, 1)]}, "a coalition of parties may be above its level"),
    ("path", {"spread": "1"}, "a spread needs its proof"),
    ("profit", {"spread": "1"}, "the spread is misstated"),
    ("profit", {"game.costs.0": "0", "bills": DROP}, "has no cost alone"),
    (
        "profit",
        {
            "certificate.equal_profit.0.floor": {"edges": [], "changes": [], "lift": "0"},
            "certificate.equal_profit.0.direction": lambda old: ["1"] * len(old),
        },
        "not least at these shares",
    ),
    ("profit", {"certificate.equal_profit.0": pair_step((0, 1), (1, -1))}, "the spread is not shown to be the least"),
    ("profit", first_then(pair_step((1, -1))), "neither the lowest left nor the highest"),
    ("profit", first_then(pair_step((1, 1))), "neither the lowest left nor the highest"),
    ("profit", first_then(pair_step((0, 1))), "all shares could rise together"),
    ("profit", first_then(pair_step((2, -1))), "some shares are never settled"),
)
def test_a_false_claim_about_the_core_of_parties_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@pytest.mark.parametrize(
    "name",
    [
        "owned-egalitarian",
        "owned-explain",
        "joined-departures",
        "one-owner-least-core",
        "many-least-core",
        "ring-of-owners",
        "wide-nucleolus",
        "path-profit",
    ],
)
def test_genuine_results_among_parties_are_proved(name):
    assert not [each for each in unproved(genuine(name)) if not each.endswith("rule")]


def test_bounds_on_the_owners_subsidy_leave_it_unproved():
    changes = {"conflict": DROP, "blocking": DROP, "in_core": None, "verdict": "undecided"}
    assert unproved(forged("rivals", changes | {"search": search("0", "1.5", "1.5")})) == ("subsidy", "rule")


def test_a_closest_matching_without_its_proof_is_marked():
    assert unproved(genuine("closest")) == ("rule",)
    assert unproved(forged("closest", {"certificate.closest": DROP})) == ("rule", "closest")


def test_a_result_is_not_about_a_game_with_other_owners_or_costs():
    result = mc.solve(OWNED)
    for other, difference in (
        (PATH, "only one has owners"),
        (OWNED.layered({"a": "X", "b": "X", "c": "Z"}), "the owner of b differs"),
        (OWNED.layered(None, dict.fromkeys("abc", 10)), "the cost of b differs"),
    ):
        with pytest.raises(mc.ProofError, match=difference):
            mc.verify(result, game=other)


def test_no_coalition_earns_more_than_any_ceiling_allows():
    rng = np.random.default_rng(0)
    for seed in range(60):
        game = owned_game(seed, huge=seed % 3 == 0)
        truth, known = Enumerated(game), MatchingModel(game).search.known
        members = np.arange(1 << known.size)[:, None] >> np.arange(known.size) & 1 > 0
        values = [truth.values[frozenset(np.array(truth.parties)[row].tolist())] for row in members]
        for row in rng.permutation(members)[:2]:
            known.value(row)
        for ceiling in known.ceilings:
            assert all(bound >= value for bound, value in zip(ceiling.table(), values, strict=True))
            for reach in (1, 2, 3, 9):
                choices = rng.choice([IN, OUT, OPEN, OPEN], known.size).astype(np.int8)
                amounts, constant = ceiling.plane(choices, reach)
                within = members[:, choices == IN].all(axis=1) & ~members[:, choices == OUT].any(axis=1)
                above = Vector(subset_sums(amounts.numerators), amounts.denominator) - ceiling.table()
                assert min(above.take(within)) + constant >= 0
