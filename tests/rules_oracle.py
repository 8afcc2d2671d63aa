"""The rules by their definitions, from a table of all coalitions and SciPy's LP. No solver of matchcore is used."""

import itertools
from fractions import Fraction

import numpy as np
import oracle
from scipy.optimize import linprog

CLOSE = 1e-7


def members(n):
    """A row for each coalition, in the order of `oracle.coalition_values`."""
    return np.arange(1 << n)[:, None] >> np.arange(n) & 1


def _lexicographic(values, rows, earnings, stable):
    """The split of ν(N) that lowers the largest of earnings − rows·p, then the next; in the core, if `stable`."""
    n = rows.shape[1]
    fixed, totals = np.ones((1, n)), [float(values[-1])]
    core = np.c_[-members(n), np.zeros(1 << n)][: (1 << n) * stable]
    while np.linalg.matrix_rank(fixed) < n:
        unsettled = np.abs(rows - rows @ np.linalg.pinv(fixed) @ fixed).max(axis=1) > CLOSE
        rows, earnings = rows[unsettled], earnings[unsettled]
        found = linprog(
            [0] * n + [1],
            A_ub=np.r_[np.c_[-rows, -np.ones(len(rows))], core],
            b_ub=np.r_[-earnings, -np.array(values, dtype=float)[: len(core)]],
            A_eq=np.c_[fixed, np.zeros(len(fixed))],
            b_eq=totals,
            bounds=(None, None),
        )
        tight = found.ineqlin.marginals[: len(rows)] < -CLOSE
        fixed, totals = np.r_[fixed, rows[tight]], [*totals, *(earnings[tight] - found.fun)]
    return np.linalg.lstsq(fixed, totals, rcond=None)[0]


def nucleolus(values, n):
    return _lexicographic(values, members(n), np.array(values, dtype=float), stable=False)


def egalitarian(values, n):
    return _lexicographic(values, np.eye(n), np.zeros(n), stable=True)


def leximax(values, n):
    return _lexicographic(values, -np.eye(n), np.zeros(n), stable=True)


def shapley(values, n):
    """By all n! orders."""
    added = [Fraction(0)] * n
    orders = list(itertools.permutations(range(n)))
    for order in orders:
        before = 0
        for player in order:
            added[player] += values[before | 1 << player] - values[before]
            before |= 1 << player
    return [amount / len(orders) for amount in added]


def meets_kohlberg(game, payoffs, values):
    """Whether, at each excess, the coalitions at or above it can be given positive weights that load all alike."""
    n, excesses = len(game.players), oracle.excesses(game, payoffs, values)[1:-1]
    for level in sorted(set(excesses), reverse=True):
        rows = members(n)[1:-1][[excess >= level for excess in excesses]]
        weights = linprog(np.zeros(len(rows) + 1), A_eq=np.c_[rows.T, -np.ones(n)], b_eq=np.zeros(n), bounds=(1, None))
        if not weights.success:
            return False
        if np.linalg.matrix_rank(rows) == n:  # then every larger family is balanced too
            break
    return True


def fractions(texts):
    return {player: Fraction(text) for player, text in texts.items()}


def floats(payoffs):
    return [float(amount) for amount in payoffs.values()]


def says_who_blocks(result, values):
    """Whether `in_core` is right, and the `blocking` group gains as stated."""
    game, group = result.game, result.blocking
    if group is None:
        return result.in_core and max(oracle.excesses(game, result.payoffs, values)) == 0
    mask = sum(1 << game.players.index(player) for player in group.players)
    return result.in_core is False and values[mask] >= group.earns > sum(result.payoffs[p] for p in group.players)
