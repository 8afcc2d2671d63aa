"""`matchcore optimize`."""

from typing import Annotated

from typer import Argument, Option

import matchcore
from matchcore.cli import status
from matchcore.cli.options import GameFile, Output, TimeLimit, read_table
from matchcore.cli.subsidized import Subsidized


def command(
    source: GameFile,
    objective: Annotated[
        str, Argument(metavar="OBJECTIVE", help="A table of player,number (or of owners). Any left out count 0.")
    ],
    output: Output,
    maximize: Annotated[bool, Option("--maximize", help="Seek the greatest value, not the least.")] = False,
    condition: Annotated[
        list[str] | None,
        Option(metavar="TEXT", help='A condition on payoffs, such as "A >= 500" or "A + 2*B <= C". Repeatable.'),
    ] = None,
    conditions_file: Annotated[
        str | None, Option(metavar="FILE", help="A text file with a condition on each line.")
    ] = None,
    subsidized: Subsidized = False,
    time_limit: TimeLimit = None,
) -> int:
    """Find the core point that is best for a linear objective.

    The exit status is 1 if no core point meets the conditions. The answer then says which of them conflict.
    """
    game = source.read()
    coefficients = read_table(objective, game, "coefficient", source=source)
    listed = matchcore.read_conditions(conditions_file, game, encoding=source.encoding) if conditions_file else []
    conditions = [*(condition or ()), *listed]
    result = matchcore.optimize(
        game, coefficients, maximize=maximize, conditions=conditions, subsidized=subsidized, time_limit=time_limit
    )
    output.show(result)
    return status.ANSWER if result.feasible else status.REFUTED
