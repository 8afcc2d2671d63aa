"""What a statement says. Its template is given nothing else, so nothing of another's deal can get into it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from matchcore.exact import Vector
from matchcore.report import trading
from matchcore.report.amounts import fixed, money, places_for, with_cents
from matchcore.report.content.gathered import Content
from matchcore.report.plain import harmless
from matchcore.report.statements.reasons import Reasons
from matchcore.report.text.layout import bare
from matchcore.report.text.trade import over_periods
from matchcore.results import Flows
from matchcore.work import heeding

_DOING = "preparing the statements"


class Line(NamedTuple):
    words: Sequence[str]
    amounts: Sequence[Fraction]
    is_sum: bool = False
    quantities: Sequence[str] = ()  # written already, as they are no money


class Statement(NamedTuple):
    name: str
    headline: tuple[str, Fraction]  # the bill, or without costs the payoff
    pair_headings: tuple[Sequence[str], Sequence[str]]  # over the words, and over the amounts
    pairs: Sequence[Line]
    trade: str  # in a game with quantities: what the party has, and trades of it
    account: Sequence[Line]
    is_stable: bool | None
    reasons: Sequence[str]
    notes: Sequence[str]
    places: int


def statements(content: Content) -> Iterator[Statement]:
    """In the order of the parties."""
    game, split, accounts = content.result.game, content.split, content.accounts
    reasons, unit_places, estimate = Reasons(content), content.places, getattr(split, "estimate", None)
    (headings, pairs), payments = _pairs(content), _payments(content)
    trades = [""] * len(pairs) if content.flows is None else list(_trades(content.flows))
    for party, (name, payoff) in enumerate(zip(game.parties.names, split.payoffs.vector, strict=True)):
        account = [Line(["Your payoff"], [payoff], True)]
        if payments[party]:
            earned = payoff - sum(line.amounts[0] for line in payments[party])
            account[:0] = Line(["Your shares of your pairs"], [earned]), *payments[party]
        headline = "Your payoff", payoff
        if accounts.bills is not None:
            headline = "Your bill", accounts.bills.vector[party]
            cost = "Your cost alone" if game.ownership is None else "What your players cost, each alone"
            account = account if len(account) > 1 else []
            account += Line([cost], [headline[1] + payoff]), Line(["Less your payoff"], [-payoff])
            account.append(Line(["Your bill"], [headline[1]], True))
        own = [amount for line in (*pairs[party], *account) for amount in line.amounts]
        places = with_cents(max(unit_places, places_for([*own, reasons.alone[party]])))
        written, notes = partial(_written, places=places), []
        if estimate is not None and (interval := estimate.intervals.get(game.parties.players[party])):
            notes.append(
                f"Your payoff is an estimate of your Shapley value, which is between {written(interval[0])} and "
                f"{written(interval[1])} with at least {float(100 * estimate.confidence):g}% confidence."
            )
        if accounts.credits is not None:
            credit = written(accounts.credits.vector[party])
            notes.append(f"Where money cannot move, you carry a credit of {credit} to a next round instead.")
        said = list(reasons.of(party, written))
        partners = headings, pairs[party], trades[party]
        yield Statement(
            harmless(name), headline, *partners, account, bool(content.charge) or split.in_core, said, notes, places
        )


def _written(amount: Fraction, places: int) -> str:
    return money(amount, with_cents(max(places, places_for([amount]))))


def _trades(flows: Flows) -> Iterator[str]:
    game = flows.game
    held, traded = trading.party_quantities(game, game.party_of), trading.amounts_traded(flows)
    start = "You" if game.ownership is None else "Your players"
    for party in heeding(range(game.parties.graph.n), _DOING):
        parts = [
            f"{verb.removesuffix('s')} {bare(done[party])} of a {what} of {bare(whole[party])}"
            for (verb, done), (what, whole) in zip(traded.items(), held.items(), strict=True)
            if whole[party]
        ]
        yield f"{start} {', and '.join(parts) or 'have nothing to trade'}{over_periods(game)}."


def _quantities(flows: Flows | None) -> tuple[list[str], dict[tuple[int, int], list[str]]]:
    """The headings, and for each player and partner what the player trades with it."""
    if flows is None:
        return [], {}
    routes, net = trading.routes_of(flows), trading.is_net(flows.game)
    places = places_for(routes.amounts)
    cells: dict[tuple[int, int], list[str]] = defaultdict(lambda: ["–"] * (1 + net))
    for source, target, amount in zip(routes.sources.tolist(), routes.targets.tolist(), routes.amounts, strict=True):
        cells[source, target][0] = cells[target, source][-1] = fixed(amount, places)
    return ["Sold", "Bought"] if net else ["Amount"], cells


def _pairs(content: Content) -> tuple[tuple[Sequence[str], Sequence[str]], list[list[Line]]]:
    """The headings, and each party's matched pairs."""
    game, edges, signed = content.result.game, content.matching.edges, content.contracts
    names, owners = list(map(harmless, game.names)), list(map(harmless, game.parties.names))
    lines: list[list[Line]] = [[] for _ in owners]
    weights, party_of = content.matching.game.graph.weights.take(edges), game.party_of.tolist()
    verbs, traded = _quantities(content.flows)
    shows_both = signed is not None and not verbs  # the amounts traded take the room of the partner's share
    shares: Vector = weights.scaled(Fraction(1, 2)) if signed is None else signed.source_shares
    ends = game.graph.tail[edges].tolist(), game.graph.head[edges].tolist()
    for tail, head, weight, share in heeding(zip(*ends, weights, shares, strict=True), _DOING):
        if party_of[tail] == party_of[head]:
            line = Line([names[tail], names[head], "you"], [weight, weight], quantities=traded.get((tail, head), ()))
            lines[party_of[tail]].append(line)
            continue
        for own, other, gets in ((tail, head, share), (head, tail, weight - share)):
            if game.ownership is not None:
                line = Line([names[own], names[other], owners[party_of[other]]], [weight, gets])
            else:
                line = Line([names[other]], [weight, *[weight - gets] * shows_both, *[gets] * (signed is not None)])
            lines[party_of[own]].append(line._replace(quantities=traded.get((own, other), ())))
    if game.ownership is not None:
        return (("Your player", "Partner", "Its owner"), (*verbs, "Pair earns", "Your share")), lines
    return (
        ("Partner",),
        (*verbs, "Pair earns", *["Its share"] * shows_both, *["Your share"] * (signed is not None)),
    ), lines


def _payments(content: Content) -> list[list[Line]]:
    """What each party receives besides its shares, or if negative pays."""
    lines: list[list[Line]] = [[] for _ in content.order]
    for payments, purse in ((content.side_payments, "the common pot"), (content.draws, "the subsidy")):
        for party, amount in heeding(enumerate(() if payments is None else payments.vector), _DOING):
            if amount:
                lines[party].append(Line([f"You {'draw from' if amount > 0 else 'pay into'} {purse}"], [amount]))
    if (transfers := content.accounts.transfers) is not None:
        names = list(map(harmless, transfers.owners.names))
        rows = zip(transfers.sources.tolist(), transfers.targets.tolist(), transfers.amounts, strict=True)
        for source, target, amount in heeding(rows, _DOING):
            lines[source].append(Line([f"You pay {names[target]}"], [-amount]))
            lines[target].append(Line([f"You receive from {names[source]}"], [amount]))
    return lines
