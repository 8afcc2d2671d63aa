"""A finding in words, and what the paper's method adds to it."""

from collections.abc import Iterator
from fractions import Fraction

from matchcore.errors import option
from matchcore.market import counted, game_size
from matchcore.report.plain import harmless
from matchcore.report.text.layout import MOST_ROWS, name, number
from matchcore.report.text.nearness import repair_of
from matchcore.report.text.parts import blocks
from matchcore.report.text.rules import search_of
from matchcore.report.text.subsidy import subsidy_included
from matchcore.report.text.trade import best
from matchcore.results import Finding, Group, PaperFinding, Violation

_MOST_GAINED = "the most that a coalition gains"


def describe(result: Finding) -> Iterator[str]:
    yield subsidy_included(result.value, result.subsidy).strip()
    due = result.value + (result.subsidy or 0)
    gap, there_is = (
        result.total - due,
        "with the subsidy there is" if result.subsidy else f"the {best(result.game)} earns",
    )
    totals = f"the payoffs total {number(result.total)}, and {there_is} {number(due)}"
    if (agreed := result.as_agreed()) is not result:
        yield (
            f"Stable, but with a subsidy of {number(agreed.subsidy or 0)}, which is {number(gap)} more than the least, "
            "so it is not in that core. A split that was rounded to whole units often needs more. "
            f"To accept that, give {option('tolerance')}."
        )
        yield "" if result.repair is None else repair_of(result.repair)
        return
    if abs(gap) > result.tolerance:
        amiss = f"{number(abs(gap))} too {'much' if gap > 0 else 'little'}"
        yield f"Not in the core: {totals}. The split hands out {amiss}."
    if result.in_core and (gap or result.excess):
        yield (
            f"In the core within the tolerance of {number(result.tolerance)}: {totals}.\n"
            f"No group gains more than {number(result.excess)} by leaving ({game_size(result.game)})."
        )
    elif result.in_core:
        yield (
            f"Stable: this split of {number(due)} is in the core. "
            f"No group can earn more on its own ({game_size(result.game)})."
        )
    elif result.in_core is None:
        yield f"Undecided: no group was found to gain more than {number(result.excess)}, but one may exist."
    elif result.reason is None:
        yield f"Apart from that, no group {'was found that ' * (result.search is not None)}can earn more on its own."
    else:
        yield f"Not stable: {blocks(result.reason)}"
        yield _worst(result, result.reason)
    if result.search is not None:
        yield search_of(result.search, _MOST_GAINED)
    if result.repair is not None:
        yield repair_of(result.repair)


def _worst(result: Finding, reason: Group) -> str:
    finished = result.search is None or result.search.finished
    if reason.earns - reason.gets == result.excess:
        return f"That is a gain of {number(result.excess)}{', and no coalition gains more' * finished}."
    game, parties = result.game, result.game.parties.locate(result.coalition)
    worst = Group.of(game, result.payoffs.vector, result.matching.edges, parties, result.excess)
    return (
        f"The worst coalition {'' if finished else 'found '}has "
        f"{counted(len(result.coalition), game.parties.role)} and gains {number(result.excess)}:\n"
        f"{blocks(worst)}"
    )


def proved(result: Finding) -> str:
    return subsidy_included(result.value, result.subsidy) + _standing(result, result.value + (result.subsidy or 0))


def _standing(result: Finding, due: Fraction) -> str:
    if result.search is not None:
        blocked = "The split is not in the core. " * (result.in_core is False)
        totals = f"The payoffs total {number(result.total)} of {number(due)}."
        return f"{blocked}{totals} {search_of(result.search, _MOST_GAINED)}"
    within = f" within the tolerance of {number(result.tolerance)}" if result.tolerance else ""
    return (
        f"The split is {'' if result.in_core else 'not '}in the core{within}. It totals {number(result.total)} "
        f"of {number(due)}, and the most that a coalition gains is {number(result.excess)}."
        + " The repair is the nearest core point."
        * (result.repair is not None)
    )


def describe_paper(result: PaperFinding) -> Iterator[str]:
    yield from describe(result)
    if result.violation is None:
        yield "The paper's method agrees: it finds no violated player, edge, cycle or path."
    else:
        yield f"The paper's method stops at its first violated constraint:\n{_constraint(result.violation)}."


def _constraint(found: Violation) -> str:
    """The constraint, its two sides, and the auxiliary graph that gave it."""
    route = "–".join(map(name, found.players[:MOST_ROWS])) + "–…" * (len(found.players) > MOST_ROWS)
    source = "" if found.graph is None else f", from the auxiliary graph {harmless(found.graph)}"
    return f"the {found.constraint} {route}, with p = {number(found.gets)} < w = {number(found.earns)}{source}"


def proved_paper(result: PaperFinding) -> str:
    also = "" if result.violation is None else f"\nThe {result.violation.constraint} that it lists is violated."
    return proved(result) + also
