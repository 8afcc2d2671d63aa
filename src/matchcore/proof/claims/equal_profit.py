"""A core point has the least spread between its highest and lowest share, and then the most equal shares.

A party's share is its payoff less `alone`, over its cost alone c. Each step has a direction g in which the point is
least in the core. In shares that is h = g·c. If h totals 0, then h·shares is at most Σ|h| / 2 times the spread
of any point, and the first step proves the spread so. Later ones settle parties as in the egalitarian proof,
and may also hold up parties with the highest share, which cannot rise once the lowest is settled. Until then Σh < 0.
"""

from fractions import Fraction

import numpy as np

from matchcore.exact import Vector
from matchcore.proof.certificates import Step
from matchcore.proof.claims.egalitarian import direction_of
from matchcore.proof.claims.parties import Facts
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def costs_alone(game: NamedGraph, alone: Vector) -> Vector:
    """What each party pays by itself, net of what it earns by itself. Without costs, 1."""
    if game.player_costs is None:
        return Vector(np.ones(len(alone), dtype=np.int64))
    return game.by_party(game.player_costs) - alone


def require_equal_profit(
    facts: Facts, payoffs: Vector, alone: Vector, costs: Vector, stated: Fraction | None, steps: tuple[Step, ...]
) -> None:
    """Given that the payoffs are a core point."""
    require((costs.numerators > 0).all(), "a party has no cost alone to measure its saving by")
    shares = [saving / cost for saving, cost in zip(payoffs - alone, costs, strict=True)]
    require(stated == (spread := max(shares) - min(shares)), "the spread is misstated")
    directions = [direction_of(step, len(payoffs)) for step in steps]
    for step, direction in zip(steps, directions, strict=True):
        require(facts.floor(direction, step.floor) == direction.dot(payoffs), "a step is not least at these shares")
    widest, sizes = directions[0], Vector(np.abs(directions[0].numerators), directions[0].denominator)
    least = widest.dot(costs) == 0 and 0 < 2 * widest.dot(payoffs - alone) == spread * sizes.dot(costs)
    require(least or not spread, "the spread is not shown to be the least")
    rank, unsettled = np.unique(np.array(shares), return_inverse=True)[1], facts.earners.copy()
    for direction in directions[1:]:
        down, up = (unsettled & side for side in (direction.numerators < 0, direction.numerators > 0))
        held = (rank[down] == rank[unsettled].min(initial=len(rank))).all() and (rank[up] == rank.max()).all()
        require(held, "a step holds a party whose share is neither the lowest left nor the highest")
        require((rank[~unsettled] == 0).any() or direction.dot(costs) < 0, "all shares could rise together")
        unsettled &= ~(down | up)
    require((rank[unsettled] == rank.max()).all(), "some shares are never settled")
