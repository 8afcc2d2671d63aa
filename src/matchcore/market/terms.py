"""Limits and periods of listed edges, and the graph and dated terms that they come to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, fitted, magnitude, text
from matchcore.market.assemble import Locate, Merged, Rows, merge_edges, merge_repeats, short, some
from matchcore.market.periods import again, places_among
from matchcore.proof.quantities import NO_LIMIT, Dated
from matchcore.proof.quantities_reading import plain_limits

EVERY_PERIOD = -1


@dataclass(frozen=True)
class ListedTerms:
    """For each listed edge, its limit and the period that it applies to."""

    limits: Vector  # negative for none
    period: Index  # a place among `labels`, or EVERY_PERIOD
    labels: Sequence[str] = ()
    are_stored: bool = False  # in a game file, whose labels leave no doubt
    blanks: Sequence[int] = ()  # the labels, such as NA, that stand for every period unless one is called so

    @staticmethod
    def none(count: int) -> "ListedTerms":
        return ListedTerms(
            Vector(np.full(count, NO_LIMIT, dtype=np.int64)), np.full(count, EVERY_PERIOD, dtype=np.int64)
        )

    def take(self, entries: Index) -> "ListedTerms":
        return replace(self, limits=self.limits.take(entries), period=self.period[entries])

    def within(self, periods: Sequence[str], source: str, locate: Locate) -> "ListedTerms":
        """With the `periods` of the quantities in `source` as its labels. Neither may have one that the other lacks."""
        if self.blanks:
            general = np.isin(self.period, [at for at in self.blanks if self.labels[at] not in periods])
            return replace(self, period=np.where(general, EVERY_PERIOD, self.period), blanks=()).within(
                periods, source, locate
            )
        used = np.flatnonzero(np.bincount(self.period + 1)[1:]).tolist()
        found = places_among([self.labels[at] for at in used], periods)
        reached = {periods[place] for place in found if place is not None}
        unreached = set(periods) - reached if used else set()
        for at, place in zip(used, found, strict=True):
            if place is None:
                has = f"the periods {some(periods)}" if periods else "no periods"
                fault = f"is not in {source}, which has {has}. Add its quantities, or write it as it is there"
            elif again(periods[place]) in unreached and not self.are_stored:
                fault = f"occurs twice in {source}. List the rows of the second one too, as {again(periods[place])!r}"
            else:
                continue
            raise InputError(f"{locate([int(np.argmax(self.period == at))])}: the period {self.labels[at]!r} {fault}.")
        if unreached and self.period.min() != EVERY_PERIOD:
            raise InputError(
                f"No edge is listed for the period {some([label for label in periods if label in unreached])} of "
                f"{source}. Add a row for it, with weight 0 if nothing can be traded, or remove its quantities."
            )
        places = np.full(len(self.labels) + 1, EVERY_PERIOD)  # the last is that of EVERY_PERIOD itself
        places[used] = found
        return ListedTerms(self.limits, places[self.period], periods)


class LimitedEdges(NamedTuple):
    tail: Index
    head: Index
    weights: Vector
    notes: list[str]
    limits: Vector | None
    dated: Dated


def merge_terms(rows: Rows, terms: ListedTerms, duplicates: str | None) -> LimitedEdges:
    """`merge_edges` for rows with terms. Rows repeat each other only if they have the same period."""
    n, spread = len(rows.names), len(terms.labels) + 1
    merged = merge_repeats(rows, rows.pairs() * spread + terms.period + 1, n * n * spread, duplicates)
    row_limits = _merged_limits(rows, terms.limits, merged, duplicates)
    pairs, period = np.divmod(merged.keys, spread)
    is_dated, is_first = period > 0, np.diff(pairs, prepend=-1) > 0
    firsts, pair_of = np.flatnonzero(is_first), np.cumsum(is_first) - 1  # a pair's general row is its first
    is_general = ~is_dated[firsts] & (merged.amounts[firsts] > 0)
    amounts = np.where(is_general, merged.amounts[firsts], np.maximum.reduceat(merged.amounts, firsts))
    one, other = np.divmod(pairs[firsts], n)
    distinct = Rows(rows.names, one, other, Vector(amounts, rows.weights.denominator), rows.locate)
    tail, head, weights, notes = merge_edges(distinct, None)
    kept = (amounts > 0) & (one != other)
    limits = Vector(np.where(is_general, row_limits.numerators[firsts], 0)[kept], row_limits.denominator)
    dated = np.flatnonzero(is_dated & kept[pair_of])
    slots = (period[dated] - 1) * len(tail) + (np.cumsum(kept) - 1)[pair_of[dated]]
    dated = dated[np.argsort(slots)]
    dated_weights = short(Vector(merged.amounts[dated], rows.weights.denominator).reduced(), "weights")
    return LimitedEdges(
        tail,
        head,
        weights,
        merged.notes + notes,
        short(plain_limits(limits), "limits") if (limits.numerators >= 0).any() else None,
        Dated(np.sort(slots), dated_weights, short(plain_limits(row_limits.take(dated)), "limits")),
    )


def _merged_limits(rows: Rows, listed: Vector, merged: Merged, duplicates: str | None) -> Vector:
    """The row that "max" or "min" chooses keeps its own limit. Otherwise the limits must agree."""
    limits = listed.take(merged.rows).numerators
    if len(merged.firsts) == len(limits):
        return Vector(limits, listed.denominator)
    boundless = magnitude(limits) + 1
    limits = np.where(limits < 0, boundless, fitted(limits, boundless))
    sizes = np.diff(merged.firsts, append=len(limits))
    if duplicates in ("max", "min"):
        is_chosen = rows.weights.take(merged.rows).numerators == merged.amounts.repeat(sizes)
        best, worst = (np.maximum, 0) if duplicates == "max" else (np.minimum, boundless)
        limits = best.reduceat(np.where(is_chosen, limits, worst), merged.firsts)
    else:
        clashes = (limits != limits[merged.firsts].repeat(sizes)) & (rows.one != rows.other)[merged.rows]
        if clashes.any():
            at = int(np.argmax(clashes))
            both = sorted(merged.rows[[merged.firsts.repeat(sizes)[at], at]].tolist())
            shown = " and ".join("none" if listed[row] < 0 else text(listed[row]) for row in both)
            raise InputError(
                f"{rows.locate(both)}: the pair {rows.pair(both[0])} is listed twice, with limits {shown}.\n"
                f"List it once, or say which row to keep: {option('duplicates', 'max', 'min')}."
            )
        limits = limits[merged.firsts]
    return Vector(np.where(limits == boundless, NO_LIMIT, limits), listed.denominator)
