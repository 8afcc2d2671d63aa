"""Claims about the core of any parties: owners, or a few players of any capacities.

Each of some covers bounds what every coalition earns (`ceilings`). A few parties' coalitions are all tested
against the least of those bounds. More are told apart by cases, each with one cover. From below, coalitions that count
each party at most g_v + lift times show g·p ≥ their earnings − lift·ν(N), since no payoff in the core is negative.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

import numpy as np

from matchcore.exact import Index, Vector, aligned, indicator
from matchcore.proof.certificates import LEAF, Cases, Cover, Draw, PartyCases, Stability, SubsidyProof
from matchcore.proof.claims.cases import proved_excess
from matchcore.proof.claims.ceilings import IN, MOST_LISTED, MOST_LISTED_TRADING, OPEN, OUT, Ceiling, subset_sums
from matchcore.proof.claims.lower_bound import CoreFacts
from matchcore.proof.claims.matching import Trades, earned_with, whole_usage
from matchcore.proof.claims.trade import Traded, most_earned
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require, require_increasing, watcher


class Ceilings:
    """The covers that the proofs of one certificate share."""

    def __init__(self, game: NamedGraph, covers: Sequence[Cover] | None) -> None:
        self.game, self.size = game, game.parties.graph.n
        self.listed = [Ceiling(game, cover) for cover in covers or ()]
        self.trades = trades_in(game, covers)

    @cached_property
    def _table(self) -> Vector:
        most = MOST_LISTED if self.game.supply is None else MOST_LISTED_TRADING
        require(
            self.listed and self.size <= most, f"a test of all coalitions needs covers, and {most} parties or fewer"
        )
        return reduce(lesser, (ceiling.table() for ceiling in self.listed))

    def excesses(self, payoffs: Vector) -> Vector:
        """A bound for each coalition. Bit i of the position stands for party i."""
        return self._table - Vector(subset_sums(payoffs.numerators), payoffs.denominator)

    def excess(self, payoffs: Vector, proof: Stability, cases: Cases | None = None) -> Fraction:
        """The bound on every coalition's excess that the proof gives."""
        if isinstance(proof, PartyCases):
            require(cases is None, "cases over players are out of place among cases over parties")
            return self.by_cases(payoffs, proof)
        require(self.game.is_plain, "a split among owners, or with quantities, needs cases over the parties")
        return proved_excess(self.game.graph, payoffs, proof, cases)

    def by_cases(self, payoffs: Vector, proof: PartyCases, *, proper: bool = False) -> Fraction:
        """With `proper`, the bound leaves out nobody and everybody."""
        require(len(payoffs) == self.size and proof.payoffs == payoffs, "the cases are those of another split")
        branches = proof.branches.tolist()
        fitting = branches.count(LEAF) == len(proof.covers) == len(proof.reaches) and (proof.covers >= 0).all()
        require(fitting, "each case needs one cover and one reach")
        if not branches:
            excesses = self.excesses(payoffs)
            return Fraction(
                int(excesses.numerators[1:-1].max() if proper else excesses.numerators.max()), excesses.denominator
            )
        pending, leaves = [np.full(self.size, OPEN, dtype=np.int8)], zip(proof.covers, proof.reaches, strict=True)
        bounds: list[Fraction] = []
        for party in branches:
            require(
                pending and (party == LEAF or (party >= 0 and pending[-1][party] == OPEN)),
                "the cases are no tree over the parties",
            )
            choices = pending.pop()
            if party != LEAF:
                pending += choices.copy(), choices
                pending[-2][party], pending[-1][party] = OUT, IN
                continue
            watcher.get()("checking the cases")
            cover, reach = next(leaves)
            if not (proper and abs(int(choices.sum())) == self.size):
                bounds.append(self.listed[cover].bound(choices, reach, payoffs)[0])
        require(not pending, "the cases leave some coalitions of parties out")
        return max(bounds)


def lesser(one: Vector, other: Vector) -> Vector:
    first, second, common = aligned(one, other)
    return Vector(np.minimum(first, second), common)


def trades_in(game: NamedGraph, covers: Sequence[Cover] | None) -> Trades:
    return [Traded(game, cover.trade).settled.graph.weights for cover in covers or () if cover.trade is not None]


def drawn_weight(game: NamedGraph, draw: Draw, trades: Trades) -> Fraction:
    """What the draw's matching earns among its parties."""
    require_increasing(draw.players, game.parties.graph.n, "a coalition's players")
    return earned_with(game, draw.edges, draw.players, trades)


class PartyFacts:
    """`CoreFacts`, for cases over parties and for balances."""

    def __init__(self, ceilings: Ceilings, matching: Index) -> None:
        self.ceilings, self.game, self.trades = ceilings, ceilings.game, ceilings.trades
        self.value, self.earners = earned_with(self.game, matching, None, self.trades), np.ones(ceilings.size, np.bool_)
        self.base, self.total = whole_usage(matching), self.value

    def subsidize(self, balance: Any) -> None:
        self.total = self.floor(indicator(self.ceilings.size, np.arange(self.ceilings.size)), balance)

    def require_point(self, payoffs: Vector, cases: Any) -> None:
        require(payoffs.total() == self.total, "the parties' payoffs do not total what the matching earns")
        require(self.ceilings.by_cases(payoffs, cases) == 0, "the cases do not show the split to be stable")

    def point_of(self, cases: Any) -> Vector:
        payoffs: Vector = cases.payoffs
        self.require_point(payoffs, cases)
        return payoffs

    def floor(self, direction: Vector, balance: Any) -> Fraction:
        size = self.ceilings.size
        earned, left = -balance.lift * self.total, direction + indicator(size, np.arange(size)).scaled(balance.lift)
        for draw in balance.draws:
            require(draw.probability > 0, "a balance counts a coalition 0 times or less")
            earned += draw.probability * drawn_weight(self.game, draw, self.trades)
            left = (left - indicator(size, draw.players).scaled(draw.probability)).reduced()
        require(len(direction) == size and (left.numerators >= 0).all(), "a balance counts a party too often")
        return Fraction(earned)


Facts = CoreFacts | PartyFacts


def core_facts(
    game: NamedGraph, matching: Index, covers: Sequence[Cover] | None, subsidy: SubsidyProof | None = None
) -> Facts:
    """A certificate with `ceilings` speaks of parties, as any must where there are owners or quantities."""
    among_players = covers is None and game.is_plain
    facts = CoreFacts(game.graph, matching) if among_players else PartyFacts(Ceilings(game, covers), matching)
    if subsidy is not None:
        require(most_earned(game, subsidy.optimality) == facts.value, "a better matching may save the subsidy")
        require(subsidy.amount > 0 and subsidy.floor.lift == 0, "a subsidy is positive, and its bound has no lift")
        size = game.parties.graph.n
        least = facts.floor(indicator(size, np.arange(size)), subsidy.floor)
        require(least == facts.value + subsidy.amount, "a smaller subsidy may suffice")
        facts.subsidize(subsidy.floor)
        facts.point_of(subsidy.stability)
    return facts


def facts_of(result: Any, matching: Index) -> Facts:
    """For a result that states the `value`, and any `subsidy`."""
    facts = core_facts(result.game, matching, result.certificate.ceilings, result.certificate.subsidy)
    require(facts.value == result.value, "the matching earns another value")
    require(result.subsidy == (facts.total - facts.value or None), "the subsidy differs from its proof")
    return facts
