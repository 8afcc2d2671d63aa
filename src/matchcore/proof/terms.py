"""What a game with quantities allows in each period, and the games that are made from it.

The edges of all periods are never listed at once.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, Vector, aligned, fitted, products, sum_by
from matchcore.proof.graph import NamedGraph
from matchcore.proof.quantities import NO_LIMIT, Dated, Quantities
from matchcore.proof.refusals import watcher

Mask = NDArray[np.bool_]
_BLOCK, _RUN = 1 << 14, 128  # slots at a time, whose arrays stay in the cache, and the periods among them


class Lanes(NamedTuple):
    """Some slots: the places of their ends, and their terms."""

    tail: Index
    head: Index
    weights: Vector
    limits: Ints  # in `Terms.parts`: negative for none, and 0 where nothing can be traded


class Terms:
    """Weights are over the denominator `unit`, and quantities and limits over `parts`."""

    def __init__(self, game: NamedGraph) -> None:
        self.graph, self.supply = game.graph, (supply := cast(Quantities, game.supply))
        self.weights, self.dated_weights, self.unit = aligned(game.graph.weights, supply.dated.weights)
        limits = supply.limits or Vector.zeros(0)
        self.amounts, limits, self.dated_limits, self.parts = aligned(supply.amounts, limits, supply.dated.limits)
        self.limits: Ints | None = None if supply.limits is None else limits
        self._fitting = -1 if supply.net else 1  # the product of the signs of two who can trade

    @cached_property
    def quantities(self) -> Ints:
        return np.asarray(np.abs(self.amounts))

    @cached_property
    def signs(self) -> NDArray[np.int8]:
        return np.asarray(np.sign(self.amounts), dtype=np.int8)

    def lanes(self, periods: Index, edges: Index) -> Lanes:
        graph, first = self.graph, periods.astype(np.int64, copy=False) * self.graph.n
        tail, head, weights = first + graph.tail.take(edges), first + graph.head.take(edges), self.weights.take(edges)
        limits = np.full(len(edges), NO_LIMIT) if self.limits is None else self.limits.take(edges)
        if len(dated := self.supply.dated.slots):
            row, is_dated = found_in(dated, self.slots(periods, edges))
            weights = np.where(is_dated, self.dated_weights[row], weights)
            limits = np.where(is_dated, self.dated_limits[row], limits)
        usable = (self.signs.take(tail) * self.signs.take(head) == self._fitting) & (weights > 0)
        return Lanes(tail, head, Vector(weights, self.unit), limits * usable)

    def slots(self, periods: Index, edges: Index) -> Index:
        return periods.astype(np.int64, copy=False) * self.graph.m + edges

    def underpaid(self, prices: Vector) -> Iterator[tuple[Index, Index]]:
        """In runs, the periods and edges of some slots, each once. No other earns more than the prices of its ends."""
        graph, dated = self.graph, self.supply.dated.slots
        if len(dated):
            yield np.divmod(dated, graph.m)
        opened = None if self.limits is None or self.limits.all() else np.flatnonzero(self.limits)
        is_open = slice(None) if opened is None else opened
        paid, weights, _ = aligned(prices, Vector(self.weights[is_open], self.unit))
        tail, head, tables = graph.tail[is_open], graph.head[is_open], (fitted(paid), self.signs)
        for first in range(0, self.supply.count if len(tail) else 0, _RUN):
            watcher.get()("checking the prices")
            price, sign = (np.ascontiguousarray(each.reshape(-1, graph.n)[first : first + _RUN].T) for each in tables)
            width, cells = price.shape[1], []
            for start in range(0, len(tail), step := _BLOCK // width):
                one, other = (ends[start : start + step].astype(np.intp) for ends in (tail, head))
                short = price.take(one, 0) + price.take(other, 0) < weights[start : start + step, None]
                if short.any():
                    short &= sign.take(one, 0) * sign.take(other, 0) == self._fitting
                cells.append(np.flatnonzero(short) + start * width)
            rows, periods = np.divmod(np.concatenate(cells), width)
            periods, edges = periods + first, rows if opened is None else opened[rows]
            is_general = ~found_in(dated, self.slots(periods, edges))[1]
            yield periods[is_general], edges[is_general]

    def unpaid(self, prices: Vector) -> Vector:
        """For each edge, the most that it can earn over all periods beyond the prices of its ends."""
        paid, _, common = aligned(prices, Vector(np.zeros(0, dtype=np.int64), self.unit))
        owed = np.zeros(self.graph.m, dtype=np.int64)
        for periods, edges in self.underpaid(prices):
            if len(edges):
                lanes = self.lanes(periods, edges)
                room = np.minimum(self.quantities[lanes.tail], self.quantities[lanes.head])
                room = np.where(lanes.limits < 0, room, np.minimum(room, lanes.limits))
                short = np.maximum(lanes.weights.over(common) - paid[lanes.tail] - paid[lanes.head], 0)
                owed = fitted(owed + sum_by(edges, products(short, room), self.graph.m))
        return Vector(owed, common * self.parts)

    def rents(self, prices: Vector) -> Vector:
        """For each player, what its quantities are worth at these prices."""
        return self.by_player(Vector(products(prices.numerators, self.quantities), prices.denominator * self.parts))

    def by_player(self, amounts: Vector) -> Vector:
        """The sums over all periods."""
        players = np.tile(np.arange(self.graph.n), self.supply.count)
        return Vector(sum_by(players, amounts.numerators, self.graph.n), amounts.denominator)


def found_in(increasing: Index, wanted: Index) -> tuple[Index, Mask]:
    """Where each wanted number is, or 0, and whether it is there."""
    places = np.searchsorted(increasing, wanted)
    there = places < len(increasing)
    there[there] = increasing[places[there]] == wanted[there]
    return places * there, there


def among(game: NamedGraph, players: Index) -> NamedGraph:
    """The game in which all others have no quantities."""
    supply, present = cast(Quantities, game.supply), np.bincount(players, minlength=game.graph.n) > 0
    amounts = Vector(supply.amounts.numerators * np.tile(present, supply.count), supply.amounts.denominator)
    return NamedGraph((), (), None, game.graph, supply=replace(supply, amounts=amounts))


def during(game: NamedGraph, first: int, last: int) -> NamedGraph:
    """The game of the periods first … last − 1, numbered from 0."""
    graph, supply = game.graph, cast(Quantities, game.supply)
    dated, rows = supply.dated, slice(*np.searchsorted(supply.dated.slots, (first * graph.m, last * graph.m)))
    terms = Dated(dated.slots[rows] - first * graph.m, dated.weights.take(rows), dated.limits.take(rows))
    periods, amounts = (
        supply.periods and supply.periods[first:last],
        supply.amounts.take(slice(first * graph.n, last * graph.n)),
    )
    return NamedGraph((), (), None, graph, supply=replace(supply, periods=periods, amounts=amounts, dated=terms))


def inside_owners(game: NamedGraph) -> NamedGraph:
    """The game in which the edges between two owners have the limit 0."""
    graph, supply = game.graph, cast(Quantities, game.supply)
    is_inner, dated = game.party_of[graph.tail] == game.party_of[graph.head], supply.dated
    limits = supply.limits or Vector(np.full(graph.m, NO_LIMIT))
    kept = is_inner[dated.slots % max(graph.m, 1)]
    terms = Dated(dated.slots[kept], dated.weights.take(kept), dated.limits.take(kept))
    inner = replace(supply, limits=Vector(limits.numerators * is_inner, limits.denominator), dated=terms)
    return NamedGraph((), (), None, graph, supply=inner)


def renumbered(supply: Quantities, m: int, players: Index, edges: Index) -> Quantities:
    """For these of its players and of its m edges, in this order. An edge −1 is new, and has no limit."""
    amounts = Vector(
        supply.amounts.numerators.reshape(supply.count, -1)[:, players].ravel(), supply.amounts.denominator
    )
    dated, number = supply.dated, np.full(m + 1, -1)
    number[edges] = np.arange(len(edges))
    periods, old = np.divmod(dated.slots, max(m, 1))
    slots, kept = periods * len(edges) + number[old], np.flatnonzero(number[old] >= 0)
    kept = kept[np.argsort(slots[kept], kind="stable")]
    limits = supply.limits and Vector(np.append(supply.limits.numerators, NO_LIMIT)[edges], supply.limits.denominator)
    terms = Dated(slots[kept], dated.weights.take(kept), dated.limits.take(kept))
    return replace(supply, amounts=amounts, limits=limits or None, dated=terms)
