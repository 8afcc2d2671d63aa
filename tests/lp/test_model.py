import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from matchcore.errors import LimitError
from matchcore.exact import Vector
from matchcore.lp import Model, Status
from matchcore.lp.basis import Basis
from matchcore.lp.equations import solve_equations
from matchcore.lp.simplex import pivot_to_the_end
from matchcore.work import limited_to

NUMBERS = {
    "small": lambda rng: Fraction(rng.randint(-4, 9), rng.choice([1, 1, 3])),
    "near ties": lambda rng: 10**17 * rng.randint(0, 2) + rng.randint(-4, 9),
    "far apart": lambda rng: rng.randint(-2, 9) * Fraction(10) ** rng.choice([-12, 0, 12]),
    "vast": lambda rng: sum(rng.randint(-1, 3) * 10**power for power in rng.sample([0, 40, 200, 450], 2)),
}


class Drawn:
    """A random LP, as plain lists and as a model."""

    def __init__(self, seed, number, entry=lambda rng: rng.choice([0, 0, 1, 1, 1, -1, 2, Fraction(1, 2)])):
        rng = random.Random(seed)

        def bounds():
            low, high = sorted([number(rng), number(rng)])
            return rng.choice([(0, None), (0, abs(high)), (None, high), (None, high), (low, high), (None, None)])

        self.model = Model(maximize=rng.random() < 0.5)
        self.costs = [number(rng) for _ in range(rng.randint(1, 7))]
        self.columns = [bounds() for _ in self.costs]
        self.rows = [bounds() for _ in range(rng.randint(0, 7))]
        self.matrix = [[entry(rng) for _ in self.costs] for _ in self.rows]
        for cost, (low, high) in zip(self.costs, self.columns, strict=True):
            self.model.add_columns(1, cost, low, high)
        for row, (low, high) in zip(self.matrix, self.rows, strict=True):
            self.model.add_rows(1, [(0, np.arange(len(row)), Vector.of(row))], low, high)

    def require_proved(self, answer):
        """Check the answer's certificate with Fractions alone."""
        x, y, sign = list(answer.values), list(answer.duals), -1 if self.model.program.maximize else 1
        point = x + [sum(a * b for a, b in zip(row, x, strict=True)) for row in self.matrix]
        priced = [sum(row[j] * dual for row, dual in zip(self.matrix, y, strict=True)) for j in range(len(x))]
        bounds, gain = self.columns + self.rows, sum(c * v for c, v in zip(self.costs, x, strict=True))

        def floor(slopes):
            return sum(slope * ends[slope < 0] for slope, ends in zip(slopes, bounds, strict=True) if slope)

        if answer.status is Status.INFEASIBLE:
            assert floor([-p for p in priced] + y) > 0
        elif answer.status is Status.UNBOUNDED:
            assert sign * gain < 0
            assert all(not v or ends[v > 0] is None for v, ends in zip(point, bounds, strict=True))
        else:
            reduced = [c - p for c, p in zip(self.costs, priced, strict=True)]
            assert reduced == list(answer.reduced_costs)
            for v, (low, high) in zip(point, bounds, strict=True):
                assert (low is None or low <= v) and (high is None or v <= high)
            assert gain == answer.objective == sign * floor([sign * slope for slope in reduced + y])


@pytest.mark.parametrize("kind", NUMBERS)
def test_every_answer_carries_an_exact_proof(kind):
    statuses = set()
    for seed in range(80):
        drawn = Drawn(seed, NUMBERS[kind])
        answer = drawn.model.solve()
        drawn.require_proved(answer)
        statuses.add(answer.status)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}


def test_matrix_entries_beyond_floating_point_are_solved_exactly():
    for seed in range(30):
        drawn = Drawn(seed, NUMBERS["small"], NUMBERS["vast" if seed % 2 else "far apart"])
        drawn.require_proved(drawn.model.solve())


