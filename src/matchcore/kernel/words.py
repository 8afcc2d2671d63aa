"""Integer arrays in the form that the C++ code takes."""

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import LimitError
from matchcore.exact import Index, Ints, fitted

WIDTHS = (1, 2, 8, 96)  # the integer types that the kernel is compiled for, in 64-bit words
_WORD = (1 << 64) - 1
_HEADROOM = 9  # bits for the sign, the scale of dual values, and sums of a few of them


def width_for(bound: int) -> int:
    """The narrowest type in which numbers up to `bound` cannot overflow."""
    for width in WIDTHS:
        if bound.bit_length() + _HEADROOM <= 64 * width:
            return width
    raise LimitError("Over their common denominator the numbers need more than 1,800 digits. Round them.")


def pack(values: Ints, width: int) -> NDArray[np.int64]:
    if width == 1:
        return np.ascontiguousarray(values, dtype=np.int64).reshape(-1, 1)
    if values.dtype != object:
        words = np.repeat(values.astype(np.int64).reshape(-1, 1) >> 63, width, axis=1)
        words[:, 0] = values
        return words
    if width == 2:  # what 17-digit decimals need, and about twice as fast as bytes
        return np.column_stack(((values & _WORD).astype(np.uint64).view(np.int64), (values >> 64).astype(np.int64)))
    packed = b"".join([value.to_bytes(8 * width, "little", signed=True) for value in values.tolist()])
    return np.frombuffer(packed, dtype="<i8").astype(np.int64, copy=False).reshape(-1, width)


def unpack(words: NDArray[np.int64]) -> Ints:
    if words.shape[1] == 1:
        return fitted(words[:, 0])
    if words.shape[1] == 2:
        return fitted((words[:, 1].astype(object) << 64) + words[:, 0].astype(np.uint64).astype(object))
    packed, size = words.astype("<i8", copy=False).tobytes(), 8 * words.shape[1]
    values = [int.from_bytes(packed[at : at + size], "little", signed=True) for at in range(0, len(packed), size)]
    return fitted(np.array(values, dtype=object))


def indices(values: Index) -> NDArray[np.int32]:
    return np.ascontiguousarray(values, dtype=np.int32)
