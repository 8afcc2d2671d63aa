"""Where work on the core among players starts, and the least subsidy where it needs one."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy, stable_cover
from matchcore.core.values.blossoms import Blossom, violated_free_blossoms
from matchcore.core.values.worst import undescribable_core
from matchcore.errors import LimitError
from matchcore.exact import Index
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, LowerBound, SubsidyProof, Usage
from matchcore.proof.claims.matching import whole_usage
from matchcore.work import progress


@dataclass(frozen=True, eq=False)
class CoreStart:
    """A best matching, and enough free blossoms for one stable split of the least total."""

    graph: Graph
    matching: Index
    blossoms: Sequence[Blossom] = ()
    subsidy: SubsidyProof | None = None  # where the core is empty

    @property
    def base(self) -> Usage:
        """A mix of paths, cycles and stars that earns that total."""
        if self.subsidy is None:
            return whole_usage(self.matching)
        floor = cast(LowerBound, self.subsidy.floor)
        return Usage(floor.edges, floor.changes)


def start_of(graph: Graph) -> CoreStart:
    """Raises `LimitError` for capacities that covers cannot describe, unless the game is pairwise stable."""
    found = least_subsidy(graph, extremes=True) if graph.capacity.max() <= 2 else fractional_subsidy(graph)
    if found.subsidy and graph.capacity.max() > 2:
        return _with_stars(graph, found)
    weighted = [found.blossoms[number] for number in np.flatnonzero(found.blossom_weights.numerators).tolist()]
    if not found.subsidy:
        return CoreStart(graph, found.best.edges, weighted)
    proof = _proof(found, found.subsidy, stable_cover(graph, found)[1], cast(Usage, found.usage))
    return CoreStart(graph, found.best.edges, weighted, proof)


def _with_stars(graph: Graph, relaxed: LeastSubsidy) -> CoreStart:
    """The least total of a cover's loads, by a linear program whose duals are the mix."""
    if reason := undescribable_core(graph):
        raise LimitError(reason)
    from matchcore.core.programs.covers import CoverProgram  # HiGHS loads only where it is needed

    ends = (2 * np.flatnonzero(graph.usable)[:, None] + (0, 1)).ravel()
    program = CoverProgram(graph, np.flatnonzero(graph.capacity), ends[graph.capacity[graph.player_at(ends)] > 1])
    program.model.set_costs(program.payoffs, 1)
    while True:
        progress("finding the least subsidy", len(program.blossoms))
        optimum = program.model.solve()
        amounts = optimum.duals.take(program.edge_rows[program.edges]).reduced()
        used = amounts.numerators > 0
        walked = used & program.walked[program.edges]
        if not program.add_blossoms(violated_free_blossoms(graph, Usage(program.edges[walked], amounts.take(walked)))):
            break
    best, mix = relaxed.best, Usage(program.edges[used], amounts.take(used))
    subsidy = optimum.objective - best.value
    proof = _proof(relaxed, subsidy, program.cover(optimum.values), mix) if subsidy else None
    return CoreStart(graph, best.edges, program.weighted(optimum.values), proof)


def _proof(found: LeastSubsidy, subsidy: Fraction, stability: Cover, mix: Usage) -> SubsidyProof:
    return SubsidyProof(subsidy, found.best.cover, stability, LowerBound(mix.edges, mix.amounts, Fraction(0)))
