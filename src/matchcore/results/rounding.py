"""What rounding a split to whole units did to it."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from matchcore.exact import Vector, fitted, magnitude
from matchcore.market import Game, Player
from matchcore.proof.certificates import require
from matchcore.results.finding import Finding
from matchcore.results.parts import Group
from matchcore.results.qualifiers import SearchBounds


@dataclass(frozen=True)
class RoundingCertificate:
    check: Finding  # of the rounded payoffs
    unrounded_in_core: bool | None
    unrounded_blocking: Group | None


@dataclass(frozen=True)
class Rounding:
    """Payoffs in whole multiples of `unit`, none further than `largest_change` from the rule's own.

    If the value is no whole multiple, the player `remainder_to` also gets the `remainder`. `coalition` gains `excess`
    by leaving, and none gains more. That no other rounding has less excess is never proved: `search_complete` only
    reports that a floating-point search ran to its end without finding one.
    """

    unit: Fraction
    largest_change: Fraction
    remainder: Fraction
    remainder_to: Player | None
    excess: Fraction
    coalition: tuple[Player, ...]
    search_complete: bool
    certificate: RoundingCertificate = field(repr=False, compare=False)
    search: SearchBounds | None = field(default=None, repr=False)  # as in a `Finding`

    def check_holds(self, game: Game, payoffs: Vector, unrounded: Vector) -> None:
        """Raise `ProofError` unless the payoffs are whole, and have this excess and this distance from `unrounded`."""
        require(0 <= self.remainder < self.unit, "the remainder is not less than a positive unit")
        require((self.remainder_to is None) == (self.remainder == 0), "a remainder needs one player to take it")
        odd = parts_beyond(payoffs, self.unit)
        holders = game.locate([] if self.remainder_to is None else [self.remainder_to])
        whole = np.array_equal(np.flatnonzero(odd.numerators), holders) and odd.total() == self.remainder
        require(whole, "the payoffs are not in whole units")
        require(largest_change(payoffs, unrounded) == self.largest_change, "the largest change is misstated")
        finding = self.certificate.check
        same = finding.game == game and finding.payoffs.vector == payoffs and finding.tolerance == 0
        require(same, "the check is not of the rounded payoffs")
        finding.check_proof()
        found = finding.excess, finding.coalition, finding.search
        require(found == (self.excess, self.coalition, self.search), "the excess is misstated")


def parts_beyond(amounts: Vector, unit: Fraction) -> Vector:
    """What is left of each amount beyond its whole units."""
    common = math.lcm(amounts.denominator, unit.denominator)
    numerators, step = amounts.over(common), int(unit * common)
    return Vector(fitted(numerators, max(magnitude(numerators), step)) % step, common)


def largest_change(one: Vector, other: Vector) -> Fraction:
    common = math.lcm(one.denominator, other.denominator)
    return Fraction(magnitude(one.over(common) - other.over(common)), common)
