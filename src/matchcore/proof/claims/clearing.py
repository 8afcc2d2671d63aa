"""With quantities, the flows earn ν(N), and the midpoint of the extreme prices is a stable split of it.

It is the proof of `midpoint` in each period, with quantities for capacities and limits for 1. A player with a price
has no room, and an edge that prices leave unpaid is full. So of a unit on an edge uv, u gets (w + low_u − low_v) / 2.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise, starmap
from typing import cast

import numpy as np

from matchcore.exact import Index, Ints, Vector, aligned, fitted, joined, products, sum_by
from matchcore.proof import saved
from matchcore.proof.certificates import Cover, ExtremePrices, InnerOptimum, Trade
from matchcore.proof.claims.midpoint import all_lead_to_the_end
from matchcore.proof.claims.search import require_bounds
from matchcore.proof.claims.trade import Traded, most_earned
from matchcore.proof.claims.verdict import stable_payoffs
from matchcore.proof.closeness import earned_by
from matchcore.proof.graph import NamedGraph
from matchcore.proof.quantities import Quantities
from matchcore.proof.refusals import require
from matchcore.proof.terms import Lanes, Mask, during, found_in, inside_owners

# What only a game without quantities has: its core can be empty, and it has matchings to choose from.
_NOT_IN_RESULT = ("conflict", "subsidized_payoffs", "subsidized", "credits", "closest", "other_matching")
_NOT_IN_PROOF = ("optimality", "usage", "stability_cases", "stability_cuts", "first_matching", "closest", "subsidy")
_RUN_PLACES = 1 << 16  # at a time, whose arrays stay in the cache


def require_cleared(result: saved.Solution) -> list[str]:
    """Nothing is taken on trust."""
    game, proof = result.game, result.certificate
    others = [getattr(result, name) for name in _NOT_IN_RESULT] + [getattr(proof, name) for name in _NOT_IN_PROOF]
    stable = result.verdict == "pairwise-stable" and result.subsidy == 0 and all(part is None for part in others)
    require(stable, "a game with quantities is pairwise stable, and has no parts of any other")
    if result.search is not None:
        require_bounds(result.search, result.subsidy, result.subsidy)
    trade, extremes = cast(Trade, result.flows), cast(ExtremePrices, proof.midpoint)
    edges, payoffs, middle = at_middle_prices(game, trade, extremes, _require_extreme)
    require(np.array_equal(edges, result.matching), "the matching is not the pairs that trade")
    require(payoffs.total() == result.value, "the flows earn another value")
    cover = cast(Cover, proof.stability)
    same = saved.same(*((each.prices, each.ends, each.shares, each.nests, each.trade) for each in (cover, middle)))
    require(same, "the cover is not halfway between the extreme prices")
    midway = game.by_party(payoffs) == stable_payoffs(result) and proof.player_payoffs in (None, payoffs)
    require(midway, "the payoffs are not those of the middle prices")
    if game.ownership is not None:
        inner, own = inside_owners(game), cast(InnerOptimum, proof.alone)
        alone = Traded(inner, cast(Trade, own.cover.trade))
        best = alone.gains.total() == most_earned(inner, own.cover) and np.array_equal(alone.edges, own.edges)
        earned = game.by_party(earned_by(alone.settled, own.edges))
        require(best and earned == result.alone, "what an owner earns alone is not shown by its own best trade")
    return []


def tail_shares(traded: Traded, low: Vector) -> Vector:
    """What the midpoint rule gives the tail of each flow, for each unit."""
    weights, lowest, common = aligned(traded.lanes.weights, low)
    return Vector(fitted(weights + lowest[traded.lanes.tail] - lowest[traded.lanes.head]), 2 * common)


def payoffs_by_period(traded: Traded, low: Vector) -> Vector:
    """The midpoint rule's, for each place."""
    return traded.paid(traded.worth(tail_shares(traded, low)))


def at_middle_prices(
    game: NamedGraph,
    trade: Trade,
    extremes: ExtremePrices,
    check: Callable[[Traded, ExtremePrices], None] = lambda traded, extremes: None,
) -> tuple[Index, Vector, Cover]:
    """The edges that trade, each player's payoff, and the cover of the middle prices. `check` sees each run."""
    is_used, payoffs, ends, shares = np.zeros(game.graph.m, dtype=np.bool_), Vector.zeros(game.graph.n), [], []
    for traded, prices in _runs(game, trade, extremes):
        check(traded, prices)
        is_used[traded.trade.edges] = True
        payoffs += traded.terms.by_player(payoffs_by_period(traded, prices.low))
        held, amounts = _shares(traded, prices)
        ends.append(held)
        shares.append(amounts)
    (listed, end), money, doubled = (
        np.unique(np.concatenate(ends), return_inverse=True),
        joined(shares),
        extremes.high + extremes.low,
    )
    summed = Vector(sum_by(end, money.numerators, len(listed)), money.denominator)
    return np.flatnonzero(is_used), payoffs, Cover(Vector(doubled.numerators, 2 * doubled.denominator), listed, summed)


