"""Fills a pool with the coalitions that the nucleolus is likely to need. All is in floating point, and only a guide.

Each round takes the pool's own nucleolus, and pushes it along each move by as much as that move's level should allow.
A matching finds the coalitions that then block. Far from the core those are long and say little, so the pushes start
from a point between that split and one that is known to be good.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchcore.core.searches.branching import Brancher
from matchcore.core.subsidy.least import least_subsidy, stable_cover
from matchcore.exact import Index, Vector, fitted
from matchcore.lp import exponent
from matchcore.lp.outcomes import Floats
from matchcore.lp.vectors import floats
from matchcore.rules.nucleolus.ascent import Ascent
from matchcore.rules.nucleolus.directions import mix
from matchcore.rules.nucleolus.pieces import Ring, Splitter, connected_parts
from matchcore.rules.nucleolus.pool import Coalition, CoalitionPool
from matchcore.rules.nucleolus.span import SettledSpan
from matchcore.work import progress

# Amounts are scaled so that the largest weight is about 1.
_GRAIN, _TOLERANCE = 2.0**-36, 2.0**-24
_FIRST_PUSH = 0.05  # of the mean weight
_TOLL = 0.4  # of a push: the charge for each edge outside the best matching, which keeps coalitions short
_STEPS = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32)  # of the way from the centre to the pool's nucleolus
_LEAST_STEP = 1 / 16  # from which to push
_PLAYERS_A_PUSH = 64  # pushes far apart seldom disturb each other, so one matching serves one for so many players
_FINEST = 4  # pushes to a matching in the last rounds. The exact search takes them singly
_SLOW = 4  # rounds. A split that is still blocked after more is in a thin core, which takes many coalitions to outline
_FAINT = 4  # times what is enough, which the weights must have in common before it pays to take some away
_FEW_ABOVE, _MOST_ROUNDS = 5, 60
_LARGEST_AMOUNT = 64  # in a move. Beyond it the levels come from a poor pool, and are not worth following


def explored(pool: CoalitionPool, matching: Index, centre: Vector, top: Fraction) -> list[Index]:
    """Fills a new pool, and returns the coalitions that are likely to hold each level.

    Floats cannot tell weights apart that are all but equal. If a core is known, it explores a game with the same
    differences and less in common, but still enough that more edges always earn more.
    """
    graph, weights = pool.graph, pool.graph.weights.numerators
    enough = graph.n * int(weights.max() - weights.min())
    if not top and 0 < enough * _FAINT < weights.min():
        lowered = replace(graph, weights=Vector(fitted(weights - weights.min() + enough)))
        if not (found := least_subsidy(lowered, extremes=True)).subsidy:
            other = CoalitionPool(lowered, matching)
            levels = Scout(other, matching, stable_cover(lowered, found)[0], top).explore()
            pool.add(other[number] for number in range(len(other)))
            return levels
    return Scout(pool, matching, centre, top).explore()


class _Draft(NamedTuple):
    payoffs: Floats
    levels: list[Index]  # the coalitions of each
    floors: Floats  # for each move below the top level, the least slack of the coalitions that it affects
    moves: Floats  # in coordinates


class Scout:
    """`top` and `centre` are as in `MaschlerScheme`."""

    def __init__(self, pool: CoalitionPool, matching: Index, centre: Vector, top: Fraction) -> None:
        self._pool, self._matching, graph = pool, matching, pool.graph
        self._shift = -exponent(graph.weights.magnitude())
        self._weights, self._centre = floats(graph.weights, self._shift), floats(centre, self._shift)
        self._top = float(top * Fraction(2) ** self._shift)
        self._random, self._untolled = np.random.default_rng(0), self._tolled(0)
        self._final: list[Index] = []  # the levels at the top, which no new coalition can change
        self._final_span = SettledSpan(graph.n)
        everyone, worst = Coalition(np.ones(graph.n, dtype=np.bool_), matching), self._untolled.root
        base = Coalition(worst.members, worst.edges) if top else everyone
        self._splitter = Splitter(graph, self._weights, base, connected=not top)
        teams = list(connected_parts(graph, everyone))
        pool.add([base, *teams])
        order = pool.lineup.order
        cycles = [members for members, edges in teams if len(edges) == members.sum()]
        self._rings = [Ring(graph, order[members[order]], self._weights) for members in cycles if not top]

    def explore(self) -> list[Index]:
        pool, n = self._pool, self._pool.graph.n
        batch = max(n // _PLAYERS_A_PUSH, 1)
        pushes = np.eye(n - 1, n) * (_FIRST_PUSH * self._weights.mean())
        pool.add(self._pushed(self._centre, pushes, batch, _TOLL * pushes.max()))
        for done in range(_MOST_ROUNDS):
            progress("gathering coalitions", len(pool))
            known, draft = len(pool), self._draft()
            start, blocked = self._approach(draft.payoffs)
            room = draft.floors + self._top
            toll = _TOLL * float(np.median(room)) if blocked and len(room) else 0
            pool.add(self._pushed(start, draft.moves * room[:, None], batch, toll))
            if not blocked:
                pool.add(arc for ring in self._rings for arc in ring.arcs(start, _TOLERANCE))
            above = self._count_above(draft, np.arange(known, len(pool)))
            if not above and batch <= _FINEST:
                break
            if above < _FEW_ABOVE or (blocked and done >= _SLOW):
                batch = min(batch, _FINEST)
        return draft.levels

    def _slacks(self, payoffs: Floats) -> Floats:
        pool = self._pool
        return pool.rows.rough_totals(np.cumsum(payoffs[pool.lineup.order])) - floats(pool.earnings, self._shift)

    def _draft(self) -> _Draft:
        """The pool's nucleolus."""
        pool, span, floor = self._pool, self._final_span, -self._top
        ascent = Ascent(pool.rows, self._slacks(self._centre), span.rough_moves())
        levels = list(ascent.levels())
        while levels and levels[0].floor + self._top < _TOLERANCE:
            self._final.append(levels.pop(0).coalitions)
            list(span.including_all(pool.rows.listed(self._final[-1])))
        span, floors, moves = span.copy(), [], []
        spent = ((at, move) for at, held in levels for _, move in span.including_all(pool.rows.listed(held)))
        for floor, move in spent:
            floors.append(floor)
            moves.append(move)
            if max(map(abs, move.values())) > _LARGEST_AMOUNT:
                break
        floors += [floor] * len(span.moves)
        rough, payoffs = span.rough_moves([*moves, *span.moves.values()]), pool.lineup.amounts(ascent.shift)
        return _Draft(self._centre + payoffs, self._final + [held for _, held in levels], np.array(floors), rough)

    def _approach(self, payoffs: Floats) -> tuple[Floats, bool]:
        """Move the centre toward the split. Returns the point to push from, and whether the split is blocked."""
        centre, way = self._centre, payoffs - self._centre
        for step in _STEPS:
            if not (found := self._blocking(self._untolled, centre + step * way)):
                self._centre = centre + way * (step if step == 1 else step / 2)
                return centre + way * min(max(2 * step, _LEAST_STEP), 1), step < 1
            self._pool.add(found)
        return centre + way * _LEAST_STEP, True

    def _pushed(self, payoffs: Floats, pushes: Floats, batch: int, toll: float) -> Iterator[Coalition]:
        """What blocks after each push, forward and back."""
        brancher, order = self._tolled(0 if self._top else toll), self._random.permutation(2 * len(pushes))
        for first in range(0, len(order), batch):
            progress("gathering coalitions", len(self._pool))
            some = order[first : first + batch]
            push = self._pool.lineup.amounts(mix(np.where(some & 1, -1.0, 1.0), pushes[some >> 1]))
            yield from self._blocking(brancher, payoffs + push)

    def _tolled(self, toll: float) -> Brancher:
        """Of coalitions that tie, it finds one that keeps much of the best matching."""
        grains = _in_grains(self._weights - toll)
        grains[self._matching] = _in_grains(self._weights[self._matching] + _TOLERANCE / 64)
        return Brancher(replace(self._pool.graph, weights=Vector(grains)), Vector(_in_grains(self._centre)))

    def _blocking(self, brancher: Brancher, payoffs: Floats) -> list[Coalition]:
        """Coalitions with an excess above the top."""
        worst = brancher.best(brancher.root.choices, _in_grains(payoffs))
        whole = Coalition(worst.members, worst.edges)
        if not self._top:
            return list(self._splitter.gaining(whole, payoffs, _TOLERANCE))
        if self._weights[worst.edges].sum() - payoffs[worst.members].sum() < self._top + _TOLERANCE:
            return []
        return [whole, *self._splitter.gaining(whole, payoffs, _TOLERANCE)]

    def _count_above(self, draft: _Draft, coalitions: Index) -> int:
        """How many of these coalitions are above the level of some move that affects them."""
        rows, slacks = self._pool.rows.take(coalitions), self._slacks(draft.payoffs)[coalitions]
        mixes = np.cumsum((draft.moves * self._random.uniform(1, 2, (len(draft.moves), 1)))[::-1], axis=0)[::-1]
        first = np.searchsorted(draft.floors, slacks + _TOLERANCE)
        entries = np.vstack((mixes, np.zeros(mixes.shape[1])))[first[rows.owners], rows.places] * rows.signs
        return int(np.count_nonzero(np.abs(np.bincount(rows.owners, entries)) > _TOLERANCE))


def _in_grains(amounts: Floats) -> Index:
    return np.rint(np.clip(amounts / _GRAIN, -(2.0**48), 2.0**48)).astype(np.int64)
