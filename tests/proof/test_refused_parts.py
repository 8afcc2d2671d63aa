"""The parts that many certificates share: matchings, covers, cases, searches and lower bounds."""

from fractions import Fraction

import numpy as np
from proof.forging import PATH, SOLVED, cover, first_twice, forged, plus, refused, search, table, under, unproved

from matchcore.exact import Vector
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.matching import matching_weights
from matchcore.proof.kinds import checked
from matchcore.results import saved_form

NEST = "certificate.stability.nests.0"
CASES = {"certificate.cases": {"branches": [0, -1, -1], "covers": [cover(2, 3, 3)] * 2, "rewards": [0, 0]}}
SEARCH = {"certificate.excess": cover(0, 0, 0, 0, 1), "search": search(1, 2, 3)}


@table(
    ("nearest", {"certificate.nearest.matching": [-1]}, "a matching's edges are repeated, out of order or unknown"),
    ("nearest", {"certificate.nearest.matching": [1, 1]}, "a matching's edges are repeated, out of order or unknown"),
    ("check", {"coalition": first_twice}, "a coalition lists a player twice"),
    ("path", {"matching": plus(["a", "b"]), "value": 10}, "more partners than it may have"),
    ("value", {"coalition": ["a", "e"]}, "more partners than it may have"),
    ("shapley", {"blocking.earns": 7}, "a group's earnings are wrong"),
    ("shapley", {"blocking.gets": 5}, "a group's payoffs are added wrongly"),
    ("shapley", under("blocking", {"players": [], "pairs": [], "gets": 0, "earns": 0}), "gains nothing by leaving"),
    ("stable", {"certificate.usage.edges": [-1, 0, 1, 2, 3]}, "the used edges are repeated"),
    ("stable", {"certificate.usage.amounts": [1]}, "each used edge needs one amount"),
    ("stable", {"certificate.usage.amounts.0": 2}, "an edge's use is not between 0 and 1"),
    ("stable", {"certificate.usage.amounts.2": 1}, "a player is used too much"),
    ("value", {"value": 3}, "the matching earns another value"),
    ("value", {"value": 0, "matching": []}, "the cover leaves room for a better matching"),
)
def test_a_matching_must_be_one_and_earn_what_is_stated(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("path", {"certificate.stability.prices": [-1, 5, 1]}, "a cover holds a negative number"),
    ("path", {"certificate.stability.prices": [3]}, "a cover has the wrong size"),
    ("pairwise-stable", {"certificate.stability.shares": ["4.5"]}, "a cover has the wrong size"),
    ("pairwise-stable", {"certificate.stability.ends": [-4, 5]}, "a cover's edge ends are repeated"),
    ("path", {"certificate.stability.prices": [0, 3, 3]}, "a cover does not pay for every edge"),
    ("stable", {f"{NEST}.homes": [0]}, "a nest has the wrong size"),
    ("stable", {f"{NEST}.parents": [0]}, "a nest is not a forest"),
    ("stable", {f"{NEST}.homes.0": -1}, "a player's blossom is unknown"),
    ("stable", {f"{NEST}.members.0": -4}, "a nest's players are repeated"),
    ("stable", {f"{NEST}.teeth": [1, 1]}, "a nest's teeth are repeated"),
)
def test_a_cover_must_be_well_formed_and_pay_for_every_edge(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


@table(
    ("value", {"game.capacity": 64, "certificate": cover(2**58, 0, 0), "value": 0, "matching": []}, "leaves room"),
    ("value", {"game.capacity": 2, "certificate": cover(2**63 + 1, 0, 0)}, "leaves room"),
    ("value", {"certificate": cover(2**63 - 1, 2**63 - 1, 4)}, "leaves room"),
    ("path", {"payoffs": {"a": 2**63 - 1, "b": 2**63 - 1, "c": 8}}, "do not total"),
)
def test_sums_that_are_right_only_modulo_two_to_the_64_prove_nothing(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_cases_stand_in_for_a_cover():
    assert unproved(forged("check-paper", CASES | {"certificate.excess": cover(0, 0, 0)})) == ()


@table(
    ("check-paper", CASES | {"certificate.cases.rewards": [0]}, "each case needs one cover and one reward"),
    ("check-paper", CASES | {"certificate.cases.rewards": [0, -1]}, "a case's reward or payoffs are amiss"),
    ("check-paper", CASES | {"certificate.cases.rewards": [0, 1]}, "a reward without a move"),
    ("check-paper", CASES | {"certificate.cases.branches": [-2, -1, -1]}, "no tree over the players"),
    ("check-paper", CASES | {"certificate.cases.branches": [-1, -1]}, "no tree over the players"),
    ("check-paper", CASES | {"certificate.cases.branches": [0, 1, -1, -1]}, "leave some coalitions out"),
)
def test_cases_must_hold_every_coalition(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_search_within_the_proved_bounds_is_taken_on_trust():
    assert unproved(forged("star-check", SEARCH)) == ("excess", "search")


@table(
    ("check", {"search": search(1, 1, 1)}, "only with capacities above 2"),
    ("star-check", SEARCH | {"search.proved_high": 2}, "misstates the bounds that are proved"),
    ("star-check", SEARCH | {"search.high": 4}, "outside those that are proved"),
    ("star-check", SEARCH | {"search.finished": True}, "finished exactly when its bounds meet"),
    ("star-check", SEARCH | {"search.resolution": 0}, "a resolution is out of place"),
)
def test_a_search_must_fit_the_proved_bounds(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


PARTNERS_OF_CAPACITY_3 = {
    "game.capacity": 3,
    "matching": [["a", "b"], ["b", "c"]],
    "value": 10,
    "payoffs": {"a": 0, "b": 4, "c": 6},
    "objective": 6,
    "conditions": [],
    "certificate.multipliers": [],
    "certificate.stability": cover(0, 0, 0, ends=[1, 3], shares=[4, 6]),
}
FRACTIONAL_OPTIMUM = {"edges": [0, 1, 2, 3, 4], "changes": [1, 1, "0.5", "0.5", "0.5"], "lift": 0}


@table(
    ("vertices", {"vertices.0.a": 1}, "do not total what the matching earns"),
    ("vertices", {"vertices.0": {"a": 0, "b": 3, "c": 3}}, "the cover does not show the split to be stable"),
    ("optimize", {"certificate.stability": cover(0, 6, 1)}, "a cover's loads are not in the core"),
    ("optimize", {"certificate.floor.edges": [-1]}, "a bound's edges are repeated"),
    ("optimize", {"certificate.floor.changes": []}, "a bound has the wrong size"),
    ("nearest", {"certificate.nearest.largest.direction": [-1]}, "a bound has the wrong size"),
    ("optimize", {"certificate.floor.lift": -1}, "a bound's lift is negative"),
    ("optimize", {"certificate.floor.changes": [0]}, "uses an edge too much or below 0"),
    ("optimize", {"certificate.floor.changes": [-6]}, "uses an edge too much or below 0"),
    ("optimize", under("certificate.floor", {"edges": [0, 1], "changes": [1, -1]}), "a bound uses a player too much"),
    ("optimize", PARTNERS_OF_CAPACITY_3, "a capacity above 2 has a partner of capacity above 1"),
    ("diamond-optimize", {"certificate.floor": FRACTIONAL_OPTIMUM}, "a bound is no mix of paths and cycles"),
)
def test_core_points_and_lower_bounds_must_hold(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


# The reader lets no file get as far as the refusals below. They guard the answers that are checked in memory.


def test_one_payoff_is_not_spread_over_all_players():
    prices = Cover(Vector.of([3, 3, 3]), np.arange(0), Vector.zeros(0))
    with refused("each player needs one payoff"):
        excess_bound(PATH.graph, prices, Vector.of([3]))


def test_a_group_forms_only_edges_of_the_game():
    with refused("a group forms an unknown edge"):
        matching_weights(PATH.graph, [np.array([0]), np.array([-1])], np.array([0, 0, 1, 1]), np.array([0, 1, 1, 2]))


def test_a_group_forms_an_edge_once():
    with refused("a group's edges are repeated"):
        matching_weights(PATH.graph, [np.array([0, 0])], np.array([0, 0]), np.array([0, 1]))


def test_a_check_that_cannot_finish_proves_nothing():
    with refused("the result's parts do not fit together"):
        checked(saved_form(SOLVED["path"]())._replace(payoffs=Fraction(6)))
