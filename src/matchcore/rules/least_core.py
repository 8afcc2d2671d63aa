"""The least-core rule: a split whose largest excess, over all proper non-empty coalitions, is as small as can be."""

from dataclasses import replace
from fractions import Fraction

from matchcore.core.least_core.above_zero import above_zero
from matchcore.core.least_core.at_most_zero import at_most_zero
from matchcore.core.parties.model import PartyModel
from matchcore.core.parties.program import Approach
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Vector
from matchcore.proof.certificates import LeastCoreProof
from matchcore.proof.claims.least_core import moved_on
from matchcore.results import RuleFigures, Solution
from matchcore.rules.inputs import RuleInput
from matchcore.rules.twins import averaged_over_twins


def split(given: RuleInput) -> Solution:
    """ε, and a split that attains it and pays twins alike. Where ε is 0 that is the midpoint split."""
    if isinstance(given.model, PartyModel):
        return _among_parties(given, given.model)
    payoffs, epsilon, proof = _of_empty_core(given) if given.base.subsidy else _inside_the_core(given)
    return given.solution(payoffs, None if epsilon else proof.covers[0], RuleFigures(epsilon), least_core=proof)


def _among_parties(given: RuleInput, model: PartyModel) -> Solution:
    """Of the splits that attain ε, the one that takes least from anyone's default payoff, then from the next."""
    payoffs = given.base.payoffs.vector
    if model.size == 1:
        return given.solution(payoffs, None, RuleFigures(Fraction(0)), least_core=LeastCoreProof((), Fraction(0)))
    approach = Approach(model.search, payoffs, subsidized=False)
    while (reached := approach.step()) is None:
        pass
    payoffs, epsilon, balance = reached, approach.least, approach.balance
    proof = LeastCoreProof((model.search.cases(payoffs, epsilon, proper=True)[0],), balance.lift, draws=balance.draws)
    return given.solution(payoffs, None, RuleFigures(epsilon), least_core=proof)


def _of_empty_core(given: RuleInput) -> tuple[Vector, Fraction, LeastCoreProof]:
    graph, base = given.base.game.graph, given.base
    found = above_zero(graph, base.value, given.blossoms, base.certificate.usage)
    payoffs = averaged_over_twins(graph, found.payoffs) or found.payoffs
    return payoffs, found.epsilon, LeastCoreProof((worst_coalition(graph, payoffs).cover,), found.share, found.usage)


def _inside_the_core(given: RuleInput) -> tuple[Vector, Fraction, LeastCoreProof]:
    graph = given.base.game.graph
    found = at_most_zero(graph, given.base.matching.edges)
    if found.payoffs is None:
        return given.stable, found.epsilon, replace(found.proof, covers=(given.base.certificate.stability,))
    if even := averaged_over_twins(graph, found.payoffs):
        moved = (moved_on(even, giver, -found.epsilon) for giver in range(graph.n))
        covers = tuple(worst_coalition(graph, each).cover for each in moved)
        return even, found.epsilon, replace(found.proof, covers=covers, ring=None)
    return found.payoffs, found.epsilon, found.proof
