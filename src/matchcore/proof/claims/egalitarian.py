"""A core point is the egalitarian one: its least payoff is as large as the core allows, then the next, and so on.

Players outside the best matching get 0 in every core point. The others are settled in steps, from the poorest up.
A step has a direction g that is 0 on unsettled players, except for its own, where it is negative; and g·p is shown to
be least at this point. So while the settled keep their payoffs, one of its players can only gain if another one loses.
"""

import numpy as np

from matchcore.exact import Vector, sum_by
from matchcore.proof.certificates import Step
from matchcore.proof.claims.parties import Facts
from matchcore.proof.refusals import require, require_increasing


def require_most_equal(facts: Facts, payoffs: Vector, steps: tuple[Step, ...]) -> None:
    """Raise `ProofError` unless no core point is lexicographically more equal, given that the payoffs are one."""
    unsettled = facts.earners.copy()
    for step in steps:
        direction = direction_of(step, len(payoffs))
        own = step.players[unsettled[step.players]]
        require(len(own) and (direction.numerators[own] < 0).all(), "a step does not hold its players down")
        poorest = payoffs.numerators[unsettled].min()
        require((payoffs.numerators[own] == poorest).all(), "a step's players are not the poorest that are left")
        require(facts.floor(direction, step.floor) == direction.dot(payoffs), "a step's players could get more")
        unsettled[own] = False
    require(not np.any(unsettled), "some players are never settled")


def direction_of(step: Step, size: int) -> Vector:
    require_increasing(step.players, size, "a step's players")
    require(len(step.direction) == len(step.players), "a step has the wrong size")
    return Vector(sum_by(step.players, step.direction.numerators, size), step.direction.denominator)
