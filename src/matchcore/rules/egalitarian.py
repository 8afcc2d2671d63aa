"""The egalitarian rule: the core point whose least payoff is largest, then its second least, and so on."""

from matchcore.core.models import CoalitionModel
from matchcore.core.programs.leximin import raised_in_turn, step_of
from matchcore.errors import option
from matchcore.results import Solution
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most

MAX_PLAYERS = 5000


def require_within_limits(model: CoalitionModel, _: RuleOptions) -> None:
    instead = f"Choose {option('rule', 'nearest')}, with equal shares as the target."
    require_at_most(MAX_PLAYERS, "players", model.size, "The egalitarian rule is computed", instead)


def split(given: RuleInput) -> Solution:
    points = raised_in_turn(program := given.core())
    payoffs, cover = (points[-1].payoffs, points[-1].cover) if points else (given.stable, None)
    return given.picked(program, payoffs, cover, egalitarian=tuple(map(step_of, points)), subsidy=program.subsidy)
