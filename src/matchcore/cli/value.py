"""`matchcore value`."""

from typing import Annotated

from typer import Argument

from matchcore.cli.options import GameFile, Output


def command(
    source: GameFile,
    output: Output,
    players: Annotated[
        list[str] | None, Argument(metavar="PLAYER...", help="The coalition. Without it, all players.")
    ] = None,
) -> None:
    """What does a coalition earn on its own?"""
    from matchcore.core.values.best import valuation

    output.show(valuation(source.read(), players or None))
