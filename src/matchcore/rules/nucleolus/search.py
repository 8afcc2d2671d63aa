"""An exact search for a coalition that gains by a move, and whose excess is above a ceiling.

It branches on players, in or out. One matching bounds each branch. Where the worst coalition of a branch is one that
the move leaves alone, a second matching rewards each unit gained by as much as that coalition is above the ceiling.
If it still comes first, none that gains is above the ceiling, however many others are.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.core.searches.branching import Branch, Brancher, CaseTree, with_choice
from matchcore.exact import Ints, fitted, times, total

_PLAYERS_TRIED = 4


class MoveSearch:
    """Call `step` until the search is `over`. Then either something is `found`, or `tree` shows that nothing can be."""

    def __init__(self, brancher: Brancher, unlike: Callable[[int], int], move: Ints, ceiling: Fraction) -> None:
        """`unlike` gives the largest gain of a coalition that differs from the worst of all in a given player."""
        self._brancher, self._unlike, self._move = brancher, unlike, move
        self._most, self._pending = math.floor(ceiling * brancher.scale), [brancher.root]
        self.tree = CaseTree(brancher)
        self.found: Branch | None = None

    @property
    def over(self) -> bool:
        return self.found is not None or not self._pending

    def step(self) -> None:
        branch, move = self._pending.pop(), self._move
        reward = branch.gain - self._most
        if reward <= 0:
            self.tree.close(branch)
        elif total(move[branch.members]):
            self.found = branch
        else:
            rival = self._brancher.best(branch.choices, fitted(self._brancher.paid - times(move, reward)))
            if rival.gain <= branch.gain:
                self.tree.close(rival, reward)
            elif rival.gain - reward * total(move[rival.members]) > self._most:
                self.found = rival
            else:
                self._split(branch, rival)

    def _split(self, branch: Branch, rival: Branch) -> None:
        """Branch on a moved player in which the two differ, and whose change costs much."""
        players = np.flatnonzero((branch.members != rival.members) & (self._move != 0)).tolist()
        tried: dict[int, Branch] = {}
        for player in sorted(players, key=self._unlike)[:_PLAYERS_TRIED]:
            tried[player] = self._brancher.narrowed(branch, player, rival.members[player])
            if tried[player].gain <= self._most:
                break
        player = min(tried, key=lambda player: tried[player].gain)
        kept = replace(branch, choices=with_choice(branch.choices, player, branch.members[player]))
        self.tree.branches.append(player)
        self._pending += (tried[player], kept) if branch.members[player] else (kept, tried[player])
