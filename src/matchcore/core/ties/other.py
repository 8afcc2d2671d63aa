"""Is the best matching the only one?"""

import numpy as np

from matchcore.core.ties.face import Face, Mask, face_of, forest_of
from matchcore.core.ties.narrowing import narrowed
from matchcore.core.ties.walks import change_by_walking
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, Ints, times
from matchcore.kernel import best_matching, components
from matchcore.market import Graph

_FEW_EDGES = 200  # up to here a matching costs less than the calls to NumPy that would spare it
_MANY_EDGES, _SAMPLE = 4096, 16


def other_best(graph: Graph, best: BestMatching) -> tuple[Index, Index] | None:
    """The edges to end and to form, all connected, for another best matching. None if there is no other.

    It costs a pass over the edges, and at worst two more matchings.
    """
    if graph.m <= _FEW_EDGES:
        held = np.zeros(graph.m, dtype=np.bool_)
        held[best.edges] = True
        change = _change_by_matching(graph.capacity, graph.tail, graph.head, graph.weights.numerators, held, held)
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
        change = change_by_walking(graph, face) if len(face.edges) > _FEW_EDGES else None
    if change is None:
        change = _change_in(graph, face)
    if change is None:
        return None
    edges, held = face.edges[change], face.held[change]
    return edges[held], edges[~held]


def handicapped(weights: Ints, shunned: Mask) -> tuple[Ints, int]:
    """Whole weights that break ties against the shunned edges, and their scale.

    Each of those edges loses 1, which all together is less than one step of the scaled weights.
    """
    scale = int(np.count_nonzero(shunned)) + 1
    return times(weights, scale) - shunned, scale


def _change_in(graph: Graph, face: Face) -> Index | None:
    problem = face.room(), face.tail, face.head, graph.weights.numerators[face.edges], face.held
    if len(face.edges) > _MANY_EDGES:
        # Where ties abound, shunning a few edges is enough, and shunning all can take the kernel far longer.
        held, some = face.held.nonzero()[0], np.zeros(len(face.edges), dtype=np.bool_)
        some[held[:: len(held) // _SAMPLE + 1]] = True
        if (change := _change_by_matching(*problem, some)) is not None:
            return change
    return _change_by_matching(*problem, face.held)


def _change_by_matching(
    capacity: Index, tail: Index, head: Index, weights: Ints, held: Mask, shunned: Mask
) -> Index | None:
    """The smallest component of the difference from a best matching that has the fewest of the shunned, held edges.

    Exchanging a component alone leaves a matching. As none can gain and together they lose nothing, none loses.
    """
    differs = held.copy()
    differs[best_matching(capacity, tail, head, handicapped(weights, shunned)[0]).edges] ^= True
    change = differs.nonzero()[0]
    if len(change) < 4:  # a component has two edges or more
        return change if len(change) else None
    tail = tail[change]
    label = components(len(capacity), tail, head[change])[tail]
    smallest: Index = change[label == label[np.bincount(label)[label].argmin()]]
    return smallest
