"""`matchcore vertices`."""

import matchcore
from matchcore.cli.options import GameFile, Output, TimeLimit
from matchcore.cli.subsidized import Subsidized


def command(source: GameFile, output: Output, subsidized: Subsidized = False, time_limit: TimeLimit = None) -> None:
    """List the core's dimension, vertices and irredundant inequalities.

    For games of up to 16 players.
    """
    output.show(matchcore.vertices(source.read(), subsidized=subsidized, time_limit=time_limit))
