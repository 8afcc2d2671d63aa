from typing import Any

import numpy as np
from numpy.typing import NDArray

_Buffer = NDArray[np.uint8]
_Spans = NDArray[np.uint64]
_Counts = NDArray[Any]

def split(
    buffer: _Buffer, separator: str, quotes: bool, marks: str, first_line: int, max_cells: int, /
) -> tuple[_Spans, _Counts, _Counts, _Counts, NDArray[np.uint8], int, bool]: ...
def intern(buffer: _Buffer, spans: _Spans, /) -> tuple[NDArray[np.int32], _Spans]: ...
def ratios(buffer: _Buffer, spans: _Spans, /) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.uint8]]: ...
def strings(buffer: _Buffer, spans: _Spans, /) -> list[str]: ...
