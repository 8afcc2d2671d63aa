"""Coordinates in which the coalitions that matter have few entries.

The players stand in the order of the best matching's paths and cycles. Coordinate i of a split is what the first i + 1
players get together. So each run of neighbours in a coalition costs two entries, however long it is.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from numpy.typing import NDArray

from matchcore.core.values.blossoms import spans
from matchcore.core.values.table import Members
from matchcore.exact import Index, Ints, Vector, fitted, integers, magnitude, sum_by
from matchcore.lp.outcomes import Floats
from matchcore.market import Graph

Row = dict[int, int]  # the entries that are not 0, by coordinate


class Lineup:
    def __init__(self, graph: Graph, matching: Index) -> None:
        partners: list[list[int]] = [[] for _ in range(graph.n)]
        for one, other in zip(graph.tail[matching].tolist(), graph.head[matching].tolist(), strict=True):
            partners[one].append(other)
            partners[other].append(one)
        order: dict[int, None] = {}
        for first in sorted(range(graph.n), key=lambda player: len(partners[player])):  # paths start at an end
            player: int | None = first
            while player is not None and player not in order:
                order[player] = None
                player = next((partner for partner in partners[player] if partner not in order), None)
        self.order: Index = np.array(list(order))

    def row(self, members: Members) -> tuple[Index, NDArray[np.int8]]:
        """The coordinates, and their signs, that add up to the coalition's total."""
        steps = members[self.order].view(np.int8)
        steps[:-1] -= steps[1:].copy()
        places = steps.nonzero()[0]
        return places, steps[places]

    def coordinates(self, payoffs: Vector) -> Vector:
        amounts = fitted(payoffs.numerators, magnitude(payoffs.numerators) * len(payoffs))
        return Vector(np.cumsum(amounts[self.order]), payoffs.denominator)

    def amounts(self, coordinates: Ints) -> Ints:
        """What each player gets."""
        amounts = np.empty_like(coordinates)
        amounts[self.order] = np.diff(coordinates, prepend=0)
        return amounts

    def spread(self, move: Row) -> Ints:
        """What each player gains by a move."""
        entries = integers(list(move.values()))
        coordinates = np.zeros(len(self.order), dtype=entries.dtype)
        coordinates[list(move)] = entries
        return fitted(self.amounts(coordinates))


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of some coalitions, one after another. None is empty."""

    sizes: Index
    places: Index
    signs: NDArray[np.int8]

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> Index:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def owners(self) -> Index:
        """The row of each entry."""
        return np.arange(len(self)).repeat(self.sizes)

    def span(self, number: int) -> slice:
        return slice(start := self.starts[number], start + self.sizes[number])

    def __getitem__(self, number: int) -> Row:
        span = self.span(number)
        return dict(zip(self.places[span].tolist(), self.signs[span].tolist(), strict=True))

    def listed(self, numbers: Index) -> dict[int, Row]:
        return {number: self[number] for number in numbers.tolist()}

    def take(self, numbers: Index) -> "Rows":
        entries = spans(self.starts[numbers], self.sizes[numbers])
        return Rows(self.sizes[numbers], self.places[entries], self.signs[entries])

    def totals(self, coordinates: Vector) -> Vector:
        entries = coordinates.numerators[self.places] * self.signs
        return Vector(sum_by(self.owners, entries, len(self)), coordinates.denominator)

    def rough_totals(self, coordinates: Floats) -> Floats:
        return cast(Floats, np.bincount(self.owners, coordinates.take(self.places) * self.signs, len(self)))
