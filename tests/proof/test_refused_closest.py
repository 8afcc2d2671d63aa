"""False proofs that a matching is the closest to a target."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from proof.forging import PATH, refused

import matchcore as mc
from matchcore.exact import Vector
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.closest import require_closest
from matchcore.proof.closeness import ClosestProof

FORK = mc.Game([("a", "b", 2), ("b", "c", 2)], 1)
FIRST, SECOND = np.array([0]), np.array([1])


def prices(*amounts):
    return Cover(Vector.of(amounts), FIRST[:0], Vector.zeros(0))


FOR_A, FOR_C = Vector.of([1, 1, 0]), Vector.of([0, 1, 1])
A_FIRST = ClosestProof(prices(1, 3, 0), Vector.of([2, 2, 1]))
NO_TIE = ClosestProof(prices(0, 5, 0), handicap=Fraction(1))


def test_true_proofs_pass():
    require_closest(FORK, FIRST, FOR_A, A_FIRST)
    require_closest(PATH, SECOND, FOR_A, NO_TIE)
    owned = mc.Game(FORK.edges, 1, owners={"a": "x", "b": "y", "c": "y"})
    require_closest(owned, FIRST, Vector.of([5, 0]), ClosestProof(prices(1, 2, 0), Vector.of([2, 1])))


def test_an_exchange_that_only_swaps_two_deviations_needs_no_priority():
    for matching in (FIRST, SECOND):
        require_closest(FORK, matching, Vector.of([0, 1, 0]), ClosestProof(prices(0, 2, 0), Vector.of([1, 1, 1])))


@pytest.mark.parametrize(
    ("game", "matching", "target", "proof", "reason"),
    [
        (FORK, FIRST, Vector.zeros(2), A_FIRST, "each party needs one target"),
        (FORK, FIRST, FOR_A, replace(A_FIRST, priorities=None), "either priorities or a handicap"),
        (FORK, FIRST, FOR_A, replace(A_FIRST, handicap=Fraction(1)), "either priorities or a handicap"),
        (FORK, FIRST, FOR_A, replace(A_FIRST, priorities=Vector.zeros(2)), "each party needs one priority"),
        (FORK, FIRST, FOR_C, A_FIRST, "lacks priority"),
        (FORK, SECOND, FOR_A, ClosestProof(prices(0, 2, 0), Vector.of([1, 1, 1])), "lacks priority"),
        (FORK, SECOND, FOR_A, replace(A_FIRST, priorities=Vector.of([3, 1, 1])), "does not rule out a closer"),
        (FORK, FIRST, FOR_A, replace(A_FIRST, cover=prices(2, 2, 0)), "does not pay for every edge"),
        (PATH, SECOND, FOR_A, A_FIRST, "only for equal weights at capacity 1"),
        (mc.Game(FORK.edges, 2), np.arange(2), FOR_A, A_FIRST, "only for equal weights at capacity 1"),
        (mc.Game(FORK.edges, 0), FIRST[:0], FOR_A, A_FIRST, "only for equal weights at capacity 1"),
        (FORK, FIRST, FOR_C, ClosestProof(prices(0, 2, 0), handicap=Fraction(0)), "the handicap is not positive"),
        (FORK, FIRST, FOR_C, ClosestProof(prices(1, 2, 0), handicap=Fraction(-1)), "the handicap is not positive"),
        (FORK, FIRST, FOR_C, ClosestProof(prices(0, 2, 0), handicap=Fraction(1)), "does not rule out a closer"),
    ],
)
def test_false_proofs_are_refused(game, matching, target, proof, reason):
    with refused(reason):
        require_closest(game, matching, target, proof)
