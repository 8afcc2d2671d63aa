"""The model of a game with quantities."""

from concurrent.futures import Executor
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np

from matchcore.core.flows.clearing import Clearing, Market
from matchcore.core.flows.knowledge import TradeKnowledge
from matchcore.core.flows.pricing import cover_of_split
from matchcore.core.parties.model import PartyModel
from matchcore.core.values.table import Members, all_coalitions
from matchcore.core.values.worst import WorstCoalition
from matchcore.exact import Index, Vector, products
from matchcore.proof.certificates import LEAF, PartyCases, Stability, SubsidyProof
from matchcore.proof.claims.ceilings import OPEN
from matchcore.proof.graph import NamedGraph
from matchcore.proof.quantities import Quantities
from matchcore.proof.terms import Terms, among
from matchcore.work import until_time_is_up


class TradeModel(PartyModel):
    def __init__(self, game: NamedGraph, whole: Clearing | None = None) -> None:
        super().__init__(game)
        self._whole = whole
        self.effort *= cast(Quantities, game.supply).count

    @cached_property
    def _market(self) -> Market:
        return Market(self.game)

    def _knowledge(self) -> TradeKnowledge:
        return TradeKnowledge(self._market, self.earns())

    def values(self, coalitions: Members) -> Vector:
        return self._market.values(self.game.party_of, coalitions)

    def table(self, executor: Executor | None = None) -> Vector:
        return self._market.values(self.game.party_of, all_coalitions(self.size), executor)

    def earns(self, parties: Index | None = None, executor: Executor | None = None) -> Clearing:
        if parties is not None:
            return Market(among(self.game, self.game.members(parties))).cleared()
        self._whole = self._whole or self._market.cleared(executor)
        return self._whole

    def worst(self, payoffs: Vector, *, any_gain: bool = False) -> WorstCoalition[Stability]:
        """A split that comes from prices needs no search."""
        known = cast(TradeKnowledge, self.search.known)
        if (cover := self._proving(known, payoffs)) is None:
            found = super().worst(payoffs, any_gain=any_gain)
            known.show(found.edges)
            return found
        cases = PartyCases(payoffs, np.array([LEAF]), np.array([known.cite(cover)]), np.array([1]))
        return WorstCoalition(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), Fraction(0), cases)

    def _proving(self, known: TradeKnowledge, payoffs: Vector) -> int | None:
        """The number of a cover that alone shows the split to be stable."""

        def proves(cover: int) -> bool:
            return not known.ceilings[cover].bound(np.full(self.size, OPEN, dtype=np.int8), 1, payoffs)[0]

        if proves(0):
            return 0
        with until_time_is_up():
            if (found := cover_of_split(self.earns(), payoffs)) is not None and proves(cover := known.add_cover(found)):
                return cover
        return None

    def subsidy(self, *, allowed: bool = True) -> SubsidyProof | None:
        return None

    def most_added(self) -> Vector:
        """All its quantities, at the best of its weights."""
        graph, terms = self.graph, Terms(self.game)
        edges = np.append(np.arange(graph.m), terms.supply.dated.slots % max(graph.m, 1))
        weights = np.append(terms.weights, terms.dated_weights)
        best = np.zeros(graph.n, dtype=weights.dtype)
        for ends in (graph.tail, graph.head):
            np.maximum.at(best, ends[edges], weights)
        held = terms.by_player(Vector(terms.quantities, terms.parts))
        return self.game.by_party(Vector(products(best, held.numerators), terms.unit * terms.parts))
