"""The answers to "why does this player get that?" and "why this verdict?"."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from matchcore.market import Player
from matchcore.proof.rows import CloseCall, Contract, RuleName, Verdict
from matchcore.results.base import Result
from matchcore.results.parts import Claim, Conflict
from matchcore.results.ranges import Ranges
from matchcore.results.solution import Solution
from matchcore.results.tables import Table, record_columns, summary_table
from matchcore.results.valuation import Valuation


@dataclass(frozen=True)
class Enforcement:
    """In the core each of `groups` gets at least what it earns, and each of `teams` exactly what it earns.

    A team is a whole path, cycle or lone player of a best matching. Counted by their shares, the groups less the teams
    hold `player` at most once for the "low" `end`, at most −1 times for the "high" one, and nobody else more than
    0 times. As no payoff is negative, their earnings then bound the player's payoff by `bound`.
    With a subsidy, a team is a whole part of the mix of groups that needs it, and `earns` is what that part claims.
    """

    player: Player
    end: Literal["low", "high"]
    bound: Fraction
    groups: tuple[Claim, ...]
    teams: tuple[Claim, ...]


@dataclass(frozen=True)
class ExplanationCertificate:
    solution: Solution  # with contracts
    others: Valuation  # of all players but this one
    ranges: Ranges | None


@dataclass(frozen=True)
class Explanation(Result):
    """One player's place in the market: its partners and payoff by `rule`, and what the core allows it.

    `marginal_contribution` is what the others lose if it leaves. `low` and `high` are the ends of its range in the
    core, each with the groups that enforce it. They are None if the core is empty, or capacities rule ranges out.
    With a `subsidy`, they are of the stable splits of the value and that subsidy, and so is `subsidized_payoff`.
    There `range` stands alone if the groups are too tangled to list.
    With the balanced rule, `outside_option` is the most that it could get from a new partner, `offered_by`.
    """

    kind = "explain"

    player: Player
    verdict: Verdict
    value: Fraction
    rule: RuleName
    payoff: Fraction
    partners: tuple[Player, ...]
    contracts: tuple[Contract, ...] = field(repr=False)
    marginal_contribution: Fraction
    range: tuple[Fraction, Fraction] | None
    low: Enforcement | None = field(repr=False)
    high: Enforcement | None = field(repr=False)
    certificate: ExplanationCertificate = field(repr=False, compare=False)
    subsidy: Fraction | None = field(default=None, repr=False)
    subsidized_payoff: Fraction | None = field(default=None, repr=False)
    outside_option: Fraction | None = field(default=None, repr=False)
    offered_by: Player | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        low, high = self.range or (None, None)
        facts = {
            self.game.parties.role: self.player,
            "payoff": self.payoff,
            "marginal_contribution": self.marginal_contribution,
        }
        facts |= {"low": low, "high": high, "rule": self.rule, "verdict": self.verdict, "value": self.value}
        if self.subsidy is not None:
            facts |= {"subsidy": self.subsidy, "subsidized_payoff": self.subsidized_payoff}
        if self.outside_option is not None:
            facts |= {"outside_option": self.outside_option, "offered_by": self.offered_by}
        rows = [
            (found.end, role, claim.share, claim.earns, ", ".join(map(str, claim.players)))
            for found in filter(None, (self.low, self.high))
            for role, claims in (("group", found.groups), ("team", found.teams))
            for claim in claims
        ]
        headings = ("end", "role", "share", "earns", "players")
        groups = Table("groups", {heading: [row[at] for row in rows] for at, heading in enumerate(headings)})
        return [summary_table(**facts), Table("contracts", record_columns(Contract, self.contracts)), groups]


@dataclass(frozen=True)
class VerdictExplanation(Result):
    """Why the verdict is what it is.

    Where there is a stable split, `close_calls` are the unmatched pairs most tempted to swap partners under the
    midpoint contracts; in a pairwise-stable game none gains. Where the verdict is "stable", a fractional matching
    earns `fractional_value`, which is more than `value`. Where the core is empty, `conflict` shows why.
    """

    kind = "explain-verdict"

    verdict: Verdict
    value: Fraction
    subsidy: Fraction
    fractional_value: Fraction | None
    close_calls: tuple[CloseCall, ...] = field(repr=False)
    conflict: Conflict | None = field(repr=False)
    certificate: Solution = field(repr=False, compare=False)  # with contracts
