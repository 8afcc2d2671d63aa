"""A split in whole units that is stable if one can be found, and checked again in any case."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from matchcore.core.check import check
from matchcore.core.excess import best_component, worst_coalition
from matchcore.deal.grid import Grid
from matchcore.deal.whole_cover import whole_cover
from matchcore.exact import Vector
from matchcore.game import PerPlayer
from matchcore.lp.vectors import plus
from matchcore.proof.certificates import Cover
from matchcore.proof.covers import excess_bound
from matchcore.results.finding import Finding, FindingCertificate
from matchcore.results.parts import Group, Pairs
from matchcore.results.rounding import Rounding, RoundingCertificate, largest_change
from matchcore.results.solution import Solution

# Up to so many players: the rounds that a search for a stable split may take, and then one for the least excess.
# Counting rounds rather than seconds keeps the result the same on every machine.
_ROUNDS = ((16, 1000, 1000), (60, 60, 30), (3000, 20, 0))


def rounded(solution: Solution, unit: Fraction) -> Solution:
    """The solution with its payoffs in whole units. Costs two or three matchings, and on small games a search."""
    grid = Grid(solution.game.graph, solution.matching.edges, solution.payoffs.vector, unit)
    finding, complete = _searched(solution, grid, _quick(solution, grid))
    rounding = Rounding(
        unit,
        largest_change(finding.payoffs.vector, solution.payoffs.vector),
        grid.remainder,
        None if grid.holder is None else solution.game.players[grid.holder],
        finding.excess,
        finding.coalition,
        complete,
        RoundingCertificate(finding, solution.in_core, solution.blocking),
    )
    return replace(
        solution,
        payoffs=finding.payoffs,
        in_core=finding.in_core,
        blocking=finding.reason,
        unrounded_payoffs=solution.payoffs,
        rounding=rounding,
    )


def cover_of_payoffs(solution: Solution) -> Cover | None:
    """The cover whose loads are the rule's payoffs, or the subsidised ones that they were scaled from."""
    proof = solution.certificate
    if solution.rule == "midpoint":
        return proof.stability
    return (proof.in_core or proof.stability) if solution.in_core else None


def _quick(solution: Solution, grid: Grid) -> Finding:
    """The better of the plain rounding and the one that follows the rounded proof."""
    graph, payoffs, cover = solution.game.graph, solution.payoffs.vector, cover_of_payoffs(solution)
    plain = grid.payoffs(grid.by_largest_remainders())
    if plain == payoffs or cover is None:
        return _checked(solution, plain, cover if solution.in_core else None)
    # Above capacity 2 a check may need a search, which a rounded cover saves.
    first = _checked(solution, plain) if graph.capacity.max() <= 2 else None
    if first is not None and not first.excess:
        return first
    whole = whole_cover(graph, solution.matching.edges, cover, grid.unit)
    counts = grid.trimmed(plus(payoffs, whole.changes))
    if counts is None:
        return first or _checked(solution, plain)
    second = _checked(solution, grid.payoffs(counts), None if cover.nests else whole.cover)
    if not second.excess:
        return second
    return min(first or _checked(solution, plain), second, key=lambda finding: finding.excess)


def _searched(solution: Solution, grid: Grid, best: Finding) -> tuple[Finding, bool]:
    """The best split that a search finds, and whether the search ran to its end."""
    if not best.excess:
        return best, True
    stable_rounds, rounds = next((limits for most, *limits in _ROUNDS if grid.graph.n <= most), (0, 0))
    could_be_stable = solution.verdict != "empty-core"
    if not rounds and not (stable_rounds and could_be_stable):
        return best, False
    from matchcore.deal.unit_search import UnitSearch  # HiGHS loads only where it is needed

    search = UnitSearch(grid, partial(_checked, solution), best, stable_rounds)
    if could_be_stable:
        search.find_stable(anywhere=solution.in_core is True)
    search.rounds = rounds
    search.find_least_excess()
    return search.best, search.complete or not search.best.excess


def _checked(solution: Solution, payoffs: Vector, cover: Cover | None = None) -> Finding:
    """`check` for a split of the value, with no matching for ν(N), and none at all if `cover` shows stability."""
    game, graph, proof = solution.game, solution.game.graph, solution.certificate
    players = edges = np.zeros(0, dtype=np.int64)
    excess, reason = Fraction(0), None
    if cover is None or excess_bound(graph, cover, payoffs):
        if graph.capacity.max() > 2:
            return check(game, PerPlayer(game, payoffs))
        worst = worst_coalition(graph, payoffs)
        players, edges, excess, cover = worst.players, worst.edges, worst.excess, worst.cover
    if excess:
        members, pairs = best_component(graph, payoffs, edges)
        reason = Group.of(game, payoffs, pairs, members)
    return Finding(
        game,
        in_core=not excess,
        excess=excess,
        coalition=game.labels(players),
        matching=Pairs(game, edges),
        reason=reason,
        value=solution.value,
        total=payoffs.total(),
        tolerance=Fraction(0),
        payoffs=PerPlayer(game, payoffs),
        certificate=FindingCertificate(solution.matching, proof.optimality or proof.stability, cover),
    )
