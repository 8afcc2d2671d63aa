"""Quantities and periods, as a layer over a game's graph. A weight is then a gain for each unit that an edge carries.

Player v in period t has the place t·n + v, and edge e in period t the slot t·m + e.
"""

from dataclasses import dataclass, field

import numpy as np

from matchcore.exact import Index, Vector

NO_LIMIT = -1  # as the numerator of a limit. Any negative one means the same.


@dataclass(frozen=True, eq=False)
class Dated:
    """Terms that hold in one period, in place of the edge's own."""

    slots: Index = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # increasing
    weights: Vector = field(default_factory=lambda: Vector.zeros(0))  # of any sign: at 0 or less nothing is traded
    limits: Vector = field(default_factory=lambda: Vector.zeros(0))


@dataclass(frozen=True, eq=False)
class Quantities:
    """An edge that has only dated terms has the limit 0, and in the graph the greatest of their weights."""

    periods: tuple[str, ...] | None  # distinct labels, in order. None for a single period that has no name.
    amounts: Vector  # for each place
    net: bool = False  # whether amounts have signs, and only opposite ones trade
    limits: Vector | None = None  # for each edge, in each period. None if no edge has one.
    dated: Dated = field(default_factory=Dated)

    @property
    def count(self) -> int:
        """Of periods."""
        return 1 if self.periods is None else len(self.periods)
