"""Many groups at once, such as the paths and cycles of a matching, and their rows in a linear program."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.core.values.blossoms import flattened
from matchcore.core.values.worst import gains_by_component, worst_coalition
from matchcore.exact import Index, Vector, sum_by
from matchcore.kernel import components
from matchcore.market import Graph

_NO_EDGES = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class GraphPiece:
    """Some players, and a matching among them."""

    players: Index  # increasing
    edges: Index

    def earns(self, graph: Graph) -> Fraction:
        return graph.weights.take(self.edges).total()


@dataclass(frozen=True, eq=False)
class Coalition(GraphPiece):
    """Its `players` are parties, and its `edges` the pairs with which they earn `value`."""

    value: Fraction

    def earns(self, graph: Graph) -> Fraction:
        return self.value

    def excess(self, payoffs: Vector) -> Fraction:
        return self.value - payoffs.take(self.players).total()


def alone(player: int) -> GraphPiece:
    return GraphPiece(np.array([player]), _NO_EDGES)


def pieces_of(graph: Graph, edges: Index) -> list[GraphPiece]:
    """The components that these edges form, lone players included, in the order of their first players."""
    label = components(graph.n, graph.tail[edges], graph.head[edges])
    count = int(label.max()) + 1
    players, held = _by_label(np.arange(graph.n), label, count), _by_label(edges, label[graph.tail[edges]], count)
    return list(map(GraphPiece, players, held))


def _by_label(items: Index, labels: Index, count: int) -> list[Index]:
    return np.split(items[np.argsort(labels, kind="stable")], np.cumsum(np.bincount(labels, minlength=count))[:-1])


def gaining_pieces(graph: Graph, payoffs: Vector, edges: Index | None = None) -> list[GraphPiece]:
    """The components of `edges`, by default of the worst coalition, that earn more than they are paid."""
    edges = worst_coalition(graph, payoffs).edges if edges is None else edges
    label, gains = gains_by_component(graph, payoffs, edges)
    gaining = gains.numerators > 0
    number, count = np.cumsum(gaining) - 1, int(gaining.sum())
    players, edges = np.flatnonzero(gaining[label]), edges[gaining[label[graph.tail[edges]]]]
    members = _by_label(players, number[label[players]], count)
    return list(map(GraphPiece, members, _by_label(edges, number[label[graph.tail[edges]]], count)))[:count]


def membership(pieces: Sequence[GraphPiece], payoffs: Index) -> tuple[Index, Index, int]:
    """The entries of rows that add up each piece's payoffs, given the players' columns."""
    which, players = flattened([piece.players for piece in pieces])
    return which, payoffs[players], 1


def earnings(graph: Graph, pieces: Sequence[GraphPiece]) -> Vector:
    return earnings_of(graph, [piece.edges for piece in pieces]).reduced()


def members_of(graph: Graph, groups: Sequence[Index]) -> tuple[Index, Index]:
    """Every pair of a group's number and one of its players, in order."""
    owner, edges = flattened(groups)
    pairs = np.append(owner * graph.n + graph.tail[edges], owner * graph.n + graph.head[edges])
    return np.divmod(np.unique(pairs), graph.n)


def earnings_of(graph: Graph, groups: Sequence[Index]) -> Vector:
    owner, edges = flattened(groups)
    return Vector(sum_by(owner, graph.weights.numerators[edges], len(groups)), graph.weights.denominator)
