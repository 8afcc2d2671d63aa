"""`matchcore check`."""

from typing import Annotated

from typer import Argument, Option

import matchcore
from matchcore.cli import status
from matchcore.cli.options import GameFile, Output, read_table


def check(
    source: GameFile,
    payoffs: Annotated[str, Argument(metavar="PAYOFFS", help="A table of player,number, or a saved result.")],
    output: Output,
    tolerance: Annotated[
        str, Option(metavar="T", help="Accept an excess, and an error in the total, of up to this much.")
    ] = "0",
) -> int:
    """Is this split in the core? If not, who walks away?

    The exit status is 1 for a split that is not in the core.
    """
    game = source.read()
    finding = matchcore.check(game, read_table(payoffs, game, source=source), tolerance=tolerance)
    output.show(finding)
    return status.ANSWER if finding.in_core else status.REFUTED
