"""In words: how far an empty core is from a stable split, and what an answer with a subsidy is about."""

from collections.abc import Iterator
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from matchcore.errors import call_of, option
from matchcore.exact import indicator, products, sum_by
from matchcore.market import PerPlayer, counted
from matchcore.proof.teams import connected, top_ups
from matchcore.report.text.layout import name, number, table
from matchcore.report.text.rules import has_open_subsidy
from matchcore.results import Rounding, Solution


def how_bad(result: Solution) -> str:
    """For a solution with a subsidy, as its rule gave it."""
    parties, share = result.game.parties, small_percent(result.subsidy / result.value)
    least = "A subsidy that suffices" if has_open_subsidy(result) else "The least subsidy that makes a split stable"
    said = f"{least} is {number(result.subsidy)}, or {share} of the value."
    if result.verdict != "empty-core":
        return said
    touched, everyone = _touched(result), counted(parties.graph.n, parties.role)
    the = "By the bounds so far, the" if has_open_subsidy(result) else "The"
    return f"{said}\n{the} trouble touches {'all' if touched == parties.graph.n else f'{touched:,} of the'} {everyone}."


def small_percent(share: Fraction) -> str:
    """Three digits. The gap is often a hair, which must not read as 0.0%.

    >>> small_percent(Fraction(1, 2)), small_percent(Fraction(1, 3)), small_percent(Fraction(44, 10**6))
    ('50%', '≈ 33.3%', '0.0044%')
    """
    context = Context(prec=3)
    rounded = context.normalize(context.divide(Decimal(100 * share.numerator), Decimal(share.denominator)))
    return "≈ " * (Fraction(rounded) != 100 * share) + f"{rounded:{'f' if rounded > Decimal('1e-9') else 'g'}}%"


def _touched(result: Solution) -> int:
    """How many parties the subsidy tops up, or have rival claims: in the conflict, or else where the mix gains."""
    game, graph, usage, matching = result.game, result.game.graph, result.certificate.usage, result.matching.edges
    stable = result.certificate.stable_payoffs or result.subsidized_payoffs or result.payoffs
    team, amounts = top_ups(game, matching, stable.vector)
    touched = amounts.numerators[team] > 0
    for group in result.conflict.groups if result.conflict else ():
        touched[game.parties.locate(group.players)] = True
    if usage is not None and graph.capacity.max() <= 2:
        edges = np.flatnonzero(changes := (usage.on_all(graph.m) - indicator(graph.m, matching)).numerators)
        piece = connected(graph.n, graph.tail[edges], graph.head[edges])
        gains = sum_by(piece[graph.tail[edges]], products(graph.weights.numerators[edges], changes[edges]), graph.n)
        touched |= gains[piece] > 0
    return int(touched.sum())


def ways_on() -> str:
    return (
        f"`{call_of('remedy')}` shows the ways out, each with its price. "
        f"With {option('subsidized', True)}, other questions go on with the subsidy."
    )


def subsidy_included(value: Fraction, subsidy: Fraction | None) -> str:
    """What opens an answer about the core that includes a subsidy."""
    if subsidy is None:
        return ""
    return (
        f"No split of {number(value)} is stable. With the least subsidy, {number(subsidy)}, some splits of "
        f"{number(value + subsidy)} are, and here the core means those.\n"
    )


def whole_subsidy(result: Solution, rounding: Rounding) -> str:
    if rounding.subsidy is None or result.subsidized_payoffs is None or result.unrounded_subsidized_payoffs is None:
        return ""
    moved = (result.subsidized_payoffs.vector - result.unrounded_subsidized_payoffs.vector).magnitude()
    units = f"whole units of {number(rounding.unit)}"
    if not moved:
        return f"The stable split is in {units} as it is."
    said = f"In {units} the subsidized split stays stable, and no payoff moves by more than {number(moved)}."
    if not (extra := rounding.subsidy - result.subsidy):
        return f"{said} That needs no further subsidy."
    least = "before rounding" if has_open_subsidy(result) else "the least"
    more = f"{number(extra)} more" if extra > 0 else f"{number(-extra)} less"
    total = number(result.value + rounding.subsidy)
    return f"{said} It then totals {total}, with a subsidy of {number(rounding.subsidy)}, which is {more} than {least}."


def draws_of(draws: PerPlayer) -> Iterator[str]:
    parties, amounts = draws.game, draws.vector
    paid = amounts.largest(int(np.count_nonzero(amounts.numerators))).tolist()
    yield f"The subsidy goes to {counted(len(paid), parties.role)}:"
    yield table(
        [parties.role, "draws"], ([name(parties.players[at]), amounts[at]] for at in paid), len(paid), parties.role
    )
