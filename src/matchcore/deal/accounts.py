"""Who owes whom, and what each party is billed."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, fitted, magnitude
from matchcore.market import Game, PerPlayer
from matchcore.proof.closeness import earned_by
from matchcore.proof.teams import top_ups
from matchcore.results import Accounts, Pairs, Solution, Transfers


def with_accounts(solution: Solution) -> Solution:
    game, matching, payoffs, draws = solution.game, solution.earning_pairs, solution.as_agreed().payoffs.vector, None
    if solution.subsidized and game.ownership is not None:
        draws = draws_on_subsidy(matching, payoffs, payoffs - earned_by(game, matching.edges))
        solution = replace(solution, deal=replace(solution.deal, side_payments=PerPlayer(game.parties, draws)))
    return replace(solution, accounts=accounts_of(matching, payoffs, solution.accounts, draws))


def accounts_of(matching: Pairs, payoffs: Vector, known: Accounts, draws: Vector | None = None) -> Accounts:
    """Adds to what is `known`. No transfers can settle payoffs that, less any `draws`, miss what the matching earns."""
    game, accounts, inside = matching.game, known, payoffs if draws is None else payoffs - draws
    if game.ownership is not None and (earned := earned_by(game, matching.edges).reduced()).total() == inside.total():
        team, beyond = top_ups(game, matching.edges, inside)
        transfers = _settling(game.parties, inside - earned, np.where(beyond.numerators[team] == 0, team, -1))
        accounts = replace(accounts, earned=PerPlayer(game.parties, earned), transfers=transfers)
    if game.player_costs is not None:
        bills = (game.by_party(game.player_costs) - payoffs).reduced()
        accounts = replace(accounts, bills=PerPlayer(game.parties, bills))
    return accounts


def draws_on_subsidy(matching: Pairs, payoffs: Vector, due: Vector) -> Vector:
    """Who takes the subsidy in the payoffs, of those to whom something is `due` beyond what they earn.

    The largest dues are met first, up to each team's top-up, so that a stable split moves no money between teams.
    """
    team, beyond = top_ups(matching.game, matching.edges, payoffs)
    left, lacking, draws = due.total(), list(beyond), [Fraction(0)] * len(due)
    for party in due.largest(int(np.count_nonzero(due.numerators > 0))).tolist():
        draws[party] = max(min(due[party], lacking[team[party]], left), Fraction(0))
        lacking[team[party]] -= draws[party]
        left -= draws[party]
    return Vector.of(draws)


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
