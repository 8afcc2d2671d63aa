"""The least-core rule: a split whose largest excess, over all proper non-empty coalitions, is as small as can be."""

from dataclasses import replace
from fractions import Fraction

from matchcore.core.least_core.above_zero import above_zero
from matchcore.core.least_core.at_most_zero import at_most_zero, moved_on
from matchcore.core.values.worst import require_small_capacities, worst_coalition
from matchcore.exact import Vector
from matchcore.proof.claims.least_core import LeastCoreProof
from matchcore.results import Solution
from matchcore.rules.request import Request
from matchcore.rules.twins import averaged_over_twins


def solution(request: Request) -> Solution:
    """ε, and a split that attains it and pays twins alike. Where ε is 0 that is the midpoint split."""
    require_small_capacities(request.game.graph)
    payoffs, epsilon, proof = _of_empty_core(request) if request.base.subsidy else _inside_the_core(request)
    plain = request.solution(payoffs, None if epsilon else proof.covers[0])
    return replace(plain, epsilon=epsilon, certificate=replace(plain.certificate, least_core=proof))


def _of_empty_core(request: Request) -> tuple[Vector, Fraction, LeastCoreProof]:
    graph, base = request.game.graph, request.base
    found = above_zero(graph, base.value, request.blossoms, base.certificate.usage)
    payoffs = averaged_over_twins(graph, found.payoffs) or found.payoffs
    return payoffs, found.epsilon, LeastCoreProof((worst_coalition(graph, payoffs).cover,), found.share, found.usage)


def _inside_the_core(request: Request) -> tuple[Vector, Fraction, LeastCoreProof]:
    graph = request.game.graph
    found = at_most_zero(graph, request.base.matching.edges)
    payoffs, covers = found.payoffs or request.stable, found.covers
    if not found.epsilon:
        covers = (request.base.certificate.stability,)
    elif even := averaged_over_twins(graph, payoffs):
        payoffs = even
        covers = tuple(worst_coalition(graph, moved_on(even, giver, -found.epsilon)).cover for giver in range(graph.n))
    return payoffs, found.epsilon, LeastCoreProof(covers, found.chance, draws=found.draws)
