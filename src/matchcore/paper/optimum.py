"""The best core point for a linear objective, as each of the paper's methods reports it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.exact import Number, Vector
from matchcore.lp import Model, Status
from matchcore.market import Game, PerPlayer
from matchcore.results import Violation

Objective = Mapping[Any, Number] | None


@dataclass(frozen=True)
class CoreOptimum:
    """The best `payoffs` in the core and their `objective`. Both are None if the core is `empty`.

    They are exact, unless `error` is positive: then the objective is within `error` of the optimum, and each payoff
    within `error` of one core point. `cuts` are the constraints that the separation oracle gave, in order.
    """

    empty: bool
    objective: Fraction | None = None
    payoffs: PerPlayer | None = None
    error: Fraction = Fraction(0)
    cuts: tuple[Violation, ...] = field(default=(), repr=False)


def coefficients(game: Game, objective: Objective) -> Vector:
    """A player that the objective leaves out counts 0."""
    return game.vector({} if objective is None else objective, "coefficient", default=0)


def splits_of(value: Fraction, costs: Vector, maximize: bool) -> Model:
    """The program over p ≥ 0 with p(N) = ν(N). Column i is player i."""
    model = Model(maximize=maximize)
    model.add_rows(1, [(0, model.add_columns(len(costs), cost=costs), 1)], lower=value, upper=value)
    return model


def add_cut(model: Model, game: Game, cut: Violation) -> None:
    model.add_rows(1, [(0, game.locate(cut.players), 1)], lower=cut.earns)


def solved(game: Game, model: Model) -> CoreOptimum:
    """The exact optimum of a program that grew from `splits_of`. It cannot be unbounded."""
    optimum = model.solve()
    if optimum.status is Status.INFEASIBLE:
        return CoreOptimum(empty=True)
    payoffs = optimum.values.take(np.arange(len(game.players))).reduced()
    return CoreOptimum(False, optimum.objective, PerPlayer(game, payoffs))
