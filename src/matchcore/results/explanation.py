"""The answers to "why does this player get that?" and "why this verdict?"."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Vector, magnitude
from matchcore.market import Player
from matchcore.proof.certificates import require
from matchcore.results.base import Result
from matchcore.results.contracts import Contract, Contracts
from matchcore.results.enforcement import Enforcement
from matchcore.results.parts import Conflict
from matchcore.results.ranges import Ranges
from matchcore.results.solution import Solution
from matchcore.results.tables import Table
from matchcore.results.valuation import Valuation

CLOSE_CALLS = 5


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
    """

    kind = "explain"

    player: Player
    verdict: str
    value: Fraction
    rule: str
    payoff: Fraction
    partners: tuple[Player, ...]
    contracts: tuple[Contract, ...] = field(repr=False)
    marginal_contribution: Fraction
    range: tuple[Fraction, Fraction] | None
    low: Enforcement | None = field(repr=False)
    high: Enforcement | None = field(repr=False)
    certificate: ExplanationCertificate = field(repr=False, compare=False)

    @staticmethod
    def of(
        player: Player, proof: ExplanationCertificate, low: Enforcement | None, high: Enforcement | None
    ) -> "Explanation":
        """Internal: the explanation that these parts support."""
        solution = proof.solution
        game, edges, contracts = solution.game, solution.matching.edges, _contracts(solution)
        place = game.locate([player])[0]
        held = np.flatnonzero((game.graph.tail[edges] == place) | (game.graph.head[edges] == place))
        partners = game.labels(game.graph.tail[edges[held]] + (game.graph.head[edges[held]] - place))
        return Explanation(
            game,
            game.players[place],
            solution.verdict,
            solution.value,
            solution.rule,
            solution.payoffs[player],
            partners,
            tuple(map(contracts.__getitem__, held.tolist())),
            solution.value - proof.others.value,
            None if proof.ranges is None else proof.ranges.ranges[player],
            low,
            high,
            proof,
        )

    def check_proof(self) -> None:
        proof = self.certificate
        for part in filter(None, (proof.solution, proof.others, proof.ranges)):
            require(part.game == self.game, "a part of the proof is of another game")
            part.check_proof()
        others = tuple(player for player in self.game.players if player != self.player)
        require(proof.others.coalition == others, "the value without the player is of another coalition")
        has_range = self.verdict != "empty-core" and self.game.graph.capacity.max() <= 2
        require(proof.ranges is not None or not has_range, "the player's range is left out")
        require(proof.ranges is None or self.player in proof.ranges.ranges, "the ranges leave the player out")
        require(self == Explanation.of(self.player, proof, self.low, self.high), "a figure differs from its proof")
        require((self.low is None) == (self.high is None) == (self.range is None), "each end needs its groups")
        if proof.ranges is not None and self.range is not None:
            for end, bound, found in zip(("low", "high"), self.range, (self.low, self.high), strict=True):
                if found is not None:
                    same = (found.player, found.end, found.bound) == (self.player, end, bound)
                    require(same, "the groups enforce another end")
                    found.check_holds(self.game, proof.ranges.matching.edges)

    def tables(self) -> list[Table]:
        low, high = self.range or (None, None)
        facts = {"player": self.player, "payoff": self.payoff, "marginal_contribution": self.marginal_contribution}
        facts |= {"low": low, "high": high, "rule": self.rule, "verdict": self.verdict, "value": self.value}
        headings = ("source", "target", "source_share", "target_share")
        contracts = {heading: [getattr(each, heading) for each in self.contracts] for heading in headings}
        rows = [
            (found.end, role, claim.share, claim.earns, ", ".join(map(str, claim.players)))
            for found in filter(None, (self.low, self.high))
            for role, claims in (("group", found.groups), ("team", found.teams))
            for claim in claims
        ]
        groups = {
            title: [row[at] for row in rows] for at, title in enumerate(("end", "role", "share", "earns", "players"))
        }
        summary = {name: [fact] for name, fact in facts.items()}
        return [Table("summary", summary), Table("contracts", contracts), Table("groups", groups)]


@dataclass(frozen=True)
class CloseCall:
    """Two players who are not partners. Together they would earn `earns`, and to make room they give up `gives_up`."""

    source: Player
    target: Player
    earns: Fraction
    gives_up: Fraction


@dataclass(frozen=True)
class VerdictExplanation(Result):
    """Why the verdict is what it is.

    Where there is a stable split, `close_calls` are the unmatched pairs most tempted to swap partners under the
    midpoint contracts; in a pairwise-stable game none gains. Where the verdict is "stable", a fractional matching
    earns `fractional_value`, which is more than `value`. Where the core is empty, `conflict` shows why.
    """

    kind = "explain-verdict"

    verdict: str
    value: Fraction
    subsidy: Fraction
    fractional_value: Fraction | None
    close_calls: tuple[CloseCall, ...] = field(repr=False)
    conflict: Conflict | None = field(repr=False)
    certificate: Solution = field(repr=False, compare=False)  # with contracts

    @staticmethod
    def of(solution: Solution) -> "VerdictExplanation":
        """Internal: the explanation that this solution supports."""
        game, usage, fractional = solution.game, solution.certificate.usage, None
        if solution.verdict == "stable" and usage is not None:
            fractional = game.graph.weights.take(usage.edges).dot(usage.amounts)
        calls = _close_calls(_contracts(solution)) if solution.in_core else ()
        verdict, conflict = solution.verdict, solution.conflict
        return VerdictExplanation(
            game, verdict, solution.value, solution.subsidy, fractional, calls, conflict, solution
        )

    def check_proof(self) -> None:
        require(self.certificate.game == self.game, "the proof is of another game")
        self.certificate.check_proof()
        require(self == VerdictExplanation.of(self.certificate), "a figure differs from its proof")
        content = all(call.earns <= call.gives_up for call in self.close_calls)
        require(content or self.verdict != "pairwise-stable", "two players gain by swapping partners")


def _contracts(solution: Solution) -> Contracts:
    require(solution.contracts is not None, "the solution has no contracts")
    return cast(Contracts, solution.contracts)


def _close_calls(contracts: Contracts) -> tuple[CloseCall, ...]:
    """A player with room gives up nothing for a new partner, and any other its worst share."""
    game, graph, edges = contracts.pairs.game, contracts.pairs.game.graph, contracts.pairs.edges
    parts = (graph.weights, contracts.source_shares, contracts.target_shares)
    common = math.lcm(*(part.denominator for part in parts))
    weights, first, second = (part.over(common) for part in parts)
    worst = np.full(graph.n, magnitude(weights), dtype=weights.dtype)
    np.minimum.at(worst, np.append(graph.tail[edges], graph.head[edges]), np.append(first, second).astype(worst.dtype))
    worst[graph.degrees(edges) < graph.capacity] = 0
    is_open = graph.usable.copy()
    is_open[edges] = False
    others = np.flatnonzero(is_open)
    given_up = Vector(worst[graph.tail[others]] + worst[graph.head[others]], common)
    closest = np.argsort(given_up.numerators - weights[others], kind="stable")[:CLOSE_CALLS]
    chosen = others[closest]
    ends = game.labels(graph.tail[chosen]), game.labels(graph.head[chosen])
    return tuple(map(CloseCall, *ends, graph.weights.take(chosen), given_up.take(closest)))
