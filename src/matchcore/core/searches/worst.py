"""The worst coalition of a split when capacities exceed 2, where finding it is NP-hard.

The means are tried from cheap to dear, until a coalition meets a proved bound: covers at hand, one matching, the LP's
cover, and cases over the few players of large capacity. Only then does a MIP solver get the last word,
as far as its floating point resolves the amounts.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from matchcore.core.searches.branching import Brancher, CaseTree
from matchcore.core.values.worst import gaining_part
from matchcore.exact import Index, Vector
from matchcore.market import Graph
from matchcore.proof.certificates import Cases, Cover
from matchcore.proof.claims.cases import cases_bound
from matchcore.proof.claims.ceilings import OPEN
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.cuts import Cut
from matchcore.results import SearchBounds
from matchcore.work import progress

MAX_BRANCHED, _MAX_BRANCHED_EDGES = 10, 2000  # each player that is branched on can double the size of the proof


class WorstSearch:
    """`players` form `edges` and have `excess`; the `cases`, or else the `cover`, prove `proved_high`.

    It starts from some `covers`, one at least, and a `matching`. The MIP gets the `cuts`, by default those that bound
    the subsidy. The state is valid whenever a time limit stops it.
    """

    def __init__(
        self, graph: Graph, payoffs: Vector, covers: Sequence[Cover], matching: Index, cuts: Sequence[Cut] | None = None
    ) -> None:
        self.graph, self.payoffs, self._cuts = graph, payoffs, cuts
        self.edges, self.players = matching[:0], np.flatnonzero(payoffs.numerators < 0)
        self.excess = -payoffs.take(self.players).total()
        bounds = [excess_bound(graph, cover, payoffs) for cover in covers]
        self.proved_high, self.cover = min(bounds), covers[bounds.index(min(bounds))]
        self.cases: Cases | None = None
        self._believed_high: Fraction | None = None
        self._resolution: Fraction | None = None
        self.offer(matching)

    @property
    def settled(self) -> bool:
        return self.excess == self.proved_high

    @property
    def search(self) -> SearchBounds | None:
        """What is left unproved, if anything."""
        if self.settled:
            return None
        believed = self.proved_high if self._believed_high is None else min(self._believed_high, self.proved_high)
        if believed <= self.excess:
            return SearchBounds(True, self.excess, self.excess, self.proved_high)
        return SearchBounds(False, self.excess, believed, self.proved_high, self._resolution)

    def run(self, *, any_gain: bool = False) -> None:
        """Find the largest excess; with `any_gain`, only whether it is positive. Raises `LimitError` at the limit."""
        for _ in self._attempts():
            if self.settled or (any_gain and self.excess):
                return

    def _attempts(self) -> Iterator[None]:
        yield
        brancher = Brancher(self.graph, self.payoffs)
        self.offer(brancher.root.edges)
        self._offer_cover(brancher.cover(brancher.root))
        yield
        from matchcore.core.searches.coalition_program import CoalitionProgram  # HiGHS loads only where it is needed
        from matchcore.core.searches.cut_program import cuts_for

        progress("bounding the worst coalition")
        program = CoalitionProgram(self.graph, self.payoffs)
        cover, edges = program.relax()
        self.offer(edges)
        self._offer_cover(cover)
        yield
        large = np.flatnonzero((self.graph.capacity > 2) & (self.graph.degrees(np.flatnonzero(self.graph.usable)) > 0))
        if len(large) <= MAX_BRANCHED and self.graph.m <= _MAX_BRANCHED_EDGES:
            self._branch(brancher, large)
            return
        progress("searching for the worst coalition")
        program.add_cuts(cuts_for(self.graph) if self._cuts is None else self._cuts)
        found = program.search()
        self.offer(found.edges)
        self._resolution = found.resolution
        if found.bound is not None and found.bound >= self.excess:  # a lower one is refuted, and not worth believing
            self._believed_high = found.bound

    def offer(self, edges: Index) -> None:
        """Take the coalition of this matching if it is the worst so far, once it has shed whoever costs it."""
        graph, payoffs = self.graph, self.payoffs
        common = math.lcm(graph.weights.denominator, payoffs.denominator)
        paid = np.maximum(payoffs.over(common), 0)
        while True:
            costly = graph.degrees(edges, graph.weights.take(edges).over(common)) < paid
            dropped = costly[graph.tail[edges]] | costly[graph.head[edges]]
            if not dropped.any():
                break
            edges = edges[~dropped]
        players, edges, excess = gaining_part(graph, payoffs, Vector(paid, common), edges)
        if excess > self.excess:
            self.players, self.edges, self.excess = players, edges, excess

    def _offer_cover(self, cover: Cover) -> None:
        if (bound := excess_bound(self.graph, cover, self.payoffs)) < self.proved_high:
            self.cover, self.proved_high = cover, bound

    def _branch(self, brancher: Brancher, large: Index) -> None:
        """Once every player of large capacity is in or out, one matching gives a case's worst coalition."""
        tree, pending = CaseTree(brancher), [brancher.root]
        while pending:
            progress("trying cases", len(tree.leaves))
            branch = pending.pop()
            if branch.gain > self.excess * brancher.scale:
                self.offer(branch.edges)
            if branch.bound <= self.excess * brancher.scale:
                tree.close(branch)
                continue
            # A player's charges fall short of its payoff by more, the further it is from full.
            left = large[branch.choices[large] == OPEN]
            partners = self.graph.degrees(branch.edges)[left]
            unpaid = (brancher.paid[left] - branch.charges[left] * partners) * (partners > 0)
            player = int(left[np.argmax(unpaid)])
            tree.branches.append(player)
            pending += brancher.narrowed(branch, player, False), brancher.narrowed(branch, player, True)
        self.cases = tree.cases()
        self.proved_high = cases_bound(self.graph, self.cases, self.payoffs)
