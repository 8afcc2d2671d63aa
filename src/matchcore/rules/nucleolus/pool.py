"""The coalitions that have been found to matter."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector, integers, total
from matchcore.market import Graph
from matchcore.rules.nucleolus.lineup import Lineup, Rows


class Coalition(NamedTuple):
    members: Members
    edges: Index  # increasing: a matching among them


class CoalitionPool:
    """Coalitions, each with the best matching known for it. It starts with the lone players and the pairs."""

    def __init__(self, graph: Graph, matching: Index) -> None:
        self.graph, self.lineup = graph, Lineup(graph, matching)
        self._numbers: dict[bytes, int] = {}
        self._members: list[bytes] = []  # packed
        self._matchings: list[Index] = []
        self._earned: list[int] = []
        nowhere = np.zeros(0, dtype=np.int64)
        self.rows = Rows(nowhere, nowhere, nowhere.astype(np.int8))
        self.earnings = Vector.zeros(0)
        players = np.arange(graph.n)
        self.add(Coalition(players == player, nowhere) for player in range(graph.n))
        pairs = enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
        self.add(Coalition((players == one) | (players == other), np.array([edge])) for edge, (one, other) in pairs)

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, number: int) -> Coalition:
        members = np.unpackbits(np.frombuffer(self._members[number], dtype=np.uint8), count=self.graph.n)
        return Coalition(members.view(np.bool_), self._matchings[number])

    def excesses(self, payoffs: Vector) -> Vector:
        return self.earnings - self.rows.totals(self.lineup.coordinates(payoffs))

    def add(self, found: Iterable[Coalition]) -> Index:
        """Add coalitions, unless they are known to earn as much. Returns the numbers of the new ones."""
        first, rows = len(self), []
        for members, edges in found:
            key, earned = np.packbits(members).tobytes(), total(self.graph.weights.numerators[edges])
            if members.any() and (key not in self._numbers or self._earned[self._numbers[key]] < earned):
                self._numbers[key] = len(self)
                self._members.append(key)
                self._matchings.append(edges.astype(np.int32))
                self._earned.append(earned)
                rows.append(self.lineup.row(members))
        if rows:
            places, signs = zip(*rows, strict=True)
            self.rows = Rows(
                np.append(self.rows.sizes, list(map(len, places))),
                np.concatenate((self.rows.places, *places)),
                np.concatenate((self.rows.signs, *signs)),
            )
            self.earnings = Vector(integers(self._earned), self.graph.weights.denominator)
        return np.arange(first, len(self))
