"""Matchings with shares, as a conflict that people can read."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from matchcore.core.searches.local_game import Teams
from matchcore.core.values.pieces import GraphPiece
from matchcore.exact import Index
from matchcore.kernel import components
from matchcore.market import Game, Graph
from matchcore.results import Claim, Conflict, Pairs


def groups_of(graph: Graph, edges: Index) -> list[GraphPiece]:
    """The connected parts of a matching. Unlike `pieces_of`, it leaves out the players who are alone."""
    label = components(graph.n, graph.tail[edges], graph.head[edges])[graph.tail[edges]]
    order = np.argsort(label, kind="stable")
    parts = np.split(edges[order], np.flatnonzero(np.diff(label[order])) + 1) if len(edges) else []
    return [GraphPiece(np.union1d(graph.tail[part], graph.head[part]).astype(np.int64), part) for part in parts]


def conflict_of(game: Game, matching: Index, shared: Iterable[tuple[Index, Fraction]]) -> Conflict:
    """Each connected group is listed once. Teams of the best `matching` that only claim their own are left out."""
    graph, team = game.graph, Teams(game.graph, matching).label
    counted: dict[bytes, tuple[GraphPiece, Fraction]] = {}
    for edges, share in shared:
        for group in groups_of(graph, edges):
            name = group.edges.astype(np.int64).tobytes()
            counted[name] = group, share + counted.get(name, (group, 0))[1]
    for group in groups_of(graph, matching):
        if counted.get(name := group.edges.astype(np.int64).tobytes(), (group, 0))[1] == 1:
            del counted[name]
    claims = tuple(
        Claim(game.labels(group.players), Pairs(game, group.edges), group.earns(graph), share)
        for group, share in counted.values()
    )
    inside = np.isin(team, np.concatenate([team[group.players] for group, _ in counted.values()]))
    claimed = sum((claim.share * claim.earns for claim in claims), Fraction(0))
    available = graph.weights.take(matching[inside[graph.tail[matching]]]).total()
    return Conflict(game.labels(np.flatnonzero(inside)), claims, claimed, available)
