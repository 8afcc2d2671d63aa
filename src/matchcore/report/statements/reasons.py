"""Why a party could not do better by leaving, or that it might. The only amounts in these words are its own."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from matchcore.exact import Vector, aligned, joined
from matchcore.market import counted
from matchcore.proof.claims.ceilings import MOST_LISTED_TRADING
from matchcore.report.content.gathered import Content, surplus_of
from matchcore.report.content.parties import stable_alternative
from matchcore.report.content.summary import stability_is_proved, summary_of
from matchcore.report.text.rules import has_proved_subsidized_split
from matchcore.report.text.trade import WHY_NOTHING, unpaid_in, what_shapley_does
from matchcore.report.trading import pays_market_prices, unpaid_traders
from matchcore.results import Contracts, Finding, Solution

Written = Callable[[Fraction], str]

_PROVED = "This is proved in exact arithmetic."
_SEARCHED = "This rests on a complete search in floating point, and is not proved exactly."


class Reasons:
    """What holds for the whole split is worked out once, so that a party's reasons take constant time."""

    def __init__(self, content: Content) -> None:
        split, game, solved = content.split, content.result.game, content.solved
        self.content, self.payoffs, self.alone = content, split.payoffs.vector, content.alone
        self.costs = None if game.player_costs is None else game.by_party(game.player_costs)
        self.adds_up = not isinstance(split, Finding) or abs(surplus_of(split)) <= split.tolerance
        nearly = isinstance(split, Finding) and split.in_core and (split.excess or surplus_of(split))
        self.tolerance = split.tolerance if isinstance(split, Finding) and nearly else None
        group = split.reason if isinstance(split, Finding) else split.blocking
        self.leavers = set() if group is None else set(game.parties.locate(group.players).tolist())
        has_offers = split.in_core and not nearly and game.supply is None
        self.offers = _Offers(content.contracts) if has_offers and content.contracts else None
        self.unpaid = _unpaid(content)
        self.subsidized = solved.subsidized_payoffs if solved and solved.verdict == "empty-core" else None
        self.alternative = stable_alternative(content)
        self.under_charge = content.charge and f"{summary_of(content).verdict} Without that, no split is stable."

    def of(self, party: int, written: Written) -> Iterator[str]:
        in_core = self.content.split.in_core
        yield self._alone(party, written)
        if party in self.unpaid:
            yield self.unpaid[party]
        if self.content.subsidy:
            yield "This split counts on a subsidy from outside. Without one, no split is stable."
        if self.under_charge:
            yield self.under_charge
        elif in_core:
            yield from self._stable(party, written)
        elif in_core is None and self.adds_up:
            yield "Whether some group could do better by leaving is undecided: none was found, but one may exist."
        else:
            yield from self._unstable(party, written)

    def _alone(self, party: int, written: Written) -> str:
        payoff, alone = self.payoffs[party], self.alone[party]
        own = "On your own" + ", with pairs of your own players only," * bool(alone)
        if self.costs is not None:
            start = f"{own} you would pay {written(self.costs[party] - alone)}."
            more, less = "Here you pay {} less.", "Here you pay {} more, so you would do better alone."
        else:
            start = f"{own} you would earn {written(alone) if alone else 'nothing'}."
            more = "Here you get {} more." if alone else "Here you get {}."
            less = "Here you get {} less, so you would do better alone."
        if payoff == alone:
            return f"{start} Here it is the same."
        return f"{start} {(more if payoff > alone else less).format(written(abs(payoff - alone)))}"

    def _stable(self, party: int, written: Written) -> Iterator[str]:
        basis = _PROVED if stability_is_proved(self.content.split) else _SEARCHED
        if self.tolerance is not None:
            yield f"No group, with you or without, gains more than {written(self.tolerance)} by leaving. {basis}"
            return
        yield (
            "No group that includes you can earn more on its own than its members get here. Whoever you left with, "
            f"you could gain only if one of them agreed to lose. {basis}"
        )
        if self.offers is not None:
            yield from self.offers.to(party, written)

    def _unstable(self, party: int, written: Written) -> Iterator[str]:
        if not self.adds_up:
            yield "This proposal cannot be paid out as it stands: its payoffs do not add up to what there is."
        if self.leavers:
            yield "This split is not stable: a group could earn more on its own than its members get here. " + (
                "You are in one such group."
                if party in self.leavers
                else "The group that was found does not include you, though another may."
            )
        if self.subsidized is not None and (solved := self.content.solved):
            doubt = f" {_SEARCHED}" * (not has_proved_subsidized_split(solved))
            outcome = self._outcome(party, self.subsidized.vector, written)
            yield (
                "No other split would be stable either, unless money is added from outside or the rules change. "
                f"With a subsidy there is a stable split, in which {outcome}.{doubt}"
            )
        elif self.alternative is not None:
            yield f"A stable split exists, in which {self._outcome(party, self.alternative[1], written)}."
        elif self.content.solved and self.content.solved.verdict in ("stable", "pairwise-stable"):
            yield "A stable split exists, but this is not one."

    def _outcome(self, party: int, split: Vector, written: Written) -> str:
        same = ", as here" * (split[party] == self.payoffs[party])
        if self.costs is None:
            return f"you would get {written(split[party])}{same}"
        return f"your bill would be {written(self.costs[party] - split[party])}{same}"


