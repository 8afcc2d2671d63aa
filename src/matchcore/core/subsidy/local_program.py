"""The subsidy's linear program, solved exactly on only the part of the graph that needs it.

It settles what the kernel's guess leaves open, as when the kernel gives up.
Most edges stay fixed at their value x⁰ in the fractional optimum. The LP holds the rest, and the violated blossoms.
Its duals bound the whole graph. Where that bound is higher than the LP, the edges on which the flow that gives it
differs from x⁰ join the LP.
"""

import itertools
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from matchcore.core.subsidy.bounds import GRID, BlossomBounds
from matchcore.core.values.blossoms import (
    Blossom,
    covered_edges,
    free_blossoms_in,
    limits_of,
    usage_of,
    violated_free_blossoms,
)
from matchcore.errors import ProofError
from matchcore.exact import Index, Vector, integers, sum_by, times
from matchcore.kernel import components
from matchcore.lp import Block, Model, Status
from matchcore.market import Graph
from matchcore.work import heed_limit

_EXACT_UP_TO = 400  # columns
_DUAL_GRID = 840  # a multiple of the denominators that mostly occur
_NOISE = 1e-4
_PATIENCE, _NESTED_AT_ONCE = 12, 200_000  # rounds, and players in all
_HANDLES_A_ROUND = 3000  # players in all, beyond a quarter of the game's


