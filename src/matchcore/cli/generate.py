"""`matchcore generate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matchcore.cli import terminal
from matchcore.cli.choices import FAMILIES, CapacityList, Degree, Verdict, numbers, whole_numbers
from matchcore.cli.options import output_file, save


def command(
    family: Annotated[str, Argument(metavar="FAMILY", help=f"One of {FAMILIES}.")],
    players: Annotated[int, Argument(metavar="PLAYERS", help="How many players.")],
    degree: Degree = None,
    capacities: CapacityList = "2",
    weights: Annotated[
        str, Option(metavar="LIST", help="Each edge has one of these: 1, or 0.5,2, or 1..9.")
    ] = "1..100",
    connected: Annotated[bool, Option("--connected", help="Make the graph connected.")] = False,
    verdict: Verdict = None,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same game.")] = 0,
    destination: Annotated[Path | None, output_file(help="Write the game in the format of this extension.")] = None,
) -> None:
    """Make a seeded game of a random or named family.

    Without -o the game is printed as JSON, which every command reads from a pipe.
    """
    from matchcore import research
    from matchcore.io.writing import game_bytes, game_format

    if destination is not None:
        game_format(destination)  # refuse now what would otherwise be refused after the work
    game = research.generate(
        family,
        players,
        degree=degree,
        capacities=whole_numbers(capacities, "--capacities"),
        weights=numbers(weights),
        connected=connected,
        verdict=verdict,
        seed=seed,
    )
    if destination is None:
        terminal.send([game_bytes(game, "json")])
    else:
        save(game, destination)
