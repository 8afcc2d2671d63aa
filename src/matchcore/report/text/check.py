"""A finding in words."""

from collections.abc import Iterator

from matchcore.report.text.layout import count, game_size, number
from matchcore.report.text.nearness import repair_of
from matchcore.report.text.parts import blocks
from matchcore.results.finding import Finding
from matchcore.results.parts import Group


def describe(result: Finding) -> Iterator[str]:
    gap = result.total - result.value
    wrong_total = abs(gap) > result.tolerance
    totals = f"the payoffs total {number(result.total)}, and the best matching earns {number(result.value)}"
    if wrong_total:
        yield (
            f"Not in the core: {totals}. The split hands out {number(abs(gap))} too {'much' if gap > 0 else 'little'}."
        )
    if result.in_core and (gap or result.excess):
        yield (
            f"In the core within the tolerance of {number(result.tolerance)}: {totals}.\n"
            f"No group gains more than {number(result.excess)} by leaving ({game_size(result.game)})."
        )
    elif result.in_core:
        yield (
            f"Stable: this split of {number(result.value)} is in the core. "
            f"No group can earn more on its own ({game_size(result.game)})."
        )
    elif result.reason is None:
        yield "Apart from that, no group can earn more on its own."
    else:
        yield f"Not stable: {blocks(result.reason)}"
        yield _worst(result, result.reason)
    if result.repair is not None:
        yield repair_of(result.repair)


def _worst(result: Finding, reason: Group) -> str:
    if reason.earns - reason.gets == result.excess:
        return f"That is a gain of {number(result.excess)}, and no coalition gains more."
    game = result.game
    worst = Group.of(game, result.payoffs.vector, result.matching.edges, game.locate(result.coalition))
    return (
        f"The worst coalition has {count(len(result.coalition), 'player')} and gains {number(result.excess)}:\n"
        f"{blocks(worst)}"
    )


def proved(result: Finding) -> str:
    within = f" within the tolerance of {number(result.tolerance)}" if result.tolerance else ""
    return (
        f"The split is {'' if result.in_core else 'not '}in the core{within}. It totals {number(result.total)} "
        f"of {number(result.value)}, and the most that a coalition gains is {number(result.excess)}."
        + " The repair is the nearest core point."
        * (result.repair is not None)
    )
