"""`matchcore ranges`."""

from typing import Annotated

from typer import Argument

import matchcore
from matchcore.cli.options import GameFile, Output, TimeLimit
from matchcore.cli.subsidized import Subsidized
from matchcore.cli.workers import Workers


def command(
    source: GameFile,
    output: Output,
    workers: Workers,
    players: Annotated[
        list[str] | None, Argument(metavar="PLAYER...", help="The players, or owners, to ask about. Default: all.")
    ] = None,
    subsidized: Subsidized = False,
    time_limit: TimeLimit = None,
) -> None:
    """Find each player's least and greatest payoff in the core.

    For all players of a two-sided market, it also gives the core point that is best for each side.
    """
    game = source.read()
    with workers.executor() as executor:
        result = matchcore.ranges(
            game, players or None, subsidized=subsidized, time_limit=time_limit, executor=executor
        )
    output.show(result)
