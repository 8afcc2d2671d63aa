"""In words: who pays whom, the bills, and the choice among equally good matchings."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from matchcore.errors import option
from matchcore.exact import Vector
from matchcore.market import PerPlayer, counted
from matchcore.proof.claims.equal_profit import costs_alone
from matchcore.report.text.layout import CUT_ROWS, MOST_ROWS, name, names, number, table
from matchcore.report.text.parts import pairs
from matchcore.results import Solution, Swap, Transfers


def accounts_of(result: Solution) -> Iterator[str]:
    if result.bills is not None:
        yield from _bills(result, result.bills)
    if result.credits is not None:
        yield from _credits(result, result.credits)
    elif result.transfers is not None:
        earned = "each of its players' pairs" if result.flows is None else "the gain of each of its players' flows"
        yield from _transfers(result.transfers, earned + ", and has any part of the subsidy" * bool(result.subsidized))
    if result.other_matching is not None and result.credits is None:
        yield _tie(result, result.other_matching)


def percent(share: Fraction) -> str:
    return f"{'≈ ' * ((1000 * share).denominator > 1)}{round(1000 * share) / 10:.1f}%"


def cost_alone(result: Solution) -> Vector:
    """By party, in a game with costs."""
    return costs_alone(result.game, result.alone.vector if result.alone else Vector.zeros(len(result.payoffs)))


def negative_bills(result: Solution) -> str:
    if result.bills is None or not len(paid := np.flatnonzero(result.bills.vector.numerators < 0)):
        return ""
    who, verb = (
        names(result.game.parties.labels(paid)),
        "has a negative bill" if len(paid) == 1 else "have negative bills",
    )
    warning = f"Warning: {who} {verb}: the payoff is above the cost."
    if cost_alone(result).numerators.min() < 0:
        return f"{warning} Some owner's own pairs save more than its players cost, so check the costs."
    fairer = result.rule != "equal-profit" and result.in_core and cost_alone(result).numerators.all()
    return warning + f" For savings in proportion to costs, try {option('rule', 'equal-profit')}." * bool(fairer)


def _bills(result: Solution, bills: PerPlayer) -> Iterator[str]:
    parties, costs = result.game.parties, cost_alone(result)
    before, after = costs.total(), bills.vector.total()
    saved = f", a saving of {percent(1 - after / before)}" if before > 0 else ""
    cut = f" Those of the {CUT_ROWS} highest costs:" * (len(costs) > MOST_ROWS)
    yield f"The bills total {number(after)}, against {number(before)} alone{saved}.{cut}"
    rows = (
        [
            name(parties.players[at]),
            costs[at],
            bills.vector[at],
            percent(1 - bills.vector[at] / costs[at]) if costs[at] > 0 else "–",
        ]
        for at in (costs.largest(CUT_ROWS).tolist() if cut else range(len(costs)))
    )
    yield table([parties.role, "cost alone", "bill", "saving"], rows, len(costs), parties.role)
    yield negative_bills(result)


def _transfers(transfers: Transfers, what: str) -> Iterator[str]:
    earns = f"Each owner has earned half of {what}"
    if not transfers:
        yield f"{earns}. That is its payoff already, so nobody owes anything."
        return
    yield f"{earns}. {counted(len(transfers), 'transfer')} turn{'s' * (len(transfers) == 1)} that into the payoffs:"
    rows = ([name(each.source), name(each.target), each.amount] for each in transfers)
    yield table(["from", "to", "amount"], rows, len(transfers), "transfer")


def _credits(result: Solution, credits: PerPlayer) -> Iterator[str]:
    parties, earned, owed = result.game.parties, (result.earned or credits).vector, credits.vector
    targets = "the payoffs" if result.earlier_credits is None else "the payoffs and the earlier credits"
    said = f"Of the best matchings, this one is the closest to {targets}"
    if result.certificate.closest is None:
        ended = "a complete search in floating point" if result.closest else "a search that the time limit stopped"
        said += f" that {ended} found. That none is closer is NOT proved"
    off = f"Nobody's earnings are off by more than {number(owed.magnitude())}"
    off = f"{off}, and the credits carry that to a next round" if owed.magnitude() else "Each earns just its due"
    yield f"{said}. {off}."
    shown = Vector(np.abs(owed.numerators)).largest(CUT_ROWS).tolist() if len(owed) > MOST_ROWS else range(len(owed))
    rows = ([name(parties.players[at]), earned[at] + owed[at], earned[at], owed[at]] for at in shown)
    yield table([parties.role, "target", "earned", "credit"], rows, len(owed), parties.role)


def _tie(result: Solution, swap: Swap) -> str:
    same = f"{pairs(swap.formed)} would do as well as {pairs(swap.ended)}"
    if max(len(swap.ended), len(swap.formed)) > 3:
        same = f"{counted(len(swap.ended), 'pair')} could give way to others"
    choose = f" Where money cannot move, choose by {option('closest', True)}." * (result.game.ownership is not None)
    return f"The best matching is not the only one: {same}.{choose}"
