"""Who owes whom, and what each party is billed."""

from dataclasses import replace

import numpy as np

from matchcore.exact import Vector, fitted, magnitude
from matchcore.market import Game, PerPlayer
from matchcore.proof.closeness import earned_by
from matchcore.results import Solution, Transfers


def with_accounts(solution: Solution) -> Solution:
    game, payoffs, accounts = solution.game, solution.payoffs.vector, solution.accounts
    if game.ownership is not None:
        earned = earned_by(game, solution.matching.edges).reduced()
        accounts = replace(
            accounts, earned=PerPlayer(game.parties, earned), transfers=_settling(game.parties, payoffs - earned)
        )
    if game.player_costs is not None:
        accounts = replace(
            accounts, bills=PerPlayer(game.parties, (game.by_party(game.player_costs) - payoffs).reduced())
        )
    return replace(solution, accounts=accounts)


def _settling(owners: Game, due: Vector) -> Transfers:
    """Debts and claims are laid along one line, the largest first, and each stretch of it is a transfer."""
    amounts = fitted(due.numerators, magnitude(due.numerators) * len(due))
    order = np.argsort(-np.abs(amounts), kind="stable")
    payers, payees = order[amounts[order] < 0], order[amounts[order] > 0]
    paid, received = np.cumsum(-amounts[payers]), np.cumsum(amounts[payees])
    ends = np.union1d(paid, received)
    sources, targets = payers[np.searchsorted(paid, ends)], payees[np.searchsorted(received, ends)]
    return Transfers(owners, sources, targets, Vector(np.diff(ends, prepend=0), due.denominator).reduced())
