"""Seeded splits inside the core, on its boundary, and just outside it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce

import numpy as np

from matchcore.core.check import finding_on
from matchcore.core.choice import model_of
from matchcore.core.empty import taking_no_subsidy
from matchcore.core.programs.players import CoreProgram, core_start
from matchcore.errors import InputError, ProofError
from matchcore.exact import Number, Vector, exact, text
from matchcore.market import Game, PerPlayer, Player
from matchcore.research.choices import Random, random_stream, whole
from matchcore.results import verified
from matchcore.work import progress

PLACES = ("inside", "boundary", "outside")
_STEPS = 12  # coefficients are drawn up to this, which keeps the fractions readable


def sample_splits(
    game: Game, where: str = "inside", count: int = 1, *, margin: Number = "1/100", seed: int = 0
) -> list[Mapping[Player, Fraction]]:
    """`count` exact splits of ν(N), each confirmed by `check`. They are varied, but not uniformly distributed.

    "inside" is the relative interior of the core and "boundary" the rest of it; a core of one point is both. A split
    "outside" has a largest excess above 0 and at most `margin`. An empty core raises `EmptyCoreError`. The cost is
    up to 2n warm LP solves, and a few calls of `check` for each split.

    >>> import matchcore as mc
    >>> game = mc.Game([("a", "b", 6)])
    >>> mc.check(game, sample_splits(game, "outside")[0]).excess
    Fraction(1, 100)
    """
    if where not in PLACES:
        raise InputError(f"{where!r} is no place for a split. Choose from {', '.join(PLACES)}.")
    count, reach, rng = whole(count, "The number of splits"), exact(margin), random_stream(seed)
    if reach <= 0:
        raise InputError(f"The margin is {text(reach)}. Give a number above 0.")
    if where == "outside" and game.parties.graph.n == 1:
        raise InputError("A game of one player has only one split, and it is in the core. Give a larger game.")
    with taking_no_subsidy("vertices"):
        corners = _spanning_points(game)
    splits: list[Mapping[Player, Fraction]] = []
    for done in range(count):
        progress("sampling splits", done, count)
        split = PerPlayer(game.parties, _sample(game, corners, where, reach, rng))
        finding = verified(finding_on(game, split.vector))
        if finding.total != finding.value or finding.in_core == (where == "outside") or finding.excess > reach:
            raise ProofError(f"A split sampled as {where!r} has excess {text(finding.excess)}.")
        splits.append(split)
    return splits


def _spanning_points(game: Game) -> list[Vector]:
    """Core points whose affine hull is the core's, so that any mix of all of them is in its relative interior."""
    n = game.parties.graph.n
    program = CoreProgram(core_start(game.graph)) if game.is_plain else model_of(game, "core").core()
    points = [program.minimize(Vector.zeros(n)).payoffs]
    # These span the objectives that are equal at all points so far, less those known to be constant on the core.
    untried = _units(n)
    while untried:
        progress("finding the dimensions of the core", n - len(untried), n)
        objective = untried.pop()
        for sign in (1, -1):
            point = program.minimize(objective.scaled(sign)).payoffs
            step = _moved(point, points[0], -1)
            if gain := objective.dot(step):
                points.append(point)
                untried = [_moved(other, objective, -other.dot(step) / gain) for other in untried]
                break
    return points


def _sample(game: Game, corners: list[Vector], where: str, margin: Fraction, rng: Random) -> Vector:
    centre = _mix(corners, rng)
    if where == "inside" or (where == "boundary" and len(corners) == 1):
        return centre
    # A split can leave the core through a side, or by leaving the flat in which the core lies.
    through_side = len(corners) > 1 and (where == "boundary" or rng.randint(2))
    direction = _direction(corners if through_side else _units(len(centre)), rng)
    edge = _last_core_point(game, centre, direction)
    if where == "boundary":
        return edge
    # No coalition loses more than all losers together.
    return _moved(edge, direction, margin / -direction.take(direction.numerators < 0).total())


def _last_core_point(game: Game, start: Vector, direction: Vector) -> Vector:
    """Newton's method along a ray: go to where a payoff is 0, then back to where the worst coalition is content."""
    distance = min(-paid / change for paid, change in zip(start, direction, strict=True) if change < 0)
    while True:
        progress("finding the boundary of the core")
        point = _moved(start, direction, distance)
        finding = finding_on(game, point)
        if not finding.excess:
            return point
        distance += finding.excess / direction.take(game.parties.locate(finding.coalition)).total()


def _mix(points: list[Vector], rng: Random) -> Vector:
    shares = rng.randint(1, _STEPS + 1, len(points)).tolist()
    weighted = (point.scaled(share) for point, share in zip(points, shares, strict=True))
    return reduce(Vector.__add__, weighted).scaled(Fraction(1, sum(shares))).reduced()


def _direction(points: list[Vector], rng: Random) -> Vector:
    """A direction, not zero, in the affine hull of two or more affinely independent points."""
    while True:
        direction = _moved(_mix(points, rng), _mix(points, rng), -1)
        if direction.numerators.any():
            return direction


def _units(n: int) -> list[Vector]:
    return list(map(Vector, np.eye(n, dtype=np.int64)))


def _moved(point: Vector, direction: Vector, distance: Fraction | int) -> Vector:
    return (point + direction.scaled(distance)).reduced() if distance else point
