"""The egalitarian rule: the core point whose least payoff is largest, then its second least, and so on."""

import numpy as np

from matchcore.core.models import CoalitionModel
from matchcore.errors import option
from matchcore.proof.certificates import Step
from matchcore.results import Solution
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most
from matchcore.work import progress

MAX_PLAYERS = 5000


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    instead = f"Choose {option('rule', 'nearest')}, with equal shares as the target."
    require_at_most(MAX_PLAYERS, "players", model.size, "The egalitarian rule is computed", instead)


def split(given: RuleInput) -> Solution:
    """One LP for each step: raise a floor under the unsettled players, and settle those whose duals hold it down."""
    program = given.model.core()
    model, unsettled = program.model, program.earners
    floor, each = int(model.add_columns(1, cost=-1, lower=None)[0]), np.arange(len(unsettled))
    rows = model.add_rows(len(each), [(each, program.payoffs[unsettled], 1), (each, floor, -1)], lower=0)
    steps, point = [], None
    while len(unsettled):
        progress("raising the least payoff", len(each) - len(unsettled), len(each))
        point = program.solve()
        held = point.optimum.duals.numerators[rows] > 0
        players = np.flatnonzero(point.direction.numerators)
        steps.append(Step(players, point.direction.take(players), point.floor))
        model.set_row_bounds(rows[held], None, None)
        model.set_column_bounds(program.payoffs[unsettled[held]], -point.optimum.objective, -point.optimum.objective)
        unsettled, rows = unsettled[~held], rows[~held]
    payoffs, cover = (given.stable, None) if point is None else (point.payoffs, point.cover)
    return given.solution(payoffs, cover, egalitarian=tuple(steps))
