"""The core is the hull of the vertices, and is the solutions of the equations and inequalities, with none to spare.

Under positive weights, the equations' groups and the balancing ones count all players equally. As one core point pays
each of them just what it earns, all do. The vertices are in the core, and the inequalities hold on it and close up.
"""

import numpy as np

from matchcore.exact import Ints, Vector, independent_rows, indicator
from matchcore.proof import saved
from matchcore.proof.claims.hull import require_whole_hull
from matchcore.proof.claims.matching import Trades, require_earnings
from matchcore.proof.claims.parties import facts_of
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_polytope(result: saved.Polytope) -> None:
    game, proof, points = result.game, result.certificate, result.vertices
    facts = facts_of(result, result.matching)
    require(0 < len(points) == len(proof.stability), "each vertex needs one cover")
    for point, cover in zip(points, proof.stability, strict=True):
        facts.require_point(point, cover)
    tight, weights = (*result.equations, *proof.balancing), proof.weights.numerators
    require(0 < len(weights) == len(tight) and (weights > 0).all(), "each equation needs a weight")
    members = _members(game, tight, facts.trades)
    require(all(points[0].take(each.players).total() == each.earns for each in tight), "a vertex breaks an equation")
    require(len(set(weights @ members)) == 1, "no balance is shown")
    independent = len(list(independent_rows(members[: len(result.equations)].tolist())))
    require(
        independent == len(result.equations) == game.parties.graph.n - result.dimension,
        "the equations leave another dimension",
    )
    lifted = np.array([[*point.numerators.tolist(), point.denominator] for point in points], dtype=object)
    earns = Vector.of(each.earns for each in result.inequalities)
    # Row i holds each inequality's slack at vertex i, times a positive number.
    paid = lifted[:, :-1] @ _members(game, result.inequalities, facts.trades).T * earns.denominator
    require_whole_hull(paid - np.outer(lifted[:, -1], earns.numerators), lifted.tolist(), result.dimension)


def _members(game: NamedGraph, demands: tuple[saved.Demand, ...], trades: Trades) -> Ints:
    """A row for each demand, with 1 for its players."""
    for demand in demands:
        require_earnings(game, demand, trades)
    size = game.parties.graph.n
    rows = [indicator(size, each.players).numerators for each in demands]
    return np.array(rows, dtype=object).reshape(-1, size)
