"""Ranges in words."""

from collections.abc import Iterator

from matchcore.market import counted, game_size
from matchcore.report.text.layout import name, names, number, player_table, table
from matchcore.report.text.subsidy import subsidy_included
from matchcore.results import Ranges


def describe(result: Ranges) -> Iterator[str]:
    listed, fixed = len(result.ranges), sum(low == high for low, high in result.ranges.values())
    role, total = result.game.parties.role, result.value + (result.subsidy or 0)
    yield subsidy_included(result.value, result.subsidy).strip()
    if fixed == result.game.parties.graph.n:
        yield f"The core is a single split of {number(total)} ({game_size(result.game)})."
    else:
        yield (
            f"In the core, each {role} gets between its low and its high, of {number(total)} in all "
            f"({game_size(result.game)}).\nEach end is reached by some stable split, though not all by the same one."
            + f" The payoff of {counted(fixed, role)} is fixed."
            * bool(fixed)
        )
    rows = ([name(player), low, high] for player, (low, high) in result.ranges.items())
    yield table([role, "low", "high"], rows, listed, role)
    if result.sides and fixed < listed:
        yield "\n".join(
            f"Side {place} ({names(side.players, 4)}) gets at most {number(side.total)}."
            for place, side in enumerate(result.sides, 1)
        )
        yield player_table({f"best for side {place}": side.payoffs for place, side in enumerate(result.sides, 1)})


def proved(result: Ranges) -> str:
    sides = ", and each side's point gives it the greatest total" if result.sides else ""
    return (
        subsidy_included(result.value, result.subsidy)
        + f"Both ends of {counted(len(result.ranges), 'range')} are reached in the core and cannot be passed{sides}."
    )
