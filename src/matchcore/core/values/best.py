"""What a coalition earns: the weight of its best matching."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector, fitted, times
from matchcore.kernel import DUAL_SCALE, Matching, Relaxation, best_matching
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, Nest


@dataclass(frozen=True, eq=False)
class Earning:
    """Some pairs, the ν that they earn, and the cover that proves it."""

    edges: Index
    value: Fraction
    cover: Cover


@dataclass(frozen=True, eq=False)
class BestMatching(Earning):
    """With the fractional optimum that was found on the way."""

    relaxation: Relaxation


def best_matching_of(graph: Graph, *, extremes: bool = False) -> BestMatching:
    weights = graph.weights
    matching = best_matching(graph.capacity, graph.tail, graph.head, weights.numerators, extremes=extremes)
    cover = cover_of(matching, graph.m, weights.denominator)
    return BestMatching(matching.edges, weights.take(matching.edges).total(), cover, matching.relaxation)


def cover_of(matching: Matching, m: int, denominator: int, charges: Ints | None = None) -> Cover:
    """The kernel's dual as a cover of its first m edges, whose weights were numerators less each end's `charges`."""
    prices = matching.prices if charges is None else fitted(matching.prices + times(charges, DUAL_SCALE))
    denominator *= DUAL_SCALE
    shared = (matching.surpluses > 0) & (matching.edges < m)
    nests: tuple[Nest, ...] = ()
    if len(matching.parents):
        members = np.flatnonzero(matching.homes >= 0)
        duals = Vector(matching.blossom_duals, denominator)
        nests = (Nest(matching.parents, duals, members, matching.homes[members], matching.teeth),)
    shares = Vector(matching.surpluses[shared], denominator)
    return Cover(Vector(prices, denominator), 2 * matching.edges[shared], shares, nests)
