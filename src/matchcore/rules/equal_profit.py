"""The equal-profit rule: the core point whose savings, as shares of the costs alone, lie closest together."""

from fractions import Fraction

import numpy as np

from matchcore.core.models import CoalitionModel
from matchcore.core.programs.leximin import raised_in_turn, step_of
from matchcore.errors import InputError, option
from matchcore.exact import Vector, text
from matchcore.lp import exponent
from matchcore.proof.claims.equal_profit import costs_alone
from matchcore.results import RuleFigures, Solution
from matchcore.rules.egalitarian import MAX_PLAYERS
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most
from matchcore.work import progress


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    instead = f"Choose {option('rule', 'nearest')}, with equal savings as the target."
    require_at_most(MAX_PLAYERS, "parties", model.size, "The equal-profit rule is computed", instead)


def split(given: RuleInput) -> Solution:
    """One LP for the least spread, and then one for each step that raises the lowest share."""
    game, size = given.base.game, given.model.size
    alone = Vector.zeros(size) if given.base.alone is None else given.base.alone.vector
    costs = costs_alone(game, alone)
    if costs.numerators.min() <= 0:
        party = int(costs.numerators.argmin())
        raise InputError(
            f"Alone, {game.parties.names[party]!r} pays {text(costs[party])}, so its saving is no share of that. "
            "Correct its cost, or choose another rule."
        )
    progress("finding the least spread")
    program, each, scale = given.core(), np.arange(size), Fraction(2) ** -exponent(costs.magnitude())
    model, units = program.model, costs.scaled(scale).reduced()  # near 1, to suit floating point
    ends = model.add_columns(2, np.array([-1, 1]), lower=None)  # the lowest share and the highest
    model.add_rows(size, [(each, program.payoffs, 1), (each, int(ends[0]), -units)], lower=alone)
    model.add_rows(size, [(each, program.payoffs, 1), (each, int(ends[1]), -units)], upper=alone)
    narrowest = program.solve()
    model.set_costs(ends, 0)
    model.add_rows(1, [(0, ends, np.array([-1, 1]))], upper=narrowest.optimum.objective)
    points = [narrowest, *raised_in_turn(program, alone, units)]
    figures = RuleFigures(spread=narrowest.optimum.objective * scale)
    last, steps = points[-1], tuple(map(step_of, points))
    return given.picked(program, last.payoffs, last.cover, figures, equal_profit=steps, subsidy=program.subsidy)
