"""The C++ module built from cpp/balancing/bindings.cpp. Only kernel/balancing.py calls it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def balance(
    nodes: int,
    tail: NDArray[np.int32],
    head: NDArray[np.int32],
    costs: NDArray[np.int64],
    hubs: int,
    spokes: int,
    listener: Callable[[], None],
    /,
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.int32]] | None:
    """The potentials followed by their denominator, the cycles' arcs, and their sizes. None if they are too long."""
