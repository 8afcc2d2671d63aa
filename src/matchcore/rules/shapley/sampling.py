"""An estimate of the Shapley value from random orders of the players, with intervals that hold at any sample size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.core.values.table import BATCH, batches, values_of
from matchcore.exact import Ints, Vector, fitted, magnitude
from matchcore.market import Graph
from matchcore.work import progress

CONFIDENCE = Fraction(95, 100)
_LOGARITHM = Fraction(4383, 1000)  # just above ln(4 / 0.05)


@dataclass(frozen=True, eq=False)
class Tally:
    """Over some samples, the sums of what each player adds in an order and its reverse, and of the squares of that."""

    samples: int
    sums: Ints
    squares: Ints

    def plus(self, other: "Tally") -> "Tally":
        return Tally(self.samples + other.samples, self.sums + other.sums, self.squares + other.squares)


def tasks(graph: Graph, samples: int) -> Iterator[range]:
    """The samples in runs that are worth sending to a worker."""
    size = max(4 * BATCH // (graph.n * (graph.n + graph.m)), 1)
    return (range(first, min(first + size, samples)) for first in range(0, samples, size))


def tally(graph: Graph, seed: int, samples: range) -> Tally:
    """Each sample's order depends on the seed and its own number only. Raw bits are the same in every NumPy."""
    keys = np.array([np.random.PCG64([seed, sample]).random_raw(graph.n) for sample in samples])
    ranks = keys.argsort(axis=1, kind="stable").argsort(axis=1)
    added = (_contributions(graph, ranks) + _contributions(graph, graph.n - 1 - ranks)).astype(object)
    return Tally(len(samples), added.sum(axis=0), (added * added).sum(axis=0))


def _contributions(graph: Graph, ranks: Ints) -> Ints:
    """What each player adds to those before it. A row of `ranks` gives each player's place in one order."""
    values = fitted(np.zeros(ranks.size, dtype=np.int64), magnitude(graph.weights.numerators) * graph.m)
    for batch in batches(graph, ranks.size):
        if batch.start:
            progress("drawing orders of the players")
        order, last = np.divmod(np.arange(batch.start, batch.stop), graph.n)
        values[batch.start : batch.stop] = values_of(graph, ranks[order] <= last[:, None])
    return np.take_along_axis(np.diff(values.reshape(ranks.shape), axis=1, prepend=0), ranks, axis=1)


def means(graph: Graph, counted: Tally) -> Vector:
    return Vector(fitted(counted.sums), 2 * counted.samples * graph.weights.denominator)


def intervals(graph: Graph, counted: Tally) -> list[tuple[Fraction, Fraction]]:
    """The empirical Bernstein bound of Maurer and Pontil (2009), on each side at half the risk.

    The usual normal interval has width 0 for a player whose rare large contribution was never drawn. This one allows
    for that, as a player adds at least nothing and at most the weights of as many of its best edges as it has capacity.
    """
    count, unit, found = counted.samples, 2 * graph.weights.denominator, []
    for summed, squared, most in zip(counted.sums.tolist(), counted.squares.tolist(), _most_added(graph), strict=True):
        variance = Fraction(count * squared - summed**2, count * (count - 1) * unit**2)
        drift = 7 * most * _LOGARITHM / (3 * (count - 1))
        step = Fraction(10) ** (len(str(drift.numerator)) - len(str(drift.denominator)) - 3)  # for short decimals
        width = drift + step * (math.isqrt(math.ceil(2 * variance * _LOGARITHM / (count * step**2))) + 1)
        mean = Fraction(summed, count * unit)
        low, high = math.floor((mean - width) / step) * step, math.ceil((mean + width) / step) * step
        found.append((max(low, Fraction(0)), min(high, most)))
    return found


def _most_added(graph: Graph) -> list[Fraction]:
    weights: list[list[Fraction]] = [[] for _ in range(graph.n)]
    for tail, head, weight in zip(graph.tail.tolist(), graph.head.tolist(), graph.weights, strict=True):
        weights[tail].append(weight)
        weights[head].append(weight)
    best = zip(weights, graph.capacity.tolist(), strict=True)
    return [sum(sorted(own, reverse=True)[:capacity], Fraction(0)) for own, capacity in best]
