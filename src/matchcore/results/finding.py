"""The answer to "is this split in the core?"."""

from dataclasses import dataclass, field
from fractions import Fraction

from matchcore.market import PerPlayer, Player
from matchcore.proof.cases import Cases, proved_excess
from matchcore.proof.certificates import Cover, require
from matchcore.proof.covers import excess_bound
from matchcore.proof.matchings import matching_weight
from matchcore.results.base import Result
from matchcore.results.nearness import Nearness
from matchcore.results.parts import Group, Pairs
from matchcore.results.qualifiers import SearchBounds


def is_within(tolerance: Fraction, surplus: Fraction, excess: Fraction, search: SearchBounds | None) -> bool | None:
    """Whether the error in the total and every excess are within the tolerance; None if a search left that open."""
    if max(excess, abs(surplus)) > tolerance:
        return False
    return True if search is None or search.high <= tolerance else None


@dataclass(frozen=True)
class FindingCertificate:
    best_matching: Pairs  # earns ν(N)
    optimality: Cover  # no matching earns more
    excess: Cover  # no coalition has a larger excess
    cases: Cases | None = None  # in place of that cover, where capacities above 2 need more than one


@dataclass(frozen=True)
class Finding(Result):
    """Whether a split is in the core, and who gains most by leaving.

    `excess` is the largest ν(S) − p(S). `coalition` attains it by forming `matching`, and is empty if nobody gains.
    `reason` is its best single path, cycle or player. `in_core` says that the excess, and the difference between
    the split's `total` and the game's `value`, are both at most `tolerance`.
    `repair`, if it was asked for, is the core point nearest to a split that is not in the core.

    With capacities above 2, a `search` marks an excess that is not proved to be the largest, and gives its bounds.
    If they leave the question open, at the time limit or for amounts too fine for floating point, `in_core` is None.
    """

    kind = "check"

    in_core: bool | None
    excess: Fraction
    coalition: tuple[Player, ...]
    matching: Pairs = field(repr=False)
    reason: Group | None = field(repr=False)
    value: Fraction
    total: Fraction
    tolerance: Fraction = field(repr=False)
    payoffs: PerPlayer = field(repr=False)
    certificate: FindingCertificate = field(repr=False, compare=False)
    repair: Nearness | None = field(default=None, repr=False, kw_only=True)
    search: SearchBounds | None = field(default=None, repr=False, kw_only=True)

    def check_proof(self) -> None:
        graph, payoffs, proof = self.game.graph, self.payoffs.vector, self.certificate
        require(matching_weight(graph, proof.best_matching.edges) == self.value, "the matching earns another value")
        require(excess_bound(graph, proof.optimality) == self.value, "the cover leaves room for a better matching")
        require(payoffs.total() == self.total, "the payoffs have another total")
        players = self.game.locate(self.coalition)
        gain = matching_weight(graph, self.matching.edges, players) - payoffs.take(players).total()
        require(gain == self.excess, "the coalition does not attain the excess")
        require(self.excess >= 0, "the empty coalition has a larger excess")
        require(self.tolerance >= 0, "the tolerance is negative")
        bound = proved_excess(graph, payoffs, proof.excess, proof.cases)
        if self.search is not None:
            self.search.check_fits(graph, self.excess, bound)
        require(bound == self.excess or self.search, "the cover leaves room for a larger excess")
        within = is_within(self.tolerance, self.total - self.value, self.excess, self.search)
        require(self.in_core == within, "the verdict does not follow from the excess and the total")
        require((self.reason is None) == (self.excess == 0), "a reason is given exactly when somebody gains")
        if self.reason is not None:
            self.reason.check_blocks(self.game, payoffs)
        if self.repair is not None:
            require(self.repair.target.vector == payoffs, "the repair is of another split")
            self.repair.check_holds(self.game)
