"""`matchcore solve`."""

from typing import Annotated

from typer import Option

import matchcore
from matchcore.cli import status, terminal
from matchcore.cli.options import GameFile, Output, TimeLimit, read_table
from matchcore.cli.subsidized import Subsidized, payoff_column
from matchcore.cli.workers import Workers


def command(
    source: GameFile,
    output: Output,
    workers: Workers,
    rule: Annotated[
        str,
        Option(
            metavar="NAME",
            help="midpoint, nucleolus, balanced, egalitarian, leximax, equal-profit, least-core, no-transfer, "
            "nearest or shapley.",
        ),
    ] = "midpoint",
    unit: Annotated[
        str | None, Option(metavar="AMOUNT", help="Round to whole units, such as 0.01, check again, and add contracts.")
    ] = None,
    contracts: Annotated[bool, Option("--contracts", help="Add each pair's shares of what it earns.")] = False,
    target: Annotated[
        str | None, Option(metavar="FILE", help="For nearest: the proposal, as name,number or a saved result.")
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", help="For shapley: how many orders of the players an estimate draws.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="For shapley: the seed of an estimate. Default: 0.")] = None,
    gap: Annotated[
        str | None,
        Option(
            metavar="G", help="Stop with a proved verdict, and bounds on the subsidy within G × value, such as 0.005."
        ),
    ] = None,
    closest: Annotated[
        bool,
        Option("--closest", help="Take the best matching whose earnings are closest to the payoffs."),
    ] = False,
    credits: Annotated[
        str | None, Option(metavar="FILE", help="For --closest: an earlier round's result, or a table of its credits.")
    ] = None,
    subsidized: Subsidized = False,
    time_limit: TimeLimit = None,
) -> int:
    """Who pairs with whom, is there a stable split, and which?

    An empty core is an answer too: it comes with the least subsidy that would make a split stable.
    """
    game = source.read()
    proposal = None if target is None else read_table(target, game, payoff_column(subsidized), source=source)
    earlier = None if credits is None else read_table(credits, game, "credit", source=source)
    with workers.executor() as executor:
        solution = matchcore.solve(
            game,
            rule,
            unit=unit,
            contracts=contracts,
            target=proposal,
            samples=samples,
            seed=seed,
            gap=gap,
            closest=closest,
            credits=earlier,
            subsidized=subsidized,
            time_limit=time_limit,
            executor=executor,
        )
    output.show(solution)
    if output.as_json and solution.bills is not None:
        from matchcore.report.text.accounts import negative_bills

        if warning := negative_bills(solution):
            terminal.note(warning)
    return status.BAD_INPUT if solution.verdict == "undecided" or solution.in_core is None else status.ANSWER
