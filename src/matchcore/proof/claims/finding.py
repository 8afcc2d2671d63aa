"""The largest excess of a split is `excess`, and so the split is in the core or not.

A coalition attains that excess, and a cover or cases bound all others. Another matching and cover pin down ν(N).
"""

from fractions import Fraction

import numpy as np

from matchcore.exact import Vector
from matchcore.proof import saved
from matchcore.proof.claims.matching import earned_with, require_blocking
from matchcore.proof.claims.nearest import require_nearest
from matchcore.proof.claims.parties import Ceilings, facts_of, trades_in
from matchcore.proof.claims.search import require_search
from matchcore.proof.claims.trade import most_earned
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require
from matchcore.proof.rows import SearchBounds


def is_within(tolerance: Fraction, surplus: Fraction, excess: Fraction, search: SearchBounds | None) -> bool | None:
    """Whether the error in the total and every excess are within the tolerance; None if a search left that open."""
    if max(excess, abs(surplus)) > tolerance:
        return False
    return True if search is None or search.high <= tolerance else None


def require_finding(result: saved.Finding) -> list[str]:
    game, ceilings = result.game, Ceilings(result.game, result.certificate.ceilings)
    payoffs, proof, search = result.payoffs, result.certificate, result.search
    best = earned_with(game, proof.best_matching, None, trades_in(game, [proof.optimality]))
    require(best == result.value, "the matching earns another value")
    require(most_earned(game, proof.optimality) == result.value, "the cover leaves room for a better matching")
    if result.subsidy is not None or proof.subsidy is not None:
        facts_of(result, proof.best_matching)
    due = result.value + (result.subsidy or 0)
    require(payoffs.total() == result.total, "the payoffs have another total")
    gain = (
        earned_with(game, result.matching, result.coalition, ceilings.trades) - payoffs.take(result.coalition).total()
    )
    require(gain == result.excess, "the coalition does not attain the excess")
    require(result.excess >= 0, "the empty coalition has a larger excess")
    require(result.tolerance >= 0, "the tolerance is negative")
    bound = ceilings.excess(payoffs, proof.excess, proof.cases)
    if search is not None:
        require_search(game, search, result.excess, bound)
    require(bound == result.excess or search, "the cover leaves room for a larger excess")
    within = is_within(result.tolerance, result.total - due, result.excess, search)
    require(result.in_core == within, "the verdict does not follow from the excess and the total")
    require((result.reason is None) == (result.excess == 0), "a reason is given exactly when somebody gains")
    if result.reason is not None:
        require_blocking(game, result.reason, payoffs, ceilings.trades)
    if result.repair is not None:
        require(
            result.repair.target == payoffs and result.repair.payoffs.total() == due, "the repair is of another split"
        )
        require_nearest(game, result.repair)
    expected = result.kind == "check-paper" and result.excess > 0
    require((result.violation is not None) == expected, "the paper's method and the default one disagree")
    if result.violation is not None:
        require_violation(game, result.violation, payoffs)
    return ["in_core"] * (bool(within) and bound > result.tolerance) + ["excess", "search"] * (bound > result.excess)


def require_violation(game: NamedGraph, found: saved.Violation, payoffs: Vector) -> None:
    """The players form what `constraint` says, in their order, and gain by leaving."""
    require_blocking(game, found, payoffs)
    fitting = {1: ["player"], 2: ["edge"]}.get(len(found.players), ["path", "cycle"])
    require(found.constraint in fitting, "the violated constraint is of another kind")
    route = np.append(found.players, found.players[: int(found.constraint == "cycle")])
    steps = np.sort(game.graph.edges_between(route[:-1], route[1:]))
    require(np.array_equal(steps, found.pairs), "the pairs do not follow the players")
