"""The answer to "is this split in the core?"."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from matchcore.market import PerPlayer, Player
from matchcore.proof.certificates import Cases, Cover, Stability, SubsidyProof
from matchcore.proof.rows import SearchBounds
from matchcore.results.base import Result
from matchcore.results.flows import Flows
from matchcore.results.parts import Group, Nearness, Pairs


@dataclass(frozen=True)
class FindingCertificate:
    best_matching: Pairs  # earns ν(N)
    optimality: Cover  # no matching earns more
    excess: Stability  # no coalition has a larger excess
    cases: Cases | None = None  # in place of that cover, where capacities above 2 need more than one
    ceilings: tuple[Cover, ...] | None = None  # for cases over owners
    subsidy: SubsidyProof | None = None


@dataclass(frozen=True)
class Finding(Result):
    """Whether a split is in the core, and who gains most by leaving.

    `excess` is the largest ν(S) − p(S). `coalition` attains it by forming `matching`, and is empty if nobody gains.
    `reason` is its best single path, cycle or player. `in_core` says that the excess, and the difference between
    the split's `total` and the game's `value`, are both at most `tolerance`.
    `repair`, if it was asked for, is the core point nearest to a split that is not in the core.
    With a `subsidy`, the core stands for the stable splits of the value and that least subsidy.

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
    subsidy: Fraction | None = field(default=None, repr=False, kw_only=True)

    @property
    def earning_pairs(self) -> Pairs:
        """Internal: a best matching, in a game whose weights are what its pairs earn."""
        trade = self.certificate.optimality.trade
        return self.certificate.best_matching if trade is None else Flows(self.game, trade).pairs

    def as_agreed(self) -> "Finding":
        """Internal: to be shown. A stable split that needs more than the least subsidy counts with what it needs."""
        if self.subsidy and self.in_core is False and not self.excess and self.search is None:
            return replace(self, in_core=True, subsidy=self.total - self.value)
        return self


@dataclass(frozen=True)
class Violation:
    """A core constraint that a split breaks: `players` get `gets`, and can earn `earns` by forming `pairs`.

    `constraint` is "player", "edge", "cycle" or "path", with the players in order along it; or "total", where all
    players get more or less than ν(N) and no pairs are listed. `graph` names the auxiliary graph that gave it.
    """

    constraint: str
    players: tuple[Player, ...]
    pairs: Pairs
    gets: Fraction
    earns: Fraction
    graph: str | None


@dataclass(frozen=True)
class PaperFinding(Finding):
    """A `Finding` that the paper's separation has decided too. `violation` is None exactly when nobody gains."""

    kind = "check-paper"

    violation: Violation | None = None
