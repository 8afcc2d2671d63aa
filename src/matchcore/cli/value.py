"""`matchcore value`."""

from typing import Annotated

from typer import Argument

import matchcore
from matchcore.cli.options import GameFile, Output


def command(
    source: GameFile,
    output: Output,
    players: Annotated[
        list[str] | None, Argument(metavar="PLAYER...", help="The coalition, of owners if there are any. Default: all.")
    ] = None,
) -> None:
    """What does a coalition earn on its own?"""
    output.show(matchcore.valuation(source.read(), players or None))
