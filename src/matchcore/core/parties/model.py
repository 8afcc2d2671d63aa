"""Models that search among parties: owners, or a few players whose capacities rule out the faster methods."""

from abc import abstractmethod
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from matchcore.core.empty import empty_core
from matchcore.core.models import CoalitionModel, Need, PlayerModel
from matchcore.core.parties.branching import TreeSearch
from matchcore.core.parties.knowledge import Knowledge, MatchingKnowledge, among_parties
from matchcore.core.parties.listing import ListSearch
from matchcore.core.subsidy.least import least_subsidy, stable_cover
from matchcore.core.values.best import BestMatching, best_matching_of
from matchcore.core.values.owner_table import owner_table, owner_values
from matchcore.core.values.pieces import Coalition, pieces_of
from matchcore.core.values.table import Members
from matchcore.core.values.worst import WorstCoalition, best_group
from matchcore.exact import Index, Vector, sum_by, text
from matchcore.market import Game
from matchcore.proof.certificates import Cover, InnerOptimum, Stability, SubsidyProof
from matchcore.proof.claims.ceilings import MOST_LISTED, MOST_LISTED_TRADING
from matchcore.proof.graph import NamedGraph, Ownership
from matchcore.proof.terms import renumbered
from matchcore.results import Group, SearchBounds
from matchcore.work import until_time_is_up

if TYPE_CHECKING:
    from matchcore.core.parties.program import PartyProgram


class PartyModel(CoalitionModel):
    """It answers from what is known of some coalitions, and values others as they are needed."""

    most_tabled = MOST_LISTED

    def __init__(self, game: NamedGraph) -> None:
        self.game, self.graph = game, game.graph
        self.size, self.effort = game.parties.graph.n, game.graph.n + game.graph.m
        self.most_listed = MOST_LISTED if game.supply is None else MOST_LISTED_TRADING

    @abstractmethod
    def _knowledge(self) -> Knowledge:
        """To start from."""

    @cached_property
    def search(self) -> ListSearch | TreeSearch:
        return (ListSearch if self.size <= self.most_listed else TreeSearch)(self._knowledge())

    def worst(self, payoffs: Vector, *, any_gain: bool = False) -> WorstCoalition[Stability]:
        search, nobody = self.search, np.zeros(0, dtype=np.int64)
        best, excess = Coalition(nobody, nobody, Fraction(0)), Fraction(0)
        with until_time_is_up():
            while (found := search.above(payoffs, excess)) is not None:
                best, excess = found, found.excess(payoffs)
                if any_gain and isinstance(search, TreeSearch):
                    break
        cases, bound = search.cases(payoffs, excess)
        bounds = None if bound == excess else SearchBounds(False, excess, bound, bound)
        return WorstCoalition(best.players, best.edges, excess, cases, None, bounds)

    def core(self, *, subsidized: bool = False) -> "PartyProgram":
        from matchcore.core.parties.program import PartyProgram

        return PartyProgram(self.search, subsidy=self.subsidy(allowed=subsidized))

    def subsidy(self, *, allowed: bool = True) -> SubsidyProof | None:
        """If one is not `allowed`, the first sign that it is needed raises `EmptyCoreError`."""
        from matchcore.core.parties.program import Approach

        approach, stable = Approach(self.search, self.midpoint(), subsidized=True), None
        while stable is None:
            if approach.least and not allowed:
                raise empty_core(f" It takes a subsidy of at least {text(approach.least)} to make one stable.")
            stable = approach.step()
        if not approach.least:
            return None
        cases, floor = self.search.cases(stable, Fraction(0))[0], replace(approach.balance, lift=Fraction(0))
        return SubsidyProof(approach.least, self.earns().cover, cases, floor)

    def centre(self) -> Vector:
        """A stable split that needs no search: the loads of a cover, with each blossom counted as if it were even."""
        ceilings = self.search.known.ceilings
        planes = (ceiling.plane(np.zeros(self.size, dtype=np.int8), 1)[0] for ceiling in ceilings)
        return min(planes, key=Vector.total).reduced()

    def midpoint(self) -> Vector:
        """The loads of the first cover, which total ν(N) once the parties of each odd parity set bear its h equally."""
        ceiling = self.search.known.ceilings[0]
        sizes = np.bincount(ceiling.parity_set, minlength=len(ceiling.halves))
        loads = ceiling.plane(np.zeros(self.size, dtype=np.int8), 1)[0]
        for size in np.unique(sizes[(sizes > 1) & (sizes % 2 == 1)]).tolist():
            held = sizes[ceiling.parity_set] == size
            borne = sum_by(ceiling.parity_party[held], ceiling.halves[ceiling.parity_set[held]], self.size)
            loads -= Vector(borne, ceiling.denominator * size)
        return loads.reduced()

    def lacks(self, need: Need) -> str | None:
        return None

    def ceilings(self, *proofs: object) -> tuple[Cover, ...] | None:
        return self.search.known.cited(*proofs) if "search" in vars(self) else None

    def parts(self) -> Iterator[tuple[Index, CoalitionModel]]:
        game, among = self.game, among_parties(self.game)
        for part in pieces_of(among, np.flatnonzero(self.graph.usable)):
            if len(part.edges):
                players = game.members(part.players)
                owners = NamedGraph((), (), None, among.part(part.players, part.edges[:0]))
                ownership = Ownership(owners, np.searchsorted(part.players, game.party_of[players]))
                graph, supply = (
                    self.graph.part(players, part.edges),
                    game.supply and renumbered(game.supply, game.graph.m, players, part.edges),
                )
                yield part.players, type(self)(NamedGraph((), (), None, graph, ownership, supply=supply))


class MatchingModel(PartyModel):
    """It takes what is at hand: a best matching with its extreme prices, a stable split's cover, the inner optimum."""

    def __init__(
        self,
        game: NamedGraph,
        whole: BestMatching | None = None,
        stable: Cover | None = None,
        inner: InnerOptimum | None = None,
    ) -> None:
        super().__init__(game)
        self._whole, self._stable, self._inner = whole, stable, inner

    def _knowledge(self) -> Knowledge:
        known = MatchingKnowledge(self.game, self.earns(), self._inner)
        if self.size > self.most_listed:
            if self._stable is None and self.graph.capacity.max() <= 2:
                self._stable = stable_cover(self.graph, least_subsidy(self.graph, extremes=True))[1]
            if self._stable is not None:
                known.add_cover(self._stable, known.everyone.edges, self.graph)
        return known

    def values(self, coalitions: Members) -> Vector:
        return owner_values(self.graph, self.game.party_of, coalitions)

    def table(self, executor: Executor | None = None) -> Vector:
        return owner_table(self.graph, self.game.party_of, self.size, executor)

    def earns(self, parties: Index | None = None) -> BestMatching:
        if parties is not None:
            return PlayerModel(self.graph).earns(self.game.members(parties))
        self._whole = self._whole or best_matching_of(self.graph, extremes=True)
        return self._whole

    def reason(self, game: Game, payoffs: Vector, worst: WorstCoalition[Stability]) -> Group:
        return (
            best_group(game, payoffs, worst.edges) if game.ownership is None else super().reason(game, payoffs, worst)
        )

    def most_added(self) -> Vector:
        return self.game.by_party(PlayerModel(self.graph).most_added())
