"""The answer to "who pairs with whom, is there a stable split, and which?"."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import starmap
from typing import Generic, TypeVar, cast

from matchcore.exact import Vector
from matchcore.market import PerPlayer, Player
from matchcore.proof import saved
from matchcore.proof.certificates import Cover, ExtremePrices, Stability
from matchcore.proof.cuts import CutCover
from matchcore.proof.rows import Estimate, RuleName, SearchBounds, Verdict
from matchcore.results.base import Result
from matchcore.results.finding import Finding
from matchcore.results.flows import Flows
from matchcore.results.parts import Conflict, Contracts, Group, Pairs, Swap, Transfers
from matchcore.results.tables import Part, Table

T = TypeVar("T")


@dataclass(frozen=True)
class SolutionCertificate(saved.SolutionCertificate):
    stable_payoffs: PerPlayer | None = None  # type: ignore[assignment]


@dataclass(frozen=True)
class RoundingCertificate:
    check: Finding  # of the rounded payoffs
    unrounded_in_core: bool | None
    unrounded_blocking: Group | None
    subsidized: Stability | None = None  # of the rounded subsidised payoffs, unless they were only rounded up
    ceilings: tuple[Cover, ...] | None = None
    cuts: CutCover | None = None  # in its place, above capacity 2


@dataclass(frozen=True)
class Rounding:
    """Payoffs in whole multiples of `unit`, none further than `largest_change` from the rule's own.

    If the value is no whole multiple, the player `remainder_to` also gets the `remainder`. `coalition` gains `excess`
    by leaving, and none gains more. That no other rounding has less excess is never proved: `search_complete` only
    reports that a floating-point search ran to its end without finding one.
    With an empty core, `subsidy` is what the subsidised split needs once it is in whole units too.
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
    subsidy: Fraction | None = None


@dataclass(frozen=True)
class Instability(Part):
    """If the payoffs are not in the core, `blocking` gains by leaving.

    With an empty core, `subsidized_payoffs` is stable and totals the value and the subsidy, and `conflict` shows why.
    `subsidized` says that they were asked for as the rule's answer, and the payoffs are scaled from them.
    Contracts, transfers and bills are then theirs, and the side payments are drawn from the subsidy.
    """

    blocking: Group | None = None
    subsidized_payoffs: PerPlayer | None = None
    conflict: Conflict | None = None
    subsidized: bool | None = None


@dataclass(frozen=True)
class RuleFigures(Part):
    """The least core's `epsilon`, the nearest rule's `target` and the changes from it, or equal profit's `spread`.

    With no transfers, `excess` is the most that any group gains by leaving.
    """

    epsilon: Fraction | None = None
    target: PerPlayer | None = None
    largest_change: Fraction | None = None
    total_change: Fraction | None = None
    spread: Fraction | None = None
    excess: Fraction | None = None


@dataclass(frozen=True)
class Deal(Part):
    """With a `rounding`, the payoffs are in whole units, and `unrounded_payoffs` are the rule's own.

    `contracts` share out each pair's weight; with the `side_payments`, if any, they add up to the payoffs.
    """

    unrounded_payoffs: PerPlayer | None = None
    rounding: Rounding | None = None
    contracts: Contracts | None = None
    side_payments: PerPlayer | None = None
    unrounded_subsidized_payoffs: PerPlayer | None = None


@dataclass(frozen=True)
class Accounts(Part):
    """An owner earns `alone` by itself. `earned` is half of each pair, and the `transfers` turn that into the payoffs.

    `bills` are costs less payoffs. `credits` are the payoffs and any `earlier_credits`, less what is earned.
    """

    alone: PerPlayer | None = None
    earned: PerPlayer | None = None
    transfers: Transfers | None = None
    bills: PerPlayer | None = None
    credits: PerPlayer | None = None
    earlier_credits: PerPlayer | None = None


@dataclass(frozen=True)
class Ties(Part):
    """Where the best matching is not the only one, `other_matching` leads to another.

    `closest` is set if the matching was chosen to be closest to the target: to whether that search ran to its end.
    """

    closest: bool | None = None
    other_matching: Swap | None = None


@dataclass(frozen=True)
class Caveats(Part):
    """A sampled Shapley value; bounds on the least subsidy; and above capacity 2, on the payoffs' largest excess."""

    estimate: Estimate | None = None
    search: SearchBounds | None = None
    split_search: SearchBounds | None = None


class _In(Generic[T]):
    """An attribute that is kept in one of a solution's parts."""

    def __init__(self, part: str) -> None:
        self.part = part

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, solution: object, owner: type) -> T:
        return self if solution is None else getattr(getattr(solution, self.part), self.name)  # type: ignore[return-value]


