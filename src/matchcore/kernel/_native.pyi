from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Index = NDArray[np.int32]
_Words = NDArray[np.int64]  # one row of 64-bit words for each integer

def match(
    capacity: _Index,
    tail: _Index,
    head: _Index,
    weight: _Words,
    prices: _Words | None,
    halves: NDArray[np.int8] | None,
    with_extremes: bool,
    whole: bool,
    listener: Callable[[], None],
    /,
) -> tuple[
    tuple[NDArray[np.int8], _Index, _Index],
    tuple[_Words, _Words, _Words],
    tuple[_Index, _Index, _Index, _Index],
    tuple[_Words, _Words, _Words],
]: ...
def light_cuts(
    n: int, tail: _Index, head: _Index, capacity: _Words, tested: int, first_apex: int, listener: Callable[[], None], /
) -> tuple[_Index, _Index, _Index]: ...
def odd_cuts(
    tail: _Index, head: _Index, odd: NDArray[np.int8], words: _Words, listener: Callable[[], None], /
) -> tuple[_Index, _Index, _Index, _Index]: ...
def connected_unions(
    capacity: _Index,
    tail: _Index,
    head: _Index,
    weight: _Words,
    group_of: _Index,
    count: int,
    depth: int,
    branches: _Index,
    threads: int,
    listener: Callable[[int], None],
    /,
) -> tuple[_Index, _Words]: ...
def listed_unions(
    capacity: _Index,
    tail: _Index,
    head: _Index,
    weight: _Words,
    group_of: _Index,
    rows: NDArray[np.bool_],
    threads: int,
    listener: Callable[[int], None],
    /,
) -> _Words: ...
def arrival_gains(
    capacity: _Index,
    tail: _Index,
    head: _Index,
    weight: _Words,
    orders: _Index,
    threads: int,
    listener: Callable[[], None],
    /,
) -> tuple[_Words, int]: ...
def counted_values(
    capacity: _Index,
    tail: _Index,
    head: _Index,
    weight: _Words,
    fewest: _Index,
    most: _Index,
    by_moves: bool,
    listener: Callable[[], None],
    /,
) -> _Words: ...
def components(n: int, tail: _Index, head: _Index, /) -> _Index: ...
