"""A coalition of many parties whose excess is above a level, by branching on who is in it.

A case is closed by a cover that is at hand, with no matching. Only a coalition that no cover dismisses is valued.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchcore.core.parties.knowledge import Knowledge
from matchcore.core.values.pieces import Coalition
from matchcore.core.values.table import Members
from matchcore.exact import Ints, Vector
from matchcore.lp.vectors import exponent, floats
from matchcore.proof.certificates import LEAF, PartyCases
from matchcore.proof.claims.ceilings import IN, OPEN, OUT, Choices
from matchcore.work import progress

_RECENT = 2  # covers from further up the tree that a case tries, besides the newest and the general ones
_LOOSE = 16  # the weight of what a bound overcounts, beside the shares that a choice would cut
_REACHES = (1, 3, 1 << 30)  # no parity that is open; those of triangles; all


class _Bound(NamedTuple):
    excess: Fraction
    cover: int
    reach: int
    gains: Ints


class TreeSearch:
    def __init__(self, known: Knowledge) -> None:
        self.known, self._general = known, tuple(range(len(known.ceilings)))  # these are tried in every case
        self._last: tuple[Vector, Fraction, bool] | None = None  # the last search that found no coalition, and its tree
        self._branches: list[int] = []
        self._leaves: list[tuple[int, int]] = []

    def above(self, payoffs: Vector, level: Fraction, *, proper: bool = False) -> Coalition | None:
        """Some coalition whose excess is above the level, if there is any."""
        if self._last == (payoffs, level, proper):
            return None
        if (known := self.known.worst(payoffs)).excess(payoffs) > level:
            return known
        branches: list[int] = []
        leaves: list[tuple[int, int]] = []
        choices, covers = np.full(self.known.size, OPEN, dtype=np.int8), self._general
        path: list[tuple[int, tuple[int, ...]]] = []  # each party that is decided, and the covers found before it was
        while True:
            progress("searching the coalitions", len(leaves))
            bound = self._least(choices, covers, payoffs, level)
            if bound.excess <= level or (proper and abs(int(choices.sum())) == len(choices)):
                branches.append(LEAF)
                leaves.append((bound.cover, bound.reach))
                while path and choices[path[-1][0]] == OUT:
                    choices[path.pop()[0]] = OPEN
                if not path:
                    self._last, self._branches, self._leaves = (payoffs, level, proper), branches, leaves
                    return None
                choices[path[-1][0]], covers = OUT, path[-1][1]
                continue
            suspect = (choices == IN) | ((choices == OPEN) & (bound.gains > 0))
            if not (proper and suspect.all() == suspect.any()):
                if (cover := self._dismissing(suspect, covers, payoffs, level)) is None:
                    return self.known.value(suspect)
                if cover not in covers:
                    covers = cover, *covers[: min(_RECENT, len(covers) - len(self._general))], *self._general
                    continue
            branches.append(party := self._loosest(choices, bound, suspect))
            path.append((party, covers))
            choices[party] = IN

    def cases(self, payoffs: Vector, level: Fraction, *, proper: bool = False) -> tuple[PartyCases, Fraction]:
        """The tree of the search for this level if that ran to its end, and else a single case. And what it proves."""
        branches, leaves = self._branches, self._leaves
        if self._last != (payoffs, level, proper):
            bound = self._least(np.full(self.known.size, OPEN, dtype=np.int8), self._general, payoffs, level)
            branches, leaves, level = [LEAF], [(bound.cover, bound.reach)], max(level, bound.excess)
        covers, reaches = np.array([(self.known.cite(cover), reach) for cover, reach in leaves]).T
        return PartyCases(payoffs, np.array(branches), covers, reaches), level

    def _least(self, choices: Choices, covers: tuple[int, ...], payoffs: Vector, level: Fraction) -> _Bound:
        """The first bound that is within the level, or else the least."""
        bounds = []
        for cover in covers:
            ceiling = self.known.ceilings[cover]
            for reach in _REACHES if len(ceiling.halves) else _REACHES[:1]:
                excess, gains = ceiling.bound(choices, reach, payoffs)
                bounds.append(_Bound(excess, cover, reach, gains))
                if excess <= level:
                    return bounds[-1]
        return min(bounds, key=lambda bound: bound.excess)

    def _dismissing(self, suspect: Members, first: tuple[int, ...], payoffs: Vector, level: Fraction) -> int | None:
        """A cover by which the coalition's excess is within the level, unless it is not."""
        choices, ceilings = np.where(suspect, IN, OUT).astype(np.int8), self.known.ceilings
        if suspect.tobytes() not in self.known.tight:
            for cover in (*first, *reversed(range(len(ceilings)))):
                if ceilings[cover].bound(choices, 1, payoffs)[0] <= level:
                    return cover
        return self.known.tight[suspect.tobytes()] if self.known.value(suspect).excess(payoffs) <= level else None

    def _loosest(self, choices: Choices, bound: _Bound, suspect: Members) -> int:
        """The open party behind most of what the bound overcounts: open parity sets, and shares that could be cut."""
        ceiling, is_open = self.known.ceilings[bound.cover], choices == OPEN
        amounts = Vector(np.append(ceiling.shares, ceiling.halves))
        shares, halves = np.split(floats(amounts, -exponent(amounts.magnitude() + 1)), [len(ceiling.shares)])
        holder, other, sets, members = ceiling.holder, ceiling.other, ceiling.parity_set, ceiling.parity_party
        undecided = np.bincount(sets, is_open[members], len(halves))
        looseness = _LOOSE * np.bincount(
            members, (halves * (undecided > 1) / np.maximum(undecided, 1))[sets], len(choices)
        )
        unused = _LOOSE * (suspect[holder] & ~suspect[other] & is_open[holder] & is_open[other])
        for one, far in ((holder, other), (other, holder)):  # either choice cuts a share with a party that is decided
            looseness = looseness + np.bincount(one, shares * (unused + np.where(is_open[far], 0.25, 1)), len(choices))
        return int(np.where(is_open, looseness, -1).argmax())