@dataclass(frozen=True, init=False)
class Solution(Result):
    """A best matching, the verdict on the core, and a split of `value` by the named rule.

    With a `search` that is not finished, `subsidy` is only one that suffices, and the verdict is "undecided" unless the
    core is proved empty. `in_core` is None where it is not known. The fields of its parts are attributes too.

    With quantities, `flows` earn the value, the matching is the pairs that trade, and payoffs cover all periods.
    """

    kind = "solve"

    verdict: Verdict
    value: Fraction
    subsidy: Fraction
    rule: RuleName
    payoffs: PerPlayer
    matching: Pairs
    in_core: bool | None
    certificate: SolutionCertificate = field(repr=False, compare=False)
    instability: Instability = field(default=Instability(), repr=False)
    figures: RuleFigures = field(default=RuleFigures(), repr=False)
    deal: Deal = field(default=Deal(), repr=False)
    caveats: Caveats = field(default=Caveats(), repr=False)
    accounts: Accounts = field(default=Accounts(), repr=False)
    ties: Ties = field(default=Ties(), repr=False)
    flows: Flows | None = field(default=None, repr=False)

    blocking = _In[Group | None]("instability")
    subsidized_payoffs = _In[PerPlayer | None]("instability")
    conflict = _In[Conflict | None]("instability")
    epsilon = _In[Fraction | None]("figures")
    target = _In[PerPlayer | None]("figures")
    largest_change = _In[Fraction | None]("figures")
    total_change = _In[Fraction | None]("figures")
    unrounded_payoffs = _In[PerPlayer | None]("deal")
    rounding = _In[Rounding | None]("deal")
    contracts = _In[Contracts | None]("deal")
    side_payments = _In[PerPlayer | None]("deal")
    estimate = _In[Estimate | None]("caveats")
    search = _In[SearchBounds | None]("caveats")
    split_search = _In[SearchBounds | None]("caveats")
    spread = _In[Fraction | None]("figures")
    alone = _In[PerPlayer | None]("accounts")
    earned = _In[PerPlayer | None]("accounts")
    transfers = _In[Transfers | None]("accounts")
    bills = _In[PerPlayer | None]("accounts")
    credits = _In[PerPlayer | None]("accounts")
    earlier_credits = _In[PerPlayer | None]("accounts")
    closest = _In[bool | None]("ties")
    other_matching = _In[Swap | None]("ties")
    subsidized = _In[bool | None]("instability")
    unrounded_subsidized_payoffs = _In[PerPlayer | None]("deal")
    excess = _In[Fraction | None]("figures")

    def __init__(self, *first: object, **given: object) -> None:
        """It takes any attribute by name, also those of its parts, so that `dataclasses.replace` does."""
        own = vars(self)
        own.update(zip(self.__match_args__, first, strict=False))
        own.update((name, given.pop(name)) for name in self.__match_args__ if name in given)
        missing: list[str] = [name for name in self.__match_args__ if not hasattr(self, name)]
        if wrong := missing or [name for name in given if not isinstance(getattr(Solution, name, None), _In)]:
            raise TypeError(f"Solution() {'needs' if missing else 'takes no'} {wrong[0]!r}.")
        for name, content in given.items():
            part = getattr(Solution, name).part
            own[part] = replace(getattr(self, part), **{name: content})

    def tables(self) -> list[Table]:
        """An estimate's intervals stand beside the payoffs, so that no table shows those as exact."""
        players, *others = super().tables()
        if self.flows is not None:
            extremes = cast(ExtremePrices, self.certificate.midpoint)
            added = self.flows.period_tables(extremes, with_payoffs=self.rule in ("midpoint", "no-transfer"))
            others[-1:-1] = starmap(Table, added.items())
        if self.estimate is None:
            return [players, *others]
        low, high = interval_ends(self.estimate, self.before_rounding().payoffs)
        columns = list(players.columns.items())
        columns[2:2] = ("estimate_low", low.vector), ("estimate_high", high.vector)
        return [replace(players, columns=dict(columns)), *others]

    @property
    def earning_pairs(self) -> Pairs:
        """Internal: the matching, in a game whose weights are what its pairs earn."""
        return self.matching if self.flows is None else self.flows.pairs

    def before_rounding(self) -> "Solution":
        """Internal: the solution as its rule gave it."""
        if self.rounding is None or self.unrounded_payoffs is None:
            return replace(self, deal=Deal())
        proof = self.rounding.certificate
        stable = self.unrounded_subsidized_payoffs or self.subsidized_payoffs
        before = replace(self.instability, blocking=proof.unrounded_blocking, subsidized_payoffs=stable)
        return replace(
            self, payoffs=self.unrounded_payoffs, in_core=proof.unrounded_in_core, instability=before, deal=Deal()
        )

    def as_agreed(self) -> "Solution":
        """Internal: to be shown, with the subsidized split as its payoffs if that was asked for."""
        if not self.subsidized:
            return self
        return replace(
            self,
            payoffs=cast(PerPlayer, self.subsidized_payoffs),
            in_core=True,
            instability=Instability(conflict=self.conflict, subsidized=True),
            deal=replace(self.deal, unrounded_payoffs=self.unrounded_subsidized_payoffs),
        )


def interval_ends(estimate: Estimate, payoffs: PerPlayer) -> tuple[PerPlayer, PerPlayer]:
    """The low and the high end for every player. An exact payoff is both."""
    low, high = zip(*(estimate.intervals.get(player, (paid, paid)) for player, paid in payoffs.items()), strict=True)
    return PerPlayer(payoffs.game, Vector.of(low)), PerPlayer(payoffs.game, Vector.of(high))
