"""The C++ module built from cpp/flows/bindings.cpp. Only kernel/flows.py calls it."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from matchcore.kernel.flows import Packed

_Words: TypeAlias = NDArray[np.int64]  # one exact integer to a row, least significant word first
_Players: TypeAlias = NDArray[np.int32]

def clear(
    market: Packed, members: NDArray[np.bool_] | None, threads: int, listener: Callable[[int], None], /
) -> tuple[NDArray[np.int64], _Words, _Words, _Words, _Players, _Players, _Words]:
    """The fields of `Cleared`."""

def doubled_values(
    market: Packed,
    group_of: NDArray[np.int32],
    rows: NDArray[np.bool_],
    threads: int,
    listener: Callable[[int], None],
    /,
) -> _Words:
    """Twice each row's value, in words enough for a sum of products."""
