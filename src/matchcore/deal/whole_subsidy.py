"""The subsidised split in whole units. It stays stable, and may need more than the least subsidy for that.

Rounding every payoff up always serves, but wastes half a unit on each. So the split's proof is rounded first, and on a
small game an integer program finds the fewest payoffs that must go up.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np

from matchcore.core.choice import model_of
from matchcore.core.values.pieces import GraphPiece, membership
from matchcore.core.values.prices import middle_cover
from matchcore.deal.whole_cover import whole_cover
from matchcore.exact import Ints, Vector, fitted, magnitude, total
from matchcore.kernel import best_fractional_matching
from matchcore.market import PerPlayer
from matchcore.proof.certificates import Cover, PartyCases, Stability
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.cuts import stable_loads
from matchcore.proof.cuts import CutCover, weighed
from matchcore.results import Rounding, Solution
from matchcore.work import progress, until_time_is_up

_MOST_SEARCHED = 60  # players. Counting rounds rather than seconds keeps the result from depending on speed
_ROUNDS = 200
_MENDING_ROUNDS = 40
_SECONDS_PER_PROGRAM = 5


class _Whole(NamedTuple):
    counts: Ints
    stability: Stability | None = None  # this or the cuts, unless no payoff went down
    cuts: CutCover | None = None


def with_whole_subsidy(solution: Solution) -> Solution:
    """The solution has its `rounding` already."""
    if (before := solution.subsidized_payoffs) is None:
        return solution
    rounding = cast(Rounding, solution.rounding)
    search = _Search(solution, before.vector, rounding.unit)
    with until_time_is_up():
        search.run()
    after, stability = search.payoffs(search.best.counts), search.best.stability
    ceilings = search.model.ceilings() if isinstance(stability, PartyCases) else None
    proof = replace(rounding.certificate, subsidized=stability, ceilings=ceilings, cuts=search.best.cuts)
    rounding = replace(rounding, subsidy=after.total() - solution.value, certificate=proof)
    return replace(
        solution,
        instability=replace(solution.instability, subsidized_payoffs=PerPlayer(before.game, after)),
        deal=replace(solution.deal, rounding=rounding, unrounded_subsidized_payoffs=before),
    )


class _Search:
    """`best` is the cheapest stable split in whole units so far."""

    def __init__(self, solution: Solution, stable: Vector, unit: Fraction) -> None:
        self.solution, self.stable, self.unit = solution, stable, unit
        self.graph, self.model = solution.game.graph, model_of(solution.game, "worst")
        self.target = self._in_units(stable)
        self.best = _Whole(self._rounded_up(stable))
        self.least = math.ceil(self.target.total())

    def run(self) -> None:
        by_matching = self.solution.game.ownership is None and self.graph.capacity.max() <= 2
        proof = self.solution.certificate
        cover = proof.in_core if self.solution.subsidized and self.solution.rule != "midpoint" else proof.stability
        if total(self.best.counts) == self.least:
            return
        if isinstance(cover, Cover) and not excess_bound(self.graph, cover, self.stable):
            used = self.solution.matching.edges if proof.usage is None else proof.usage.edges
            whole, changes = whole_cover(self.graph, used, cover, self.unit)
            if not cover.nests:
                self._offer(_Whole(self._rounded_up(self.stable + changes), whole))
            elif by_matching:
                self._mend(self._rounded_up(self.stable + changes))
        elif proof.stability_cuts is not None and stable_loads(self.graph, proof.stability_cuts) == self.stable:
            self._with_whole_cuts(proof.stability_cuts)
        may_improve = total(self.best.counts) > self.least or self._moves_far(self.best)
        if may_improve and self.model.size <= (_MOST_SEARCHED if by_matching else MOST_LISTED):
            self._fewest_up()

    def payoffs(self, counts: Ints) -> Vector:
        return Vector(counts).scaled(self.unit).reduced()

    def _in_units(self, payoffs: Vector) -> Vector:
        counts = payoffs.scaled(1 / self.unit).reduced()
        return Vector(
            fitted(counts.numerators, max(magnitude(counts.numerators), counts.denominator)), counts.denominator
        )

    def _rounded_up(self, payoffs: Vector) -> Ints:
        counts = self._in_units(payoffs)
        return fitted(np.maximum(-(-counts.numerators // counts.denominator), 0))

    def _offer(self, found: _Whole) -> None:
        self.best = min(self.best, found, key=lambda each: (total(each.counts), self._moves_far(each)))

    def _moves_far(self, found: _Whole) -> bool:
        return (Vector(found.counts) - self.target).magnitude() >= 1

    def _with_whole_cuts(self, cuts: CutCover) -> None:
        """Above capacity 2: the cuts' weights to the nearest unit, and the midpoint rule on what those leave."""
        weights = Vector.of(round(weight / self.unit) * self.unit for weight in cuts.weights)
        left = replace(self.graph, weights=(self.graph.weights - weighed(self.graph, cuts.cuts, weights)[0]).reduced())
        flow = best_fractional_matching(left.capacity, left.tail, left.head, left.weights.numerators, extremes=True)
        whole = whole_cover(left, np.flatnonzero(flow.halves), middle_cover(left, flow, left.weights)[1], self.unit)[0]
        proof = CutCover(whole, cuts.cuts, weights)
        self._offer(_Whole(self._rounded_up(stable_loads(self.graph, proof)), cuts=proof))

    def _blocking(self, counts: Ints) -> list[tuple[GraphPiece, int]]:
        """Groups that block, each with the units that it lacks. A split with none is offered."""
        progress("rounding the subsidized split")
        payoffs = self.payoffs(counts)
        worst = self.model.worst(payoffs)
        if not worst.excess:
            if worst.search is None:
                self._offer(_Whole(counts, worst.cover))
            return []
        pieces = self.model.blocking(payoffs, worst.players, worst.edges, worst.excess)
        gains = (piece.earns(self.graph) - payoffs.take(piece.players).total() for piece in pieces)
        return [(piece, math.ceil(gain / self.unit)) for piece, gain in zip(pieces, gains, strict=True)]

    def _mend(self, counts: Ints) -> None:
        """A group that blocks has members below their unrounded payoffs. Those furthest below go up."""
        for _ in range(_MENDING_ROUNDS):
            if not (blocking := self._blocking(counts)):
                return
            below = (self.target - Vector(counts)).numerators
            for piece, lacking in blocking:
                counts[piece.players[np.argsort(-below[piece.players], kind="stable")[:lacking]]] += 1

    def _fewest_up(self) -> None:
        """Among the splits that round each payoff up or down; of the cheapest, the nearest."""
        from matchcore.lp import Model  # HiGHS loads only where it is needed

        one, size, program = self.target.denominator, self.model.size, Model()
        floors, odd = self.target.numerators // one, self.target.numerators % one
        costs = Vector(np.full(size, size + 1)) - Vector(odd, one)
        ups = program.add_columns(size, costs, upper=(odd != 0).astype(np.int64), integer=True)
        most = total(self.best.counts) - (not self._moves_far(self.best))
        program.add_rows(1, [(0, ups, 1)], self.least - total(floors), most - total(floors))
        for _ in range(_ROUNDS):
            if (values := program.search(_SECONDS_PER_PROGRAM).values) is None:
                return
            raised = values.astype(np.int64)
            if not (blocking := self._blocking(floors + raised)):
                return
            needs = Vector.of(int(raised[piece.players].sum()) + lacking for piece, lacking in blocking)
            program.add_rows(len(blocking), [membership([piece for piece, _ in blocking], ups)], lower=needs)
