"""Each end of a player's range is reached by a core point, and a lower bound shows that none passes it.

The core of an assignment game is a lattice (Shapley and Shubik): a side's best total is best for each of its players,
and worst for each of the other side's. There the best points of the two sides are the whole proof.
"""

import numpy as np

from matchcore.exact import Vector, indicator
from matchcore.proof import saved
from matchcore.proof.claims.parties import Facts, facts_of
from matchcore.proof.refusals import require, require_increasing


def require_ranges(result: saved.Ranges) -> None:
    facts_of_ranges(result)


def facts_of_ranges(result: saved.Ranges) -> Facts:
    """What the proof rests on, once it has passed."""
    graph, proof = result.game.parties.graph, result.certificate
    facts = facts_of(result, result.matching)
    require(result.ranges, "no range is given")
    listed = sorted(zip(result.game.parties.locate(result.ranges).tolist(), result.ranges.values(), strict=True))
    points = _best_points(result, facts)
    if proof.lows or proof.highs:
        require(len(proof.lows) == len(proof.highs) == len(listed), "each end of a range needs one bound")
        for (place, (low, high)), under, over in zip(listed, proof.lows, proof.highs, strict=True):
            require(facts.floor(indicator(graph.n, place), under) == low, "a least payoff is not shown to be least")
            require(
                facts.floor(indicator(graph.n, place, -1), over) == -high, "a greatest payoff is not shown to be so"
            )
    else:
        require(points and graph.capacity.max() <= 1, "only an assignment game needs no bound for each player")
        between = all(tuple(sorted(point[place] for point in points)) == ends for place, ends in listed)
        require(between, "a range is not between the best points")
    places, ends = np.array([place for place, _ in listed]).repeat(2), Vector.of(e for _, both in listed for e in both)
    missing = np.ones(len(places), dtype=np.bool_)
    for point in (*points, *map(facts.point_of, proof.points)):
        missing &= (point.take(places) - ends).numerators != 0
    require(not missing.any(), "no core point is shown to reach the end of a range")
    return facts


def _best_points(result: saved.Ranges, facts: Facts) -> list[Vector]:
    graph, proofs, points = result.game.graph, result.certificate.sides, []
    require(len(proofs) in (0, 2) and len(result.sides) in (0, len(proofs)), "a market has two sides")
    require(not proofs or result.game.is_plain, "owners, and games with quantities, have no sides")
    for proof in proofs:
        require_increasing(proof.players, graph.n, "a side's players")
        point, direction = facts.point_of(proof.point), indicator(graph.n, proof.players, -1)
        require(facts.floor(direction, proof.floor) == direction.dot(point), "a side's total is not shown to be best")
        points.append(point)
    for side, proof, point in zip(result.sides, proofs, points, strict=False):
        found = proof.players, point.take(proof.players).total(), point
        require(saved.same(side, found), "a side differs from its proof")
    if proofs:
        sign = (indicator(graph.n, proofs[0].players) - indicator(graph.n, proofs[1].players)).numerators
        require((sign[graph.tail] * sign[graph.head] == -1)[graph.usable].all(), "an edge does not join the two sides")
    return points
