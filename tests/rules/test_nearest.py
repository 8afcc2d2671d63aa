import random
from fractions import Fraction

import numpy as np
import pytest
from core_oracle import MARKET, changed, doubled, halved, saved_and_read, tables_with_cores

import matchcore as mc

PROPOSAL = {"A": 4, "B": 4, "C": 2, "x": 2, "y": 2, "z": 2}


def test_both_changes_are_those_of_the_lp_over_all_coalitions():
    rng = random.Random(0)
    for table in tables_with_cores(200):
        n, target = table.n, [rng.randint(-1, 2 * int(table.values[-1]) // table.n + 1) for _ in range(table.n)]
        result = mc.solve(table.game, "nearest", target=dict(zip(table.game.players, target, strict=True)))
        # The variables are the payoffs, the size of each change, and the largest size.
        one, none, column = np.eye(n), np.zeros((n, n)), np.ones((n, 1))
        rows = np.block([[one, -one, 0 * column], [-one, -one, 0 * column], [none, one, -column]])
        limits, last = [*target, *(-amount for amount in target), *[0] * n], np.eye(2 * n + 1)[-1]
        largest = table.least(last, rows, limits)
        total = table.least([0] * n + [1] * n + [0], [*rows, last], [*limits, largest + 1e-9])
        assert (float(result.largest_change), float(result.total_change)) == pytest.approx((largest, total), abs=1e-5)
        assert table.holds(result.payoffs)


def test_a_core_point_is_its_own_nearest_and_a_tiny_error_is_undone_exactly():
    corner, tiny = dict(mc.optimize(MARKET, {"A": 1}).payoffs), Fraction(1, 10**40)
    assert mc.solve(MARKET, "nearest", target=corner).payoffs == corner
    assert mc.solve(MARKET, "nearest", target=corner | {"A": corner["A"] - tiny}).largest_change == tiny


def test_an_empty_core_has_no_nearest_point():
    with pytest.raises(mc.EmptyCoreError, match="least-core"):
        mc.solve(mc.Game([(0, 1), (1, 2), (0, 2)], 1), "nearest", target={0: 1, 1: 0, 2: 0})


def test_only_a_split_outside_the_core_is_repaired():
    finding = mc.check(MARKET, PROPOSAL, repair=True)
    assert finding.repair.payoffs == mc.solve(MARKET, "nearest", target=PROPOSAL).payoffs
    assert saved_and_read(finding) == finding
    assert mc.check(MARKET, finding.repair.payoffs, repair=True).repair is None
    for path, change in (("repair.total_change", halved), ("repair.target", finding.repair.payoffs)):
        with pytest.raises(mc.ProofError):
            mc.verify(changed(finding, path, change))


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("largest_change", halved),
        ("total_change", doubled),
        ("target", None),
        ("rule", "midpoint"),
        ("certificate.nearest", None),
        ("certificate.nearest.matching", lambda edges: edges[1:]),
        ("certificate.nearest.stability.prices", halved),
        ("certificate.nearest.largest.direction", doubled),
        ("certificate.nearest.largest.floor.changes", halved),
        ("certificate.nearest.total.direction", halved),
        ("certificate.nearest.total.floor.changes", halved),
    ],
)
def test_a_damaged_nearest_point_fails_its_proof(path, change):
    with pytest.raises(mc.ProofError):
        mc.verify(changed(mc.solve(MARKET, "nearest", target=PROPOSAL), path, change))


def test_an_empty_core_leaves_the_finding_without_a_repair_and_warns():
    triangle = mc.Game([("a", "b"), ("b", "c"), ("a", "c")], 1)
    with pytest.warns(UserWarning, match="No repair is given. The core is empty"):
        finding = mc.check(triangle, {"a": 1, "b": 0, "c": 0}, repair=True)
    assert (finding.in_core, finding.excess, finding.repair) == (False, 1, None)
