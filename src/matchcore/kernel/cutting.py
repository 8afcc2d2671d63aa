"""The subsidy's linear program by cutting planes, in floating point. What it returns is a guess, to be proved."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index
from matchcore.kernel import _subsidy
from matchcore.kernel.threads import cores as _cores
from matchcore.kernel.words import indices

Floats = NDArray[np.float64]


class State(Enum):
    RUNNING, DONE, STUCK = range(3)  # stuck: its rounding errors or its memory have grown too far


@dataclass(frozen=True, eq=False)
class BindingCuts:
    """Free blossoms. The weight of each is twice the sum of its `responses`, each times its variable's loss."""

    member_starts: Index
    members: Index
    teeth: Index  # for each its edge, or −1 if its handle holds a player of capacity 1
    half_weights: Floats
    response_starts: Index
    variables: Index
    responses: Floats


class CuttingPlanes:
    """Starts from a fractional optimum, at capacities up to 2. The result is the same on any number of cores.

    `losses` are the reduced costs of the edges and then the players' prices. Ties are broken by about `nudge`.
    """

    def __init__(
        self, capacity: Index, tail: Index, head: Index, halves: NDArray[np.int8], losses: Floats, nudge: float
    ) -> None:
        self._planes = _subsidy.CuttingPlanes(indices(capacity), indices(tail), indices(head), halves, losses, nudge)

    def advance(self, steps: int, listener: Callable[[], None]) -> State:
        """Go on for about this many steps in each region. After an exception from `listener` it cannot go on."""
        return State(self._planes.advance(steps, _cores(), listener))

    def amounts(self) -> Floats:
        """For each edge. Before the end they may break bounds and capacities here and there."""
        return self._planes.amounts()

    def binding_cuts(self) -> BindingCuts:
        return BindingCuts(*self._planes.binding_cuts())
