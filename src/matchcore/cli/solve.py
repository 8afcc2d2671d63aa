"""`matchcore solve`."""

from typing import Annotated

from typer import Option

import matchcore
from matchcore.cli.options import GameFile, Output


def solve(
    source: GameFile,
    output: Output,
    rule: Annotated[str, Option(metavar="NAME", help="The rule that picks the split.")] = "midpoint",
) -> None:
    """Who pairs with whom, is there a stable split, and which?

    An empty core is an answer too: it comes with the least subsidy that would make a split stable.
    """
    output.show(matchcore.solve(source.read(), rule=rule))
