from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Index = NDArray[np.int32]
_Floats = NDArray[np.float64]

class CuttingPlanes:
    def __init__(
        self, capacity: _Index, tail: _Index, head: _Index, halves: NDArray[np.int8], losses: _Floats, nudge: float, /
    ) -> None: ...
    def advance(self, budget: int, threads: int, listener: Callable[[], None], /) -> int: ...
    def amounts(self) -> _Floats: ...
    def binding_cuts(self) -> tuple[_Index, _Index, _Index, _Floats, _Index, _Index, _Floats]: ...
