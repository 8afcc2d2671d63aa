"""The vertices of a polytope that is cut down by one inequality at a time: the double description method."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import LimitError
from matchcore.work import progress

MOST_VERTICES = 20_000


@dataclass(frozen=True)
class Vertex:
    coordinates: tuple[int, ...]  # numerators, and last their positive denominator, in lowest terms
    tight: int  # a bit mask of the inequalities that it meets exactly


class Hull:
    """It starts as a simplex, in which inequality i is met exactly by all corners but corner i."""

    def __init__(self, corners: Sequence[Sequence[int]]) -> None:
        self.count = len(corners)  # of inequalities
        self.dimension = len(corners) - 1  # of the simplex; the polytope's own may fall below it
        self.vertices = [Vertex(_lowest(corner), (1 << self.count) - 1 - (1 << i)) for i, corner in enumerate(corners)]

    def incidence(self) -> NDArray[np.bool_]:
        """For each vertex and inequality, whether it is met exactly."""
        size = -(-self.count // 8)
        packed = np.frombuffer(b"".join(each.tight.to_bytes(size, "little") for each in self.vertices), dtype=np.uint8)
        return np.unpackbits(packed.reshape(-1, size), axis=1, count=self.count, bitorder="little").astype(np.bool_)

    def cut(self, row: Sequence[int]) -> None:
        """Keep the points whose coordinates have row·coordinates ≥ 0."""
        terms, bit = [(place, entry) for place, entry in enumerate(row) if entry], 1 << self.count
        slacks = [sum(entry * each.coordinates[place] for place, entry in terms) for each in self.vertices]
        kept = [
            each if slack else Vertex(each.coordinates, each.tight | bit)
            for each, slack in zip(self.vertices, slacks, strict=True)
            if slack >= 0
        ]
        for outside, inside in self._crossing_edges(np.array([(slack > 0) - (slack < 0) for slack in slacks])):
            lost, held = self.vertices[outside], self.vertices[inside]
            pairs = zip(lost.coordinates, held.coordinates, strict=True)
            between = _lowest([slacks[inside] * one - slacks[outside] * other for one, other in pairs])
            kept.append(Vertex(between, lost.tight & held.tight | bit))
            if len(kept) > MOST_VERTICES:
                raise LimitError(
                    f"Listing this core takes more than {MOST_VERTICES:,} vertices. Ask for its ranges instead."
                )
        self.vertices, self.count = kept, self.count + 1

    def _crossing_edges(self, signs: NDArray[np.int64]) -> Iterator[tuple[int, int]]:
        """Two vertices share an edge just if no third meets all the inequalities that both do."""
        incidence, inside = self.incidence(), np.flatnonzero(signs > 0)
        held = np.ascontiguousarray(incidence[inside].T)
        on = [int.from_bytes(np.packbits(line, bitorder="little").tobytes(), "little") for line in incidence.T]
        everyone = (1 << len(signs)) - 1
        for outside in np.flatnonzero(signs < 0).tolist():
            progress("listing vertices", len(signs))
            met = np.flatnonzero(incidence[outside]).tolist()
            for other in inside[held[met].sum(axis=0) >= self.dimension - 1].tolist():
                sharing, tight = everyone, self.vertices[other].tight
                for inequality in met:
                    if tight >> inequality & 1:
                        sharing &= on[inequality]
                if sharing.bit_count() == 2:
                    yield outside, other


def _lowest(coordinates: Sequence[int]) -> tuple[int, ...]:
    divisor = math.gcd(*coordinates)
    return tuple(entry // divisor for entry in coordinates)
