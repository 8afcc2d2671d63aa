"""Even shares along paths and cycles, for all of them at once.

Walk along a chain, and let z_i be what its players up to the start of pair i draw in side payments. That fixes the
pair's shares, so z_i has a range, in whose middle they are halves. The side payments total Σ |z_i − z_(i−1)|.
That is least just if each z_i lies between two lazy walks, one from each end, that move only when a range forces them,
and z only rises, or only falls, where these differ. On such a stretch the least distance from the middles is that of
an isotonic regression: halfway between the extreme middle behind and the opposite extreme ahead.

A cycle is a path that repeats, with z higher by the team's deficit in each lap.
"""

from typing import NamedTuple

import numpy as np

from matchcore.deal.shares.ledger import Ledger, Mask, running_sums
from matchcore.exact import Index, Ints, fitted, sum_by


class Chains(NamedTuple):
    """Pairs in walking order, chain after chain. Each array says of a pair what holds for its chain."""

    first: Index
    last: Index
    closed: Mask
    deficit: Ints  # what it is owed beyond what it earns
    far: int  # beyond any z

    def forward(self, low: Ints, high: Ints) -> Ints:
        """The lazy walk through these ranges: from 0 on a path, and on a cycle after a lap to settle."""
        low, high = _composed(low, high, self.first)
        settled = np.where(self.deficit >= 0, low[self.last], high[self.last]) - self.deficit
        return _clipped(np.where(self.closed, settled, 0), low, high)

    def backward(self, low: Ints, high: Ints) -> Ints:
        """The same from the other end, where z is the deficit."""
        mirror = self.first + self.last - np.arange(len(low))
        return np.asarray(
            self.deficit - self.forward((self.deficit - high)[mirror], (self.deficit - low)[mirror])[mirror]
        )


def chain_shares(ledger: Ledger) -> Ints:
    """The best whole shares where nobody has more than two pairs. A pass for each doubling of the longest chain."""
    steps, first, last = _walking_order(ledger)
    far = 4 * ledger.turnover + 1
    weights, owed = (fitted(amounts, far) for amounts in (ledger.weights[steps >> 1], ledger.owed))
    starts, team = ledger.ends[steps], ledger.team[ledger.ends[steps]]
    deficit = (sum_by(ledger.team, owed, ledger.n) - sum_by(team, weights, ledger.n))[team]
    highest = running_sums(owed[starts] - weights, first) + weights  # z where the pair gives its first player nothing
    # From here z is doubled, so that the middles are whole.
    chains = Chains(first, last, ledger.degrees[starts[first]] == 2, 2 * fitted(deficit, far), far)
    low, high = 2 * (highest - weights), 2 * highest
    one, other = chains.forward(low, high), chains.backward(low, high)
    nearest = _nearest(chains, 2 * highest - weights, np.sign(other - one).astype(np.int8))
    taken = highest - _clipped(nearest, np.minimum(one, other), np.maximum(one, other)) // 2
    shares = np.empty_like(weights)
    shares[steps >> 1] = np.where(steps & 1, weights - taken, taken)
    return fitted(shares)


def _nearest(chains: Chains, middles: Ints, slope: Index) -> Ints:
    """Even numbers that follow the slope of each stretch, with the least distance from its middles."""
    here = np.arange(len(middles))
    at_first, at_last = here == chains.first, here == chains.last
    begins = (slope != slope[np.where(at_first, chains.last, here - 1)]) | (at_first & ~chains.closed) | (slope == 0)
    ends = begins[np.where(at_last, chains.first, here + 1)]
    far = np.full_like(middles, chains.far)
    rises = slope > 0
    behind = chains.forward(np.where(begins | rises, middles, -far), np.where(begins | ~rises, middles, far))
    ahead = chains.backward(np.where(ends | ~rises, middles, -far), np.where(ends | rises, middles, far))
    return np.asarray((behind + ahead + 2) // 4 * 2)


def _clipped(values: Ints, low: Ints, high: Ints) -> Ints:
    return np.asarray(np.minimum(np.maximum(values, low), high))


def _composed(low: Ints, high: Ints, first: Index) -> tuple[Ints, Ints]:
    """Clipping to one range after another is clipping to one range: that of each chain's ranges up to each place."""
    low, high, span = low.copy(), high.copy(), 1
    places = np.arange(len(low))
    while len(places := places[places - span >= first[places]]):
        places = places[low[places] < high[places]]
        own = low[places], high[places]
        low[places], high[places] = _clipped(low[places - span], *own), _clipped(high[places - span], *own)
        span *= 2
    return low, high


def _walking_order(ledger: Ledger) -> tuple[Index, Index, Index]:
    """The end by which each step enters its pair, and the places of its chain's first and last step."""
    ends = np.arange(len(ledger.ends))
    passed = ledger.degrees == 2
    # A cycle is opened at its first player. Teams are numbered in the order of their first players.
    is_first = np.diff(np.maximum.accumulate(ledger.team), prepend=-1) > 0
    passed &= ~is_first | (np.bincount(ledger.team[~passed], minlength=ledger.n)[ledger.team] > 0)
    one, other = (ledger.ends_by_player[ledger.first_ends[passed] + place] for place in (0, 1))
    origin = ends.copy()  # the step before, and after each doubling one twice as far back
    origin[one], origin[other] = other ^ 1, one ^ 1
    distance = (origin != ends).astype(np.int64)
    moving = ends
    while len(moving := moving[distance[origin[moving]] > 0]):
        distance[moving] += distance[origin[moving]]
        origin[moving] = origin[origin[moving]]
    chosen = ends[origin < origin[ends ^ 1]]
    lengths = np.bincount(origin[chosen], minlength=len(ends))
    steps = np.empty_like(chosen)
    offsets = np.cumsum(lengths) - lengths
    steps[offsets[origin[chosen]] + distance[chosen]] = chosen
    first = offsets[origin[steps]]
    return steps, first, first + lengths[origin[steps]] - 1
