"""The least core of a game whose core is not empty, where ε is 0 or less."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.core.values.pieces import Piece, alone, earnings, gaining_pieces, membership, pieces_of
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Index, Vector
from matchcore.lp import Block, Model, Optimum
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, Draw
from matchcore.proof.claims.least_core import moved_on
from matchcore.work import progress


@dataclass(frozen=True, eq=False)
class AtMostZero:
    """ε and the lottery that shows it to be least. For a negative ε, also a split and the covers of its moves."""

    epsilon: Fraction
    draws: tuple[Draw, ...]
    chance: Fraction
    payoffs: Vector | None = None
    covers: tuple[Cover, ...] = ()


def at_most_zero(graph: Graph, matching: Index) -> AtMostZero:
    """ε is 0 if the best matching falls into parts, as each gets just what it earns. Otherwise an LP finds it."""
    if graph.n == 1:
        return AtMostZero(Fraction(0), (), Fraction(0))
    first, *others = pieces_of(graph, matching)
    if not others:
        return _Rows(graph, matching).optimise()
    rest = Piece(np.setdiff1d(np.arange(graph.n), first.players), np.setdiff1d(matching, first.edges))
    half = Fraction(1, 2)
    return AtMostZero(Fraction(0), tuple(Draw(part.players, part.edges, half) for part in (first, rest)), half)


class _Rows:
    """Minimise ε over p(N) = ν(N) and p(S) + ε ≥ ν(S), with a row for each path or cycle S that was found to matter."""

    def __init__(self, graph: Graph, matching: Index) -> None:
        self.graph, self.model, value = graph, Model(), graph.weights.take(matching).total()
        self.payoffs, self.epsilon = self.model.add_columns(graph.n, lower=None), self.model.add_columns(1, 1, None)
        self.model.add_rows(1, [(0, self.payoffs, 1)], lower=value, upper=value)
        self.pieces: list[Piece] = []
        self._add([alone(player) for player in range(graph.n)])

    def _add(self, pieces: list[Piece]) -> None:
        entries: list[Block] = [membership(pieces, self.payoffs), (np.arange(len(pieces)), int(self.epsilon[0]), 1)]
        self.model.add_rows(len(pieces), entries, lower=earnings(self.graph, pieces))
        self.pieces += pieces

    def optimise(self) -> AtMostZero:
        while (optimum := self.model.solve()).objective < 0:
            payoffs = optimum.values.take(self.payoffs).reduced()
            covers, found = self._test(payoffs, -optimum.objective)
            if not found:
                return AtMostZero(optimum.objective, *self._lottery(optimum), payoffs, covers)
            self._add(found)
        return AtMostZero(Fraction(0), *self._lottery(optimum))

    def _test(self, payoffs: Vector, margin: Fraction) -> tuple[tuple[Cover, ...], list[Piece]]:
        """Move the margin from each player to the next. A group that then blocks has an excess above −margin."""
        graph, covers, found = self.graph, [], dict[bytes, Piece]()
        for giver in range(graph.n):
            progress("testing the least core", giver, graph.n)
            moved = moved_on(payoffs, giver, margin)
            worst = worst_coalition(graph, moved)
            covers.append(worst.cover)
            found |= {piece.players.tobytes(): piece for piece in gaining_pieces(graph, moved, worst.edges)}
        return tuple(covers), list(found.values())

    def _lottery(self, optimum: Optimum) -> tuple[tuple[Draw, ...], Fraction]:
        for_total, *shares = optimum.duals
        drawn = zip(self.pieces, shares, strict=True)
        return tuple(Draw(piece.players, piece.edges, share) for piece, share in drawn if share), -for_total
