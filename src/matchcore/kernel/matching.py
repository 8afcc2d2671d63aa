"""Maximum-weight b-matching, whole and fractional, with the dual solution.

Each edge is used at most once. Loops and parallel edges are allowed, and edges of weight ≤ 0 are never used.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, magnitude
from matchcore.kernel import _native
from matchcore.kernel.words import indices, pack, unpack, width_for
from matchcore.work import progress

DUAL_SCALE = 4  # every dual value here is this many times its true size


@dataclass(frozen=True, eq=False)
class Start:
    """A guess at the fractional optimum. A good one saves time, and a bad one does no harm."""

    halves: NDArray[np.int8]  # 2x for each edge
    prices: Ints  # ≥ 0


@dataclass(frozen=True, eq=False)
class Relaxation(Start):
    """The fractional optimum, whose edges at ½ form disjoint odd cycles, and optimal prices."""

    # The optimal dual of the double cover with all left prices highest and all right ones lowest. Empty unless asked.
    high: Ints
    low: Ints
    partners: Index  # as in `proof.certificates.ExtremePrices`
    rivals: Index


@dataclass(frozen=True, eq=False)
class Matching:
    """A best matching and an optimal dual. Blossoms are held as in `proof.certificates.Nest`."""

    edges: Index  # increasing
    surpluses: Ints  # the dual value of each matched edge's bound x ≤ 1
    prices: Ints
    parents: Index
    blossom_duals: Ints
    homes: Index  # for each vertex its smallest blossom, or −1
    teeth: Index
    relaxation: Relaxation


def best_matching(
    capacity: Index, tail: Index, head: Index, weight: Ints, *, start: Start | None = None, extremes: bool = False
) -> Matching:
    return _match(capacity, tail, head, weight, start, extremes, whole=True)


def best_fractional_matching(
    capacity: Index, tail: Index, head: Index, weight: Ints, *, start: Start | None = None, extremes: bool = False
) -> Relaxation:
    return _match(capacity, tail, head, weight, start, extremes, whole=False).relaxation


def _match(
    capacity: Index, tail: Index, head: Index, weight: Ints, start: Start | None, extremes: bool, whole: bool
) -> Matching:
    width = width_for(max(magnitude(weight), magnitude(start.prices) // DUAL_SCALE if start else 0))
    (halves, partners, rivals), relaxed, (edges, parents, homes, teeth), duals = _native.match(
        indices(capacity),
        indices(tail),
        indices(head),
        pack(weight, width),
        pack(start.prices, width) if start else None,
        start.halves if start else None,
        extremes,
        whole,
        partial(progress, "matching"),
    )
    fractional, high, low, prices, surpluses, blossom_duals = map(unpack, (*relaxed, *duals))
    relaxation = Relaxation(halves, fractional, high, low, partners, rivals)
    return Matching(edges, surpluses, prices, parents, blossom_duals, homes, teeth, relaxation)
