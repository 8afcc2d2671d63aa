import pickle
import time
from typing import NamedTuple

import numpy as np
import pytest
from scipy.optimize import linprog

from matchcore.exact import times
from matchcore.kernel import DatedTerms, FlowMarket

NOTHING = np.empty(0, dtype=np.int64)
UNDATED = DatedTerms(NOTHING, NOTHING, NOTHING)


class Case(NamedTuple):
    tail: np.ndarray
    head: np.ndarray
    weight: np.ndarray
    limit: np.ndarray | None
    amounts: np.ndarray
    net: bool
    dated: DatedTerms


class Period(NamedTuple):
    """Only the usable edges."""

    edges: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    weight: np.ndarray
    limit: np.ndarray
    quantity: np.ndarray


def quiet(done):
    pass


def case_of(seed, n=None, periods=3, degree=None):
    """Small ranges make ties and degenerate flows. A third of the cases are net, and a third have no odd cycle."""
    rng = np.random.default_rng(seed)
    n = n or int(rng.integers(2, 14))
    one, other = rng.integers(0, n, (2, n * (degree or rng.choice([1, 2, 8]))))
    side = rng.integers(0, 2, n) if seed % 3 == 1 else np.arange(n)
    keys = np.unique((np.minimum(one, other) * n + np.maximum(one, other))[side[one] != side[other]])
    m, net, most = len(keys), seed % 3 == 0, rng.choice([1, 3, 50])
    weights = [(1, 2), (-1, 4), (90, 100), (1, 1000)][rng.integers(4)]
    slots = np.flatnonzero(rng.random(periods * m) < rng.choice([0, 0.3]))
    limit, dated_limits = (rng.integers(-1, most // 2 + 2, count) for count in (m, len(slots)))
    dated = DatedTerms(slots, rng.integers(*weights, len(slots)), dated_limits if seed % 5 else -np.ones_like(slots))
    amounts = rng.integers(-most * net, most + 1, (periods, n))
    return Case(keys // n, keys % n, rng.integers(*weights, m), limit if seed % 2 else None, amounts, net, dated)


def terms_of(case, period):
    m = len(case.tail)
    weight, limit = case.weight.copy(), np.full(m, -1) if case.limit is None else case.limit.copy()
    now = case.dated.slots // max(m, 1) == period
    edges = case.dated.slots[now] - period * m
    weight[edges], limit[edges] = case.dated.weights[now], case.dated.limits[now]
    return weight, limit


def period_of(case, period, members=True):
    weight, limit = terms_of(case, period)
    signs = np.sign(case.amounts[period]) * members
    fits = signs[case.tail] * signs[case.head] == (-1 if case.net else 1)
    edges = np.flatnonzero(fits & (weight > 0) & (limit != 0))
    quantity = abs(case.amounts[period]) * members
    return Period(edges, case.tail[edges], case.head[edges], weight[edges], limit[edges], quantity)


def lp_value(period):
    if not len(period.edges):
        return 0
    players = np.arange(len(period.quantity))[:, None]
    bounds = [(0, None if limit < 0 else limit) for limit in period.limit]
    return -linprog(
        -period.weight, (players == period.tail) | (players == period.head), period.quantity, bounds=bounds
    ).fun


def lp_extremes(period):
    """Of the optimal duals of the double cover, the one with the greatest left prices less right prices."""
    n, limit = len(period.quantity), np.tile(period.limit, 2)
    left, right = np.append(period.tail, period.head), np.append(period.head, period.tail)
    pays = np.hstack((np.eye(n)[left], np.eye(n)[right], np.eye(len(left))[:, limit > 0]))
    cost = np.concatenate((period.quantity, period.quantity, limit[limit > 0]))
    aim = np.concatenate((-np.sign(period.quantity), np.ones(n), np.zeros(len(cost) - 2 * n)))
    bounds = np.append(-np.tile(period.weight, 2), round(2 * lp_value(period)))
    prices = np.round(linprog(aim, np.vstack((-pays, cost)), bounds).x)
    return prices[:n] * (period.quantity > 0), prices[n : 2 * n]


def proved_doubled_value(case, cleared, members=True):
    """Checks that flows and prices are complementary, and that tight paths hold every price."""
    (periods, n), m, value = case.amounts.shape, len(case.tail), 0
    assert (np.diff(cleared.slots) > 0).all()
    assert (cleared.doubled > 0).all()
    traded = np.zeros(periods * m, dtype=np.int64)
    traded[cleared.slots] = cleared.doubled
    for at in range(periods):
        edges, tail, head, weight, limit, quantity = period_of(case, at, members)
        high, low, partners, rivals, doubled_prices = (part[at * n : at * n + n] for part in cleared[2:])
        x = traded[at * m + edges]
        assert x.sum() == traded[at * m : at * m + m].sum()
        room = 2 * quantity - np.bincount(tail, x, n) - np.bincount(head, x, n)
        is_open, is_idle = (limit < 0) | (x < 2 * limit), (room > 0) | (quantity == 0)
        assert (is_open | (x == 2 * limit)).all()
        assert min(room.min(), high.min(), low.min()) >= 0
        assert not (high + low)[is_idle].any()
        assert np.array_equal(doubled_prices * members, high + low)
        onward = np.arange(2 * n + 1)
        for u, v in ((tail, head), (head, tail)):
            unpaid = weight - high[u] - low[v]
            assert (unpaid[x > 0] >= 0).all()
            assert (unpaid[is_open] <= 0).all()
            down, up = (unpaid == 0) & (x > 0) & (partners[u] == v), (unpaid == 0) & is_open & (rivals[v] == u)
            onward[u[down]], onward[n + v[up]] = n + v[down], u[up]
        onward[np.concatenate((is_idle, low == 0, [True]))] = 2 * n
        for _ in range((2 * n).bit_length()):
            onward = onward[onward]
        assert (onward == 2 * n).all()
        value += int(x @ weight)
    return value


def doubled_value(market, n):
    return market.doubled_values(np.zeros(n, dtype=np.int64), np.ones((1, 1), dtype=bool), quiet)[0]


def assert_same(one, other):
    assert all(np.array_equal(mine, theirs) for mine, theirs in zip(one, other, strict=True))


def test_flows_and_extreme_prices_prove_each_other():
    for seed in range(900):
        case = case_of(seed)
        market = FlowMarket(*case)
        assert proved_doubled_value(case, market.clear(quiet)) == doubled_value(market, case.amounts.shape[1])


@pytest.mark.parametrize(("n", "degree"), [(150, 100), (3000, 5)])
def test_large_markets_are_proved_too(n, degree):
    for seed in range(24):
        case = case_of(seed, n, 1, degree)
        market = FlowMarket(*case)
        assert proved_doubled_value(case, market.clear(quiet)) == doubled_value(market, n)


def test_the_values_of_coalitions_are_those_of_an_lp():
    for seed in range(40):
        case, rng = case_of(seed), np.random.default_rng(seed)
        group_of, rows = rng.integers(0, 5, case.amounts.shape[1]), rng.random((3, 5)) < 0.8
        expected = [round(2 * sum(lp_value(period_of(case, at, row[group_of])) for at in range(3))) for row in rows]
        assert FlowMarket(*case).doubled_values(group_of, rows, quiet).tolist() == expected


def test_the_prices_are_the_highest_and_lowest_of_an_lp():
    for seed in range(90):
        case = case_of(seed, periods=1)
        cleared = FlowMarket(*case).clear(quiet)
        assert_same((cleared.high, cleared.low), lp_extremes(period_of(case, 0)))


def test_a_triangle_trades_halves():
    case = Case(np.array([0, 0, 1]), np.array([1, 2, 2]), np.full(3, 2), None, np.ones((1, 3), int), False, UNDATED)
    cleared = FlowMarket(*case).clear(quiet)
    assert cleared.doubled.tolist() == [1, 1, 1]
    assert cleared.doubled_prices.tolist() == [2, 2, 2]


def test_outsiders_pay_what_their_edges_to_members_and_larger_players_lack():
    for seed in range(150):
        case = case_of(seed)
        n = case.amounts.shape[1]
        members = np.random.default_rng(seed).random(n) < 0.6
        cleared = FlowMarket(*case).clear(quiet, members)
        proved_doubled_value(case, cleared, members)
        for at, prices in enumerate(cleared.doubled_prices.reshape(-1, n)):
            period, is_priced = period_of(case, at), members.copy()
            for v in sorted(np.flatnonzero(~members), key=lambda v: -period.quantity[v]):
                edges = ((period.tail == v) | (period.head == v)) & ~np.isin(period.limit, range(period.quantity[v]))
                others = (period.tail + period.head - v)[edges]
                assert prices[v] == (2 * period.weight[edges] - prices[others])[is_priced[others]].max(initial=0)
                is_priced[v] = True


@pytest.mark.parametrize(
    ("gain", "size"), [(1, 10**9), (2**41 - 1, 2**49 - 1), (10**25, 3), (7, 10**99), (3**900, 7**900)], ids=range(5)
)
def test_wide_numbers_scale_the_answer(gain, size):
    for seed in range(18):
        case = case_of(seed)
        n = case.amounts.shape[1]
        members = np.arange(n) > 0
        dated = DatedTerms(case.dated.slots, times(case.dated.weights, gain), times(case.dated.limits, size))
        limit = None if case.limit is None else times(case.limit, size)
        amounts = times(case.amounts.ravel(), size).reshape(-1, n)
        small = FlowMarket(*case)
        large = FlowMarket(case.tail, case.head, times(case.weight, gain), limit, amounts, case.net, dated)
        factors = 1, size, gain, gain, 1, 1, gain
        assert_same(map(times, small.clear(quiet, members), factors), large.clear(quiet, members))
        assert doubled_value(large, n) == int(doubled_value(small, n)) * gain * size


@pytest.mark.parametrize("seed", range(6))
def test_threads_change_nothing(seed):
    market, rows = FlowMarket(*case_of(seed, 20, 1500, 4)), np.tri(4, dtype=bool)
    assert_same(market.clear(quiet, threads=1), market.clear(quiet, threads=3))
    assert np.array_equal(*(market.doubled_values(np.arange(20) % 4, rows, quiet, threads) for threads in (1, 3)))


def test_some_periods_can_be_pickled_and_cleared_alone():
    for seed in range(30):
        case = case_of(seed, periods=7)
        n, m = case.amounts.shape[1], len(case.tail)
        whole = FlowMarket(*case).clear(quiet)
        part = pickle.loads(pickle.dumps(FlowMarket(*case).periods(2, 5))).clear(quiet)
        kept = (whole.slots >= 2 * m) & (whole.slots < 5 * m)
        assert_same(
            part, (whole.slots[kept] - 2 * m, whole.doubled[kept], *(each[2 * n : 5 * n] for each in whole[2:]))
        )


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (2, 0), (2, 3)])
def test_a_market_without_edges_is_worth_nothing(shape):
    market = FlowMarket(NOTHING, NOTHING, NOTHING, None, np.ones(shape, dtype=np.int64), False, UNDATED)
    assert market.clear(quiet).high.tolist() == [0] * (shape[0] * shape[1])
    assert doubled_value(market, shape[1]) == 0


@pytest.mark.parametrize("threads", [1, 2])
def test_the_listener_can_interrupt(threads):
    def stop(done):
        raise TimeoutError

    market, start = FlowMarket(*case_of(0, 60, 2000, 30)), time.monotonic()
    with pytest.raises(TimeoutError):
        market.doubled_values(np.zeros(60, dtype=np.int64), np.ones((10_000, 1), dtype=bool), stop, threads)
    case = case_of(2, 3000, 1, 10)._replace(dated=UNDATED)
    with pytest.raises(TimeoutError):
        FlowMarket(*case._replace(amounts=case.amounts.repeat(500, axis=0))).clear(stop, threads=threads)
    assert time.monotonic() - start < 20


def test_arrays_that_do_not_fit_are_refused():
    case = case_of(1, 8)
    one, m = np.ones(1, dtype=np.int64), len(case.tail)
    for wrong in (
        {"head": case.head + 8},
        {"head": case.tail},
        {"weight": case.weight[1:]},
        {"limit": case.limit[1:]},
        {"dated": DatedTerms(one * 3 * m, one, one)},
        {"dated": DatedTerms(one, NOTHING, one)},
        {"dated": DatedTerms(*np.ones((3, 2), dtype=np.int64))},
    ):
        with pytest.raises(ValueError, match="not"):
            FlowMarket(*case._replace(**wrong)).clear(quiet)
    market = FlowMarket(*case)
    with pytest.raises(ValueError, match="amounts"):
        market.periods(2, 9).clear(quiet)
    with pytest.raises(ValueError, match="members"):
        market.clear(quiet, np.ones(7, dtype=bool))
    with pytest.raises(ValueError, match="groups"):
        market.doubled_values(np.arange(8), np.ones((1, 7), dtype=bool), quiet)
