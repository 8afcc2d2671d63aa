"""`matchcore check`."""

from typing import Annotated

from typer import Argument, Option

import matchcore
from matchcore.cli import status, terminal
from matchcore.cli.options import GameFile, Output, TimeLimit, read_table
from matchcore.errors import EmptyCoreError, InputError, LimitError
from matchcore.work import limited_to, searches_taking


def command(
    source: GameFile,
    payoffs: Annotated[str, Argument(metavar="PAYOFFS", help="A table of player,number, or a saved result.")],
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
    time_limit: TimeLimit = None,
) -> int:
    """Is this split in the core? If not, who walks away?

    The exit status is 1 for a split that is not in the core, and 2 if a search leaves that undecided.
    """
    if method not in ("default", "paper"):
        raise InputError(f"There is no method {method!r}. Choose default or paper.")
    game = source.read()
    if method == "paper":
        from matchcore.paper.setting import graph_of

        graph_of(game)  # refuse capacities above 2 before the default method's long search
    split = read_table(payoffs, game, source=source)
    with limited_to(time_limit):
        with searches_taking(1 / 2 if repair else 1):
            finding = matchcore.check(game, split, tolerance=tolerance)
        if method == "paper":
            from matchcore.paper import cross_check

            finding = cross_check(finding)
        if repair:
            from matchcore.core.questions.nearest import repaired

            try:
                finding = repaired(finding)
            except (EmptyCoreError, LimitError) as error:  # the finding is an answer all the same
                terminal.note(f"No repair is given. {error}")
    output.show(finding)
    return {True: status.ANSWER, False: status.REFUTED, None: status.BAD_INPUT}[finding.in_core]