def test_exact_pivoting_alone_reaches_the_same_answer():
    for seed in range(50):
        model = Drawn(seed, NUMBERS["small"]).model
        answer, ending = model.solve(), pivot_to_the_end(model.program, Basis.of_rows(model.program))
        assert ending.status is answer.status
        if answer.status is Status.OPTIMAL:
            assert model.program.losses.dot(ending.point) == answer.objective * (-1 if model.program.maximize else 1)


def test_a_changed_model_is_solved_like_a_new_one():
    rng = np.random.default_rng(1)
    model, matrix, costs, limits = Model(maximize=True), np.zeros((0, 0), int), np.zeros(0, int), np.zeros(0, int)
    for _ in range(12):
        column, row = rng.integers(0, 4, len(limits)), rng.integers(1, 4, len(costs) + 1)
        model.add_columns(1, 1, entries=[(0, np.arange(len(limits)), column)])
        model.add_rows(1, [(0, np.arange(len(row)), row)])
        matrix = np.vstack((np.column_stack((matrix, column)), row))
        costs, limits = rng.integers(1, 9, len(row)), rng.integers(1, 10**8, len(row))
        model.set_costs(np.arange(len(costs)), costs)
        model.set_row_bounds(np.arange(len(limits)), None, limits)
        expected = -linprog(-costs, A_ub=matrix, b_ub=limits).fun
        assert model.estimate().objective == pytest.approx(expected) == float(model.solve().objective)


def test_entries_in_one_place_add_up():
    model = Model(maximize=True)
    x = model.add_columns(1, 1)
    model.add_rows(1, [(0, x, 1), (np.zeros(2, int), 0, 1)], upper=1)
    assert model.solve().objective == Fraction(1, 3)


def test_a_model_without_columns_is_decided_by_its_rows():
    model = Model()
    assert model.solve().status is Status.OPTIMAL
    model.add_rows(1, lower=1)
    assert model.solve().status is Status.INFEASIBLE


def test_a_dense_system_is_solved_and_a_singular_one_is_not():
    rng = np.random.default_rng(0)
    matrix, x = rng.integers(1, 9, (30, 30)), rng.integers(-9, 9, 30)
    rows, columns = np.nonzero(matrix)
    assert solve_equations(rows, columns, Vector(matrix.ravel(), 2), Vector(matrix @ x, 14)) == Vector(x, 7)
    matrix[0] = matrix[1] + matrix[2]
    assert solve_equations(rows, columns, Vector(matrix.ravel()), Vector(x)) is None


def knapsack():
    model = Model(maximize=True)
    x = model.add_columns(3, Vector.of([10**30 * c for c in (6, 5, 5)]), 0, 1, integer=True)
    model.add_rows(1, [(0, x, np.array([4, 3, 3]))], upper=6)
    return model


def test_a_search_keeps_columns_whole():
    found = knapsack().search()
    assert found.status is Status.OPTIMAL and found.values.tolist() == [0, 1, 1]
    assert float(found.objective) == pytest.approx(1e31) == float(found.bound)


def test_a_search_refuses_bounds_that_floating_point_cannot_keep_whole():
    model = knapsack()
    model.add_rows(1, [(0, 0, 1)], lower=10**21)
    with pytest.raises(LimitError, match="fewer digits"):
        model.search()


def test_at_the_time_limit_a_search_stops_and_a_solve_raises():
    with limited_to(1e-9):
        assert knapsack().search().status is Status.STOPPED
        with pytest.raises(LimitError, match="time limit"):
            knapsack().solve()


def test_the_middle_of_a_tied_optimum_is_exactly_optimal():
    model = Model(maximize=True)
    x = model.add_columns(4, np.array([1, 1, 1, 0]))
    model.add_rows(1, [(0, x, 1)], upper=1)
    *tied, other = model.central(model.solve())
    assert sum(tied) == 1 and other == 0 and min(tied) > 0.3
    model.set_costs(x, Vector.of([10**30, 10**30 + 1, 10**30, 0]))
    assert model.central(model.solve()) is None
