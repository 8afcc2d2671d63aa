"""Proved bounds on the least subsidy, from any guess at the optimum of its linear program."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from matchcore.core.values.best import BestMatching
from matchcore.core.values.blossoms import Blossom, covered_edges, limits_of, usage_of, violated_free_blossoms
from matchcore.exact import Index, Vector, dot, fitted, indicator, products, sum_by, times
from matchcore.kernel import Relaxation, Start, best_fractional_matching, components
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.results import Verdict
from matchcore.work import progress

GRID = 720_720 * 16  # that amounts in floats are rounded to: a multiple of the denominators that mostly occur


@dataclass(frozen=True, eq=False)
class LeastSubsidy:
    """Bounds on max w·x − ν(N) over the degree rows and the free blossoms, which is the least subsidy."""

    best: BestMatching
    subsidy: Fraction  # proved to suffice
    low: Fraction  # proved to be needed, by the usage
    usage: Usage | None  # as in `SolutionCertificate`; the fractional optimum if `low` is 0
    blossoms: Sequence[Blossom]
    blossom_weights: Vector  # their duals u_B
    reduced_weights: Vector  # each edge's weight, less the u_B that cover it
    relaxation: Relaxation  # for the reduced weights

    @property
    def verdict(self) -> Verdict:
        if self.subsidy:
            return "empty-core" if self.low else "undecided"
        return "pairwise-stable" if self.usage is None else "stable"


class BlossomBounds:
    """Keeps the best bounds in `found`. They are `closed` once they meet, or prove the verdict within the `gap`."""

    def __init__(self, graph: Graph, relaxed: LeastSubsidy, gap: Fraction | None, *, extremes: bool) -> None:
        self.graph, self.found, self.gap, self._extremes = graph, relaxed, gap, extremes
        self.best, self._first = relaxed.best, relaxed.subsidy

    @property
    def closed(self) -> bool:
        low, high = self.found.low, self.found.subsidy
        return low == high or (low > 0 and high - low <= (self.gap or 0) * self.best.value)

    def report(self) -> None:
        """Tell the progress, and raise `LimitError` if the time limit has passed."""
        if self.gap is None:
            return progress("finding the least subsidy")
        low, high = self.found.low, self.found.subsidy
        low_share, high_share = (f"{float(100 * bound / self.best.value):.3g}%" for bound in (low, high))
        closed = int(1000 * (1 - (high - low) / self._first))
        return progress(f"the subsidy is {low_share} to {high_share} of the value", closed, 1000)

    def offer_blossoms(self, blossoms: Sequence[Blossom], weights: Vector, near: LeastSubsidy) -> LeastSubsidy:
        """Any weights ≥ 0 give a stable split: of Σ u_B·|X ∩ N₂|, and the fractional optimum of the weights less u.

        Returns that bound, whether or not it is the best. Its flow starts from that of `near`.
        """
        graph, weighted = self.graph, np.flatnonzero(weights.numerators > 0)
        blossoms, weights = [blossoms[number] for number in weighted.tolist()], weights.take(weighted).reduced()
        last, scale = near.relaxation, near.reduced_weights.denominator
        if math.lcm(scale, weights.denominator) > 10**6 * graph.weights.denominator:  # keep the numbers small
            last, scale = self.best.relaxation, graph.weights.denominator
        common, (which, edges) = math.lcm(scale, weights.denominator), covered_edges(graph, blossoms)
        reduced = fitted(graph.weights.over(common) - sum_by(edges, weights.over(common)[which], graph.m))
        start = Start(last.halves, times(last.prices, common // scale))
        ends = graph.capacity, graph.tail, graph.head
        relaxation = best_fractional_matching(*ends, reduced, start=start, extremes=self._extremes)
        used = np.flatnonzero(relaxation.halves)
        total = Fraction(dot(reduced[used], relaxation.halves[used]), 2 * common)
        total += weights.dot(Vector(limits_of(graph, blossoms)))
        low, usage, subsidy = self.found.low, self.found.usage, total - self.best.value
        priced = LeastSubsidy(self.best, subsidy, low, usage, blossoms, weights, Vector(reduced, common), relaxation)
        if subsidy < self.found.subsidy:
            self.found = priced
        return priced

    def offer_mix(self, usage: Usage) -> None:
        """`usage` keeps to the capacities, and violates no free blossom."""
        if (low := self.graph.weights.take(usage.edges).dot(usage.amounts) - self.best.value) > self.found.low:
            self.found = replace(self.found, low=low, usage=usage)

    def offer_parts(self, amounts: Vector, most: int | None = None) -> None:
        """Any amounts, one for each edge, give a mix: the best matching, changed toward them where that can stand.

        The changes fall into connected pieces, of which the `most` smallest are tried. A piece is dropped if it gains
        nothing, breaks a bound, or adds to a violated blossom. The matching violates none, so this ends.
        """
        graph, one = self.graph, amounts.denominator
        matched = indicator(graph.m, self.best.edges).over(one)
        changes = amounts.numerators - matched
        edges = np.flatnonzero(changes)
        label = components(graph.n, graph.tail[edges], graph.head[edges])
        piece = label[graph.tail[edges]]
        gains = sum_by(piece, products(graph.weights.numerators[edges], changes[edges]), graph.n)
        kept = np.flatnonzero((gains > 0) & ~np.isin(np.arange(graph.n), label[_overloaded(graph, amounts)]))
        kept = kept[np.argsort(np.bincount(piece, minlength=graph.n)[kept], kind="stable")[:most]]
        while len(kept):
            self.report()
            mixed, taken = matched.astype(changes.dtype), edges[np.isin(piece, kept)]
            mixed[taken] += changes[taken]
            usage = usage_of(Vector(mixed, one))
            if not (violated := violated_free_blossoms(graph, usage)):
                return self.offer_mix(usage)
            which, covered = covered_edges(graph, violated)
            changed = mixed[covered] != matched[covered]
            which, covered = which[changed], covered[changed]
            pairs, pair = np.unique(which * graph.n + label[graph.tail[covered]], return_inverse=True)
            kept = np.setdiff1d(kept, pairs[sum_by(pair, changes[covered], len(pairs)) > 0] % graph.n)
        return None

    def offer_optimum(self, amounts: Vector) -> None:
        """Amounts, one for each edge, that are likely to be a mix as they stand."""
        usage = usage_of(amounts)
        if not len(_overloaded(self.graph, amounts)) and not violated_free_blossoms(self.graph, usage):
            self.offer_mix(usage)


def _overloaded(graph: Graph, amounts: Vector) -> Index:
    """The players who are above their capacity, or the tail of an edge that is not used from 0 to 1 times."""
    edges, one = np.flatnonzero(amounts.numerators), amounts.denominator
    used = amounts.numerators[edges]
    over = np.flatnonzero(graph.degrees(edges, used) > times(graph.capacity, one))
    return np.append(over, graph.tail[edges[(used < 0) | (used > one)]])
