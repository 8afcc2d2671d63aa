"""The midpoint rule: each side of a pair takes its lowest price, and they halve the rest. It is seldom balanced."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.conflict.finding import blocking_group, find_conflict
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import stable_cover
from matchcore.core.values.blossoms import usage_of
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Vector
from matchcore.kernel import DUAL_SCALE
from matchcore.market import Game, Graph, PerPlayer
from matchcore.proof.certificates import Cover, ExtremePrices
from matchcore.results import (
    Caveats,
    Conflict,
    Instability,
    Pairs,
    SearchBounds,
    Solution,
    SolutionCertificate,
    Verdict,
)
from matchcore.rules.twins import averaged_over_twins


def midpoint_solution(game: Game, found: LeastSubsidy) -> Solution:
    best, (stable, cover) = found.best, midpoint(game.graph, found)
    low, high = found.low, found.subsidy
    extremes = extreme_prices(found) if low == high else None
    certificate = SolutionCertificate(cover, best.cover if high else None, found.usage, midpoint=extremes)
    conflict = find_conflict(game, best.edges, found.usage) if found.usage and low else None
    solution = scaled_down(Pairs(game, best.edges), best.value, found.verdict, stable, high, conflict, certificate)
    return solution if low == high else replace(solution, caveats=Caveats(search=SearchBounds(False, low, high, high)))


def scaled_down(
    matching: Pairs,
    value: Fraction,
    verdict: Verdict,
    stable: Vector,
    subsidy: Fraction,
    conflict: Conflict | None,
    certificate: SolutionCertificate,
) -> Solution:
    """The solution that shares ν(N) in the proportions of a stable split of ν(N) + subsidy."""
    game, payoffs, in_core, instability = matching.game, stable, None if subsidy else True, Solution.instability
    if subsidy:
        payoffs = stable.scaled(value / (value + subsidy))
        blocking = blocking_group(game, payoffs, matching.edges, conflict) if conflict else None
        in_core, instability = (
            False if blocking else None,
            Instability(blocking, PerPlayer(game.parties, stable), conflict),
        )
    split = PerPlayer(game.parties, payoffs)
    return Solution(game, verdict, value, subsidy, "midpoint", split, matching, in_core, certificate, instability)


def extreme_prices(found: LeastSubsidy) -> ExtremePrices | None:
    """The proof of `midpoint`'s split. There is none where that rests on blossoms, whose weights are not unique."""
    if found.blossom_weights.numerators.any():
        return None
    relaxation, one = found.relaxation, found.reduced_weights.denominator
    matched = (relaxation.halves[found.best.edges] == 2).all() and found.usage is None
    usage = None if matched else usage_of(Vector(relaxation.halves, 2))
    if usage and found.usage and np.array_equal(usage.edges, found.usage.edges):
        usage = None if usage.amounts == found.usage.amounts else usage
    # The extreme duals of a flow are whole where its weights are.
    prices = Vector(relaxation.high // DUAL_SCALE, one), Vector(relaxation.low // DUAL_SCALE, one)
    return ExtremePrices(*prices, relaxation.partners, relaxation.rivals, usage)


def midpoint(graph: Graph, found: LeastSubsidy) -> tuple[Vector, Cover]:
    """Stable payoffs that total ν(N) + subsidy, and their cover. `found` must hold the extreme prices."""
    payoffs, cover = stable_cover(graph, found)
    even = averaged_over_twins(graph, payoffs) if cover.nests else None
    return (payoffs, cover) if even is None else (even, worst_coalition(graph, even).cover)
