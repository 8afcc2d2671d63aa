"""The nucleolus: the split whose largest excess is least, then its second largest, and so on."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.least_core.above_zero import above_zero
from matchcore.core.values.pieces import Piece, pieces_of
from matchcore.errors import LimitError
from matchcore.exact import Vector
from matchcore.market import Graph
from matchcore.proof.claims.nucleolus import PartLevels, first_level
from matchcore.results import Solution
from matchcore.rules.nucleolus.scheme import Scheme
from matchcore.rules.request import Request

MAX_PLAYERS = 10_000
# The most players that are worked on together: a component, or with an empty core all who have edges.
MAX_PAIRWISE, MAX_CONNECTED, MAX_EMPTY = 1000, 500, 80


def require_within_limits(graph: Graph) -> None:
    """What can be refused before the verdict is known."""
    if graph.capacity.max() > 2:
        raise LimitError("The nucleolus is for capacities up to 2. Lower the capacities, or choose another rule.")
    _require_at_most(graph.n, MAX_PLAYERS, "players in all")


def _require_at_most(players: int, most: int, what: str) -> None:
    if players > most:
        raise LimitError(
            f"The nucleolus is computed for up to {most:,} {what}, and this game has {players:,}. "
            "Choose --rule least-core, which is its first step."
        )


def solution(request: Request) -> Solution:
    graph, matching, empty = request.game.graph, request.base.matching.edges, bool(request.base.subsidy)
    parts = _parts(graph, empty)
    centre, top = request.stable, Fraction(0)
    if empty:
        least = above_zero(graph, request.base.value, request.blossoms, request.base.certificate.usage)
        centre, top = least.payoffs, least.epsilon
    payoffs, ladders = [Fraction(0)] * graph.n, []
    for part in parts:
        matched = np.flatnonzero(np.isin(part.edges, matching))
        scheme = Scheme(graph.part(part.players, part.edges), matched, centre.take(part.players), top)
        for player, payoff in zip(part.players.tolist(), scheme.nucleolus(), strict=True):
            payoffs[player] = payoff
        ladders.append(PartLevels(part.players, scheme.levels()))
    found, proof = request.solution(Vector.of(payoffs)), tuple(ladders)
    return replace(found, epsilon=first_level(graph, proof), certificate=replace(found.certificate, nucleolus=proof))


def _parts(graph: Graph, empty: bool) -> list[Piece]:
    """Players without edges get 0. With a non-empty core each component has a nucleolus of its own."""
    edges = np.flatnonzero(graph.usable)
    if empty:
        players = graph.players_of(edges)
        _require_at_most(len(players), MAX_EMPTY, "players with edges where the core is empty")
        return [Piece(players, edges)]
    parts = [part for part in pieces_of(graph, edges) if len(part.edges)]
    for part in parts:
        if graph.capacity[part.players].max() == 1:
            _require_at_most(len(part.players), MAX_PAIRWISE, "connected players of capacity 1")
        else:
            _require_at_most(len(part.players), MAX_CONNECTED, "connected players if some have capacity 2")
    return parts
