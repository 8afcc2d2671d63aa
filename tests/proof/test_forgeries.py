"""False claims whose parts all agree with each other, so that no single damaged figure gives them away."""

from dataclasses import replace
from fractions import Fraction

import pytest

import matchcore as mc
from matchcore.exact import Vector
from matchcore.market import PerPlayer
from matchcore.proof.claims.cover import excess_bound
from matchcore.results import Pairs, SearchBounds

PATH = mc.Game([("a", "b", 4), ("b", "c", 6)], capacity=1)
TRIANGLE = [("a", "b", 2), ("b", "c", 2), ("a", "c", 2)]


def fails(forged, reason):
    with pytest.raises(mc.ProofError, match=reason):
        mc.verify(forged)


def search_that_found_nothing(game, cover, payoffs):
    return SearchBounds(True, Fraction(0), Fraction(0), excess_bound(game.graph, cover, payoffs.vector))


def called_stable(solution):
    cover = solution.certificate.stability
    search = search_that_found_nothing(solution.game, cover, solution.payoffs)
    certificate = replace(solution.certificate, in_core=cover)
    return replace(solution, in_core=True, blocking=None, split_search=search, certificate=certificate)


def test_a_made_up_search_does_not_put_a_checked_split_in_the_core():
    finding = mc.check(PATH, {"a": 0, "b": 3, "c": 3})
    search = search_that_found_nothing(PATH, finding.certificate.excess, finding.payoffs)
    nobody = {"excess": Fraction(0), "coalition": (), "matching": Pairs(PATH, finding.matching.edges[:0])}
    fails(replace(finding, in_core=True, reason=None, search=search, **nobody), "only with capacities above 2")


def test_a_made_up_search_does_not_put_a_rules_split_in_the_core():
    fails(called_stable(mc.solve(PATH, "shapley")), "only with capacities above 2")


def test_no_search_puts_a_split_in_a_core_that_is_proved_empty():
    game = mc.Game([*TRIANGLE, ("d", "e", 1), ("d", "f", 1), ("d", "g", 1)], {"d": 3}, default_capacity=1)
    fails(called_stable(mc.solve(game)), "a core that is empty")


def test_a_negative_tolerance_does_not_put_a_split_outside_the_core():
    finding = mc.check(PATH, mc.solve(PATH).payoffs)
    fails(replace(finding, in_core=False, tolerance=Fraction(-1)), "tolerance is negative")


def test_a_rule_that_does_not_exist_proves_nothing():
    fails(replace(mc.solve(PATH), rule="Nucleolus"), "is no rule")


def test_a_blocked_split_is_not_the_midpoint_of_a_core():
    fails(replace(mc.solve(PATH, "shapley"), rule="midpoint"), "second stable split")


@pytest.mark.parametrize(
    ("stable", "subsidized", "reason"),
    [
        ([2, 0, 0], [1, 1, 1], "do not total value and subsidy"),
        ([1, 1, 1], [3, 0, 0], "second stable split"),  # it would be tested in place of the one that is shown
    ],
)
def test_an_empty_core_has_no_stable_payoffs(stable, subsidized, reason):
    solution = mc.solve(mc.Game(TRIANGLE, 1), "shapley")
    stable, subsidized = (PerPlayer(solution.game, Vector.of(split)) for split in (stable, subsidized))
    certificate = replace(solution.certificate, stable_payoffs=stable)
    fails(replace(solution, subsidized_payoffs=subsidized, certificate=certificate), reason)


@pytest.mark.parametrize("change", [{"samples": 0}, {"confidence": Fraction(2)}])
def test_an_estimate_has_samples_and_a_possible_confidence(change):
    solution = mc.solve(mc.Game([(i, i + 1, 1) for i in range(30)], 1), "shapley", samples=8)
    fails(replace(solution, estimate=replace(solution.estimate, **change)), "an estimate needs")


@pytest.mark.parametrize(("order", "reason"), [((0, 0, 1), "leaves twice"), ((2, 1, 0), "not first")])
def test_departures_are_distinct_and_in_order(order, reason):
    table = mc.departures(PATH)
    rows, proofs = (tuple(parts[place] for place in order) for parts in (table.departures, table.certificate))
    fails(replace(table, departures=rows, certificate=proofs), reason)


def test_an_explanation_needs_the_range_of_its_own_player():
    explanation = mc.explain(PATH, "b")
    certificate = replace(explanation.certificate, ranges=mc.ranges(PATH, ["a"]))
    fails(replace(explanation, certificate=certificate), "leave the player out")


def test_an_explanation_cannot_deny_a_player_its_range():
    explanation = mc.explain(PATH, "b")
    certificate = replace(explanation.certificate, ranges=None)
    fails(replace(explanation, range=None, low=None, high=None, certificate=certificate), "range is left out")


def test_a_conflict_does_not_swell_its_count_of_players():
    solution = mc.solve(mc.Game(TRIANGLE, 1))
    fails(replace(solution, conflict=replace(solution.conflict, players=("a", "b", "c", "a"))), "a player twice")
