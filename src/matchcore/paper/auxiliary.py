"""The family 𝒢 of auxiliary graphs: G₂, and every variant of every G(s,t)."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import comb

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.market import Game, Graph, Player
from matchcore.paper.multigraph import Multigraph
from matchcore.paper.setting import graph_of


@dataclass(frozen=True)
class AuxiliaryGraph:
    """G₂ if `ends` is empty, else a variant of G(s,t), whose last edge is st with weight 0."""

    name: str
    ends: tuple[Player, ...]
    edges: tuple[tuple[Player, Player, Fraction], ...]


@dataclass(frozen=True, eq=False)
class Variant:
    """A member of 𝒢, by number. Its edges are `edges` of the graph, and then st if it has `ends`."""

    graph: Graph
    edges: Index
    ends: tuple[int, ...] = ()
    kept: tuple[int, ...] = ()  # the one edge left to each end of capacity 1

    def network(self) -> Multigraph:
        """The variant on the game's own player numbers."""
        tail, head = self.graph.tail[self.edges], self.graph.head[self.edges]
        if self.ends:
            tail, head = np.append(tail, np.int64(self.ends[0])), np.append(head, np.int64(self.ends[1]))
        return Multigraph(self.graph.n, tail, head)

    def weights(self) -> Vector:
        weights = self.graph.weights.take(self.edges)
        return Vector(np.append(weights.numerators, 0), weights.denominator) if self.ends else weights

    def players(self) -> Index:
        return np.union1d(np.flatnonzero(self.graph.capacity == 2), np.array(self.ends, dtype=np.int64))

    def name(self, names: tuple[str, ...]) -> str:
        if not self.ends:
            return "G₂"
        kept = " and ".join(f"{names[self.graph.tail[edge]]}–{names[self.graph.head[edge]]}" for edge in self.kept)
        return f"G({names[self.ends[0]]}, {names[self.ends[1]]})" + (f" keeping {kept}" if kept else "")


@dataclass(frozen=True)
class SizeClass:
    """So many graphs have n vertices and m edges."""

    graphs: int
    n: int
    m: int


def auxiliary_graphs(game: Game) -> Iterator[AuxiliaryGraph]:
    """The members of 𝒢, one at a time: up to O(n⁴) of them. G(s,t) and G(t,s) count once.

    >>> from matchcore.paper import FIGURE_1
    >>> [graph.name for graph in auxiliary_graphs(FIGURE_1)][:3]
    ['G₂', 'G(s, t) keeping s–u and t–u', 'G(s, v) keeping s–u']
    """
    return (_named(game, variant) for variant in family(graph_of(game)))


def _named(game: Game, variant: Variant) -> AuxiliaryGraph:
    network = variant.network()
    edges = zip(game.labels(network.tail), game.labels(network.head), variant.weights(), strict=True)
    return AuxiliaryGraph(variant.name(game.names), tuple(game.players[end] for end in variant.ends), tuple(edges))


def family(graph: Graph) -> Iterator[Variant]:
    yield inner_graph(graph)
    yield from path_graphs(graph)


def inner_graph(graph: Graph) -> Variant:
    """G₂: the graph on the players of capacity 2."""
    return Variant(graph, graph.edges_inside(np.flatnonzero(graph.capacity == 2)))


def path_graphs(graph: Graph) -> Iterator[Variant]:
    """Every variant of every G(s,t) with s < t."""
    inner = inner_graph(graph).edges
    tail, head = graph.tail.tolist(), graph.head.tolist()
    spokes = _spokes(graph)
    for ends in combinations(sorted([*spokes, *np.flatnonzero(graph.capacity == 2).tolist()]), 2):
        choices = [[edge for edge in spokes[end] if (tail[edge], head[edge]) != ends] for end in ends if end in spokes]
        shared = inner if choices else inner[(graph.tail[inner] != ends[0]) | (graph.head[inner] != ends[1])]
        for kept in product(*choices):
            yield Variant(graph, np.append(shared, np.array(kept, dtype=np.int64)), ends, kept)


def _spokes(graph: Graph) -> dict[int, list[int]]:
    """The edges from each player of capacity 1 to players of capacity 2. One without any ends no longer path."""
    spokes: dict[int, list[int]] = {}
    for edge in np.flatnonzero(graph.capacity[graph.tail] != graph.capacity[graph.head]).tolist():
        end = graph.tail[edge] if graph.capacity[graph.tail[edge]] == 1 else graph.head[edge]
        spokes.setdefault(int(end), []).append(edge)
    return spokes


def size_classes(graph: Graph) -> list[SizeClass]:
    """The sizes of the members of 𝒢, counted in linear time."""
    n, m = int((graph.capacity == 2).sum()), len(inner_graph(graph).edges)
    degrees = [len(edges) for edges in _spokes(graph).values()]
    spokes = sum(degrees)
    return [
        SizeClass(1 + m, n, m),  # G₂, and neighbours of capacity 2, whose edge is replaced
        SizeClass(comb(n, 2) - m, n, m + 1),  # other pairs of capacity 2
        SizeClass(spokes * (n - 1), n + 1, m + 2),  # one end of capacity 1
        SizeClass(comb(spokes, 2) - sum(comb(degree, 2) for degree in degrees), n + 2, m + 3),  # two such ends
    ]
