"""Theorem 1: separating over the core of a 2-matching game, by one tramp steamer problem for each auxiliary graph."""

from collections.abc import Mapping
from dataclasses import fields
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.exact import Index, Number, Vector, aligned, times
from matchcore.market import Game, Graph
from matchcore.paper.auxiliary import Variant, inner_graph, path_graphs, size_classes
from matchcore.paper.cycles import best_tour
from matchcore.paper.setting import grand_value, graph_of
from matchcore.proof import saved
from matchcore.proof.claims.finding import require_violation
from matchcore.results import Finding, Pairs, saved_form, verified
from matchcore.results import PaperFinding as PaperFinding
from matchcore.results import Violation as Violation
from matchcore.work import progress

Payoffs = Mapping[Any, Number]

# The vertices and edges of all auxiliary graphs together. Beyond this a single separation takes hours.
MAX_WORK = 10**10


def separate(game: Game, payoffs: Payoffs) -> Violation | None:
    """Theorem 1: a core constraint that the payoffs violate, or None if they are in the core.

    Tests the total, single players, edges, cycles and paths, in that order, and stops at the first violation. That
    need not be the worst one. Costs a matching for each of up to O(n⁴) auxiliary graphs.

    >>> from matchcore.paper import FIGURE_1
    >>> found = separate(FIGURE_1, {"s": 0, "t": 0, "u": 1, "v": 11, "w": 0})
    >>> found.constraint, found.players, found.graph
    ('path', ('s', 'u', 't'), 'G(s, t) keeping s–u and t–u')
    """
    oracle, vector = SeparationOracle(game), game.vector(payoffs, "payoff")
    return oracle.total(vector) or oracle.blocking(vector)


def separate_edges(game: Game, payoffs: Payoffs) -> Violation | None:
    """The test for capacities up to 1: p ≥ 0, and p_i + p_j ≥ w_ij on each edge. Takes linear time.

    Payoffs that pass it and total ν(N) are in the core.

    >>> separate_edges(Game([("a", "b", 4)], capacity=1), {"a": 1, "b": 2}).players
    ('a', 'b')
    """
    graph_of(game, 1, "Use separate.")
    oracle, vector = SeparationOracle(game), game.vector(payoffs, "payoff")
    return oracle.player(vector) or oracle.edge(vector)


def separate_cycles(game: Game, payoffs: Payoffs) -> Violation | None:
    """Lemma 1: the cycle of greatest w(C) / p(C), if that is above 1. Costs one tramp steamer problem.

    The ratio needs p ≥ 0, so a player with less is returned first.

    >>> separate_cycles(Game([("a", "b"), ("b", "c"), ("a", "c")]), {"a": 1, "b": 1, "c": 0}).constraint
    'cycle'
    """
    oracle, vector = SeparationOracle(game), game.vector(payoffs, "payoff")
    return oracle.player(vector) or oracle.cycle(vector)


def separate_paths(game: Game, payoffs: Payoffs) -> Violation | None:
    """Lemma 2: a violated path, which may be one player or one edge. Costs as much as `separate`.

    The lemma assumes that no cycle is violated. Where one is, it may be returned in place of a path.

    >>> separate_paths(Game([("a", "b"), ("b", "c")]), {"a": 0, "b": 1, "c": 0}).players
    ('a', 'b', 'c')
    """
    oracle, vector = SeparationOracle(game), game.vector(payoffs, "payoff")
    return oracle.player(vector) or oracle.edge(vector) or oracle.path(vector)


def cross_check(finding: Finding) -> PaperFinding:
    """Decide a result of `matchcore.check` again by Theorem 1, and add the constraint that it finds violated.

    The largest excess and its certificate stay, since the paper's method gives neither. If the two methods
    disagree, `ProofError` is raised.

    >>> import matchcore as mc
    >>> cross_check(mc.check(Game([("a", "b", 4)]), {"a": 5, "b": -1})).violation.constraint
    'player'
    """
    if not isinstance(finding, Finding):
        raise InputError(f"cross_check takes the result of matchcore.check, not a {type(finding).__name__}.")
    known = {part.name: getattr(finding, part.name) for part in fields(Finding)}
    result = PaperFinding(**known, violation=SeparationOracle(finding.game).blocking(finding.payoffs.vector))
    return verified(result)


class SeparationOracle:
    """The steps of Theorem 1 for one game. Each returns a violation of its own kind of constraint, or None."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.graph: Graph = graph_of(game)
        self._game_edges = np.flatnonzero(game.graph.usable)

    def blocking(self, payoffs: Vector) -> Violation | None:
        """Every step but the total."""
        return self.player(payoffs) or self.edge(payoffs) or self.cycle(payoffs) or self.path(payoffs)

    def total(self, payoffs: Vector) -> Violation | None:
        value, paid = grand_value(self.graph), payoffs.total()
        if paid == value:
            return None
        return Violation("total", self.game.players, Pairs(self.game, self._game_edges[:0]), paid, value, None)

    def player(self, payoffs: Vector) -> Violation | None:
        poorest = np.argmin(payoffs.numerators, keepdims=True)
        return self._violation("player", payoffs, poorest, poorest[:0]) if payoffs[poorest[0]] < 0 else None

    def edge(self, payoffs: Vector) -> Violation | None:
        graph = self.graph
        paid, weights, _ = aligned(payoffs.reduced(), graph.weights)
        short = weights - paid[graph.tail] - paid[graph.head]
        if not (short > 0).any():
            return None
        worst = np.argmax(short, keepdims=True)
        return self._violation("edge", payoffs, graph.players_of(worst), worst)

    def cycle(self, payoffs: Vector) -> Violation | None:
        return self._steam(inner_graph(self.graph), payoffs)

    def path(self, payoffs: Vector) -> Violation | None:
        sizes = size_classes(self.graph)
        count = sum(alike.graphs for alike in sizes) - 1
        if sum(alike.graphs * (self.graph.n + alike.m) for alike in sizes) > MAX_WORK:
            raise LimitError(
                f"The paper's method would search {count:,} auxiliary graphs of this game, which takes hours. "
                "Use the default method, which needs one matching."
            )
        for done, variant in enumerate(path_graphs(self.graph)):
            progress("searching auxiliary graphs", done, count)
            if found := self._steam(variant, payoffs):
                return found
        return None

    def _steam(self, variant: Variant, payoffs: Vector) -> Violation | None:
        """The variant's cycle of greatest w(C) / p′(C), as a constraint of the game, if that ratio is above 1."""
        network = variant.network()
        paid, weights, _ = aligned(payoffs.reduced(), variant.weights())
        # Both sides are doubled, to keep p′ = (p_i + p_j) / 2 whole.
        tour = best_tour(network, times(weights, 2), paid[network.tail] + paid[network.head], Fraction(1))
        if tour is None:
            return None
        real = tour.edges < len(variant.edges)
        edges, name = variant.edges[tour.edges[real]], variant.name(self.game.names)
        if real.all():
            return self._violation("cycle", payoffs, tour.vertices, edges, name)
        path = np.roll(tour.vertices, -1 - int(np.argmin(real)))
        return self._violation("path", payoffs, path if path[0] < path[-1] else path[::-1], edges, name)

    def _violation(
        self, kind: str, payoffs: Vector, players: Index, edges: Index, name: str | None = None
    ) -> Violation:
        game = self.game
        gets, earns = payoffs.take(players).total(), self.graph.weights.take(edges).total()
        found = Violation(kind, game.labels(players), Pairs(game, self._game_edges[np.sort(edges)]), gets, earns, name)
        require_violation(game, saved_form(found, saved.Violation, game), payoffs)
        return found
