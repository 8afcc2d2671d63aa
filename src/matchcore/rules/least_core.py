"""The least-core rule: a split whose largest excess, over all proper non-empty coalitions, is as small as can be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from matchcore.core.blossoms import Blossom
from matchcore.core.excess import require_small_capacities, worst_coalition
from matchcore.core.inner_core import at_most_zero, moved_on
from matchcore.core.least_core import above_zero
from matchcore.exact import Index, Vector
from matchcore.graph import Graph
from matchcore.proof.least_core import LeastCoreProof
from matchcore.results.solution import Solution
from matchcore.rules.request import Request
from matchcore.rules.twins import averaged_over_twins


@dataclass(frozen=True, eq=False)
class LeastCore:
    payoffs: Vector
    epsilon: Fraction
    certificate: LeastCoreProof


require_within_limits = require_small_capacities


def solution(request: Request) -> Solution:
    base, graph = request.base, request.game.graph
    found = least_core(graph, request.stable, base.matching.edges, request.blossoms, empty=base.subsidy > 0)
    plain = request.solution(found.payoffs, None if found.epsilon else found.certificate.covers[0])
    return replace(plain, epsilon=found.epsilon, certificate=replace(plain.certificate, least_core=found.certificate))


def least_core(
    graph: Graph, stable: Vector, matching: Index, blossoms: Sequence[Blossom] = (), *, empty: bool
) -> LeastCore:
    """ε, and a split that attains it and pays twins alike. Where ε is 0 that is `stable`, a core point.

    `matching` is a best one, `empty` says whether the core is, and `blossoms` are some to start from.
    """
    require_small_capacities(graph)
    if empty:
        outer = above_zero(graph, graph.weights.take(matching).total(), blossoms)
        payoffs = averaged_over_twins(graph, outer.payoffs) or outer.payoffs
        proof = LeastCoreProof((worst_coalition(graph, payoffs).cover,), outer.share, outer.usage)
        return LeastCore(payoffs, outer.epsilon, proof)
    inner = at_most_zero(graph, matching)
    payoffs, covers = inner.payoffs or stable, inner.covers
    if not inner.epsilon:
        covers = (worst_coalition(graph, payoffs).cover,)
    elif even := averaged_over_twins(graph, payoffs):
        payoffs = even
        covers = tuple(worst_coalition(graph, moved_on(even, giver, -inner.epsilon)).cover for giver in range(graph.n))
    return LeastCore(payoffs, inner.epsilon, LeastCoreProof(covers, inner.chance, draws=inner.draws))
