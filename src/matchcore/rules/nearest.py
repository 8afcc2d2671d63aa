"""The nearest rule: the core point closest to a target, by the largest change and then the total change."""

from typing import cast

from matchcore.core.models import CoalitionModel
from matchcore.core.questions.nearest import nearest
from matchcore.errors import InputError, option
from matchcore.market import PerPlayer
from matchcore.results import RuleFigures, Solution
from matchcore.rules.inputs import RuleInput, RuleOptions


def require_target(_: CoalitionModel, options: RuleOptions) -> None:
    if options.target is None:
        raise InputError(f"The nearest rule needs a split to be near to. Give one with {option('target')}.")


def split(given: RuleInput) -> Solution:
    """Raises `EmptyCoreError` where there is no core point to be near."""
    found = nearest(given.base.game, program := given.core(), cast(PerPlayer, given.options.target).vector)
    figures = RuleFigures(None, found.target, found.largest_change, found.total_change)
    return given.picked(program, found.payoffs.vector, found.certificate.stability, figures, nearest=found.certificate)
