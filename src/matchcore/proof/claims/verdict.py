"""The matching is a best one, the verdict on the core is right, and the subsidy is the least or has its bounds.

A stable split of ν(N) + subsidy bounds the subsidy from above. With capacities up to 2, a mix of paths and cycles that
earns as much bounds it from below; above 2, the conflict does. The game is pairwise stable if a cover with no blossom
shows the split to be stable, and is not if a fractional matching earns more than ν(N).
"""

from fractions import Fraction
from typing import cast

from matchcore.exact import Vector
from matchcore.proof import saved
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.cases import proved_excess
from matchcore.proof.claims.conflict import require_conflict
from matchcore.proof.claims.cover import excess_bound, loads_of
from matchcore.proof.claims.cuts import stable_loads
from matchcore.proof.claims.matching import matching_weight, usage_weight
from matchcore.proof.claims.mix import require_paths_and_cycles
from matchcore.proof.claims.search import require_bounds
from matchcore.proof.refusals import require


def stable_payoffs(result: saved.Solution) -> Vector:
    return result.certificate.stable_payoffs or result.subsidized_payoffs or result.payoffs


def require_verdict(result: saved.Solution) -> list[str]:
    graph, proof, search, stable = result.game.graph, result.certificate, result.search, stable_payoffs(result)
    require(matching_weight(graph, result.matching) == result.value, "the matching earns another value")
    require(stable.total() == result.value + result.subsidy, "the stable payoffs do not total value and subsidy")
    cover = cast(Cover, proof.stability)
    searched = result.verdict != "pairwise-stable" and graph.capacity.max() > 2
    believed = search is not None and search.finished and search.low < search.proved_high
    require(searched or not (believed or proof.stability_cases or proof.stability_cuts), "this verdict needs no search")
    if proof.stability_cuts is not None:
        loads = stable_loads(graph, proof.stability_cuts)
        require(believed or loads == stable, "the cuts do not show the split to be stable")
        high = loads.total() - result.value
    elif believed:
        loads, constant = loads_of(graph, cover)
        require(constant == 0, "the cover's loads are not shown to be stable")
        high = loads.total() - result.value
    else:
        bound, high = proved_excess(graph, stable, cover, proof.stability_cases), result.subsidy
        require(bound == 0, "the cover does not show the split to be stable")
    low = _least_subsidy(result, searched)
    if search is not None:
        require_bounds(search, low, high)
    require(result.subsidy == (low if search is None else search.high), "the subsidy is not shown to be the least")
    stability = "stable" if proof.usage or cover.nests else "pairwise-stable"
    fitting = "empty-core" if low else "undecided" if result.subsidy else stability
    # Files of earlier releases say "undecided" wherever a search left the subsidy open.
    cautious = searched and result.subsidy > low and result.verdict == "undecided"
    require(result.verdict == fitting or cautious, "the verdict does not fit its proof")
    require(
        (result.subsidized_payoffs is None) == (result.subsidy == 0), "a subsidy, and only that, has its own payoffs"
    )
    if not believed:
        return ["subsidy"] * (low < high) + ["search"] * (search is not None and search.resolution is not None)
    # A finished search is all that shows its split to be stable.
    resting = ["subsidized_payoffs"] if low else ["verdict"] + ["in_core"] * (stable is result.payoffs)
    return ["subsidy", "search", *resting]


def _least_subsidy(result: saved.Solution, searched: bool) -> Fraction:
    """The bound from below that is proved."""
    graph, proof, conflict, usage = result.game.graph, result.certificate, result.conflict, result.certificate.usage
    earned = result.value if usage is None else usage_weight(graph, usage)
    beaten = (earned > result.value) == (result.verdict != "pairwise-stable") == (usage is not None)
    require(beaten, "a fractional matching beats the best matching exactly if the game is not pairwise stable")
    # With no subsidy and no search, the stable split bounds ν(N).
    require((proof.optimality is not None) == (searched or result.subsidy != 0), "the parts do not fit the verdict")
    if proof.optimality is not None:
        require(excess_bound(graph, proof.optimality) == result.value, "the cover leaves room for a better matching")
    if conflict is None:
        return Fraction(0)
    if searched or usage is None:
        require_conflict(graph, conflict, result.matching)
        return conflict.claimed - conflict.available
    require_paths_and_cycles(graph, usage)
    require_conflict(graph, conflict, result.matching, usage)
    return earned - result.value
