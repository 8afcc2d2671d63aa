"""The shape of a small game's core: its dimension, vertices and irredundant inequalities."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from matchcore.core.choice import model_of
from matchcore.core.models import CoalitionModel
from matchcore.core.programs.points import PayoffProgram
from matchcore.core.questions.hull import Hull, Vertex
from matchcore.core.values.blossoms import flattened
from matchcore.core.values.pieces import GraphPiece, alone
from matchcore.errors import LimitError
from matchcore.exact import Vector, independent_rows, indicator, integers
from matchcore.lp import Model
from matchcore.market import Game, Graph, PerPlayer, PlayerTable, require_game
from matchcore.proof.certificates import Stability
from matchcore.results import Demand, Pairs, Polytope, PolytopeCertificate, verified
from matchcore.work import limited_to, overdue, progress

MOST_PLAYERS = 16


def vertices(
    game: Game, *, subsidized: bool = False, owners: PlayerTable = None, time_limit: float | None = None
) -> Polytope:
    """The core's dimension, its vertices, and a system of equations and inequalities with nothing to spare.

    The work is exponential: more than 16 players are refused at once, and more than 20,000 vertices when they appear.
    An empty core raises `EmptyCoreError`, unless `subsidized` asks about the stable splits with the least subsidy.

    >>> shape = vertices(Game([("a", "b", 4), ("b", "c", 6)], capacity=1))
    >>> shape.dimension, shape.vertices
    (1, ({'a': 0, 'b': 4, 'c': 2}, {'a': 0, 'b': 6, 'c': 0}))
    """
    require_game(game)
    game = game.layered(owners)
    parties = game.parties
    if parties.graph.n > MOST_PLAYERS:
        raise LimitError(
            f"Vertices are listed for at most {MOST_PLAYERS} {parties.role}s, and this game has {parties.graph.n:,}. "
            "Ask for its ranges, or optimize, instead."
        )
    with limited_to(time_limit):
        model = model_of(game, "worst")
        program = model.core(subsidized=subsidized)
        return verified(_described(game, program, _CoreHull(game.graph, model, program)))


class _CoreHull:
    """Cuts the simplex of all splits down to the core, by groups that block one of its vertices."""

    def __init__(self, graph: Graph, model: CoalitionModel, program: PayoffProgram) -> None:
        self.graph, self.model, n, matching = graph, model, model.size, program.matching
        value = program.value + (program.subsidy_amount or 0)
        self.pieces = [alone(party) for party in range(n)]  # one for each inequality of the hull
        self.covers: dict[tuple[int, ...], Stability] = {}
        corners = [[value.numerator * (i == j) for j in range(n)] + [value.denominator] for i in range(n)]
        self.hull = Hull(corners)
        if not value:  # all corners are the same point
            self.hull.vertices = [Vertex(tuple(corners[0]), (1 << n) - 1)]
        for team in model.teams(matching):
            self._cut(team)
        while blocking := self._blocking():
            for piece in blocking:
                self._cut(piece)

    def _cut(self, piece: GraphPiece) -> None:
        earns, held = piece.earns(self.graph), np.bincount(piece.players, minlength=self.model.size).tolist()
        self.hull.cut([earns.denominator * entry for entry in held] + [-earns.numerator])
        self.pieces.append(piece)

    def _blocking(self) -> list[GraphPiece]:
        """Groups that block the first vertex outside the core. Those before it get their covers."""
        for vertex in self.hull.vertices:
            if vertex.coordinates not in self.covers:
                progress("listing vertices", len(self.covers))
                payoffs = _payoffs(vertex.coordinates)
                worst = self.model.worst(payoffs)
                if worst.excess:
                    return self.model.blocking(payoffs, worst.players, worst.edges, worst.excess)
                if worst.search is not None:
                    raise overdue("listing vertices")
                self.covers[vertex.coordinates] = worst.cover
        return []


def _payoffs(coordinates: Sequence[int]) -> Vector:
    return Vector(integers(coordinates[:-1]), coordinates[-1])


def _described(game: Game, program: PayoffProgram, core: _CoreHull) -> Polytope:
    graph, pieces, incidence = game.graph, core.pieces, core.hull.incidence()
    parties, n, matching = game.parties, core.model.size, program.matching
    always = incidence.all(axis=0)
    tight = [pieces[number] for number in np.flatnonzero(always).tolist()]
    equations = _independent(n, sorted(tight, key=_plainness))
    others = [piece for piece in tight if piece not in equations]
    weights = _balance(n, equations, others)
    used = weights.numerators > 0
    balancing = [piece for piece, needed in zip(others, used[len(equations) :], strict=True) if needed]
    facets = _facets(incidence, sorted(np.flatnonzero(~always).tolist(), key=lambda number: _plainness(pieces[number])))
    corners = sorted((vertex.coordinates for vertex in core.hull.vertices), key=lambda each: tuple(_payoffs(each)))

    def demands(chosen: Sequence[GraphPiece]) -> tuple[Demand, ...]:
        return tuple(
            Demand(parties.labels(each.players), Pairs(game, each.edges), each.earns(graph)) for each in chosen
        )

    return Polytope(
        game,
        dimension=n - len(equations),
        value=program.value,
        vertices=tuple(PerPlayer(parties, _payoffs(corner)) for corner in corners),
        equations=demands(equations),
        inequalities=demands([pieces[number] for number in facets]),
        matching=Pairs(game, matching),
        certificate=PolytopeCertificate(
            tuple(core.covers[corner] for corner in corners),
            weights.take(used),
            demands(balancing),
            core.model.ceilings(program.subsidy),
            program.subsidy,
        ),
        subsidy=program.subsidy_amount,
    )


def _plainness(piece: GraphPiece) -> tuple[int, list[int]]:
    return len(piece.players), piece.players.tolist()


def _independent(n: int, pieces: Sequence[GraphPiece]) -> list[GraphPiece]:
    """The pieces whose sets of players are linearly independent of those before them."""
    rows = (indicator(n, piece.players).numerators.tolist() for piece in pieces)
    return [pieces[place] for place in independent_rows(rows)]


def _balance(n: int, equations: Sequence[GraphPiece], others: Sequence[GraphPiece]) -> Vector:
    """Weights, at least 1 on each equation, under which the pieces count all players equally."""
    model = Model()
    weights = np.append(model.add_columns(len(equations), 1, lower=1), model.add_columns(len(others), 1))
    level = int(model.add_columns(1)[0])
    which, players = flattened([piece.players for piece in (*equations, *others)])
    model.add_rows(n, [(players, weights[which], 1), (np.arange(n), level, -1)], lower=0, upper=0)
    return model.solve().values.take(weights)


def _facets(incidence: NDArray[np.bool_], candidates: list[int]) -> list[int]:
    """The first inequality of each facet: no other one is met by the same vertices and more."""
    met: dict[int, int] = {}
    for number in candidates:
        met.setdefault(int.from_bytes(np.packbits(incidence[:, number]).tobytes()), number)
    return [number for mask, number in met.items() if mask and sum(mask & other == mask for other in met) == 1]
