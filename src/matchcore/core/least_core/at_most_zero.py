"""The least core of a game whose core is not empty, where ε is 0 or less."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from matchcore.core.least_core.halves import halving_cover, ring_of
from matchcore.core.values.pieces import GraphPiece, alone, earnings, gaining_pieces, membership
from matchcore.core.values.shortened import Shortened
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Index, Vector, indicator, times
from matchcore.kernel import best_matching, components
from matchcore.lp import Block, Model, Optimum
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, Draw, LeastCoreProof
from matchcore.proof.claims.cover import loads_of
from matchcore.proof.claims.least_core import moved_on, ring_margin
from matchcore.work import progress

_MOST_TIES = 4  # other best matchings to try


@dataclass(frozen=True, eq=False)
class InsideTheCore:
    """ε and the lottery that shows it to be least. For a negative ε, also a split, and covers in the proof."""

    proof: LeastCoreProof
    epsilon: Fraction = Fraction(0)
    payoffs: Vector | None = None


def at_most_zero(graph: Graph, matching: Index) -> InsideTheCore:
    """ε is 0 if a best matching falls into parts, as each gets just what it earns. An LP is the last resort."""
    if graph.n == 1:
        return InsideTheCore(LeastCoreProof((), Fraction(0)))
    if proof := _two_parts(graph, matching):
        return InsideTheCore(proof)
    return _by_halves(graph, matching) or _by_ties(graph, matching) or _by_program(graph, matching)


def _two_parts(graph: Graph, edges: Index) -> LeastCoreProof | None:
    """The lottery between the first component of these edges and the rest, if there is a rest."""
    first, half = components(graph.n, graph.tail[edges], graph.head[edges]) == 0, Fraction(1, 2)
    draws = (Draw(np.flatnonzero(part), edges[part[graph.tail[edges]]], half) for part in (first, ~first))
    return None if first.all() else LeastCoreProof((), half, draws=tuple(draws))


def _by_halves(graph: Graph, matching: Index) -> InsideTheCore | None:
    """Cutting the path or cycle at its lightest costs one of two parts half of that. Halving may ensure as much."""
    cut = matching[np.argsort(graph.weights.numerators[matching], kind="stable")[: len(matching) + 2 - graph.n]]
    margin, ring = graph.weights.take(cut).total() / 2, ring_of(graph, matching)
    cover, proof = halving_cover(graph, matching), _two_parts(graph, np.setdiff1d(matching, cut))
    if cover is None or proof is None or ring_margin(graph, cover, ring) < margin:
        return None
    return InsideTheCore(replace(proof, covers=(cover,), ring=ring), -margin, loads_of(graph, cover)[0].reduced())


def _by_ties(graph: Graph, matching: Index) -> InsideTheCore | None:
    """The edges of a few best matchings mostly hold a lottery of groups that get just what they earn."""
    changed = matching[:0]
    for _ in range(_MOST_TIES):
        known = np.union1d(matching, changed)
        far = _best_with(graph, -indicator(graph.m, known).numerators)
        if not len(new := np.setdiff1d(far, known)):
            break
        bonus = indicator(graph.m, matching).numerators
        bonus[new[0]] = graph.n + 1
        near = _best_with(graph, bonus)
        if proof := _two_parts(graph, far) or _two_parts(graph, near):
            return InsideTheCore(proof)
        changed = np.union1d(changed, np.setxor1d(matching, near))
        if 2 * (short := Shortened(graph, matching, changed)).graph.n > graph.n:
            break
        if not (found := _by_program(short.graph, short.matching)).epsilon:
            return InsideTheCore(replace(found.proof, draws=tuple(_in_full(short, draw) for draw in found.proof.draws)))
    return None


def _best_with(graph: Graph, bonus: Index) -> Index:
    """The best matching with the most bonus. No two matchings may differ in that by more than 2n + 1."""
    weights = times(graph.weights.numerators, 2 * graph.n + 2) + bonus
    return best_matching(graph.capacity, graph.tail, graph.head, weights).edges


def _in_full(short: Shortened, draw: Draw) -> Draw:
    piece = short.lengthened(GraphPiece(draw.players, draw.edges))
    return Draw(piece.players, piece.edges, draw.probability)


def _by_program(graph: Graph, matching: Index) -> InsideTheCore:
    """Minimise ε over p(N) = ν(N) and p(S) + ε ≥ ν(S), with a row for each path or cycle S that was found to matter."""
    model, pieces, new = Model(), list[GraphPiece](), [alone(player) for player in range(graph.n)]
    columns, epsilon = model.add_columns(graph.n, lower=None), int(model.add_columns(1, 1, None)[0])
    value = graph.weights.take(matching).total()
    model.add_rows(1, [(0, columns, 1)], lower=value, upper=value)
    while new:
        entries: list[Block] = [membership(new, columns), (np.arange(len(new)), epsilon, 1)]
        model.add_rows(len(new), entries, lower=earnings(graph, new))
        pieces += new
        if (optimum := model.solve()).objective >= 0:
            return InsideTheCore(_proof(pieces, optimum, ()))
        payoffs = optimum.values.take(columns).reduced()
        covers, new = _tested(graph, payoffs, -optimum.objective)
    return InsideTheCore(_proof(pieces, optimum, covers), optimum.objective, payoffs)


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