class LocalProgram:
    """`optimise` closes the bounds. The variables are the changes 2·(x − x⁰), so its data are whole."""

    def __init__(self, bounds: BlossomBounds) -> None:
        graph, found = bounds.graph, bounds.best
        self._graph, self._bounds = graph, bounds
        self._halves = found.relaxation.halves
        self._support = np.flatnonzero(self._halves)
        amounts = self._halves[self._support].astype(np.int64)
        self._room = 2 * graph.capacity.astype(np.int64) - graph.degrees(self._support, amounts)
        self._fractional_value = graph.weights.take(self._support).dot(Vector(amounts, 2))
        whole = np.zeros_like(self._halves)
        whole[found.edges] = 2
        self._to_best = _DifferingEdges(graph, np.flatnonzero(whole != self._halves))

        self._model = Model(maximize=True)
        self._edges = np.zeros(0, dtype=np.int64)  # of each column
        self._column = np.full(graph.m, -1, dtype=np.int32)
        self._row = np.full(graph.n, -1, dtype=np.int32)
        self._blossom_rows = self._coverer = self._covered = np.zeros(0, dtype=np.int64)

        self._slop = Fraction(0)  # how far rounding may have put its value and the bound apart

        self._blossoms: list[Blossom] = []
        self._duals = Vector.zeros(0)
        self._value = self._fractional_value
        self._amounts = Vector(self._halves.astype(np.int64), 2)

    def optimise(self, blossoms: list[Blossom], guess: Vector) -> None:
        """Starts with these blossoms, and with the edges that the guessed amounts move.

        A large LP is solved in floats for as long as that finds rows or columns. Only an exact round gives a mix.
        """
        bounds, graph, stalled, priced = self._bounds, self._graph, False, self._bounds.found
        self._add_edges(np.flatnonzero((guess - self._amounts).numerators))
        for round_number in itertools.count():
            bounds.report()
            self._add_blossoms(blossoms)
            if round_number == _PATIENCE:  # deeply nested handles come one to a round, but the best matching knows them
                for nest in bounds.best.cover.nests:
                    self._add_blossoms(free_blossoms_in(graph, nest, _NESTED_AT_ONCE))
            rough = not stalled and len(self._edges) > _EXACT_UP_TO and self._estimate()
            if not rough:
                self._solve()
            priced = bounds.offer_blossoms(self._blossoms, self._duals, priced)
            blossoms = self._violated(rough) if priced.subsidy else []
            if not rough and not blossoms and priced.subsidy:
                bounds.offer_mix(usage_of(self._amounts))
            elif bounds.gap is not None:
                bounds.offer_parts(self._amounts)
            if bounds.closed:
                return
            grown = False
            if bounds.best.value + priced.subsidy > self._value + self._slop:
                changes = _DifferingEdges(graph, np.flatnonzero(priced.relaxation.halves != self._halves))
                grown = self._add_edges(changes.touching(self._covered))
            if (stalled := not blossoms and not grown) and not rough:
                raise ProofError("The bounds on the subsidy do not meet. This is a fault in matchcore.")

    def _violated(self, rough: bool) -> list[Blossom]:
        """The smallest violated handles, up to a total size."""
        graph, amounts = self._graph, self._amounts
        found = violated_free_blossoms(graph, usage_of(amounts))
        if rough and found:
            which, edges = covered_edges(graph, found)
            covered = np.bincount(which, amounts.numerators[edges] / amounts.denominator, len(found))
            found = list(itertools.compress(found, covered - limits_of(graph, found) > _NOISE))
        found.sort(key=lambda blossom: len(blossom.handle))
        sizes = np.cumsum([len(blossom.handle) for blossom in found])
        return found[: max(1, int(np.searchsorted(sizes, _HANDLES_A_ROUND + graph.n // 4)))]

    def _add_blossoms(self, blossoms: Sequence[Blossom]) -> None:
        if not blossoms:
            return
        heed_limit("finding the least subsidy")
        graph, count = self._graph, len(blossoms)
        which, edges = covered_edges(graph, blossoms)
        # With these edges free, the best matching's own values keep the LP feasible.
        self._add_edges(self._to_best.touching(edges))
        room = 2 * limits_of(graph, blossoms) - sum_by(which, self._halves[edges].astype(np.int64), count)
        free = self._column[edges] >= 0
        rows = self._model.add_rows(count, [(which[free], self._column[edges[free]], 1)], upper=room)
        self._coverer = np.append(self._coverer, which + len(self._blossoms))
        self._covered = np.append(self._covered, edges)
        self._blossom_rows = np.append(self._blossom_rows, rows)
        self._blossoms += blossoms

    def _add_edges(self, edges: Index) -> bool:
        graph, edges = self._graph, edges[self._column[edges] < 0]
        if not len(edges):
            return False
        tail, head, first = graph.tail[edges], graph.head[edges], len(self._edges)
        players = np.unique(np.append(tail, head))
        players = players[self._row[players] < 0]
        self._row[players] = self._model.add_rows(len(players), [], upper=self._room[players])
        new = np.arange(len(edges))
        self._column[edges] = first + new
        self._edges = np.append(self._edges, edges)
        covered = self._column[self._covered] - first
        in_blossoms = (covered[covered >= 0], self._blossom_rows[self._coverer[covered >= 0]], 1)
        halves = self._halves[edges].astype(np.int64)
        entries: list[Block] = [(new, self._row[tail], 1), (new, self._row[head], 1), in_blossoms]
        self._model.add_columns(len(edges), graph.weights.numerators[edges], -halves, 2 - halves, entries=entries)
        return True

    def _solve(self) -> None:
        optimum = self._model.solve()
        if optimum.status is not Status.OPTIMAL:
            raise ProofError("The subsidy's linear program has no optimum. This is a fault in matchcore.")
        self._adopt(optimum.objective, optimum.values, optimum.duals.take(self._blossom_rows))
        self._slop = Fraction(0)

    def _estimate(self) -> bool:
        """Like `_solve`, with floats rounded to a grid. Says whether that worked."""
        estimate = self._model.estimate()
        duals = np.maximum(estimate.duals[self._blossom_rows], 0)
        if estimate.status is not Status.OPTIMAL or not abs(estimate.objective) + duals.max() < 1e250:
            return False
        grid = _DUAL_GRID if duals.max() < 1e9 else 1
        changes = Vector(np.rint(estimate.values * GRID).astype(np.int64), GRID)
        self._adopt(Fraction(estimate.objective), changes, Vector(integers(list(map(round, duals * grid))), grid))
        rounding = Fraction(int(np.count_nonzero(duals)), grid) + Fraction(duals.sum()) / 10**9
        self._slop = rounding / self._graph.weights.denominator
        return True

    def _adopt(self, objective: Fraction, changes: Vector, duals: Vector) -> None:
        scale = self._graph.weights.denominator
        self._value = self._fractional_value + objective / (2 * scale)
        self._duals = duals.scaled(Fraction(1, scale)).reduced()
        amounts = times(self._halves, changes.denominator)
        amounts[self._edges] += changes.numerators
        self._amounts = Vector(np.maximum(amounts, 0), 2 * changes.denominator)


class _DifferingEdges:
    """The edges on which two fractional matchings differ. Each connected piece can be switched by itself."""

    def __init__(self, graph: Graph, edges: Index) -> None:
        self._graph, self._edges = graph, edges
        self._label = components(graph.n, graph.tail[edges], graph.head[edges])

    def touching(self, edges: Index) -> Index:
        """The pieces that hold any of these edges."""
        pieces = self._label[self._graph.tail[self._edges]]
        return self._edges[np.isin(pieces, pieces[np.isin(self._edges, edges)])]
