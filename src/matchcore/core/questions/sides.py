"""The two sides of a market."""

import numpy as np

from matchcore.exact import Index
from matchcore.kernel import components
from matchcore.market import Game, Graph


def two_sides(graph: Graph) -> tuple[Index, Index] | None:
    """Sides that every usable edge joins, or None. The first player of each component is on the first side."""
    edges = np.flatnonzero(graph.usable)
    tail, head = graph.tail[edges], graph.head[edges]
    # In the double cover, a player's two copies are connected just if it lies in a component with an odd cycle.
    label = components(2 * graph.n, np.append(tail, head), np.append(head, tail) + graph.n)
    players = graph.players_of(edges)
    left, right = label[players], label[players + graph.n]
    return None if (left == right).any() else (players[left < right], players[left > right])


def market_sides(game: Game) -> tuple[Index, Index] | None:
    """The sides that were declared, or else the only ones that the edges allow."""
    graph = game.graph
    if game.first_side is not None:
        first = np.sort(game.locate(game.first_side))
        return first, np.setdiff1d(np.arange(graph.n), first)
    edges = np.flatnonzero(graph.usable)
    label = components(graph.n, graph.tail[edges], graph.head[edges])
    return two_sides(graph) if len(np.unique(label[graph.tail[edges]])) == 1 else None
