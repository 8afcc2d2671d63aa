"""The core's shadow on the payoffs of two players: an exact polygon."""

from fractions import Fraction

from matchcore.core.choice import model_of
from matchcore.exact import Vector
from matchcore.market import Game
from matchcore.proof.claims.parties import Facts, core_facts
from matchcore.proof.refusals import require
from matchcore.work import progress

Corner = tuple[Fraction, Fraction]


def projection(game: Game, first: int, second: int) -> list[Corner]:
    """The corners, counterclockwise from the least. A segment has two, and a point one.

    Each side of the hull so far is pushed outward by one LP, until none moves. Every point is proved to lie in the
    core, and every side to bound it.
    """
    program, parties = model_of(game, "core").core(), range(game.parties.graph.n)
    facts_for: dict[tuple[bool, ...], Facts] = {}  # anew as the ceilings grow, or gain a trade

    def least(x: Fraction | int, y: Fraction | int) -> Corner:
        progress("outlining the core")
        direction = Vector.of(x if player == first else y if player == second else 0 for player in parties)
        point = program.minimize(direction)
        cover, ceilings = point.cover, program.ceilings(point.floor)
        cited = tuple(each.trade is None for each in ceilings or ())
        facts = facts_for[cited] = facts_for.get(cited) or core_facts(game, program.matching, ceilings)
        facts.require_point(point.payoffs, cover)
        require(facts.floor(direction, point.floor) == direction.dot(point.payoffs), "a side does not bound the core")
        return point.payoffs[first], point.payoffs[second]

    corners = _hull({least(1, 0), least(-1, 0), least(0, 1), least(0, -1)})
    settled: set[tuple[Corner, Corner]] = set()
    while len(corners) > 1 and (sides := set(zip(corners, [*corners[1:], corners[0]], strict=True)) - settled):
        start, end = min(sides)
        inward = start[1] - end[1], end[0] - start[0]
        size = max(map(abs, inward))
        found = least(inward[0] / size, inward[1] / size)
        if _turn(start, end, found) < 0:
            corners = _hull({*corners, found})
        else:
            settled.add((start, end))
    return corners


def _turn(start: Corner, end: Corner, point: Corner) -> Fraction:
    """Positive if the point lies to the left of the way from start to end."""
    return (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])


def _hull(points: set[Corner]) -> list[Corner]:
    def chain(ordered: list[Corner]) -> list[Corner]:
        kept: list[Corner] = []
        for point in ordered:
            while len(kept) > 1 and _turn(kept[-2], kept[-1], point) <= 0:
                kept.pop()
            kept.append(point)
        return kept[:-1]

    return chain(sorted(points)) + chain(sorted(points, reverse=True)) or list(points)
