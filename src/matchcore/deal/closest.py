"""Where money cannot move: the best matching that earns each party what is closest to its due."""

from dataclasses import replace

import numpy as np

from matchcore.core.ties.closest import closest_matching
from matchcore.core.values.best import best_matching_of
from matchcore.exact import Vector
from matchcore.market import PerPlayer
from matchcore.proof.closeness import earned_by
from matchcore.results import Pairs, Solution, Swap, Ties


def with_closest(solution: Solution, earlier: Vector | None) -> Solution:
    """The target is the payoffs, and any `earlier` credits. The rule's proofs keep the matching that they had."""
    game, first = solution.game, solution.matching.edges
    target = solution.payoffs.vector if earlier is None else solution.payoffs.vector + earlier
    edges, proof, finished = closest_matching(game, best_matching_of(game.graph), target)
    ended, formed = np.setdiff1d(first, edges), np.setdiff1d(edges, first)
    earned = earned_by(game, edges).reduced()
    accounts = replace(
        solution.accounts,
        earned=PerPlayer(game.parties, earned),
        credits=PerPlayer(game.parties, (target - earned).reduced()),
        earlier_credits=None if earlier is None else PerPlayer(game.parties, earlier),
    )
    other = Swap(Pairs(game, formed), Pairs(game, ended)) if len(ended) else solution.other_matching
    certificate = replace(solution.certificate, first_matching=first if len(ended) else None, closest=proof)
    return replace(
        solution, matching=Pairs(game, edges), accounts=accounts, ties=Ties(finished, other), certificate=certificate
    )
