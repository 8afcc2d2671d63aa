"""An estimate of the Shapley value from random orders of the players, with intervals that hold at any sample size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.core.models import CoalitionModel
from matchcore.core.values.table import BATCH, batches
from matchcore.exact import Ints, Vector, fitted
from matchcore.work import progress

CONFIDENCE = Fraction(95, 100)
_LOGARITHM = Fraction(4383, 1000)  # just above ln(4 / 0.05)


@dataclass(frozen=True, eq=False)
class SampleSums:
    """Over some samples, the sums of what each player adds in an order and its reverse, and of the squares of that."""

    samples: int
    sums: Ints
    squares: Ints
    denominator: int

    def plus(self, other: "SampleSums") -> "SampleSums":
        sums, squares = self.sums + other.sums, self.squares + other.squares
        return SampleSums(self.samples + other.samples, sums, squares, self.denominator)

    def means(self) -> Vector:
        return Vector(fitted(self.sums), 2 * self.samples * self.denominator)


def tasks(model: CoalitionModel, samples: int) -> Iterator[range]:
    """The samples in runs that are worth sending to a worker."""
    size = max(4 * BATCH // (model.size * model.effort), 1)
    return (range(first, min(first + size, samples)) for first in range(0, samples, size))


def tally(model: CoalitionModel, seed: int, samples: range) -> SampleSums:
    """Each sample's order depends on the seed and its own number only. Raw bits are the same in every NumPy."""
    keys = np.array([np.random.PCG64([seed, sample]).random_raw(model.size) for sample in samples])
    ranks = keys.argsort(axis=1, kind="stable").argsort(axis=1)
    forth, back = _contributions(model, ranks), _contributions(model, model.size - 1 - ranks)
    added = (forth + back).numerators.reshape(ranks.shape).astype(object)
    return SampleSums(len(samples), added.sum(axis=0), (added * added).sum(axis=0), forth.denominator)


def _contributions(model: CoalitionModel, ranks: Ints) -> Vector:
    """What each player adds to those before it. A row of `ranks` gives each player's place in one order."""
    found = []
    for batch in batches(model.effort, ranks.size):
        if batch.start:
            progress("drawing orders of the players")
        order, last = np.divmod(np.arange(batch.start, batch.stop), model.size)
        found.append(model.values(ranks[order] <= last[:, None]))
    values = np.concatenate([each.numerators for each in found]).reshape(ranks.shape)
    return Vector(np.take_along_axis(np.diff(values, axis=1, prepend=0), ranks, axis=1).ravel(), found[0].denominator)


def intervals(model: CoalitionModel, counted: SampleSums) -> list[tuple[Fraction, Fraction]]:
    """The empirical Bernstein bound of Maurer and Pontil (2009), on each side at half the risk.

    The usual normal interval has width 0 for a player whose rare large contribution was never drawn. This one allows
    for that, as a player adds at least nothing and at most the model's bound.
    """
    count, unit, found = counted.samples, 2 * counted.denominator, []
    for summed, squared, most in zip(counted.sums.tolist(), counted.squares.tolist(), model.most_added(), strict=True):
        variance = Fraction(count * squared - summed**2, count * (count - 1) * unit**2)
        drift = 7 * most * _LOGARITHM / (3 * (count - 1))
        step = Fraction(10) ** (len(str(drift.numerator)) - len(str(drift.denominator)) - 3)  # for short decimals
        width = drift + step * (math.isqrt(math.ceil(2 * variance * _LOGARITHM / (count * step**2))) + 1)
        mean = Fraction(summed, count * unit)
        low, high = math.floor((mean - width) / step) * step, math.ceil((mean + width) / step) * step
        found.append((max(low, Fraction(0)), min(high, most)))
    return found
