"""Is the core empty, and what is the least subsidy that makes a split stable?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from matchcore.core.values.best import BestMatching, best_matching_of
from matchcore.core.values.blossoms import Blossom, violated_free_blossoms
from matchcore.core.values.worst import require_small_capacities
from matchcore.exact import Vector
from matchcore.kernel import Relaxation, best_fractional_matching
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.results import Verdict


@dataclass(frozen=True, eq=False)
class LeastSubsidy:
    """The optimum of max w·x over the degree rows and the free blossoms, which is ν(N) + subsidy."""

    best: BestMatching
    subsidy: Fraction  # proved to suffice
    low: Fraction  # proved to be needed, by the usage
    usage: Usage | None  # as in `SolutionCertificate`
    blossoms: Sequence[Blossom]
    blossom_weights: Vector  # their optimal duals u_B
    reduced_weights: Vector  # each edge's weight, less the u_B that cover it
    relaxation: Relaxation  # for the reduced weights

    @property
    def verdict(self) -> Verdict:
        if self.subsidy:
            return "empty-core" if self.low else "undecided"
        return "pairwise-stable" if self.usage is None else "stable"


def usage_of(halves: NDArray[np.int8]) -> Usage:
    edges = np.flatnonzero(halves)
    return Usage(edges, Vector(halves[edges].astype(np.int64), 2))


def fractional_subsidy(graph: Graph, *, extremes: bool = True) -> LeastSubsidy:
    """The optimum over the degree rows alone. Its `subsidy` suffices at any capacities."""
    found = best_matching_of(graph, extremes=extremes)
    usage = usage_of(found.relaxation.halves)
    gap = graph.weights.take(usage.edges).dot(usage.amounts) - found.value
    return LeastSubsidy(
        found, gap, Fraction(0), usage if gap else None, (), Vector.zeros(0), graph.weights, found.relaxation
    )


def least_subsidy(graph: Graph, *, extremes: bool = False, gap: Fraction | None = None) -> LeastSubsidy:
    """The verdict and the subsidy. Above capacity 2, raises `LimitError` unless the game is pairwise stable.

    `extremes` asks for the relaxation's highest and lowest prices too.
    """
    relaxed = fractional_subsidy(graph, extremes=extremes)
    if relaxed.usage is None:
        return relaxed
    require_small_capacities(graph)
    if not (violated := violated_free_blossoms(graph, relaxed.usage)):
        return replace(relaxed, low=relaxed.subsidy)
    from matchcore.core.subsidy.local_program import LocalProgram  # HiGHS loads only where it is needed

    program = LocalProgram(graph, relaxed.best)
    program.optimise(violated)
    subsidy, weights, relaxation = program.value - relaxed.best.value, program.reduced_weights, program.relaxation
    if extremes:
        relaxation = best_fractional_matching(
            graph.capacity, graph.tail, graph.head, weights.numerators, start=relaxation, extremes=True
        )
    usage = program.usage if subsidy else relaxed.usage
    return LeastSubsidy(relaxed.best, subsidy, subsidy, usage, program.blossoms, program.duals, weights, relaxation)
