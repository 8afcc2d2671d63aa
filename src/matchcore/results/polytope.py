"""The answer to "what shape is the core?"."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, dot
from matchcore.market import Game, PerPlayer, Player
from matchcore.proof.certificates import Cover, require
from matchcore.proof.floors import CoreFacts
from matchcore.proof.hulls import rank, require_whole_hull
from matchcore.proof.matchings import matching_weight
from matchcore.results.base import Result
from matchcore.results.parts import Pairs
from matchcore.results.tables import Table, pairs_table


@dataclass(frozen=True)
class Demand:
    """Players who can earn `earns` on their own by forming `pairs`."""

    players: tuple[Player, ...]
    pairs: Pairs
    earns: Fraction

    def checked_members(self, game: Game) -> Index:
        """1 for each of its players, and 0 for the others."""
        players = game.locate(self.players)
        require(matching_weight(game.graph, self.pairs.edges, players) == self.earns, "a group's earnings are wrong")
        return np.bincount(players, minlength=game.graph.n)


@dataclass(frozen=True)
class PolytopeCertificate:
    stability: tuple[Cover, ...]  # for each vertex
    # Positive weights for the equations and then for `balancing`, under which all players are counted equally. As
    # one core point pays each of these groups just what it earns, all do.
    weights: Vector
    balancing: tuple[Demand, ...]


@dataclass(frozen=True)
class Polytope(Result):
    """The core, as the hull of `vertices` and as the solutions of a system from which nothing can be left out.

    Each group in `equations` gets exactly what it earns, and each in `inequalities` at least that.
    """

    kind = "vertices"

    dimension: int
    value: Fraction
    vertices: tuple[PerPlayer, ...]
    equations: tuple[Demand, ...] = field(repr=False)
    inequalities: tuple[Demand, ...] = field(repr=False)
    matching: Pairs = field(repr=False)
    certificate: PolytopeCertificate = field(repr=False, compare=False)

    def check_proof(self) -> None:
        facts, proof = CoreFacts(self.game.graph, self.matching.edges), self.certificate
        require(facts.value == self.value, "the matching earns another value")
        require(0 < len(self.vertices) == len(proof.stability), "each vertex needs one cover")
        points = [vertex.vector for vertex in self.vertices]
        for point, cover in zip(points, proof.stability, strict=True):
            facts.require_point(point, cover)
        self._check_equations(points[0])
        members = np.array([demand.checked_members(self.game) for demand in self.inequalities], dtype=object)
        members, earns = members.reshape(-1, self.game.graph.n), Vector.of(each.earns for each in self.inequalities)
        # Row i holds each inequality's slack at vertex i, times a positive number.
        paid = np.array([point.numerators for point in points], dtype=object) @ members.T * earns.denominator
        slacks = paid - np.outer(np.array([point.denominator for point in points], dtype=object), earns.numerators)
        lifted = [[*point.numerators.tolist(), point.denominator] for point in points]
        require(rank(lifted) == self.dimension + 1, "the vertices span another dimension")
        require_whole_hull(slacks, lifted, self.dimension)

    def _check_equations(self, point: Vector) -> None:
        demands, weights = (*self.equations, *self.certificate.balancing), self.certificate.weights
        members = [demand.checked_members(self.game) for demand in demands]
        require(0 < len(weights) == len(demands) and (weights.numerators > 0).all(), "each equation needs a weight")
        for demand, held in zip(demands, members, strict=True):
            require(Vector(held).dot(point) == demand.earns, "a vertex breaks an equation")
        require(len({dot(counts, weights.numerators) for counts in np.array(members).T}) == 1, "no balance is shown")
        independent = rank([held.tolist() for held in members[: len(self.equations)]])
        require(
            independent == len(self.equations) == len(point) - self.dimension, "the equations leave another dimension"
        )

    def tables(self) -> list[Table]:
        points = [vertex.vector for vertex in self.vertices]
        demands = (*self.equations, *self.inequalities)
        system: dict[str, Sequence[object]] = {
            "players": [", ".join(map(str, demand.players)) for demand in demands],
            "get": ["exactly"] * len(self.equations) + ["at least"] * len(self.inequalities),
            "amount": [demand.earns for demand in demands],
        }
        # One row for each payoff, since a sheet has too few columns for all vertices.
        payoffs: dict[str, Sequence[object]] = {
            "vertex": [number for number in range(1, len(points) + 1) for _ in self.game.players],
            "player": self.game.players * len(points),
            "amount": [amount for point in points for amount in point],
        }
        summary: dict[str, Sequence[object]] = {
            "kind": [self.kind],
            "dimension": [self.dimension],
            "value": [self.value],
        }
        matching = pairs_table("matching", self.matching)
        return [Table("vertices", payoffs), Table("constraints", system), matching, Table("summary", summary)]
