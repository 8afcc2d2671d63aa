"""Connected components and light cuts."""

from functools import partial

import numpy as np

from matchcore.exact import Index, Ints, magnitude
from matchcore.kernel import _native
from matchcore.kernel.words import indices, pack, width_for
from matchcore.work import progress


def components(n: int, tail: Index, head: Index) -> Index:
    """Each vertex's component. They are numbered from 0, in the order of their least vertices."""
    return _native.components(n, indices(tail), indices(head))


def light_cuts(
    n: int, tail: Index, head: Index, capacity: Ints, *, tested: int, first_apex: int
) -> list[tuple[int, Index]]:
    """Edges, among the first `tested`, with a cut between their ends that is lighter than twice their capacity.

    Each comes with the side of its cut that holds no apex. Vertices from `first_apex` on are apexes, at most one to a
    component, and every untested edge meets one. The list need not hold every such edge, but is empty only if there
    is none.
    """
    words = pack(capacity, width_for(magnitude(capacity)))
    listener = partial(progress, "testing cuts")
    edges, starts, sides = _native.light_cuts(n, indices(tail), indices(head), words, tested, first_apex, listener)
    return list(zip(edges.tolist(), np.split(sides, starts[1:-1]), strict=False))
