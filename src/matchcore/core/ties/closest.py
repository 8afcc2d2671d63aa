"""Among the best matchings, one that earns the parties what is closest to a target."""

from fractions import Fraction

import numpy as np

from matchcore.core.ties.exchanges import closest_by_exchanges
from matchcore.core.ties.other import handicapped, other_best
from matchcore.core.values.best import BestMatching, cover_of
from matchcore.exact import Index, Vector
from matchcore.market import Game, Graph
from matchcore.proof.closeness import ClosestProof, equal_weight


def closest_matching(game: Game, best: BestMatching, target: Vector) -> tuple[Index, ClosestProof | None, bool]:
    """The edges, their proof if there is one, and whether the search ran to its end.

    Closest means the least largest |earned − target| of a party, then the least second largest, and so on. The answer
    is proved for equal weights at capacity 1, and where there is only one best matching. Otherwise the problem is
    NP-hard, and a search returns what it has at the time limit, which is never further off than `best`.
    """
    if weight := equal_weight(game.graph):
        return *closest_by_exchanges(game, best, target, weight), True
    if other_best(game.graph, best) is None:
        return best.edges, _proof_of_no_tie(game.graph, best), True
    from matchcore.core.ties.search import closest_by_search  # it loads lp/

    edges, finished = closest_by_search(game, best, target)
    return edges, None, finished


def _proof_of_no_tie(graph: Graph, best: BestMatching) -> ClosestProof:
    held = np.zeros(graph.m, dtype=np.bool_)
    held[best.edges] = True
    weights, prices = graph.weights.numerators, best.cover.prices.numerators
    matching, scale = handicapped(graph.capacity, graph.tail, graph.head, weights, held, prices)
    denominator = scale * graph.weights.denominator
    return ClosestProof(cover_of(matching, graph.m, denominator), handicap=Fraction(1, denominator))
