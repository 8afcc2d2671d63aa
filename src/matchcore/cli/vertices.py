"""`matchcore vertices`."""

import matchcore
from matchcore.cli.options import GameFile, Output, TimeLimit


def command(source: GameFile, output: Output, time_limit: TimeLimit = None) -> None:
    """List the core's dimension, vertices and irredundant inequalities.

    For games of up to 16 players.
    """
    output.show(matchcore.vertices(source.read(), time_limit=time_limit))
