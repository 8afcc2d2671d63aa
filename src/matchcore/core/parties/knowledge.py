"""What is known of a game among parties: the coalitions that have been valued, and the covers that bound the rest."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from matchcore.core.parties.covers import central_cover, widened
from matchcore.core.values.best import BestMatching, best_matching_of
from matchcore.core.values.pieces import GraphPiece, membership, pieces_of
from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector, sum_by
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, InnerOptimum
from matchcore.proof.claims.ceilings import Ceiling
from matchcore.proof.graph import NamedGraph
from matchcore.work import progress


@dataclass(frozen=True, eq=False)
class Coalition(GraphPiece):
    """Its `players` are parties, and its `edges` a matching of theirs: a best one, once they are valued."""

    value: Fraction

    def excess(self, payoffs: Vector) -> Fraction:
        return self.value - payoffs.take(self.players).total()


def among_parties(game: NamedGraph) -> Graph:
    """The game's edges, each between the parties of its ends. With its loops and repeats, it only finds parts."""
    graph, party = game.graph, game.party_of
    return Graph(game.parties.graph.capacity, party[graph.tail], party[graph.head], graph.weights)


def inner_optimum(game: NamedGraph) -> InnerOptimum:
    """A best matching of the edges inside parties, which is a best one for each party alone."""
    graph, party = game.graph, game.party_of
    inner = np.flatnonzero(party[graph.tail] == party[graph.head])
    found = best_matching_of(graph.part(np.arange(graph.n), inner))
    return InnerOptimum(inner[found.edges], found.cover)


class Knowledge:
    def __init__(self, game: NamedGraph, whole: BestMatching, inner: InnerOptimum | None) -> None:
        """`whole` holds the extreme prices. Its cover is the first. `inner` is found if it is needed and not given."""
        self.game, self.graph, self.size, self.whole = game, game.graph, game.parties.graph.n, whole
        self._found: dict[bytes, Coalition] = {}
        self.among_parties = among_parties(game)
        self.covers: list[Cover] = []
        self.ceilings: list[Ceiling] = []
        self.tight: dict[bytes, int] = {}  # the cover of each coalition that has one
        self._cited: dict[int, int] = {}  # each cover's place in the certificate
        self._inner = inner
        self.everyone = self._learn(np.ones(self.size, dtype=np.bool_), self.graph, whole)

    def value(self, members: Members) -> Coalition:
        """Values the coalition, and adds a cover that is tight for it."""
        if members.tobytes() in self.tight:
            return self._found[np.flatnonzero(members).tobytes()]
        progress("valuing coalitions", len(self.tight))
        part = replace(self.graph, capacity=self.graph.capacity * members[self.game.party_of])
        return self._learn(members, part, best_matching_of(part, extremes=True))

    def _learn(self, members: Members, part: Graph, best: BestMatching) -> Coalition:
        self.add_cover(central_cover(part, best), best.edges, part)
        self.tight[members.tobytes()] = len(self.covers) - 1
        for team in pieces_of(self.among_parties, best.edges):  # no pair leaves a team, so it earns as much alone
            if len(team.players) > 1:
                self.add_coalition(team.players, team.edges)
        return self.add_coalition(np.flatnonzero(members), best.edges)

    def add_coalition(self, parties: Index, edges: Index) -> Coalition:
        """These parties can form this matching. Returns the best that is known for them."""
        found = Coalition(parties, edges, self.graph.weights.take(edges).total())
        key = parties.astype(np.int64).tobytes()
        self._found[key] = max(self._found.get(key, found), found, key=lambda each: each.value)
        return self._found[key]

    def add_cover(self, cover: Cover, matching: Index, part: Graph) -> None:
        party, graph = self.game.party_of, self.graph
        cover = widened(graph, part, cover, matching[party[graph.tail[matching]] != party[graph.head[matching]]])
        self.ceilings.append(Ceiling(self.game, cover))
        self.covers.append(cover)

    @cached_property
    def singles(self) -> list[Coalition]:
        """Each party alone."""
        graph, party, edges = self.graph, self.game.party_of, (self._inner or inner_optimum(self.game)).edges
        holder = party[graph.tail[edges]]
        own = np.split(edges[np.argsort(holder, kind="stable")], np.cumsum(np.bincount(holder, minlength=self.size)))
        return [Coalition(np.array([at]), own[at], graph.weights.take(own[at]).total()) for at in range(self.size)]

    def coalitions(self) -> list[Coalition]:
        """All that have been valued, but for nobody and everybody."""
        larger = [each for each in self._found.values() if 1 < len(each.players) < self.size]
        return [*self.singles, *larger] if self.size > 1 else []

    def worst(self, payoffs: Vector) -> Coalition:
        """Of those."""
        listed = self.coalitions()
        which, parties, _ = membership(listed, np.arange(self.size))
        paid = Vector(sum_by(which, payoffs.numerators[parties], len(listed)), payoffs.denominator)
        return listed[int((Vector.of(each.value for each in listed) - paid).numerators.argmax())]

    def cite(self, cover: int) -> int:
        """Its place among the covers that a certificate holds."""
        return self._cited.setdefault(cover, len(self._cited))

    def cited(self) -> tuple[Cover, ...]:
        return tuple(self.covers[cover] for cover in self._cited)
