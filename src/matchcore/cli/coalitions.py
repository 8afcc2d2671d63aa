"""`matchcore coalitions`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from matchcore.cli import terminal
from matchcore.cli.options import GameFile, TimeLimit, output_file, save
from matchcore.cli.workers import Workers
from matchcore.work import limited_to


def command(
    source: GameFile,
    workers: Workers,
    order: Annotated[
        str, Option(metavar="binary|size", help="binary for MatTuGames; size, then lexicographic, for R's CoopGame.")
    ],
    as_json: Annotated[bool, Option("--json", help="Print the table as JSON.")] = False,
    destination: Annotated[Path | None, output_file(help="Write .csv, .tsv, .xlsx, .parquet, .json, .m or .R.")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """List every coalition's value, for other game theory tools.

    The game may have up to 20 players, or up to 20 owners.
    """
    from matchcore.io.coalition_files import coalition_bytes, coalition_format
    from matchcore.research import coalition_table

    if destination is not None:
        coalition_format(destination)  # refuse now what would otherwise be refused after the work
    game = source.read()
    with workers.executor() as executor, limited_to(time_limit):
        table = coalition_table(game, order=order, executor=executor)
        if destination is not None:
            save(table, destination)
        elif not as_json:
            terminal.say(coalition_bytes(table, "csv").decode().removesuffix("\n"))
    if as_json:
        terminal.send([coalition_bytes(table, "json")])
