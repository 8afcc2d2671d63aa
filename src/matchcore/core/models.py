"""What rules and questions ask of a market: its parties, what a set of them earns, and the worst coalition of a split.

A rule that is written against `CoalitionModel` serves every kind of market. `PlayerModel` is the paper's kind, whose
parties are the players themselves. `parties.model` has the kind whose parties are owners, and `flows.model` the
kind with quantities.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from matchcore.core.searches.worst import WorstSearch
from matchcore.core.values import table
from matchcore.core.values.best import BestMatching, Earning, best_matching_of
from matchcore.core.values.owner_table import all_values
from matchcore.core.values.pieces import Coalition, GraphPiece, gaining_pieces, pieces_of
from matchcore.core.values.prices import middle_cover
from matchcore.core.values.table import Members, all_coalitions
from matchcore.core.values.worst import (
    SMALL_CAPACITIES,
    WorstCoalition,
    best_group,
    undescribable_core,
    worst_coalition,
)
from matchcore.exact import Index, Vector, sum_by
from matchcore.market import Game, Graph
from matchcore.proof.certificates import Cover, Stability, SubsidyProof
from matchcore.proof.claims.shapley import MAX_EXACT
from matchcore.results import Group
from matchcore.work import until_time_is_up

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matchcore.core.programs.players import CoreProgram
    from matchcore.core.programs.points import PayoffProgram

# What a rule can need: coalitions' values; a worst coalition without a search; or the core as a linear program.
Need = Literal["values", "worst", "core"]


class CoalitionModel(ABC):
    """A market whose parties are numbered from 0 to `size` − 1. A method with a body here has a faster one below."""

    size: int
    effort: int  # what it takes to value one coalition, counted in players and edges
    most_tabled = MAX_EXACT  # parties of a part whose table is made

    @abstractmethod
    def values(self, coalitions: Members) -> Vector:
        """What the coalition in each row earns, always over the same denominator."""

    @abstractmethod
    def earns(self, parties: Index | None = None) -> Earning:
        """What these parties earn, by default all, with its proof."""

    @abstractmethod
    def worst(self, payoffs: Vector, *, any_gain: bool = False) -> WorstCoalition[Stability]:
        """A coalition of largest excess, with its proof. With `any_gain`, a search may stop at any that gains."""

    @abstractmethod
    def core(self, *, subsidized: bool = False) -> "PayoffProgram":
        """If there is none it raises `EmptyCoreError`, or is `subsidized`: the stable splits of the least total."""

    @abstractmethod
    def subsidy(self) -> SubsidyProof | None:
        """The least subsidy, unless none is needed."""

    @abstractmethod
    def lacks(self, need: Need) -> str | None:
        """Why this market cannot serve a rule with that need, if it cannot."""

    def ceilings(self, *proofs: object) -> tuple[Cover, ...] | None:
        """The covers that these proofs and all its cases so far refer to, if those are cases over parties."""
        return None

    def teams(self, matching: Index) -> list[GraphPiece]:
        """Groups that share the parties out, and that every core point pays just what they earn."""
        return [Coalition(np.arange(self.size), matching, self.earns().value)]

    def blocking(self, payoffs: Vector, parties: Index, edges: Index, excess: Fraction) -> list[GraphPiece]:
        """The groups within a blocking coalition that gain on their own."""
        return [Coalition(parties, edges, payoffs.take(parties).total() + excess)]

    def reason(self, game: Game, payoffs: Vector, worst: WorstCoalition[Stability]) -> Group:
        """The one of those to show."""
        return Group.of(game, payoffs, worst.edges, worst.players, worst.excess)

    def table(self, executor: "Executor | None" = None) -> Vector:
        """The values of all 2ⁿ coalitions. Bit i of the position stands for party i."""
        return self.values(all_coalitions(self.size))

    def parts(self) -> Iterator[tuple[Index, "CoalitionModel"]]:
        """Sets of parties whose values add up, each as a market of its own. A party in none earns nothing."""
        yield np.arange(self.size), self

    def most_added(self) -> Vector:
        """For each party, a bound on what it adds to any coalition."""
        return self.values(np.ones((1, self.size), dtype=np.bool_)).take(np.zeros(self.size, dtype=np.int64))


class PlayerModel(CoalitionModel):
    """Players with capacities. A search starts from the `known` covers and matching, if some are at hand."""

    def __init__(self, graph: Graph, known: tuple[Sequence[Cover], Index] | None = None) -> None:
        self.graph, self.size, self.effort, self._known = graph, graph.n, graph.n + graph.m, known
        self._needs_search = bool(graph.capacity.max() > 2)

    def values(self, coalitions: Members) -> Vector:
        return Vector(table.values_of(self.graph, coalitions), self.graph.weights.denominator)

    def earns(self, parties: Index | None = None) -> BestMatching:
        if parties is None:
            return self._whole
        inside = self.graph.edges_inside(parties)
        found = best_matching_of(self.graph.part(parties, inside))
        return replace(found, edges=inside[found.edges])

    @cached_property
    def _whole(self) -> BestMatching:
        return best_matching_of(self.graph)

    def worst(self, payoffs: Vector, *, any_gain: bool = False) -> WorstCoalition[Stability]:
        if not self._needs_search:
            return worst_coalition(self.graph, payoffs)
        if self._known is None:  # the midpoint's cover settles its own split, and any that pays nobody less
            whole = self._whole = best_matching_of(self.graph, extremes=True)
            self._known = [middle_cover(self.graph, whole.relaxation, self.graph.weights)[1], whole.cover], whole.edges
        found = WorstSearch(self.graph, payoffs, *self._known)
        with until_time_is_up():
            found.run(any_gain=any_gain)
        return WorstCoalition(found.players, found.edges, found.excess, found.cover, found.cases, found.search)

    def core(self, *, subsidized: bool = False) -> "CoreProgram":
        from matchcore.core.programs.players import CoreProgram, core_start  # HiGHS loads only where it is needed

        return CoreProgram(core_start(self.graph, subsidized=subsidized))

    def subsidy(self) -> SubsidyProof | None:
        from matchcore.core.programs.start import start_of

        return start_of(self.graph).subsidy

    def lacks(self, need: Need) -> str | None:
        if need == "core":
            return undescribable_core(self.graph)
        return SMALL_CAPACITIES if need == "worst" and self._needs_search else None

    def teams(self, matching: Index) -> list[GraphPiece]:
        return pieces_of(self.graph, matching)

    def blocking(self, payoffs: Vector, parties: Index, edges: Index, excess: Fraction) -> list[GraphPiece]:
        return gaining_pieces(self.graph, payoffs, edges)

    def reason(self, game: Game, payoffs: Vector, worst: WorstCoalition[Stability]) -> Group:
        return best_group(game, payoffs, worst.edges)

    def table(self, executor: "Executor | None" = None) -> Vector:
        return all_values(self.graph, executor)

    def parts(self) -> Iterator[tuple[Index, CoalitionModel]]:
        for part in pieces_of(self.graph, np.flatnonzero(self.graph.usable)):
            if len(part.edges):
                yield part.players, PlayerModel(self.graph.part(part.players, part.edges))

    def most_added(self) -> Vector:
        """The weights of as many of its best edges as it has capacity."""
        graph = self.graph
        ends = np.argsort(-graph.weights.numerators).repeat(2) * 2 + np.arange(2 * graph.m) % 2
        ends = ends[np.argsort(graph.player_at(ends), kind="stable")]
        players = graph.player_at(ends)
        is_best = np.arange(len(ends)) - np.searchsorted(players, players) < graph.capacity[players]
        best = graph.weights.take(ends[is_best] >> 1)
        return Vector(sum_by(players[is_best], best.numerators, graph.n), best.denominator)
