"""Is the best matching the only one?"""

import numpy as np

from matchcore.core.ties.face import Mask, face_of, forest_of
from matchcore.core.ties.narrowing import narrowed
from matchcore.core.ties.walks import change_by_walking
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, Ints, times
from matchcore.kernel import Matching, Start, best_matching, components
from matchcore.market import Graph

_FEW_EDGES = 200  # up to here a matching costs less than the calls to NumPy that would spare it
_WORTH_WALKING = 10  # times as many, below which walks that fail cost more than the matching


def other_best(graph: Graph, best: BestMatching) -> tuple[Index, Index] | None:
    """The edges to end and to form, all connected, for another best matching. None if there is no other.

    It costs a pass over the edges, and at worst one more matching.
    """
    if graph.m <= _FEW_EDGES:
        held = np.zeros(graph.m, dtype=np.bool_)
        held[best.edges] = True
        change = _change_by_matching(graph.capacity, graph.tail, graph.head, graph.weights.numerators, held)
        return None if change is None else (change[held[change]], change[~held[change]])
    forest = forest_of(graph, best)
    face = face_of(graph, best, forest)
    if face.held.all():
        return None
    # With more unknowns than equations, ties are likely to be many.
    equations = graph.n + (len(forest.above) if forest else 0)
    is_wide = len(face.edges) + np.count_nonzero(face.loose) > equations + graph.n // 16
    change = change_by_walking(graph, face) if is_wide else None
    if change is None:
        face = narrowed(face, forest)
        if not len(face.edges):
            return None
        change = change_by_walking(graph, face) if len(face.edges) > _WORTH_WALKING * _FEW_EDGES else None
    if change is None:
        weights, prices = graph.weights.numerators[face.edges], best.cover.prices.numerators[face.players]
        change = _change_by_matching(face.room(), face.tail, face.head, weights, face.held, prices)
    if change is None:
        return None
    edges, held = face.edges[change], face.held[change]
    return edges[held], edges[~held]


def handicapped(
    capacity: Index, tail: Index, head: Index, weights: Ints, held: Mask, prices: Ints | None
) -> tuple[Matching, int]:
    """Of the best matchings one with the fewest held edges, and the scale of the weights that it is best for.

    Each held edge loses 1, which all together is less than one step of the scaled weights. The known `prices` give
    the kernel a start, without which it can take quadratic time on such near ties.
    """
    scale = int(np.count_nonzero(held)) + 1
    start = None if prices is None else Start(2 * held.astype(np.int8), times(prices, scale))
    return best_matching(capacity, tail, head, times(weights, scale) - held, start=start), scale


def _change_by_matching(
    capacity: Index, tail: Index, head: Index, weights: Ints, held: Mask, prices: Ints | None = None
) -> Index | None:
    """The smallest component of the difference from the best matching that shares fewest edges with the held one.

    Exchanging a component alone leaves a matching. As none can gain and together they lose nothing, none loses.
    """
    differs = held.copy()
    differs[handicapped(capacity, tail, head, weights, held, prices)[0].edges] ^= True
    change = differs.nonzero()[0]
    if len(change) < 4:  # a component has two edges or more
        return change if len(change) else None
    tail = tail[change]
    label = components(len(capacity), tail, head[change])[tail]
    smallest: Index = change[label == label[np.bincount(label)[label].argmin()]]
    return smallest
