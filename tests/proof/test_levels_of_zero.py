"""Only a level of 0 in the core may go without cases."""

from dataclasses import replace

from proof.forging import TRIANGLE, refused

import matchcore as mc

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
        mc.verify(with_cases(mc.solve(mc.Game(TRIANGLE, 1), "nucleolus"), 0, ()))
