"""The paper's setting: which games it covers, and their value. Nothing here comes from `matchcore.core`."""

from fractions import Fraction

import numpy as np

from matchcore import kernel
from matchcore.errors import InputError, option
from matchcore.market import Game, Graph


def graph_of(game: Game, most: int = 2, instead: str = "Use the default method.") -> Graph:
    """The game without the edges at players of capacity 0. No capacity may be above `most`."""
    if not isinstance(game, Game):
        raise InputError(f"Give a matchcore.Game, not a {type(game).__name__}.")
    if game.ownership is not None:
        raise InputError(f"The paper's constructions are for games among players. Leave out {option('owners')}.")
    if game.supply is not None:
        raise InputError(
            f"The paper's constructions are for edges that are used once. Leave out {option('quantities')}."
        )
    graph = game.graph
    largest = int(np.argmax(graph.capacity))
    if graph.capacity[largest] > most:
        raise InputError(
            f"This construction holds for capacities up to {most}, "
            f"and {game.names[largest]!r} has {graph.capacity[largest]}. {instead}"
        )
    return graph if graph.usable.all() else graph.part(np.arange(graph.n), np.flatnonzero(graph.usable))


def grand_value(graph: Graph) -> Fraction:
    """ν(N)."""
    matching = kernel.best_matching(graph.capacity, graph.tail, graph.head, graph.weights.numerators)
    return graph.weights.take(matching.edges).total()
