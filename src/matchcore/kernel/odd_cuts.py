"""Violated blossom inequalities, as light cuts."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, integers, magnitude
from matchcore.kernel import _native
from matchcore.kernel.words import indices, pack, width_for
from matchcore.work import progress


def odd_cuts(
    tail: Index, head: Index, amounts: Ints, slacks: Ints, odd: NDArray[np.bool_], one: int
) -> list[tuple[Index, Index]]:
    """Handles X and teeth F ⊆ δ(X), each increasing, for which |F| plus the odd vertices in X is odd and

        slacks(X) + amounts(δ(X) − F) + Σ{one − amounts[e] : e in F} < one.

    Amounts lie in (0, one] and add up to at most 2·one at a vertex. The list is empty only if there is no such pair.
    """
    numbers = np.concatenate((amounts, slacks, integers([one])))
    words = pack(numbers, width_for(magnitude(numbers) * len(numbers)))  # a flow may add up all of them
    member_starts, members, tooth_starts, teeth = _native.odd_cuts(
        indices(tail), indices(head), odd.astype(np.int8), words, partial(progress, "testing odd cuts")
    )
    handles, tooth_sets = np.split(members, member_starts[1:])[:-1], np.split(teeth, tooth_starts[1:])[:-1]
    return list(zip(map(np.sort, handles), map(np.sort, tooth_sets), strict=True))
