"""Integer arrays in the form that the C++ code takes."""

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import LimitError
from matchcore.exact import Index, Ints, fitted

WIDTHS = (1, 2, 8, 96)  # the integer types that the kernel is compiled for, in 64-bit words
_WORD = (1 << 64) - 1

# Let the weights be below 2^b, and the prices of a start, which are held fourfold, below W = 4·2^b. At that scale:
# - A vertex's centre (cpp/blossoms.hpp) starts below W, and rises only while the vertex pays it toward a tight edge,
#   so it stays below W. Its price, centre − lift, is ≥ 0, so prices, lifts and half of each blossom's dual are too.
# - An edge's end pays at most centre + lift, so sums paid and slacks are below 4W.
# - A root's price falls with the clock, from time 2 at the latest, and the clock restarts with each search. So it
#   stays below W + 2, an event's time below 5W + 2, and the horizon below 4W + 8.
# - What is stored differs from a centre, lift or dual by the clock and a group's lift: less than 3W + 2 in all.
# - An extreme price starts below 2W, and becomes a weight less another. A guessed price is the mean of two below W.
# - A bid leaves prices below W, and the offsets of tight prices are below 2W in size, their differences below 4W.
# - A scan's first pass adds a price and a stored centre to the clock, less the horizon: below 7W + 10 in size.
# - A light cut's flows reach twice a capacity, and an odd cut's twice the sum of all, which its caller gives as bound.
# So every number is below 8W = 2^(b + 5), however large the graph.
_HEADROOM = 5 + 1 + 3  # those bits, the sign, and a margin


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
    for width in (1, 2):  # wide words often hold small numbers, which are far quicker to read
        if words.shape[1] > 2 and (words[:, width:] == words[:, width - 1 : width] >> 63).all():
            words = words[:, :width].copy()
    if words.shape[1] == 1:
        return fitted(words[:, 0])
    if words.shape[1] == 2:
        return fitted((words[:, 1].astype(object) << 64) + words[:, 0].astype(np.uint64).astype(object))
    packed, size = words.astype("<i8", copy=False).tobytes(), 8 * words.shape[1]
    values = [int.from_bytes(packed[at : at + size], "little", signed=True) for at in range(0, len(packed), size)]
    return fitted(np.array(values, dtype=object))


def indices(values: Index) -> NDArray[np.int32]:
    return np.ascontiguousarray(values, dtype=np.int32)
