"""What follows from the payoffs and the matching: earnings, transfers, bills and credits. And any tie."""

import numpy as np

from matchcore.exact import Index, Vector, sum_by
from matchcore.proof import saved
from matchcore.proof.claims.matching import matching_weight
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def earned_by(game: NamedGraph, matching: Index) -> Vector:
    """For each party, half the weight of each of its players' pairs."""
    weights = game.graph.weights.take(matching)
    return game.by_party(Vector(game.graph.degrees(matching, weights.numerators), 2 * weights.denominator)).reduced()


def require_accounts(result: saved.Solution) -> None:
    game, payoffs, earned = result.game, result.payoffs, result.earned
    require(earned is None or earned == earned_by(game, result.matching), "what the parties earn is misstated")
    if result.transfers is not None:
        sources, targets, amounts = result.transfers
        net = sum_by(targets, amounts.numerators, len(payoffs)) - sum_by(sources, amounts.numerators, len(payoffs))
        few = len(amounts) < len(payoffs) and (amounts.numerators > 0).all()
        require(few and payoffs - Vector(net, amounts.denominator) == earned, "the transfers do not settle the payoffs")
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


def target_of(result: saved.Solution) -> Vector:
    return result.payoffs if result.earlier_credits is None else result.payoffs + result.earlier_credits
