"""Optimising over the core by cutting planes, from the separation oracle alone."""

from dataclasses import replace

from matchcore.market import Game
from matchcore.paper.optimum import CoreOptimum, Objective, add_cut, coefficients, solved, splits_of
from matchcore.paper.separation import SeparationOracle
from matchcore.paper.setting import grand_value
from matchcore.work import progress


def cutting_planes(game: Game, objective: Objective = None, *, maximize: bool = False) -> CoreOptimum:
    """The core point of least (or greatest) objective, exactly. Without an objective, any core point.

    Solves an LP over the constraints found so far, and asks `separate` for another, until there is none or the LP is
    infeasible. Each round costs one separation; the rounds have no polynomial bound.

    >>> from matchcore.paper import FIGURE_1
    >>> cutting_planes(FIGURE_1, {"u": 1}, maximize=True).objective
    Fraction(11, 1)
    """
    oracle = SeparationOracle(game)
    model = splits_of(grand_value(oracle.graph), coefficients(game, objective), maximize)
    cuts = []
    while (best := solved(game, model)).payoffs is not None and (cut := oracle.blocking(best.payoffs.vector)):
        cuts.append(cut)
        add_cut(model, game, cut)
        progress("adding cutting planes", len(cuts))
    return replace(best, cuts=tuple(cuts))
