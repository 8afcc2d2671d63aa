"""What marks an answer as less than exactly proved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.exact import Vector
from matchcore.market import Graph, PerPlayer, Player
from matchcore.proof.certificates import require


@dataclass(frozen=True)
class SearchBounds:
    """How far a MIP search got with a number that the certificate does not pin down.

    The certificate proves that it is between `low` and `proved_high`. That it is at most `high` rests on the MIP
    solver's floating-point arithmetic. If the search `finished`, `high` is `low`; if not, it met its time limit,
    or it has a `resolution`: it ran to its end, but cannot tell apart amounts as close as that, and these are closer.
    """

    finished: bool
    low: Fraction
    high: Fraction
    proved_high: Fraction
    resolution: Fraction | None = None

    def check_fits(self, graph: Graph, low: Fraction, proved_high: Fraction) -> None:
        """Raise `ProofError` unless the search reports these proved bounds, and its own lies between them."""
        # A search is taken on trust, so it must never stand in where a proof always exists.
        require(graph.capacity.max() > 2, "a search takes the place of a proof only with capacities above 2")
        require((self.low, self.proved_high) == (low, proved_high), "a search misstates the bounds that are proved")
        require(low <= self.high <= proved_high, "a search's bound is outside those that are proved")
        require(self.finished == (self.high == low), "a search is finished exactly when its bounds meet")
        require(self.resolution is None or (self.resolution > 0 and not self.finished), "a resolution is out of place")


@dataclass(frozen=True)
class Estimate:
    """Marks payoffs as estimated from `samples` random orders of the players, each also taken in reverse.

    Each player's true value is in its interval with probability at least `confidence`. Players that are not listed
    have their exact value.
    """

    samples: int
    seed: int
    confidence: Fraction
    intervals: Mapping[Player, tuple[Fraction, Fraction]] = field(repr=False)

    def bounds(self, payoffs: PerPlayer) -> tuple[PerPlayer, PerPlayer]:
        """Internal: the low and the high end for every player. An exact payoff is both."""
        low, high = zip(*(self.intervals.get(player, (paid, paid)) for player, paid in payoffs.items()), strict=True)
        return PerPlayer(payoffs.game, Vector.of(low)), PerPlayer(payoffs.game, Vector.of(high))

    def check_fits(self, payoffs: PerPlayer) -> None:
        """Raise `ProofError` unless each payoff is in its interval. Nothing proves that the true value is."""
        require(self.samples > 0 and 0 < self.confidence <= 1, "an estimate needs samples, and a chance as confidence")
        inside = all(low <= payoffs[player] <= high for player, (low, high) in self.intervals.items())
        require(inside, "an estimate is outside its own interval")
