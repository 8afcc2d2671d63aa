"""What a coalition earns: the weight of its best matching."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.kernel import DUAL_SCALE, Matching, Relaxation, best_matching
from matchcore.market import Game, Graph, Player, require_game
from matchcore.proof.certificates import Cover, Nest
from matchcore.results import Pairs, Valuation, verify


@dataclass(frozen=True, eq=False)
class Best:
    """A best matching, its weight ν, the cover that proves it, and the fractional optimum found on the way."""

    edges: Index
    value: Fraction
    cover: Cover
    relaxation: Relaxation


def best(graph: Graph, *, extremes: bool = False) -> Best:
    weights = graph.weights
    matching = best_matching(graph.capacity, graph.tail, graph.head, weights.numerators, extremes=extremes)
    cover = cover_of(matching, graph.m, weights.denominator)
    return Best(matching.edges, weights.take(matching.edges).total(), cover, matching.relaxation)


def cover_of(matching: Matching, m: int, denominator: int) -> Cover:
    """The kernel's dual as a cover of its first m edges, whose weights were numerators over `denominator`."""
    denominator *= DUAL_SCALE
    shared = (matching.surpluses > 0) & (matching.edges < m)
    nests: tuple[Nest, ...] = ()
    if len(matching.parents):
        members = np.flatnonzero(matching.homes >= 0)
        duals = Vector(matching.blossom_duals, denominator)
        nests = (Nest(matching.parents, duals, members, matching.homes[members], matching.teeth),)
    shares = Vector(matching.surpluses[shared], denominator)
    return Cover(Vector(matching.prices, denominator), 2 * matching.edges[shared], shares, nests)


def valuation(game: Game, coalition: Iterable[Player] | None = None) -> Valuation:
    """ν(S) with a matching that earns it and a checked proof. Without a coalition, ν(N). Costs one matching."""
    require_game(game)
    if coalition is None:
        found = best(game.graph)
        result = Valuation(game, found.value, None, Pairs(game, found.edges), found.cover)
    else:
        players = np.unique(game.locate(coalition))
        inside = game.graph.edges_inside(players)
        found = best(game.graph.part(players, inside))
        result = Valuation(game, found.value, game.labels(players), Pairs(game, inside[found.edges]), found.cover)
    verify(result)
    return result


def value(game: Game, coalition: Iterable[Player] | None = None) -> Fraction:
    """ν(S): the weight of the best matching among these players. Without a coalition, ν(N). Costs one matching.

    The proof is checked, and only the number is returned. The command `matchcore value` can save the certificate.

    >>> game = Game([("a", "b", 4), ("b", "c", 6)], capacity=2)
    >>> value(game), value(game, ["a", "b"])
    (Fraction(10, 1), Fraction(4, 1))
    """
    return valuation(game, coalition).value
