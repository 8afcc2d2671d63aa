"""Whether work that nobody has asked for is worth starting, where the game has quantities."""

from matchcore.market import Game
from matchcore.proof.claims.ceilings import MOST_LISTED

SECONDS_WITH_QUANTITIES = 10  # for each such piece of work
_QUICK = 60_000_000  # a few seconds' worth of `workload`


def workload(game: Game) -> int:
    """What the time to solve the game grows with, and the size of its results."""
    return game.graph.m if game.supply is None else game.supply.count * (game.graph.n + game.graph.m)


def has_quick_core(game: Game, luck: int = 1) -> bool:
    """A question about the core may value every coalition, or one in `luck`. Among more parties it costs no less."""
    return workload(game) << min(game.parties.graph.n, MOST_LISTED) <= _QUICK * luck
