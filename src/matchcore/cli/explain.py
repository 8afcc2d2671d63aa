"""`matchcore explain`."""

from typing import Annotated

from typer import Argument, Option

import matchcore
from matchcore.cli.options import GameFile, Output, TimeLimit
from matchcore.cli.subsidized import Subsidized

Rule = Annotated[str, Option(metavar="NAME", help="The rule that picks the payoffs, as in solve.")]
Unit = Annotated[str | None, Option(metavar="AMOUNT", help="Round the payoffs to whole units, as in solve.")]


def command(
    source: GameFile,
    output: Output,
    player: Annotated[str | None, Argument(metavar="PLAYER", help="Or an owner. Without one: the verdict.")] = None,
    rule: Rule = "midpoint",
    unit: Unit = None,
    subsidized: Subsidized = False,
    time_limit: TimeLimit = None,
) -> None:
    """Why does a player get what it gets, or why is the verdict what it is?

    For a player: its partners, payoff, marginal contribution and core range, and the groups that enforce each end.
    """
    output.show(
        matchcore.explain(source.read(), player, rule=rule, unit=unit, subsidized=subsidized, time_limit=time_limit)
    )
