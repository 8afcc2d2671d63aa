"""The verdict and the subsidy among parties, by a search for the coalitions that block."""

from dataclasses import replace
from fractions import Fraction

from matchcore.core.parties.model import PartyModel
from matchcore.market import Game
from matchcore.proof.certificates import Balance
from matchcore.results import (
    Caveats,
    Claim,
    Conflict,
    Pairs,
    SearchBounds,
    Solution,
    SolutionCertificate,
    Verdict,
)
from matchcore.rules.midpoint import scaled_down
from matchcore.work import until_time_is_up


def searched_among_parties(game: Game, model: PartyModel, gap: Fraction | None) -> Solution:
    """The stable split of least total that takes least from anyone's midpoint, or at the time limit a known one."""
    search, best, stable, target = model.search, model.earns(), model.centre(), model.midpoint()
    approach, allowed = None, (gap or 0) * best.value
    with until_time_is_up():
        reached = target if search.above(target, Fraction(0)) is None else None
        if reached is None:
            from matchcore.core.parties.program import Approach

            approach = Approach(search, target, subsidized=True)
            while reached is None and not (approach.least and stable.total() - best.value - approach.least <= allowed):
                reached = approach.step()
        stable = reached or stable
    low = approach.least if approach else Fraction(0)
    subsidy, cases = stable.total() - best.value, search.cases(stable, Fraction(0))[0]
    certificate = SolutionCertificate(cases, best.cover, ceilings=model.ceilings())
    conflict = _conflict(game, approach.balance, best.value, low) if approach and low else None
    verdict: Verdict = "empty-core" if low else "undecided" if subsidy else "stable"
    solution = scaled_down(Pairs(game, best.edges), best.value, verdict, stable, subsidy, conflict, certificate)
    return (
        solution
        if low == subsidy
        else replace(solution, caveats=Caveats(search=SearchBounds(False, low, subsidy, subsidy)))
    )


def _conflict(game: Game, balance: Balance, value: Fraction, low: Fraction) -> Conflict:
    labels, weights = game.parties.labels, game.graph.weights
    claims = tuple(
        Claim(labels(draw.players), Pairs(game, draw.edges), weights.take(draw.edges).total(), draw.probability)
        for draw in balance.draws
        if len(draw.edges)
    )
    return Conflict(game.parties.players, claims, value + low, value)
