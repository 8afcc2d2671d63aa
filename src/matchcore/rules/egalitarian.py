"""Two core points that are as equal as can be, from below and from above.

The egalitarian rule makes the least payoff largest, then the second least, and so on. The leximax rule makes the
greatest payoff smallest, then the second greatest.
"""

from typing import Any

from matchcore.core.models import CoalitionModel
from matchcore.core.programs.leximin import raised_in_turn, step_of
from matchcore.errors import option
from matchcore.proof.claims.egalitarian import SIGNS
from matchcore.results import RuleName, Solution
from matchcore.rules.inputs import RuleInput, RuleOptions, require_at_most

MAX_PLAYERS = 5000


def require_within_limits(rule: RuleName, model: CoalitionModel, _: RuleOptions) -> None:
    instead = f"Choose {option('rule', 'nearest')}, with equal shares as the target."
    require_at_most(MAX_PLAYERS, "players", model.size, f"The {rule} rule is computed", instead)


def split(given: RuleInput) -> Solution:
    points = raised_in_turn(program := given.core(), sign=SIGNS[given.rule])
    payoffs, cover = (points[-1].payoffs, points[-1].cover) if points else (given.stable, None)
    steps: dict[str, Any] = {given.rule: tuple(map(step_of, points))}  # the certificate's field has the rule's name
    return given.picked(program, payoffs, cover, subsidy=program.subsidy, **steps)
