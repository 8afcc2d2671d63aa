"""The core point nearest to a proposal."""

from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.exact import Index, Vector
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import Cover, require
from matchcore.proof.floors import CoreFacts, LowerBound


@dataclass(frozen=True)
class Pull:
    """A direction g in which the whole core lies beyond the target."""

    direction: Vector
    floor: LowerBound


@dataclass(frozen=True)
class NearnessCertificate:
    matching: Index
    stability: Cover
    largest: Pull  # with Σ|g| ≤ 1, so that g·change is at most the largest change
    total: Pull  # g·change is at most the total change, plus the largest for each unit by which a |g_v| exceeds 1


@dataclass(frozen=True)
class Nearness:
    """A core point with the least `largest_change` from `target`, and among those the least `total_change`."""

    payoffs: PerPlayer
    largest_change: Fraction
    total_change: Fraction
    target: PerPlayer = field(repr=False)
    certificate: NearnessCertificate = field(repr=False, compare=False)

    def check_holds(self, game: Game) -> None:
        """Raise `ProofError` unless the payoffs are in the core and no core point is nearer."""
        proof, target = self.certificate, self.target.vector
        facts = CoreFacts(game.graph, proof.matching)
        facts.require_point(self.payoffs.vector, proof.stability)
        changes = [abs(paid - asked) for paid, asked in zip(self.payoffs.vector, target, strict=True)]
        require((max(changes), sum(changes)) == (self.largest_change, self.total_change), "the changes are misstated")

        def gap(pull: Pull) -> Fraction:
            return facts.floor(pull.direction, pull.floor) - pull.direction.dot(target)

        least = gap(proof.largest) == self.largest_change and sum(map(abs, proof.largest.direction)) <= 1
        require(least, "the largest change is not shown to be the least")
        beyond = sum(abs(entry) - 1 for entry in proof.total.direction if abs(entry) > 1)
        least = gap(proof.total) - beyond * self.largest_change == self.total_change
        require(least, "the total change is not shown to be the least")
