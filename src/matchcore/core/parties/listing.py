"""The coalitions of a few parties whose excess is above a level, from a table of bounds on all their values."""

from fractions import Fraction

import numpy as np

from matchcore.core.parties.knowledge import Knowledge
from matchcore.core.values.pieces import Coalition
from matchcore.core.values.table import Members
from matchcore.exact import Index, Vector, aligned
from matchcore.proof.certificates import PartyCases
from matchcore.proof.claims.ceilings import subset_sums
from matchcore.proof.claims.parties import lesser
from matchcore.work import heed_limit

_NO_CASES = np.zeros(0, dtype=np.int64)


class ListSearch:
    """A coalition is valued only when its bound is the highest left, and its cover then lowers the bounds of others."""

    def __init__(self, known: Knowledge) -> None:
        self.known, self._read = known, 1
        self._bounds = known.ceilings[0].table()
        self._source = np.zeros(1 << known.size, dtype=np.int64)  # the cover behind each bound
        self._proved = self._bounds  # by the covers that are cited
        known.cite(0)

    def scope(self, proper: bool) -> Members:
        among = np.ones(len(self._source), dtype=np.bool_)
        among[[0, -1]] = not proper
        return among

    def above(
        self, payoffs: Vector, level: Fraction, *, proper: bool = False, among: Members | None = None
    ) -> Coalition | None:
        """The coalition of largest excess, if that is above the level."""
        suspects, paid = np.flatnonzero(self.scope(proper) if among is None else among), _sums(payoffs)
        while True:
            heed_limit("testing coalitions")
            self._read_covers()
            suspects, worst = _still_above(self._bounds, paid, level, suspects)
            if worst is None:
                return None
            members = (worst >> np.arange(self.known.size) & 1).astype(np.bool_)
            if members.tobytes() in self.known.tight:
                return self.known.value(members)
            self.known.value(members)

    def cases(
        self, payoffs: Vector, level: Fraction, *, proper: bool = False, among: Members | None = None
    ) -> tuple[PartyCases, Fraction]:
        """Cites covers until they bound the excesses by the level, or as nearly as all can. Returns that bound."""
        suspects, paid = np.flatnonzero(self.scope(proper) if among is None else among), _sums(payoffs)
        self._read_covers()
        if (worst := _still_above(self._bounds, paid, level, suspects)[1]) is not None:
            level = self._bounds[worst] - paid[worst]
        while True:
            suspects, worst = _still_above(self._proved, paid, level, suspects)
            if worst is None:
                return PartyCases(payoffs, _NO_CASES, _NO_CASES, _NO_CASES), level
            self.known.cite(cover := int(self._source[worst]))
            self._proved = lesser(self._proved, self.known.ceilings[cover].table())

    def _read_covers(self) -> None:
        for cover in range(self._read, len(self.known.ceilings)):
            old, new, common = aligned(self._bounds, self.known.ceilings[cover].table())
            self._source[new < old] = cover
            self._bounds, self._read = Vector(np.minimum(old, new), common), cover + 1


def _sums(payoffs: Vector) -> Vector:
    return Vector(subset_sums(payoffs.numerators), payoffs.denominator)


def _still_above(bounds: Vector, paid: Vector, level: Fraction, suspects: Index) -> tuple[Index, int | None]:
    """The suspects whose bound exceeds their pay by more than the level, and the one that does so by most."""
    excesses = bounds.take(suspects) - paid.take(suspects)
    left = excesses.numerators > level.numerator * excesses.denominator // level.denominator
    return suspects[left], int(suspects[excesses.numerators.argmax()]) if left.any() else None
