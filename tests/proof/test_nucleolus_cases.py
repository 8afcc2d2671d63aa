"""Which moves of the nucleolus need cases, and which splits those may speak of."""

from dataclasses import replace

from proof.forging import SAMPLES, refused

import matchcore as mc
from matchcore.core.searches.branching import Brancher
from matchcore.exact import Vector, sum_by
from matchcore.proof.claims.cases import cases_bound
from matchcore.research import generate

TAILED = mc.Game([("a", "b", 4), ("b", "c", 6), ("c", "d", 1), ("d", "e", 5)], {"c": 1}, default_capacity=2)


def with_cases(result, place, cases):
    (part,) = result.certificate.nucleolus
    levels = list(part.levels)
    levels[place] = replace(levels[place], moves=tuple(replace(move, cases=cases) for move in levels[place].moves))
    certificate = replace(result.certificate, nucleolus=(replace(part, levels=tuple(levels)),))
    return replace(result, certificate=certificate)


def test_a_level_below_zero_needs_its_cases():
    with refused("a move needs cases"):
        mc.verify(with_cases(mc.solve(TAILED, "nucleolus"), -1, ()))


def test_a_level_of_zero_needs_no_cases_but_those_it_has_are_tested():
    result = mc.solve(TAILED, "nucleolus")
    first, *_, last = result.certificate.nucleolus[0].levels
    assert first.excess == 0 and not first.moves[0].cases
    with refused("a move needs cases"):
        mc.verify(with_cases(result, 0, last.moves[0].cases[:1]))


def test_with_an_empty_core_every_level_needs_its_cases():
    with refused("a move needs cases"):
        mc.verify(with_cases(mc.read_result(SAMPLES / "nucleolus.json"), 0, ()))


def test_a_case_may_speak_of_a_split_that_differs_by_later_moves():
    result = mc.solve(generate("bipartite", 16, degree=5, weights=range(1, 6), connected=True, seed=122), "nucleolus")
    graph, payoffs = result.game.graph, result.payoffs.vector
    assert any(
        cases_bound(graph, cases, payoffs, sign * sum_by(move.players, move.amounts.numerators, graph.n)) > level.excess
        for level in result.certificate.nucleolus[0].levels
        for move in level.moves
        for sign, cases in zip((1, -1), move.cases, strict=False)
    )


def test_a_case_may_not_speak_of_a_split_that_pays_a_witness_otherwise():
    """The cover of any core split, with the level as its reward, would prove that level of some other split."""
    result = mc.solve(TAILED, "nucleolus")
    last, brancher = result.certificate.nucleolus[0].levels[-1], Brancher(TAILED.graph, result.payoffs.vector)
    forged = replace(last.moves[0].cases[0], covers=(brancher.cover(brancher.root),), rewards=Vector.of([-last.excess]))
    with refused("leave room for a coalition above its level"):
        mc.verify(with_cases(result, -1, (forged, forged)))
