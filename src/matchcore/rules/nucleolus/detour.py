"""Proves a move's level with one cover where a search would branch. For a game with a non-empty core.

Push the split against a move by the slack of that move's level. If it is still in the core, no coalition that gains by
the move is above the level. A coalition that gains twice can spoil this, though it is not above. But those that a later
move affects are that move's concern, and the others do not feel the later moves. So the push may use any mix of them.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from matchcore.core.searches.branching import Brancher
from matchcore.exact import Index, Vector, integers
from matchcore.lp import Block, Model, Status
from matchcore.proof.certificates import LEAF, Cases
from matchcore.rules.nucleolus.lineup import Row
from matchcore.rules.nucleolus.pieces import connected_parts
from matchcore.rules.nucleolus.pool import Coalition, CoalitionPool

_MOST_ROUNDS = 60


def detour(pool: CoalitionPool, payoffs: Vector, move: Vector, level: Fraction, later: Iterable[Row]) -> Cases | None:
    """The one case for the coalitions that gain by the move, if some mix of the later moves keeps the push stable."""
    pushed = payoffs + move.scaled(level)
    mixer, split = _Mixer(pool, pushed, list(later)), pushed
    for _ in range(_MOST_ROUNDS):
        if not (pool.excesses(split).numerators > 0).any():
            brancher = Brancher(pool.graph, split)
            if (worst := brancher.root).gain <= 0:
                return Cases(np.array([LEAF]), (brancher.cover(worst),), Vector.of([-level]))
            pool.add(connected_parts(pool.graph, Coalition(worst.members, worst.edges)))
        if (change := mixer.appeasing(np.flatnonzero(pool.excesses(split).numerators > 0))) is None:
            break
        split = (pushed + change).reduced()
    return None


class _Mixer:
    """The least mix of some moves that takes the excess from the coalitions given so far."""

    def __init__(self, pool: CoalitionPool, payoffs: Vector, moves: Sequence[Row]) -> None:
        self._pool, self._payoffs, self._moves, self._model = pool, payoffs, moves, Model()
        self._forward, self._back = (self._model.add_columns(len(moves), cost=1) for _ in range(2))
        self._moving: dict[int, list[int]] = defaultdict(list)
        for number, move in enumerate(moves):
            for place in move:
                self._moving[place].append(number)

    def appeasing(self, coalitions: Index) -> Vector | None:
        """What the mix adds to each payoff. None if there is no such mix."""
        pool, entries = self._pool, list[Block]()
        for line, coalition in enumerate(coalitions.tolist()):
            met = [(each, place, sign) for place, sign in pool.rows[coalition].items() for each in self._moving[place]]
            if not met:
                return None
            numbers = np.array([each for each, _, _ in met])
            changes = integers([sign * self._moves[each][place] for each, place, sign in met])
            entries += (line, self._forward[numbers], changes), (line, self._back[numbers], -changes)
        self._model.add_rows(len(coalitions), entries, lower=pool.excesses(self._payoffs).take(coalitions))
        if (optimum := self._model.solve()).status is not Status.OPTIMAL:
            return None
        amounts, change = (
            optimum.values.take(self._forward) - optimum.values.take(self._back),
            Vector.zeros(pool.graph.n),
        )
        for each in np.flatnonzero(amounts.numerators).tolist():
            change += Vector(pool.lineup.spread(self._moves[each])).scaled(amounts[each])
        return change
