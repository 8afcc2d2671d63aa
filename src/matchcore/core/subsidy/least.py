"""Is the core empty, and what is the least subsidy that makes a split stable?"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.subsidy.bounds import BlossomBounds, LeastSubsidy
from matchcore.core.values.best import BestMatching, best_matching_of
from matchcore.core.values.blossoms import nests_of, paying_members, usage_of, violated_free_blossoms
from matchcore.core.values.prices import middle_cover
from matchcore.core.values.worst import require_small_capacities
from matchcore.exact import Index, Ints, Vector, sum_by
from matchcore.kernel import Start, best_fractional_matching
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, Usage
from matchcore.work import OverdueError, limit_restored

_FEW_PIECES = 200  # of a large game, which are soon checked, and tried first where only the verdict is missing


def fractional_subsidy(graph: Graph, *, extremes: bool = True) -> LeastSubsidy:
    """The optimum over the degree rows alone. Its `subsidy` suffices at any capacities."""
    return _relaxed(graph, best_matching_of(graph, extremes=extremes))


def _relaxed(graph: Graph, found: BestMatching) -> LeastSubsidy:
    usage = usage_of(Vector(found.relaxation.halves, 2))
    gap = graph.weights.take(usage.edges).dot(usage.amounts) - found.value
    return LeastSubsidy(
        found, gap, Fraction(0), usage if gap else None, (), Vector.zeros(0), graph.weights, found.relaxation
    )


def least_subsidy(graph: Graph, *, extremes: bool = False, gap: Fraction | None = None) -> LeastSubsidy:
    """The verdict and the subsidy. Above capacity 2, raises `LimitError` unless the game is pairwise stable.

    `extremes` asks for the relaxation's highest and lowest prices too. With a `gap` it ends once the verdict is proved
    and the bounds are within that share of ν(N), or at the time limit with the bounds that it has.
    """
    relaxed = fractional_subsidy(graph, extremes=extremes)
    if relaxed.usage is None:
        return relaxed
    require_small_capacities(graph)
    bounds = BlossomBounds(graph, relaxed, gap, extremes=extremes)
    try:
        with limit_restored():
            _close(bounds, relaxed.usage)
    except OverdueError:
        if gap is None:
            raise
    return bounds.found


def subsidy_near(graph: Graph, matching: Index, prices: Ints) -> LeastSubsidy:
    """`least_subsidy` at capacities up to 2, from a best matching and a guess at the kernel's prices.

    Its usage tends to differ from that matching only where it gains. It has no extreme prices.
    """
    halves = np.zeros(graph.m, dtype=np.int8)
    halves[matching] = 2
    start, weights = Start(halves, prices), graph.weights
    relaxation = best_fractional_matching(graph.capacity, graph.tail, graph.head, weights.numerators, start=start)
    no_cover = Cover(Vector.zeros(0), matching[:0], Vector.zeros(0))  # only its blossoms would be used, as hints
    relaxed = _relaxed(graph, BestMatching(matching, weights.take(matching).total(), no_cover, relaxation))
    if relaxed.usage is None:
        return relaxed
    bounds = BlossomBounds(graph, relaxed, None, extremes=False)
    _close(bounds, relaxed.usage)
    return bounds.found


def stable_cover(graph: Graph, found: LeastSubsidy) -> tuple[Vector, Cover]:
    """Stable payoffs that total ν(N) + subsidy, and the cover whose loads they are. `found` has extreme prices."""
    loads, cover = middle_cover(graph, found.relaxation, found.reduced_weights)
    nests = nests_of(graph, found.blossoms, found.blossom_weights) if found.blossoms else ()
    if nests:
        blossom, member = paying_members(graph, found.blossoms)
        duals = found.blossom_weights
        loads += Vector(sum_by(member, duals.numerators[blossom], graph.n), duals.denominator)
    return loads.reduced(), replace(cover, nests=nests)


def _close(bounds: BlossomBounds, fractional: Usage) -> None:
    """From the cheapest means to the dearest."""
    graph, amounts = bounds.graph, Vector(bounds.best.relaxation.halves.astype(np.int64), 2)
    lacks_only_verdict = bounds.found.subsidy <= (bounds.gap or 0) * bounds.best.value
    if lacks_only_verdict and graph.capacity.max() > 1 and np.count_nonzero(amounts.numerators == 1) > 10 * _FEW_PIECES:
        bounds.offer_parts(amounts, _FEW_PIECES)
        if bounds.closed:
            return
    if not (violated := violated_free_blossoms(graph, fractional)):
        bounds.offer_mix(fractional)
    elif bounds.gap is not None:
        bounds.offer_parts(amounts)
    if bounds.closed:
        return
    from matchcore.core.subsidy.guess import Guess  # it loads lp/ and a module of the kernel, which few games need

    guess = Guess(bounds, bounds.found)
    guess.run()
    while not bounds.closed and (finer := guess.refined()):
        guess = finer
        guess.run()
    if not bounds.closed:
        from matchcore.core.subsidy.local_program import LocalProgram  # HiGHS loads only where it is needed

        LocalProgram(bounds).optimise(guess.blossoms() or violated, guess.amounts())
