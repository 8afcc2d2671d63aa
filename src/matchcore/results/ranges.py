"""The answer to "how little and how much can each player get in the core?"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector, times
from matchcore.market import PerPlayer, Player
from matchcore.proof.certificates import Cover, require
from matchcore.proof.floors import CoreFacts, LowerBound
from matchcore.proof.matchings import require_increasing
from matchcore.results.base import Result
from matchcore.results.parts import Pairs
from matchcore.results.tables import Table, pairs_table


@dataclass(frozen=True)
class Side:
    """One side of a market, the greatest `total` that it can get in the core, and a core point that gives it that."""

    players: tuple[Player, ...]
    total: Fraction
    payoffs: PerPlayer = field(repr=False)


@dataclass(frozen=True)
class SideProof:
    players: Index  # increasing
    point: Cover  # its loads are a core point
    floor: LowerBound  # for minus the side's total


@dataclass(frozen=True)
class RangesCertificate:
    """Each end of a range is reached by a point, and cannot be passed because of a floor.

    The core of an assignment game is a lattice (Shapley and Shubik): a side's best total is best for each of its
    players, and worst for each of the other side's. There the two `sides` are the whole proof.
    """

    points: tuple[Cover, ...] = ()  # their loads are core points
    lows: tuple[LowerBound, ...] = ()  # for each listed player's payoff, in the order of the game's players
    highs: tuple[LowerBound, ...] = ()  # for minus that payoff
    sides: tuple[SideProof, ...] = ()


@dataclass(frozen=True)
class Ranges(Result):
    """Each player's least and greatest payoff in the core. `sides` has the best for each side of a market."""

    kind = "ranges"

    value: Fraction
    ranges: Mapping[Player, tuple[Fraction, Fraction]]
    sides: tuple[Side, ...] = field(repr=False)
    matching: Pairs = field(repr=False)
    certificate: RangesCertificate = field(repr=False, compare=False)

    def check_proof(self) -> None:
        facts, proof = CoreFacts(self.game.graph, self.matching.edges), self.certificate
        require(facts.value == self.value, "the matching earns another value")
        places = self.game.locate(self.ranges)
        listed = sorted(zip(places.tolist(), self.ranges.values(), strict=True))
        places = np.sort(places)
        require(len(places), "no range is given")
        require_increasing(places, self.game.graph.n, "the players")
        lows, highs = (Vector.of(ends[end] for _, ends in listed) for end in (0, 1))
        points = self._check_sides(facts)
        if proof.lows or proof.highs:
            require(len(proof.lows) == len(proof.highs) == len(places), "each end of a range needs one bound")
            for place, low, high, under, over in zip(
                places.tolist(), lows, highs, proof.lows, proof.highs, strict=True
            ):
                require(facts.floor(self._only(place, 1), under) == low, "a least payoff is not shown to be least")
                require(facts.floor(self._only(place, -1), over) == -high, "a greatest payoff is not shown to be so")
        else:
            self._check_lattice()
            for place, ends in listed:
                require(
                    tuple(sorted(point[place] for point in points)) == ends, "a range is not between the best points"
                )
        missing = np.ones((2, len(places)), dtype=np.bool_)
        for point in (*points, *map(facts.point_of, proof.points)):
            missing &= [~_equal(point.take(places), ends) for ends in (lows, highs)]
        require(not missing.any(), "no core point is shown to reach the end of a range")

    def _only(self, players: Index | int, sign: int) -> Vector:
        direction = np.zeros(self.game.graph.n, dtype=np.int64)
        direction[players] = sign
        return Vector(direction)

    def _check_sides(self, facts: CoreFacts) -> list[Vector]:
        """The best point for each side of the certificate."""
        proofs, points = self.certificate.sides, []
        require(len(proofs) in (0, 2) and len(self.sides) in (0, len(proofs)), "a market has two sides")
        for proof in proofs:
            require_increasing(proof.players, self.game.graph.n, "a side's players")
            point, direction = facts.point_of(proof.point), self._only(proof.players, -1)
            require(
                facts.floor(direction, proof.floor) == direction.dot(point), "a side's total is not shown to be best"
            )
            points.append(point)
        for side, proof, point in zip(self.sides, proofs, points, strict=False):
            same = side.players == self.game.labels(proof.players) and side.payoffs.vector == point
            require(same and side.total == point.take(proof.players).total(), "a side differs from its proof")
        return points

    def _check_lattice(self) -> None:
        graph, sides = self.game.graph, self.certificate.sides
        require(len(sides) == 2 and graph.capacity.max() <= 1, "only an assignment game needs no bound for each player")
        first, second = (self._only(side.players, 1).numerators for side in sides)
        sign = first - second
        require((sign[graph.tail] * sign[graph.head] == -1)[graph.usable].all(), "an edge does not join the two sides")

    def tables(self) -> list[Table]:
        lows, highs = zip(*self.ranges.values(), strict=True)
        tables = [Table("ranges", {"player": list(self.ranges), "low": lows, "high": highs})]
        if self.sides:
            side_of = {player: number for number, side in enumerate(self.sides, 1) for player in side.players}
            best = {f"best_for_side_{number}": side.payoffs.vector for number, side in enumerate(self.sides, 1)}
            players = self.game.players
            tables.append(Table("sides", {"player": players, "side": list(map(side_of.get, players)), **best}))
        summary = Table("summary", {"kind": [self.kind], "value": [self.value]})
        return [*tables, pairs_table("matching", self.matching), summary]


def _equal(left: Vector, right: Vector) -> NDArray[np.bool_]:
    same: NDArray[np.bool_] = times(left.numerators, right.denominator) == times(right.numerators, left.denominator)
    return same
