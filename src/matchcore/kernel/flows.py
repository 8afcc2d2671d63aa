"""Markets with quantities: in each period the flow of greatest weight, and its highest and lowest prices."""

import copy
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, magnitude
from matchcore.kernel import _flows
from matchcore.kernel.threads import cores
from matchcore.kernel.words import indices, pack, unpack, width_for


class DatedTerms(NamedTuple):
    """Weights and limits that replace an edge's own in one period."""

    slots: NDArray[np.int64]  # increasing: period · m + edge
    weights: Ints
    limits: Ints


class Cleared(NamedTuple):
    """The trades, and then for each period a price or a player for each player.

    `high` and `low` are the optimal dual of the double cover with all left prices highest and all right ones lowest.
    """

    slots: NDArray[np.int64]  # increasing: period · m + edge, where something is traded
    doubled: Ints  # twice the amount traded there
    high: Ints
    low: Ints
    partners: NDArray[np.int32]  # whose low price holds the high one down, or −1
    rivals: NDArray[np.int32]  # whose high price holds the low one up, or −1
    doubled_prices: Ints  # high + low for a member. Another player pays what its edges to members and larger ones lack.


class Packed(NamedTuple):
    """A market as the C++ code takes it. Both arrays of limits are empty if no edge ever has one."""

    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    weights: NDArray[np.int64]
    limits: NDArray[np.int64]
    periods: int
    n: int
    amounts: NDArray[np.int64]
    net: bool
    dated_slots: NDArray[np.int64]
    dated_weights: NDArray[np.int64]
    dated_limits: NDArray[np.int64]


class FlowMarket:
    """In each period: maximise Σ w·x, where a player's edges carry at most its |amount|. It can be pickled.

    Edges are distinct and have tail < head. A negative limit stands for none. `amounts` has a row for each period.
    With `net` only opposite signs trade, and without it no amount is negative.
    """

    def __init__(
        self, tail: Index, head: Index, weight: Ints, limit: Ints | None, amounts: Ints, net: bool, dated: DatedTerms
    ) -> None:
        periods, n = amounts.shape
        amounts, dated_limits = amounts.ravel(), dated.limits
        if limit is None and (dated_limits >= 0).any():
            limit = np.full(len(weight), -1)
        elif limit is None or not len(limit):
            limit = dated_limits = np.empty(0, dtype=np.int64)
        # A flow is at most a quantity or a limit, and is at most doubled. A potential is an alternating sum of the
        # weights on a path of the basis tree, which has at most 2n nodes, and a gain is a weight and two potentials.
        # An optimal price is at most a weight, and a distance at most three. So all is below 8 times this bound.
        heaviest = max(magnitude(weight), magnitude(dated.weights))
        width = width_for(max(n * heaviest, magnitude(amounts), magnitude(limit), magnitude(dated_limits)))
        self._packed = Packed(
            indices(tail),
            indices(head),
            pack(weight, width),
            pack(limit, width),
            periods,
            n,
            pack(amounts, width),
            bool(net),
            np.ascontiguousarray(dated.slots, dtype=np.int64),
            pack(dated.weights, width),
            pack(dated_limits, width),
        )

    def periods(self, first: int, last: int) -> "FlowMarket":
        """The market of the periods first … last − 1, numbered from 0."""
        whole, m = self._packed, len(self._packed.tail)
        dated = slice(*np.searchsorted(whole.dated_slots, (first * m, last * m)))
        part = copy.copy(self)
        part._packed = whole._replace(
            periods=last - first,
            amounts=whole.amounts[first * whole.n : last * whole.n],
            dated_slots=whole.dated_slots[dated] - first * m,
            dated_weights=whole.dated_weights[dated],
            dated_limits=whole.dated_limits[dated],
        )
        return part

    def clear(
        self, listener: Callable[[int], None], members: NDArray[np.bool_] | None = None, threads: int | None = None
    ) -> Cleared:
        """Solves each period among the `members`, by default all. `listener` is told how many periods are done."""
        if members is not None:
            members = np.ascontiguousarray(members, dtype=np.bool_)
        slots, doubled, high, low, partners, rivals, prices = _flows.clear(
            self._packed, members, threads or cores(), listener
        )
        return Cleared(slots, unpack(doubled), unpack(high), unpack(low), partners, rivals, unpack(prices))

    def doubled_values(
        self, group_of: Index, rows: NDArray[np.bool_], listener: Callable[[int], None], threads: int | None = None
    ) -> Ints:
        """For each row, twice the value of its groups' players over all periods. `listener` is told the rows done."""
        rows = np.ascontiguousarray(rows, dtype=np.bool_)
        words = _flows.doubled_values(self._packed, indices(group_of), rows, threads or cores(), listener)
        fits_one_word = not words[:, 1:].any() and (words[:, 0] >= 0).all()
        return unpack(words[:, :1].copy() if fits_one_word else words)
