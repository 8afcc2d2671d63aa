"""What is known of a game among parties: the coalitions that have been valued, and the covers that bound the rest."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from matchcore.core.parties.covers import central_cover, widened
from matchcore.core.values.best import BestMatching, best_matching_of
from matchcore.core.values.pieces import GraphPiece
from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.ceilings import Ceiling
from matchcore.proof.graph import NamedGraph
from matchcore.work import progress


@dataclass(frozen=True, eq=False)
class Coalition(GraphPiece):
    """Its `players` are parties, and its `edges` a best matching of theirs."""

    value: Fraction

    def excess(self, payoffs: Vector) -> Fraction:
        return self.value - payoffs.take(self.players).total()


class Knowledge:
    def __init__(self, game: NamedGraph, whole: BestMatching) -> None:
        """`whole` holds the extreme prices. Its cover is the first."""
        self.game, self.graph, self.size, self.whole = game, game.graph, game.parties.graph.n, whole
        self.valued: dict[bytes, Coalition] = {}
        self.covers: list[Cover] = []
        self.ceilings: list[Ceiling] = []
        self.tight: dict[bytes, int] = {}  # the cover of each coalition that has one
        self._cited: dict[int, int] = {}  # each cover's place in the certificate
        self.everyone = self._learn(np.ones(self.size, dtype=np.bool_), self.graph, whole)

    def value(self, members: Members) -> Coalition:
        """Values the coalition, and adds a cover that is tight for it."""
        if members.tobytes() in self.tight:
            return self.valued[members.tobytes()]
        progress("valuing coalitions", len(self.tight))
        part = replace(self.graph, capacity=self.graph.capacity * members[self.game.party_of])
        return self._learn(members, part, best_matching_of(part, extremes=True))

    def _learn(self, members: Members, part: Graph, best: BestMatching) -> Coalition:
        self.add_cover(central_cover(part, best), best.edges, part)
        self.tight[members.tobytes()] = len(self.covers) - 1
        self._keep_teams(best.edges)
        return self.valued.setdefault(members.tobytes(), Coalition(np.flatnonzero(members), best.edges, best.value))

    def _keep_teams(self, edges: Index) -> None:
        """Where no pair joins some of a coalition's parties to the others, they earn as much alone."""
        party, graph = self.game.party_of, self.graph
        ends = party[graph.tail[edges]], party[graph.head[edges]]
        label = components(self.size, *ends)
        for team in np.unique(label[ends[0][ends[0] != ends[1]]]).tolist():
            own = edges[label[ends[0]] == team]
            found = Coalition(np.flatnonzero(label == team), own, graph.weights.take(own).total())
            self.valued.setdefault((label == team).tobytes(), found)

    def add_cover(self, cover: Cover, matching: Index, part: Graph) -> None:
        party, graph = self.game.party_of, self.graph
        cover = widened(graph, part, cover, matching[party[graph.tail[matching]] != party[graph.head[matching]]])
        self.ceilings.append(Ceiling(self.game, cover))
        self.covers.append(cover)

    @cached_property
    def singles(self) -> list[Coalition]:
        """Each party alone, from one matching of the edges inside parties."""
        graph, party = self.graph, self.game.party_of
        inner = np.flatnonzero(party[graph.tail] == party[graph.head])
        edges = inner[best_matching_of(graph.part(np.arange(graph.n), inner)).edges]
        holder = party[graph.tail[edges]]
        own = np.split(edges[np.argsort(holder, kind="stable")], np.cumsum(np.bincount(holder, minlength=self.size)))
        return [Coalition(np.array([at]), own[at], graph.weights.take(own[at]).total()) for at in range(self.size)]

    def coalitions(self) -> list[Coalition]:
        """All that have been valued, but for nobody and everybody."""
        larger = [each for each in self.valued.values() if 1 < len(each.players) < self.size]
        return [*self.singles, *larger] if self.size > 1 else []

    def cite(self, cover: int) -> int:
        """Its place among the covers that a certificate holds."""
        return self._cited.setdefault(cover, len(self._cited))

    def cited(self) -> tuple[Cover, ...]:
        return tuple(self.covers[cover] for cover in self._cited)
