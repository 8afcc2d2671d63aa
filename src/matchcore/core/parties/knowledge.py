"""What is known of a game among parties: the coalitions that have been valued, and the covers that bound the rest."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from matchcore.core.parties.covers import central_cover, widened
from matchcore.core.values.best import BestMatching, best_matching_of
from matchcore.core.values.pieces import Coalition, membership, pieces_of
from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector, sum_by
from matchcore.market import Graph
from matchcore.proof.certificates import Cover, InnerOptimum
from matchcore.proof.claims.ceilings import Ceiling
from matchcore.proof.graph import NamedGraph
from matchcore.work import progress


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


class Knowledge(ABC):
    def __init__(self, game: NamedGraph) -> None:
        """It values all parties together, whose cover is the first."""
        self.game, self.graph, self.size = game, game.graph, game.parties.graph.n
        self._found: dict[bytes, Coalition] = {}
        self.among_parties = among_parties(game)
        self.ceilings: list[Ceiling] = []
        self.tight: dict[bytes, int] = {}  # the cover of each coalition that has one
        self._cited: dict[int, int] = {}  # each cover's place in the certificate
        self.everyone = self.value(np.ones(self.size, dtype=np.bool_))

    @abstractmethod
    def _learn(self, members: Members) -> tuple[Index, Vector]:
        """Adds a ceiling that is tight for the coalition. Returns its best pairs, and what each edge would earn it."""

    @abstractmethod
    def _inside_parties(self) -> tuple[Index, Vector]:
        """The same pairs and amounts, where no two parties work together."""

    @abstractmethod
    def cited(self, *proofs: object) -> tuple[Cover, ...]:
        """The covers for a certificate that holds these proofs."""

    def value(self, members: Members) -> Coalition:
        """Values the coalition, and adds a cover that is tight for it."""
        if members.tobytes() in self.tight:
            return self._found[np.flatnonzero(members).tobytes()]
        if self.tight:
            progress("valuing coalitions", len(self.tight))
        edges, weights = self._learn(members)
        self.tight[members.tobytes()] = len(self.ceilings) - 1
        for team in pieces_of(self.among_parties, edges):  # no pair leaves a team, so it earns as much alone
            if len(team.players) > 1:
                self.add_coalition(team.players, team.edges, weights)
        return self.add_coalition(np.flatnonzero(members), edges, weights)

    def add_coalition(self, parties: Index, edges: Index, weights: Vector) -> Coalition:
        """These parties can form these pairs. Returns the best that is known for them."""
        found = Coalition(parties, edges, weights.take(edges).total())
        key = parties.astype(np.int64).tobytes()
        self._found[key] = max(self._found.get(key, found), found, key=lambda each: each.value)
        return self._found[key]

    @cached_property
    def singles(self) -> list[Coalition]:
        """Each party alone."""
        edges, weights = self._inside_parties()
        holder = self.among_parties.tail[edges]
        own = np.split(edges[np.argsort(holder, kind="stable")], np.cumsum(np.bincount(holder, minlength=self.size)))
        return [Coalition(np.array([at]), own[at], weights.take(own[at]).total()) for at in range(self.size)]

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


class MatchingKnowledge(Knowledge):
    def __init__(self, game: NamedGraph, whole: BestMatching, inner: InnerOptimum | None) -> None:
        """`whole` holds the extreme prices. `inner` is found if it is needed and not given."""
        self._whole, self._inner, self._covers = whole, inner, list[Cover]()
        super().__init__(game)

    def _learn(self, members: Members) -> tuple[Index, Vector]:
        part = replace(self.graph, capacity=self.graph.capacity * members[self.game.party_of])
        best = self._whole if members.all() else best_matching_of(part, extremes=True)
        self.add_cover(central_cover(part, best), best.edges, part)
        return best.edges, self.graph.weights

    def _inside_parties(self) -> tuple[Index, Vector]:
        return (self._inner or inner_optimum(self.game)).edges, self.graph.weights

    def add_cover(self, cover: Cover, matching: Index, part: Graph) -> None:
        party, graph = self.game.party_of, self.graph
        cover = widened(graph, part, cover, matching[party[graph.tail[matching]] != party[graph.head[matching]]])
        self.ceilings.append(Ceiling(self.game, cover))
        self._covers.append(cover)

    def cited(self, *proofs: object) -> tuple[Cover, ...]:
        return tuple(self._covers[cover] for cover in self._cited)
