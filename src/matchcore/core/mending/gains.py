"""The places where a mix of paths and cycles beats a best matching."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from matchcore.core.values.blossoms import violated_free_blossoms
from matchcore.exact import Index, Vector, indicator, products, sum_by
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.proof.changes import changed_teams
from matchcore.proof.remedies import Gain


class Pieces(NamedTuple):
    which: Index  # increasing, from 0: the piece of each of the edges
    edges: Index
    changes: Vector


def gaining_changes(graph: Graph, matching: Index, usage: Usage, *, by_teams: bool = False) -> Pieces:
    """The connected pieces of changes from the matching to the mix that gain. `by_teams`: matched edges connect too."""
    changes = usage.on_all(graph.m) - indicator(graph.m, matching)
    edges = np.flatnonzero(changes.numerators)
    links = np.append(matching, edges) if by_teams else edges
    piece = components(graph.n, graph.tail[links], graph.head[links])[graph.tail[edges]]
    gains = sum_by(piece, products(graph.weights.numerators[edges], changes.numerators[edges]), graph.n)[piece] > 0
    which = np.unique(piece[gains], return_inverse=True)[1]
    order = np.argsort(which, kind="stable")
    return Pieces(which[order], edges[gains][order], changes.take(edges[gains][order]))


def gains_of(graph: Graph, matching: Index, usage: Usage) -> list[Gain]:
    """Some parts of a mix that earns more than the matching, each of which gives such a mix by itself.

    A piece may need another that changes the same team. Pieces that are joined by their teams never do.
    """
    pieces = gaining_changes(graph, matching, usage)
    stands = np.ones(pieces.which[-1] + 1, dtype=np.bool_)
    for copies in changed_teams(graph, matching, *pieces) if graph.capacity.max() > 1 else ():
        rest = copies.usage
        while violated := violated_free_blossoms(copies.graph, rest):
            stands[copies.copy_of[[blossom.handle[0] for blossom in violated]]] = False
            edges = np.flatnonzero(stands[copies.copy_of[copies.graph.tail]])
            rest = Usage(edges, copies.usage.amounts.take(edges))
    if not stands.any():
        pieces = gaining_changes(graph, matching, usage, by_teams=True)
        stands = np.ones(pieces.which[-1] + 1, dtype=np.bool_)
    places = np.split(np.arange(len(pieces.which)), np.flatnonzero(np.diff(pieces.which)) + 1)
    return [Gain(pieces.edges[each], pieces.changes.take(each).reduced()) for each in compress(places, stands)]
