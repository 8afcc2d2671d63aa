"""A core point is the egalitarian one: its least payoff is as large as the core allows, then the next, and so on.

Players outside the best matching get 0 in every core point. The others are settled in steps, from the poorest up.
A step has a direction g that is 0 on unsettled players, except for its own, where it is negative; and g·p is shown to
be least at this point. So while the settled keep their payoffs, one of its players can only gain if another one loses.

The leximax point is the egalitarian one of the negated payoffs: from the richest down, with g positive on a step's own.
"""

import numpy as np

from matchcore.exact import Vector, sum_by
from matchcore.proof.certificates import Step
from matchcore.proof.claims.parties import Facts
from matchcore.proof.refusals import require, require_increasing

SIGNS = {"egalitarian": 1, "leximax": -1}  # each rule raises the least of sign × payoff


def require_most_equal(facts: Facts, payoffs: Vector, steps: tuple[Step, ...], sign: int) -> None:
    """Raise `ProofError` unless no core point is lexicographically more equal, given that the payoffs are one."""
    unsettled, signed = facts.earners.copy(), sign * payoffs.numerators
    way, extreme, better = ("down", "poorest", "more") if sign > 0 else ("up", "richest", "less")
    for step in steps:
        direction = direction_of(step, len(payoffs))
        own = step.players[unsettled[step.players]]
        require(len(own) and (sign * direction.numerators[own] < 0).all(), f"a step does not hold its players {way}")
        least = signed[unsettled].min()
        require((signed[own] == least).all(), f"a step's players are not the {extreme} that are left")
        require(facts.floor(direction, step.floor) == direction.dot(payoffs), f"a step's players could get {better}")
        unsettled[own] = False
    require(not np.any(unsettled), "some players are never settled")


def direction_of(step: Step, size: int) -> Vector:
    require_increasing(step.players, size, "a step's players")
    require(len(step.direction) == len(step.players), "a step has the wrong size")
    return Vector(sum_by(step.players, step.direction.numerators, size), step.direction.denominator)
