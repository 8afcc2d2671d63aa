"""An estimate of the Shapley value from random orders of the players, with intervals that hold at any sample size.

Twins have the same value, so a sample counts the mean of what a class adds. Samples are still independent of each
other, which is all that the intervals need.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from matchcore.exact import Index, Ints, Vector, fitted, magnitude, sum_by, times
from matchcore.rules.shapley.orders import Orders

CONFIDENCE = Fraction(95, 100)
_LOGARITHM = Fraction(4383, 1000)  # just above ln(4 / 0.05)
_FEWEST_TASKS = 16
_USUAL_WORK, _MOST_WORK = 2 * 10**8, 10**9  # in scanned arcs, over one order of each sample
_FEWEST, _USEFUL, _MOST = 10, 30, 10_000  # default samples. Below 30 an interval spans most of what is possible


@dataclass(frozen=True, eq=False)
class SampleSums:
    """Over some samples, the sums of what each class adds in an order and its reverse, and of the squares of that."""

    samples: int
    sums: Ints
    squares: Ints
    denominator: int

    def plus(self, other: "SampleSums") -> "SampleSums":
        sums, squares = self.sums + other.sums, self.squares + other.squares
        return SampleSums(self.samples + other.samples, sums, squares, self.denominator)

    def means(self, class_of: Index) -> Vector:
        """For each party."""
        sizes = np.bincount(class_of)
        common = math.lcm(*np.unique(sizes).tolist())
        shares = fitted(times(self.sums, common) // sizes)
        return Vector(shares[class_of], 2 * self.samples * self.denominator * common)


def default_samples(parts: Sequence[Orders]) -> int:
    """It depends on the game alone: not on the machine, nor on the samples, which would void the intervals."""
    work = sum(orders.work(_ranks(orders.size, 2**63, range(1))) for orders in parts)  # no user has that seed
    samples = max(_USUAL_WORK // work, min(_MOST_WORK // work, _USEFUL), _FEWEST)
    return min(samples // 10 * 10, _MOST)


def tasks(orders: Orders, samples: int, threads: int) -> Iterator[range]:
    """The samples in runs: enough of them for workers to share, and each with work for all its threads."""
    size = max(min(orders.batch, samples // _FEWEST_TASKS), threads)
    return (range(first, min(first + size, samples)) for first in range(0, samples, size))


def _ranks(size: int, seed: int, samples: range) -> Index:
    """Each sample's order depends on the seed and its own number only. Raw bits are the same in every NumPy."""
    keys = np.array([np.random.PCG64([seed, sample]).random_raw(size) for sample in samples])
    ranks = np.empty(keys.shape, dtype=np.int32)
    np.put_along_axis(ranks, keys.argsort(axis=1, kind="stable"), np.arange(size), axis=1)
    return ranks


def tally(orders: Orders, class_of: Index, seed: int, samples: range, threads: int) -> SampleSums:
    ranks, count = _ranks(orders.size, seed, samples), int(class_of.max()) + 1
    both = orders.added(np.concatenate((ranks, orders.size - 1 - ranks)), threads)
    places = np.tile((np.arange(len(samples))[:, None] * count + class_of).ravel(), 2)
    added = sum_by(places, both.numerators, len(samples) * count)
    added = fitted(added, len(samples) * magnitude(added) ** 2).reshape(len(samples), count)
    sums, squares = (each.sum(axis=0).astype(object) for each in (added, added * added))
    return SampleSums(len(samples), sums, squares, both.denominator)


def intervals(counted: SampleSums, class_of: Index, most_added: Vector) -> list[tuple[Fraction, Fraction]]:
    """For each party, the empirical Bernstein bound of Maurer and Pontil (2009), on each side at half the risk.

    The usual normal interval has width 0 for a player whose rare large contribution was never drawn. This one allows
    for that, as a player adds at least nothing and at most `most_added`, and a class at most the value of all.
    """
    count, (above, below) = counted.samples, _LOGARITHM.as_integer_ratio()
    value = Fraction(sum(counted.sums.tolist()), 2 * count * counted.denominator)

    @cache
    def allowance(bound: int, size: int) -> tuple[Fraction, Fraction, Fraction]:
        """The most that a party adds; a power of ten that keeps the ends short; and the fixed width, in such steps."""
        most = min(Fraction(bound, most_added.denominator), value / size)
        drift = most * Fraction(7 * above, 3 * (count - 1) * below)
        step = Fraction(10) ** (len(str(drift.numerator)) - len(str(drift.denominator)) - 3)
        return most, step, drift / step

    def interval(summed: int, squared: int, bound: int, size: int) -> tuple[Fraction, Fraction]:
        most, step, drift = allowance(bound, size)
        up, down = step.as_integer_ratio()
        unit = 2 * counted.denominator * size * count * up  # the mean is summed · down / unit steps
        spread = 2 * above * (count * squared - summed**2) * down**2
        steps = math.isqrt(-(-spread // (below * (count - 1) * unit**2))) + 1
        mean, width, common = summed * down * drift.denominator, drift.numerator * unit, unit * drift.denominator
        low, high = (mean - width) // common - steps, -(-(mean + width) // common) + steps
        return Fraction(max(low, 0) * up, down), min(Fraction(high * up, down), most)

    _, first, sizes = np.unique(class_of, return_index=True, return_counts=True)
    columns = counted.sums, counted.squares, most_added.numerators[first], sizes
    found = list(map(interval, *(column.tolist() for column in columns)))
    return [found[at] for at in class_of.tolist()]