def _unpaid(content: Content) -> dict[int, str]:
    """What is told to each party that trades and gains nothing by it."""
    split, game = content.split, content.result.game
    if game.supply is None:
        return {}
    parties = unpaid_traders(game, content.matching.edges, split.payoffs.vector - content.alone)
    said = dict.fromkeys(parties.tolist(), "You trade, and gain nothing by it.")
    if isinstance(split, Solution) and pays_market_prices(split):
        stable = "nucleolus, " * (game.parties.graph.n <= MOST_LISTED_TRADING) + "egalitarian and least-core"
        why = (
            f" {WHY_NOTHING} Other rules do not split by prices. The {stable} rules may reward you, if any stable "
            f"split does. The shapley rule {what_shapley_does(game)}."
        )
        for party in np.intersect1d(parties, unpaid_in(split.before_rounding())).tolist():
            said[party] += why
    return said


class _Offers:
    """What other partners could offer a player, given what they would have to give up.

    The best offer is a pair's weight less a share in another's contract, which the player could work back from it.
    So only a bound is told, and that is an amount of the player's own: what it would give up itself.
    """

    def __init__(self, signed: Contracts) -> None:
        graph, edges = signed.pairs.game.graph, signed.pairs.edges
        shares, weights, common = aligned(joined([signed.source_shares, signed.target_shares]), graph.weights)
        order = np.argsort(shares, kind="stable")
        holders, first = np.unique(np.append(graph.tail[edges], graph.head[edges])[order], return_index=True)
        self.held = graph.degrees(edges)
        self.is_full = self.held == graph.capacity
        least = np.zeros(graph.n, dtype=shares.dtype)
        least[holders] = shares[order[first]]
        self.given_up = Vector(least * self.is_full, common)
        others = np.setdiff1d(np.flatnonzero(graph.usable), edges, assume_unique=True)
        asked = self.given_up.take(graph.tail[others]) + self.given_up.take(graph.head[others])
        self.others = graph.degrees(others)
        self.tempted = graph.degrees(others[(Vector(weights[others], common) - asked).numerators > 0])

    def to(self, player: int, written: Written) -> Iterator[str]:
        if not self.others[player] or self.tempted[player]:
            return
        count = int(self.others[player])
        who = (
            "Your one other possible partner could not"
            if count == 1
            else f"None of your {counted(count, 'other possible partner')} could"
        )
        if not self.is_full[player]:
            yield f"{who} offer you anything without ending up with less than it has now."
            return
        share = "your share" if self.held[player] == 1 else "the smallest of your shares"
        yield (
            f"{who} offer you more than {written(self.given_up[player])} without ending up with less than it has now. "
            f"That is {share}, which you would give up to make room."
        )
