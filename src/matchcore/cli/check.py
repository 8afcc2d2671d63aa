"""`matchcore check`."""

import warnings
from typing import Annotated, Any, cast

from typer import Argument, Option

import matchcore
from matchcore.cli import status, terminal
from matchcore.cli.options import GameFile, Output, TimeLimit, read_table
from matchcore.cli.subsidized import Subsidized, payoff_column


def command(
    source: GameFile,
    payoffs: Annotated[str, Argument(metavar="PAYOFFS", help="A table of name,number, or a saved result.")],
    output: Output,
    tolerance: Annotated[
        str, Option(metavar="T", help="Accept an excess, and an error in the total, of up to this much.")
    ] = "0",
    method: Annotated[
        str,
        Option(
            metavar="default|paper",
            help="paper also decides by the paper's Theorem 1, which is slow, and shows the constraint that it finds.",
        ),
    ] = "default",
    repair: Annotated[
        bool, Option("--repair", help="If the split is not in the core, also give the nearest one that is.")
    ] = False,
    subsidized: Subsidized = False,
    time_limit: TimeLimit = None,
) -> int:
    """Is this split in the core? If not, who walks away?

    The exit status is 1 for a split that is not in the core, and 2 if a search leaves that undecided.
    """
    game = source.read()
    split = read_table(payoffs, game, payoff_column(subsidized), source=source)
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always", UserWarning)
        finding = matchcore.check(
            game,
            split,
            tolerance=tolerance,
            method=cast(Any, method),
            repair=repair,
            subsidized=subsidized,
            time_limit=time_limit,
        )
    for warning in told:
        terminal.note(str(warning.message))
    output.show(finding)
    return {True: status.ANSWER, False: status.REFUTED, None: status.BAD_INPUT}[finding.in_core]
