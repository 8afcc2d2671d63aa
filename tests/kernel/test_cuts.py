import numpy as np
import pytest

from matchcore.kernel import components, light_cuts, odd_cuts


def test_components_are_numbered_by_their_least_vertices():
    assert components(6, np.array([5, 1]), np.array([0, 3])).tolist() == [0, 1, 2, 1, 3, 0]


def test_an_edge_to_no_vertex_is_refused():
    with pytest.raises(ValueError, match="do not fit"):
        components(2, np.array([0]), np.array([2]))


def test_light_cuts_are_found_exactly_when_enumeration_finds_one():
    outcomes = set()
    for seed in range(600):
        rng = np.random.default_rng(seed)
        n, m = 7, int(rng.integers(7, 16))
        tail = rng.integers(0, n, m)
        head, capacity, tested = (tail + rng.integers(1, n, m)) % n, rng.integers(1, (3, 5, 9)[seed % 3], m), m - 2
        tail[tested:], head[tested:] = rng.integers(0, n - 1, 2), n - 1
        sides = np.arange(1 << n)[:, None] >> np.arange(n) & 1
        crossing = sides[:, tail] != sides[:, head]
        is_light = crossing & ((crossing @ capacity)[:, None] < 2 * capacity)
        cuts = light_cuts(n, tail, head, capacity, tested=tested, first_apex=n - 1)
        assert bool(cuts) == is_light[:, :tested].any()
        for edge, side in cuts:
            assert edge < tested and n - 1 not in side and is_light[(1 << side).sum(), edge]
        outcomes.add(bool(cuts))
    assert outcomes == {True, False}


@pytest.mark.parametrize("unit", [1, 1 << 46, 1 << 100])
def test_odd_cuts_are_found_exactly_when_enumeration_finds_one(unit):
    outcomes, n, one = set(), 7, 6
    handles = np.arange(1 << n)[:, None] >> np.arange(n) & 1
    for seed in range(200):
        rng = np.random.default_rng(seed)
        tail, head = np.tile(np.arange(n), 2), np.append(np.roll(np.arange(n), 1), rng.permutation(n))
        amounts, slacks, odd = rng.integers(1, [5] * n + [3] * n), rng.integers(0, 3, n), rng.random(n) < 0.3
        crossing = handles[:, tail] != handles[:, head]
        is_even = (handles @ odd + (crossing & (2 * amounts > one)).sum(axis=1) + 1) % 2
        flip = np.where(crossing, abs(one - 2 * amounts), one).min(axis=1)
        least = (handles @ slacks + crossing @ np.minimum(amounts, one - amounts) + is_even * flip).min()
        cuts = odd_cuts(tail, head, amounts.astype(object) * unit, slacks.astype(object) * unit, odd, one * unit)
        assert bool(cuts) == (least < one)
        outcomes.add(bool(cuts))
    assert outcomes == {True, False}
