"""Covers as the columns of a linear program, with payoffs that are at least their loads."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from matchcore.core.values.blossoms import Blossom, covered_edges, nests_of, paying_members
from matchcore.exact import Index, Vector
from matchcore.lp import Block, Model
from matchcore.market import Graph
from matchcore.proof.certificates import Cover


class CoverProgram:
    """Rows: each usable edge is paid for, and each payoff equals its player's load. Blossoms come as columns.

    Only the `priced` players have a price, and only the edge `ends` a share. `model` minimises, and may be extended.
    """

    def __init__(self, graph: Graph, priced: Index, ends: Index) -> None:
        self.graph, self._priced, self._ends = graph, priced, ends
        self.model = model = Model(primal=True)
        self.payoffs = model.add_columns(graph.n, lower=None)
        self._prices, self._shares = model.add_columns(len(priced)), model.add_columns(len(ends))
        self.edges = np.flatnonzero(graph.usable)
        self.walked = np.maximum(graph.capacity[graph.tail], graph.capacity[graph.head]) == 2  # on paths and cycles
        self.blossoms: list[Blossom] = []
        self._blossom_columns = np.zeros(0, dtype=np.int64)
        self._known: set[tuple[bytes, bytes]] = set()

        price_of, place = np.full(graph.n, -1), np.cumsum(graph.usable) - 1
        price_of[priced] = self._prices
        paying: list[Block] = [(place[ends >> 1], self._shares, 1)]
        for players in (graph.tail[self.edges], graph.head[self.edges]):
            rows = np.flatnonzero(price_of[players] >= 0)
            paying.append((rows, price_of[players[rows]], 1))
        self.edge_rows = np.full(graph.m, -1)
        self.edge_rows[self.edges] = model.add_rows(len(self.edges), paying, lower=graph.weights.take(self.edges))
        loads: list[Block] = [
            (np.arange(graph.n), self.payoffs, 1),
            (priced, self._prices, -graph.capacity[priced]),
            (graph.player_at(ends), self._shares, -1),
        ]
        self.load_rows = model.add_rows(graph.n, loads, lower=0, upper=0)

    def add_blossoms(self, blossoms: Sequence[Blossom]) -> int:
        """Give a column to each blossom that has none yet. Returns how many those are."""
        keyed = {(one.handle.astype(np.int32).tobytes(), one.teeth.astype(np.int32).tobytes()): one for one in blossoms}
        graph, new = self.graph, [blossom for key, blossom in keyed.items() if key not in self._known]
        self._known.update(keyed)
        if new:
            (which, edges), (owner, member) = covered_edges(graph, new), paying_members(graph, new)
            usable = graph.usable[edges]
            entries = [(which[usable], self.edge_rows[edges[usable]], 1), (owner, self.load_rows[member], -1)]
            self._blossom_columns = np.append(self._blossom_columns, self.model.add_columns(len(new), entries=entries))
            self.blossoms += new
        return len(new)

    def weighted(self, values: Vector) -> list[Blossom]:
        """The blossoms that the latest solution uses."""
        return list(compress(self.blossoms, values.numerators[self._blossom_columns]))

    def cover(self, values: Vector) -> Cover:
        """The cover in a solution, which may date from before the latest blossoms."""
        prices = np.zeros(self.graph.n, dtype=values.numerators.dtype)
        prices[self._priced] = values.numerators[self._prices]
        shared = values.numerators[self._shares] > 0
        weights = values.take(self._blossom_columns[self._blossom_columns < len(values)]).reduced()
        return Cover(
            Vector(prices, values.denominator).reduced(),
            self._ends[shared],
            values.take(self._shares[shared]).reduced(),
            nests_of(self.graph, self.blossoms, weights),
        )
