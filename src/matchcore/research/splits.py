"""Seeded splits inside the core, on its boundary, and just outside it."""

from collections.abc import Sequence
from fractions import Fraction

import matchcore
from matchcore.errors import InputError, ProofError
from matchcore.exact import Number, Vector, exact, text
from matchcore.game import Game, PerPlayer
from matchcore.research.choices import Random, random_stream, whole
from matchcore.work import progress

Point = tuple[Fraction, ...]

PLACES = ("inside", "boundary", "outside")
_STEPS = 12  # coefficients are drawn up to this, which keeps the fractions readable


def sample_splits(
    game: Game, where: str = "inside", count: int = 1, *, margin: Number = "1/100", seed: int = 0
) -> list[PerPlayer]:
    """`count` exact splits of ν(N), each confirmed by `check`. They are varied, but not uniformly distributed.

    "inside" is the relative interior of the core and "boundary" the rest of it; a core of one point is both. A split
    "outside" has a largest excess above 0 and at most `margin`. An empty core raises `EmptyCoreError`. The cost is
    up to 2n calls of `optimize`, and a few of `check` for each split.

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
    if where == "outside" and len(game.players) == 1:
        raise InputError("A game of one player has only one split, and it is in the core. Give a larger game.")
    corners = _spanning_points(game)
    splits = []
    for done in range(count):
        progress("sampling splits", done, count)
        split = _split(game, _sample(game, corners, where, reach, rng))
        finding = matchcore.check(game, split)
        if finding.total != finding.value or finding.in_core == (where == "outside") or finding.excess > reach:
            raise ProofError(f"A split sampled as {where!r} has excess {text(finding.excess)}.")
        splits.append(split)
    return splits


def _spanning_points(game: Game) -> list[Point]:
    """Core points whose affine hull is the core's, so that any mix of all of them is in its relative interior."""
    n = len(game.players)
    points = [_extreme(game, [0] * n, False)]
    # Between them these span the directions that are neither known to be flat nor yet seen between two points.
    unknown = [tuple(Fraction((i == j) - (i == n - 1)) for i in range(n)) for j in range(n - 1)]
    while unknown:
        objective = unknown.pop()
        for maximize in (False, True):
            point = _extreme(game, objective, maximize)
            step = _moved(point, points[0], -1)
            if gain := _dot(objective, step):
                points.append(point)
                unknown = [_moved(other, objective, -_dot(other, step) / gain) for other in unknown]
                break
    return points


def _sample(game: Game, corners: list[Point], where: str, margin: Fraction, rng: Random) -> Point:
    centre = _mix(corners, rng)
    if where == "inside" or (where == "boundary" and len(corners) == 1):
        return centre
    # A split can leave the core through a side, or by leaving the flat in which the core lies.
    if len(corners) > 1 and (where == "boundary" or rng.randint(2)):
        direction = _direction(corners, rng)
    else:
        n = len(centre)
        direction = _direction([tuple(Fraction(i == j) for i in range(n)) for j in range(n)], rng)
    edge = _last_core_point(game, centre, direction)
    if where == "boundary":
        return edge
    # No coalition loses more than all losers together.
    return _moved(edge, direction, margin / -sum(change for change in direction if change < 0))


def _last_core_point(game: Game, start: Point, direction: Point) -> Point:
    """Newton's method along a ray: go to where a payoff is 0, then back to where the worst coalition is content."""
    distance = min(-paid / change for paid, change in zip(start, direction, strict=True) if change < 0)
    while True:
        point = _moved(start, direction, distance)
        finding = matchcore.check(game, _split(game, point))
        if not finding.excess:
            return point
        distance += finding.excess / sum(direction[player] for player in game.locate(finding.coalition).tolist())


def _mix(points: list[Point], rng: Random) -> Point:
    shares = rng.randint(1, _STEPS + 1, len(points)).tolist()
    return tuple(_dot(shares, column) / sum(shares) for column in zip(*points, strict=True))


def _direction(points: list[Point], rng: Random) -> Point:
    """A direction, not zero, in the affine hull of two or more affinely independent points."""
    while True:
        direction = _moved(_mix(points, rng), _mix(points, rng), -1)
        if any(direction):
            return direction


def _extreme(game: Game, objective: Sequence[Fraction | int], maximize: bool) -> Point:
    return tuple(matchcore.optimize(game, _split(game, objective), maximize=maximize).payoffs.vector)


def _split(game: Game, point: Sequence[Fraction | int]) -> PerPlayer:
    return PerPlayer(game, Vector.of(point))


def _moved(point: Point, direction: Point, distance: Fraction | int) -> Point:
    return tuple(start + distance * change for start, change in zip(point, direction, strict=True))


def _dot(left: Sequence[Fraction | int], right: Point) -> Fraction:
    return sum((one * other for one, other in zip(left, right, strict=True)), Fraction(0))
