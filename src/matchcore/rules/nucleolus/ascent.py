"""All levels of the nucleolus of some coalitions, in floating point, by one run of the primal simplex method.

A coalition's slack is minus its excess. A floor under all slacks rises until some coalitions hold it down. Those are
settled, and the floor rises on from the same basis. So a level costs a few pivots, and not a linear program.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index
from matchcore.lp.outcomes import Floats
from matchcore.rules.nucleolus.directions import Directions, mix
from matchcore.rules.nucleolus.lineup import Rows
from matchcore.work import heed_limit

_NUDGE = 1e-11  # each slack gets up to this much more, so that no two tie and no pivot stalls
_DUST, _NOISE, _PIVOT = 1e-13, 1e-10, 1e-7  # what counts as 0 in a direction, in a product with one, and as a pivot
_MOST_PIVOTS = 50  # for each move. Runs take 2 to 5, so more than this means that rounding has led it astray
_FREE = -1


class RoughLevel(NamedTuple):
    floor: float
    coalitions: Index  # those with a positive dual


class Ascent:
    """`slacks` are at most about 1 in size. The split may change by the rows of `moves`, and has done so by `shift`.

    A direction changes the coordinates and, in its last entry, the floor. It lifts the coalition that is its holder
    off the floor at rate 1, and keeps the other holders on it. One without a holder may also be taken backwards.
    """

    def __init__(self, rows: Rows, slacks: Floats, moves: Floats) -> None:
        self._freedom, size = moves.shape
        matrix = np.zeros((self._freedom + 1, size + 1))
        matrix[:-1, :-1], matrix[-1, -1] = moves, 1
        self._directions, self._holders = Directions(matrix), np.full(len(matrix), _FREE)
        self._random = np.random.default_rng(0)
        self._rows, self._numbers = rows, np.arange(len(rows))
        self._room = slacks + self._random.uniform(0, _NUDGE, len(slacks))  # above the floor; infinite once settled
        self._point = np.zeros(size + 1)
        self._witness = self._any_move()

    @property
    def shift(self) -> Floats:
        return self._point[:-1]

    def levels(self) -> Iterator[RoughLevel]:
        """They end early where floating point fails."""
        self._drop_settled()
        self._point[-1] = self._room.min(initial=np.inf)
        self._room -= self._point[-1]
        for _ in range(_MOST_PIVOTS * (self._freedom + 1)):
            heed_limit("settling the nucleolus")
            if not self._freedom:
                return
            if (entering := self._steepest()) is not None:
                if not self._pivot(entering):
                    return
            elif len(holding := (self._directions.slopes < -_PIVOT).nonzero()[0]):
                yield RoughLevel(self._point[-1], self._holders[holding])
                self._settle(holding)
            else:
                return

    def _steepest(self) -> int | None:
        slopes, lengths = self._directions.slopes, self._directions.lengths
        rising = ((slopes > _PIVOT) | ((slopes < -_PIVOT) & (self._holders == _FREE))).nonzero()[0]
        return (
            int(rising[np.argmax(slopes[rising] ** 2 / np.maximum(lengths[rising], _PIVOT))]) if len(rising) else None
        )

    def _pivot(self, entering: int) -> bool:
        """Follow the direction until a coalition reaches the floor. Returns whether one does."""
        rows, directions = self._rows, self._directions
        way = directions.take(np.array([entering]))[0] * np.sign(directions.slopes[entering])
        rates = rows.rough_totals(way) - way[-1]
        falling = (rates < -_PIVOT * np.abs(way).max()).nonzero()[0]
        steps = self._room[falling] / -rates[falling]
        if not np.isfinite(step := steps.min(initial=np.inf)):
            return False
        stop = falling[steps.argmin()]
        self._room += step * rates
        np.maximum(self._room, 0, out=self._room)
        self._point += step * way
        span = rows.span(stop)
        changes = directions.products(rows.places[span], rows.signs[span].astype(np.float64)) - directions.slopes
        changes[np.abs(changes) < _NOISE] = changes[entering] = 0
        way /= rates[stop]
        way[np.abs(way) < _DUST] = 0
        directions.subtract(changes, way)
        directions.put(entering, way)
        self._holders[entering] = self._numbers[stop]
        return True

    def _settle(self, holding: Index) -> None:
        """These directions give way to one that raises the floor and leaves their holders' totals alone."""
        directions = self._directions
        ways, places = directions.take(holding), np.searchsorted(self._numbers, self._holders[holding])
        directions.put(holding, np.zeros(len(self._point)))
        directions.slopes[:] = 0
        directions.put(holding[0], -ways.sum(axis=0))
        self._holders[holding], self._room[places] = _FREE, np.inf
        self._freedom -= len(holding) - 1
        if len(holding) > 1:
            self._witness -= mix(self._rows.take(places).rough_totals(self._witness), ways)
        else:  # the coalition was settled already, so the witness has gathered too much rounding
            self._witness = self._any_move()
        self._drop_settled()

    def _any_move(self) -> Floats:
        """A random move that is still possible. It changes the total of each coalition that is not settled."""
        return self._directions.mixed(self._random.uniform(1, 2, len(self._holders)) * (self._directions.slopes == 0))

    def _drop_settled(self) -> None:
        self._room[np.abs(self._rows.rough_totals(self._witness)) < _PIVOT] = np.inf
        kept = np.isfinite(self._room).nonzero()[0]
        if len(kept) < 0.9 * len(self._room):
            self._rows, self._numbers, self._room = self._rows.take(kept), self._numbers[kept], self._room[kept]
