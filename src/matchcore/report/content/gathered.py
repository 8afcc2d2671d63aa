"""Everything that a report says about a result. It is worked out before any of it is laid out."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np

from matchcore.exact import Index, Vector, decimal_places
from matchcore.market import PerPlayer
from matchcore.proof.certificates import ExtremePrices
from matchcore.report.amounts import places_for
from matchcore.report.figures.scene import Scene
from matchcore.report.trading import flows_of
from matchcore.results import Accounts, Contracts, Finding, Flows, Pairs, Ranges, Remedy, Result, Solution

_FINEST_UNIT = 8  # decimal places


@dataclass(frozen=True)
class Content:
    result: Result
    scene: Scene
    order: Index  # all parties: those asked for, then the marked ones, then by payoff
    solution: Solution | None = None  # beside a remedy or a proposal that fails: the verdict, and any stable split
    ranges: Ranges | None = None
    on_ranges: str = ""  # why some or all are missing
    contracts: Contracts | None = None
    side_payments: PerPlayer | None = None
    draws: PerPlayer | None = None  # on the subsidy, if the split includes one
    accounts: Accounts = field(default_factory=Accounts)
    remedy: Remedy | None = None
    on_remedy: str = ""  # why an empty core has none
    charge: str = ""  # "fee" or "levy", if the split is the one that holds under that way of the remedy

    @property
    def places(self) -> int:
        """The decimal places of the unit, which amounts keep even where they are zeros."""
        rounding = self.result.rounding if isinstance(self.result, Solution) else None
        if rounding is None:
            return 0
        places = decimal_places(rounding.unit.denominator)
        return places if places is not None and places <= _FINEST_UNIT else places_for([rounding.unit])

    @cached_property
    def split(self) -> Solution | Finding:
        """What is to be signed, for the parts that only a solution or a proposal has."""
        return cast(Solution | Finding, self.result).as_agreed()

    @cached_property
    def subsidy(self) -> Fraction:
        """The money from outside that the split counts on."""
        if isinstance(self.result, Solution):
            return self.split.payoffs.vector.total() - self.result.value
        if isinstance(self.result, Finding) and self.split.subsidy:
            return self.split.subsidy
        return Fraction(0)

    @property
    def proof(self) -> Result:
        """The result whose certificate bears out the verdict."""
        return self.remedy if self.charge and self.remedy else self.result

    @property
    def solved(self) -> Solution | None:
        """The solution that gives the verdict on the game, if one was needed."""
        return self.result if isinstance(self.result, Solution) else self.solution

    @cached_property
    def matching(self) -> Pairs:
        """In a game whose weights are what its pairs earn."""
        return self.split.earning_pairs

    @cached_property
    def flows(self) -> Flows | None:
        return flows_of(self.result)

    @property
    def extremes(self) -> ExtremePrices | None:
        """The prices that clear a market with quantities. A proposal has none."""
        return self.result.certificate.midpoint if isinstance(self.result, Solution) else None

    @property
    def alone(self) -> Vector:
        """What each party earns by itself. For a player that is nothing."""
        return Vector.zeros(len(self.order)) if self.accounts.alone is None else self.accounts.alone.vector


def surplus_of(proposal: Finding) -> Fraction:
    """What it hands out beyond what there is, counting a subsidy that it was checked with."""
    return proposal.total - proposal.value - (proposal.subsidy or 0)


def player_order(scene: Scene) -> Index:
    count = scene.game.graph.n
    order = np.arange(count) if scene.payoffs is None else np.argsort(-scene.payoffs.numerators, kind="stable")
    standing = np.zeros(count, dtype=np.int8)
    standing[scene.mark.players] = -1
    standing[scene.centre] = -2
    return order[np.argsort(standing[order], kind="stable")]
