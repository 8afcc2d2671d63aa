"""The least core of a game whose core is not empty, where ε is 0 or less."""

from fractions import Fraction

import numpy as np

from matchcore.core.values.pieces import GraphPiece, alone, earnings, gaining_pieces, membership, pieces_of
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Index, Vector
from matchcore.lp import Block, Model, Optimum
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, Draw, LeastCoreProof
from matchcore.proof.claims.least_core import moved_on
from matchcore.work import progress


def at_most_zero(graph: Graph, matching: Index) -> tuple[Fraction, Vector | None, LeastCoreProof]:
    """ε and the lottery that shows it to be least. For a negative ε, also a split and the covers of its moves.

    ε is 0 if the best matching falls into parts, as each gets just what it earns. Otherwise an LP finds it.
    """
    zero, half = Fraction(0), Fraction(1, 2)
    if graph.n == 1:
        return zero, None, LeastCoreProof((), zero)
    first, *others = pieces_of(graph, matching)
    if not others:
        return _by_program(graph, graph.weights.take(matching).total())
    rest = Draw(np.setdiff1d(np.arange(graph.n), first.players), np.setdiff1d(matching, first.edges), half)
    return zero, None, LeastCoreProof((), half, draws=(Draw(first.players, first.edges, half), rest))


def _by_program(graph: Graph, value: Fraction) -> tuple[Fraction, Vector | None, LeastCoreProof]:
    """Minimise ε over p(N) = ν(N) and p(S) + ε ≥ ν(S), with a row for each path or cycle S that was found to matter."""
    model, pieces, new = Model(), list[GraphPiece](), [alone(player) for player in range(graph.n)]
    columns, epsilon = model.add_columns(graph.n, lower=None), int(model.add_columns(1, 1, None)[0])
    model.add_rows(1, [(0, columns, 1)], lower=value, upper=value)
    while new:
        entries: list[Block] = [membership(new, columns), (np.arange(len(new)), epsilon, 1)]
        model.add_rows(len(new), entries, lower=earnings(graph, new))
        pieces += new
        if (optimum := model.solve()).objective >= 0:
            return Fraction(0), None, _proof(pieces, optimum, ())
        payoffs = optimum.values.take(columns).reduced()
        covers, new = _tested(graph, payoffs, -optimum.objective)
    return optimum.objective, payoffs, _proof(pieces, optimum, covers)


def _tested(graph: Graph, payoffs: Vector, margin: Fraction) -> tuple[tuple[Cover, ...], list[GraphPiece]]:
    """Move the margin from each player to the next. A group that then blocks has an excess above −margin."""
    covers, found = [], dict[bytes, GraphPiece]()
    for giver in range(graph.n):
        progress("testing the least core", giver, graph.n)
        moved = moved_on(payoffs, giver, margin)
        worst = worst_coalition(graph, moved)
        covers.append(worst.cover)
        found |= {piece.players.tobytes(): piece for piece in gaining_pieces(graph, moved, worst.edges)}
    return tuple(covers), list(found.values())


def _proof(pieces: list[GraphPiece], optimum: Optimum, covers: tuple[Cover, ...]) -> LeastCoreProof:
    """The duals of the pieces' rows are the lottery."""
    for_total, *shares = optimum.duals
    draws = (Draw(piece.players, piece.edges, share) for piece, share in zip(pieces, shares, strict=True) if share)
    return LeastCoreProof(covers, -for_total, draws=tuple(draws))
