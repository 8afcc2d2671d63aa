"""Rounding and contracts in words."""

from collections.abc import Iterator

import numpy as np

from matchcore.errors import call_of
from matchcore.market import PerPlayer, counted
from matchcore.report.text.layout import name, names, number, table
from matchcore.report.text.rules import search_of
from matchcore.results import Contracts, Rounding, Solution


def rounding_of(result: Solution, rounding: Rounding) -> str:
    """What rounding did, and whether the result is stable."""
    unit = number(rounding.unit)
    it = "it" if result.subsidized_payoffs is None else "the split without the subsidy"
    standing = {True: f"{it} is stable", False: f"{it} is not stable", None: "its stability is undecided"}[
        result.in_core
    ]
    lines = [f"Rounded to whole units of {unit} and checked again, {standing}."]
    if rounding.largest_change:
        lines[0] += f" No payoff moved by more than {number(rounding.largest_change)}."
    else:
        lines[0] += " No payoff had to move."
    if rounding.remainder:
        finer = "weights" if result.flows is None else "gains"
        lines.append(
            f"The {finer} are finer than the unit, and the total is not whole: {name(rounding.remainder_to)} also "
            f"gets the {number(rounding.remainder)} that is left over."
        )
    if rounding.excess:
        group, gain = names(rounding.coalition), number(rounding.excess)
        lines.append(f"The worst coalition found, {group}, gains {gain} by leaving. {_least(result, rounding)}")
    if rounding.search is not None:
        lines.append(search_of(rounding.search, "the most that a coalition gains after rounding"))
    return "\n".join(lines)


def unproved_in(*solutions: Solution) -> str:
    """A warning for answers that draw on solutions without showing them in full."""
    searches = [(each.search, each.split_search, each.rounding and each.rounding.search) for each in solutions]
    among = "With capacities above 2" if solutions[0].game.ownership is None else "Among these owners"
    searched = f"{among}, a verdict, a subsidy or a split's stability here rests on a search, "
    if solutions[0].game.supply is not None:
        searched = "Among so many parties, a split's stability here rests on a search, "
    searched += f"and is NOT proved by the certificate. `{call_of('solve')}` gives the proved bounds."
    return searched * any(map(any, searches))


def rounding_in(*solutions: Solution) -> str:
    """A rounding may move payoffs far from the rule's own, so what is proved of them includes how far."""
    roundings = [each.rounding for each in solutions if each.rounding is not None]
    if not roundings:
        return ""
    moved = number(max(each.largest_change for each in roundings))
    return f" Payoffs are in whole units of {number(roundings[0].unit)}, and within {moved} of the rule's own."


def _least(result: Solution, rounding: Rounding) -> str:
    if result.rule == "no-transfer":
        return "The rounding keeps money within teams as far as their earnings are whole, whatever the excess."
    if result.rule == "balanced":
        said = "The rounding keeps the contracts near the balanced ones, and makes no search for less excess."
    elif rounding.search_complete:
        said = "That is the least excess found: a complete search in floating point met no better rounding, "
        said += "though the certificate does not prove that."
    else:
        said = "That is the least excess found. It is not proved least: a better rounding may exist."
    return said + " A smaller unit may allow a stable split." * bool(rounding.certificate.unrounded_in_core)


def contracts_of(contracts: Contracts, side_payments: PerPlayer | None) -> Iterator[str]:
    rows = (
        [one.source_share + one.target_share, name(one.source), one.source_share, name(one.target), one.target_share]
        for one in contracts
    )
    if contracts:
        yield "The contracts, with each partner's share of what the pair earns:"
        yield table(["earns", "partner", "share", "partner", "share"], rows, len(contracts), "contract")
    if side_payments is not None:
        amounts, players = side_payments.vector, side_payments.game.players
        paying = np.flatnonzero(amounts.numerators).tolist()
        yield (
            "Shares alone do not make these payoffs, as the split is not in the core. "
            f"{counted(len(paying), 'player')} also pay into a common pot, or draw from it:"
        )
        flows = ([name(players[p]), max(-amounts[p], 0) or None, max(amounts[p], 0) or None] for p in paying)
        yield table(["player", "pays", "draws"], flows, len(paying), "player")


def deal_proved(result: Solution) -> str:
    said = (
        ""
        if result.contracts is None
        else f" The contracts add up to the {'subsidized ' * bool(result.subsidized)}payoffs."
    )
    if (rounding := result.rounding) is None:
        return said
    if rounding.subsidy is not None:
        said += f" The subsidized split is whole and stable, with a subsidy of {number(rounding.subsidy)}."
    said += f" The payoffs are whole in units of {number(rounding.unit)}"
    if rounding.search is not None:
        return f"{said}. {search_of(rounding.search, 'the most that a coalition gains')}"
    if not rounding.excess:
        return f"{said}, and in the core."
    return f"{said}, and a coalition gains {number(rounding.excess)}. It is not proved that no rounding does better."
