"""Optimising over the core by the ellipsoid method, from the separation oracle alone.

The core has no volume: it lies in the plane p(N) = ν(N), and is often flatter still. So the search drops the last
player, who gets what is left, and lets each player fall short by a `slack`. Every core point is then the centre of a
small ball of accepted points, and an ellipsoid too small for such a ball holds no core point.
"""

import math
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError, LimitError
from matchcore.exact import Number, Vector, exact, indicator, text
from matchcore.market import Game, PerPlayer
from matchcore.paper.optimum import CoreOptimum, Objective, add_cut, coefficients, solved, splits_of
from matchcore.paper.separation import SeparationOracle
from matchcore.paper.setting import grand_value
from matchcore.proof.refusals import require
from matchcore.results import Violation
from matchcore.work import progress

MAX_PLAYERS = 20

Decimals = NDArray[Any]


def ellipsoid(
    game: Game, objective: Objective = None, *, maximize: bool = False, tolerance: Number = "1e-6"
) -> CoreOptimum:
    """An estimate of the core point of least (or greatest) objective, for games of up to 20 players.

    The objective is within `tolerance` of the optimum. The payoffs total ν(N), and each is within `tolerance` of one
    core point. Whether the core is empty is decided exactly. Takes O(n²·(n log n + log(ν(N) / tolerance))) steps.

    >>> from matchcore.paper import FIGURE_1
    >>> round(ellipsoid(FIGURE_1, {"u": 1}, maximize=True).objective, 5)
    Fraction(11, 1)
    """
    oracle, error, costs = SeparationOracle(game), exact(tolerance), coefficients(game, objective)
    if error <= 0:
        raise InputError(f"The tolerance is {text(error)}. Give a positive one, or use cutting_planes, which is exact.")
    if len(game.players) > MAX_PLAYERS:
        raise LimitError(
            f"The ellipsoid method takes up to {MAX_PLAYERS} players, not {len(costs):,}. Use cutting_planes."
        )
    search = _EllipsoidMethod(oracle, -costs if maximize else costs, error)
    best = search.run()
    # Rounded arithmetic only steered the search. That it lost no better point is proved from the cuts that it met.
    model = splits_of(search.value, costs, maximize)
    for cut in search.cuts:
        add_cut(model, game, cut)
    bound = solved(game, model).objective
    if best is None:
        require(bound is None, "the ellipsoid's cuts do not show the core to be empty")
        return CoreOptimum(empty=True, cuts=tuple(search.cuts))
    require(bound is not None and abs(costs.dot(best) - bound) <= error, "the ellipsoid's cuts leave a better point")
    return CoreOptimum(False, costs.dot(best), PerPlayer(game, best), error, tuple(search.cuts))


class _Ellipsoid:
    """The points centre + axes·u with |u| ≤ 1. Keeping the axes, and not their square, keeps it an ellipsoid."""

    def __init__(self, dimension: int, radius: Decimal) -> None:
        self.centre: Decimals = np.full(dimension, Decimal(0))
        self.axes: Decimals = np.eye(dimension, dtype=object) * radius

    def cut(self, normal: Decimals, beyond: Decimal) -> bool:
        """Enclose the part where normal·x is at least `beyond` more than at the centre. False if there is none."""
        d, direction = len(normal), normal @ self.axes
        width = Decimal(direction @ direction).sqrt()
        if beyond >= width:
            return False
        depth, direction = beyond / width, direction / width
        step = self.axes @ direction
        along = d * (1 - depth) / (d + 1)
        across = d * ((1 - depth * depth) / (d * d - 1)).sqrt() if d > 1 else along
        self.centre = self.centre + step * ((1 + d * depth) / (d + 1))
        self.axes = self.axes * across + np.outer(step * (along - across), direction)
        return True


class _EllipsoidMethod:
    """Minimises costs·p. Each row a·p ≥ b that it knows is held without the last player."""

    def __init__(self, oracle: SeparationOracle, costs: Vector, error: Fraction) -> None:
        self.oracle, self.costs, self.error = oracle, costs, error
        self.value = grand_value(oracle.graph)
        self.cuts: list[Violation] = []
        self.best: Vector | None = None
        n = len(costs)
        # No determinant of n × n zeros and ones is above Δ (Hadamard). So a positive subsidy is at least 1 / (Δ·the
        # weights' denominator), and a point that misses each core constraint by t is within n·Δ·t of the core.
        determinant = math.isqrt((n + 1) ** (n + 1)) // 2**n + 1
        reach = min(error / max(1, sum(map(abs, costs))), Fraction(1, oracle.graph.weights.denominator))
        self.digits = len(str(math.ceil(4 * n * n * determinant / reach)))
        self.slack = Fraction(1, 10**self.digits)
        self._normals: Decimals = np.zeros((0, n - 1), dtype=object)
        self._sides: Decimals = np.zeros(0, dtype=object)

    def run(self) -> Vector | None:
        """The best accepted point, or None if there is none."""
        n = len(self.costs)
        radius = math.ceil(self.value) + 1
        shrinking = len(str(radius * n)) + self.digits  # from the first ball to the smallest, in powers of ten
        with localcontext(prec=3 * shrinking + 30, Emax=10**6, Emin=-(10**6)):
            body = _Ellipsoid(n - 1, Decimal(radius))
            # A step takes the volume down by a factor of at least e^(1/2n).
            for step in range(math.ceil(2 * n * n * shrinking * math.log(10))):
                progress("shrinking the ellipsoid", step)
                if not (self._sides > self._normals @ body.centre).any():
                    self._ask(body.centre)
                short = self._sides - self._normals @ body.centre
                row = int(np.argmax(short))
                if not body.cut(self._normals[row], short[row]):
                    break
        return self.best

    def _ask(self, centre: Decimals) -> None:
        """Learn a row that cuts off the centre: a core constraint, or else "do better than this"."""
        n, grid = len(self.costs), 10 ** (self.digits + 2)
        rounded = [Fraction(round(entry * grid), grid) for entry in centre]
        point = [*rounded, self.value - sum(rounded)]  # within half the slack of the centre, as n ≤ 100
        cut = self.oracle.blocking(Vector.of(amount + 2 * self.slack for amount in point))
        if cut is None:
            self.best = Vector.of(point)
            self._learn(list(-self.costs), self.error / 2 - self.costs.dot(self.best))
            return
        self.cuts.append(cut)
        self._learn(list(indicator(n, self.oracle.game.locate(cut.players))), cut.earns - self.slack * len(cut.players))

    def _learn(self, row: list[Fraction], side: Fraction) -> None:
        normal = np.array([_decimal(entry - row[-1]) for entry in row[:-1]], dtype=object)
        self._normals = np.vstack((self._normals, normal))
        self._sides = np.append(self._sides, np.array([_decimal(side - row[-1] * self.value)]))


def _decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator
