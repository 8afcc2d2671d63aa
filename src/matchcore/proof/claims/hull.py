"""Some points are all the vertices of a polytope, and some inequalities all its facets.

Think of the cone that the inequalities generate. Each vertex gives a face of it: the inequalities that it meets
exactly. A list of facets of a cone is complete if it is not empty and every ridge of a listed facet lies in a second
one, since ridges connect all facets. The ridges of a facet are found, and shown to be complete, in the same way.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from matchcore.exact import Ints, independent_rows
from matchcore.proof.refusals import require, watcher

_OPEN = "the vertices and inequalities do not close up"


def require_whole_hull(slacks: Ints, lifted: list[list[int]], dimension: int) -> None:
    """Raise `ProofError` unless points and inequalities are the vertices and facets of one polytope, each once.

    slacks[i, j] ≥ 0 is inequality j at point i. `lifted` holds the points with a 1 appended, each times a positive
    number, and has rank at most `dimension` + 1.
    """
    spanning = list(islice(independent_rows(lifted), dimension + 1))  # an inequality is known by its slacks there
    require(len(spanning) == dimension + 1, "the vertices span another dimension")
    if not dimension:
        require(slacks.shape == (1, 0), "a core of one point has one vertex and no inequality")
        return
    tight = slacks == 0
    require(not tight.all(axis=0).any(), "an inequality is an equation")
    at_points, on_inequalities = ([_mask(line) for line in lines] for lines in (tight, tight.T))
    require(len(_maximal(on_inequalities)) == len(on_inequalities), "an inequality is redundant")
    require(len(set(at_points)) == len(at_points), "a vertex is repeated or is no corner")
    _Cone(slacks[spanning].T.tolist(), at_points, on_inequalities).require_closed(at_points, dimension + 1)


class _Cone:
    """A face is a bit mask of generators."""

    def __init__(self, generators: list[list[int]], facets: list[int], holding: list[int]) -> None:
        self.generators, self.facets = generators, facets
        self.holding = holding  # for each generator, a bit mask of the facets that hold it
        self.known: dict[tuple[int, int], list[int]] = {}

    def require_closed(self, facets: list[int], size: int) -> None:
        """The proper faces `facets` must be all facets of a cone whose dimension is at most `size`."""
        ridges = Counter(ridge for facet in facets for ridge in self._facets_of(facet, size - 1, facets))
        require(facets and set(ridges.values()) == {2}, _OPEN)

    def _facets_of(self, face: int, size: int, siblings: list[int]) -> list[int]:
        """All facets of a face, which is shown to have dimension `size`, the most that it could."""
        if (face, size) not in self.known:
            if not len(self.known) % 1000:
                watcher.get()("checking the vertices")
            members = list(_bits(face))
            require(0 < size <= len(members), _OPEN)
            if len(members) == size:
                require(len([*independent_rows(self.generators[member] for member in members)]) == size, _OPEN)
                found = [face ^ (1 << member) for member in members]
            else:
                near = self._sharing(members, size - 1) if siblings is self.facets else siblings
                meets = {face & other for other in near} - {face}
                found = _maximal(meet for meet in meets if meet.bit_count() >= size - 1)
                self.require_closed(found, size)
            self.known[face, size] = found
        return self.known[face, size]

    def _sharing(self, members: list[int], count: int) -> list[int]:
        """The cone's facets that hold at least `count` of these generators."""
        at_least = [(1 << len(self.facets)) - 1] + [0] * count
        for member in members:
            for many in range(count, 0, -1):
                at_least[many] |= at_least[many - 1] & self.holding[member]
        return [self.facets[place] for place in _bits(at_least[count])]


def _mask(flags: Ints) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (place := mask.bit_length() - 1)
        mask ^= 1 << place


def _maximal(masks: Iterable[int]) -> list[int]:
    """The masks that lie in no other, each once."""
    kept: list[int] = []
    for mask in sorted(masks, key=int.bit_count, reverse=True):
        if all(mask & other != mask for other in kept):
            kept.append(mask)
    return kept
