"""Prices that pay each party no more than a given split does. If there are any, they show it to be stable.

They are looked for among those that clear the market, which lie between the extreme ones. Most are the same in both,
so the linear program is only of the others, and of how each full edge shares what the prices leave.
"""

import numpy as np

from matchcore.core.flows.clearing import Clearing
from matchcore.exact import Index, Vector, sum_by
from matchcore.proof.certificates import Cover
from matchcore.work import progress


def cover_of_split(whole: Clearing, payoffs: Vector) -> Cover | None:
    traded, low, high = whole.traded, whole.extremes.low, whole.extremes.high
    game, terms, lanes = traded.game, traded.terms, traded.lanes
    rest = payoffs - game.by_party(terms.rents(low))
    if rest.numerators.min() < 0 or payoffs.total() < whole.value:
        return None
    from matchcore.lp import Block, Model, Status  # HiGHS loads only where it is needed

    progress("looking for prices that give this split")
    graph, model, spans = game.graph, Model(), high - low
    free = np.flatnonzero(spans.numerators)
    column = np.full(len(low), -1)
    column[free] = rises = model.add_columns(len(free), upper=spans.take(free))

    def beyond_low(weights: Vector, tail: Index, head: Index) -> Vector:
        return weights - low.take(tail) - low.take(head)

    def of_ends(rows: Index, tail: Index, head: Index, factors: Vector) -> list[Block]:
        """The entries for the rises of the free ends."""
        return [
            (rows[held], column[end[held]], factors.take(held)) for end in (tail, head) for held in [column[end] >= 0]
        ]

    def add_pairs(weights: Vector, tail: Index, head: Index, *, at_least: bool) -> None:
        """Where only one end is free, its span does the same."""
        both = np.flatnonzero((column[tail] >= 0) & (column[head] >= 0))
        needed, rows = beyond_low(weights, tail, head).take(both), np.arange(len(both))
        entries: list[Block] = [(rows, column[end[both]], 1) for end in (tail, head)]
        model.add_rows(len(both), entries, *((needed, None) if at_least else (None, needed)))

    full = np.flatnonzero(traded.is_full)
    for periods, edges in terms.underpaid(low):
        offered = terms.lanes(periods, edges)
        is_open = (offered.limits != 0) & ~np.isin(terms.slots(periods, edges), traded.slots[full])
        add_pairs(offered.weights.take(is_open), offered.tail[is_open], offered.head[is_open], at_least=True)
    add_pairs(lanes.weights, lanes.tail, lanes.head, at_least=False)

    left = traded.worth(beyond_low(lanes.weights, lanes.tail, lanes.head))
    full = full[left.numerators[full] > 0]
    edges, row = np.unique(traded.trade.edges[full], return_inverse=True)
    ends, shares = (2 * edges[:, None] + (0, 1)).ravel(), model.add_columns(2 * len(edges))
    entries = of_ends(row, lanes.tail[full], lanes.head[full], traded.trade.amounts.take(full))
    owed = Vector(sum_by(row, left.numerators[full], len(edges)), left.denominator)
    model.add_rows(len(edges), [*entries, (np.arange(len(ends)) >> 1, shares, 1)], lower=owed)

    quantities = Vector(terms.quantities[free], terms.parts)
    loads: list[Block] = [(game.party_of[free % graph.n], rises, quantities)]
    model.add_rows(len(rest), [*loads, (game.party_of[graph.player_at(ends)], shares, 1)], upper=rest)
    if not model.column_count or (found := model.solve()).status is not Status.OPTIMAL:
        return None
    prices = low.replaced(free, low.take(free) + found.values.take(rises))
    return Cover(prices, ends, found.values.take(shares).reduced())
