"""What follows from the payoffs and the matching: earnings, transfers, bills and credits. And any tie."""

import numpy as np

from matchcore.exact import Vector, sum_by
from matchcore.proof import saved
from matchcore.proof.claims.closest import require_closest
from matchcore.proof.claims.deal import paid_out
from matchcore.proof.claims.matching import matching_weight
from matchcore.proof.claims.trade import settled
from matchcore.proof.closeness import earned_by
from matchcore.proof.refusals import require


def require_accounts(result: saved.Solution) -> list[str]:
    game, payoffs, earned = result.game, paid_out(result), result.earned
    right = earned is None or earned == earned_by(settled(game, result.flows), result.matching)
    require(right, "what the parties earn is misstated")
    if result.transfers is not None:
        sources, targets, amounts = result.transfers
        net = sum_by(targets, amounts.numerators, len(payoffs)) - sum_by(sources, amounts.numerators, len(payoffs))
        few = len(amounts) < len(payoffs) and (amounts.numerators > 0).all()
        inside = payoffs - result.side_payments if result.subsidized and result.side_payments else payoffs
        require(few and inside - Vector(net, amounts.denominator) == earned, "the transfers do not settle the payoffs")
    if result.bills is not None:
        billed = game.player_costs is not None and result.bills + payoffs == game.by_party(game.player_costs)
        require(billed, "the bills are not the costs less the payoffs")
    if result.credits is not None or result.earlier_credits is not None:
        owed = earned is not None and result.credits == target_of(result) - earned
        require(owed, "the credits are not the target less what is earned")
    if result.other_matching is not None:
        ended, formed = result.other_matching
        other = np.sort(np.append(np.setdiff1d(result.matching, ended, assume_unique=True), formed))
        swaps = len(other) == len(result.matching) - len(ended) + len(formed) and len(np.setdiff1d(ended, formed))
        require(swaps and matching_weight(game.graph, other) == result.value, "no other best matching is shown")
    if (first := result.certificate.first_matching) is not None:
        require(
            matching_weight(game.graph, result.matching) == matching_weight(game.graph, first),
            "the chosen matching earns less",
        )
    require(result.closest is None or result.credits is not None, "a closest matching needs its credits")
    if (proof := result.certificate.closest) is None:
        return ["closest"] * (result.closest is not None)
    require(result.closest, "a matching is proved to be the closest, and not said to be")
    require_closest(game, result.matching, target_of(result), proof)
    return []


def target_of(result: saved.Solution) -> Vector:
    return result.payoffs if result.earlier_credits is None else result.payoffs + result.earlier_credits
