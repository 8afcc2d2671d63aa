"""Who owes whom, and what each party is billed."""

from dataclasses import replace

import numpy as np

from matchcore.exact import Index, Vector, fitted, magnitude
from matchcore.market import Game, PerPlayer
from matchcore.proof.closeness import earned_by
from matchcore.proof.teams import top_ups
from matchcore.results import Accounts, Pairs, Solution, Transfers


def with_accounts(solution: Solution) -> Solution:
    return replace(solution, accounts=accounts_of(solution.matching, solution.payoffs.vector, solution.accounts))


def accounts_of(matching: Pairs, payoffs: Vector, known: Accounts) -> Accounts:
    """Adds to what is `known`. No transfers can settle payoffs that do not total what the matching earns."""
    game, accounts = matching.game, known
    if game.ownership is not None and (earned := earned_by(game, matching.edges).reduced()).total() == payoffs.total():
        team, beyond = top_ups(game, matching.edges, payoffs)
        transfers = _settling(game.parties, payoffs - earned, np.where(beyond.numerators[team] == 0, team, -1))
        accounts = replace(accounts, earned=PerPlayer(game.parties, earned), transfers=transfers)
    if game.player_costs is not None:
        bills = (game.by_party(game.player_costs) - payoffs).reduced()
        accounts = replace(accounts, bills=PerPlayer(game.parties, bills))
    return accounts


def _settling(owners: Game, due: Vector, circle: Index) -> Transfers:
    """Debts and claims are laid along one line, the largest first, and each stretch of it is a transfer.

    The dues of each circle total 0, and circles follow each other, so no transfer leaves its circle.
    """
    amounts = fitted(due.numerators, magnitude(due.numerators) * len(due))
    order = np.argsort(-np.abs(amounts), kind="stable")
    order = order[np.argsort(circle[order], kind="stable")]
    payers, payees = order[amounts[order] < 0], order[amounts[order] > 0]
    paid, received = np.cumsum(-amounts[payers]), np.cumsum(amounts[payees])
    ends = np.union1d(paid, received)
    sources, targets = payers[np.searchsorted(paid, ends)], payees[np.searchsorted(received, ends)]
    return Transfers(owners, sources, targets, Vector(np.diff(ends, prepend=0), due.denominator).reduced())