def _runs(game: NamedGraph, trade: Trade, extremes: ExtremePrices) -> Iterator[tuple[Traded, ExtremePrices]]:
    """Some periods at a time. A flow that is out of order fails in the run that it falls into."""
    n, size = game.graph.n, len(cast(Quantities, game.supply).amounts)
    sizes = {len(part) for part in (extremes.high, extremes.low, extremes.partners, extremes.rivals)}
    require(sizes == {size} and extremes.usage is None, "each place needs two extreme prices, a partner and a rival")
    step = _RUN_PLACES // n + 1
    firsts = range(0, size // n, step)
    starts = [0, *np.searchsorted(trade.periods, firsts[1:]).tolist(), None]
    for first, flows in zip(firsts, starmap(slice, pairwise(starts)), strict=True):
        part, at = (
            Trade(trade.periods[flows] - first, trade.edges[flows], trade.amounts.take(flows)),
            slice(first * n, (first + step) * n),
        )
        prices = ExtremePrices(
            extremes.high.take(at), extremes.low.take(at), extremes.partners[at], extremes.rivals[at]
        )
        yield Traded(during(game, first, first + step), part), prices


def _shares(traded: Traded, extremes: ExtremePrices) -> tuple[Index, Vector]:
    """Each end of a full flow has half of what its high price leaves unpaid. An end can occur more than once."""
    full, lanes, amounts = np.flatnonzero(traded.is_full), traded.lanes, traded.trade.amounts
    high, low, weights, common = aligned(extremes.high, extremes.low, lanes.weights.take(full))
    tail, head, edges = lanes.tail[full], lanes.head[full], traded.trade.edges[full].astype(np.int64)
    unpaid = np.append(weights - high[tail] - low[head], weights - high[head] - low[tail])
    owed = np.flatnonzero(unpaid)
    money = products(unpaid[owed], np.tile(amounts.numerators[full], 2)[owed])
    return np.append(2 * edges, 2 * edges + 1)[owed], Vector(money, 2 * common * amounts.denominator)


def _require_extreme(traded: Traded, proof: ExtremePrices) -> None:
    terms, graph, size = traded.terms, traded.game.graph, len(traded.has_room)
    high, low, _, common = aligned(proof.high, proof.low, Vector(np.zeros(0, dtype=np.int64), terms.unit))
    priced = ((low >= 0) & (low <= high)).all() and not high[traded.has_room].any()
    require(priced, "the extreme prices are out of order, or not 0 for a player with some quantity left")
    full = traded.slots[traded.is_full]

    def unpaid(lanes: Lanes, left: Index, right: Index) -> Ints:
        gains: Ints = lanes.weights.over(common) - high.take(left) - low.take(right)
        return gains

    def is_open(lanes: Lanes, periods: Index, edges: Index) -> Mask:
        return (lanes.limits != 0) & ~found_in(full, terms.slots(periods, edges))[1]  # type: ignore[no-any-return]

    for periods, edges in terms.underpaid(proof.low):
        lanes = terms.lanes(periods, edges)
        gaining = np.maximum(unpaid(lanes, lanes.tail, lanes.head), unpaid(lanes, lanes.head, lanes.tail)) > 0
        require(not (gaining & is_open(lanes, periods, edges)).any(), "at the extreme prices more trade would gain")

    onward, lanes = np.arange(2 * size + 1), traded.lanes  # as in `midpoint`, with places for players
    for left, right, partner in ((lanes.tail, lanes.head, graph.head), (lanes.head, lanes.tail, graph.tail)):
        gains = unpaid(lanes, left, right)
        require((gains >= 0).all(), "at the extreme prices a flow loses")
        down = (gains == 0) & (proof.partners.take(left) == partner.take(traded.trade.edges))
        onward[left[down]] = size + right[down]
    right = np.flatnonzero((low > 0) & (proof.rivals >= 0) & (proof.rivals < graph.n))
    periods, players = np.divmod(right, graph.n)
    edges = graph.edges_between(players, proof.rivals[right])
    right, periods, edges = (each[edges >= 0] for each in (right, periods, edges))
    lanes = terms.lanes(periods, edges)
    left = lanes.tail + lanes.head - right
    up = (unpaid(lanes, left, right) == 0) & is_open(lanes, periods, edges)
    onward[size + right[up]] = left[up]
    onward[np.concatenate((traded.has_room, low == 0, [True]))] = 2 * size
    require(all_lead_to_the_end(onward), "no tight path shows a period's price to be extreme")
