"""The rules: each one's name, what it needs of a market, its options and its limits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from matchcore.core.choice import model_of
from matchcore.core.models import CoalitionModel, Need
from matchcore.errors import InputError, LimitError, option
from matchcore.market import Game
from matchcore.results import RuleName, Solution
from matchcore.rules import balanced, egalitarian, equal_profit, least_core, nearest, no_transfer, nucleolus, shapley
from matchcore.rules.inputs import RuleInput, RuleOptions


@dataclass(frozen=True)
class Rule:
    split: Callable[[RuleInput], Solution]
    needs: Need
    options: tuple[str, ...] = ()  # fields of `RuleOptions` that only this rule takes
    require_within_limits: Callable[[CoalitionModel, RuleOptions], None] = lambda model, options: None


RULES: dict[RuleName, Rule] = {
    "midpoint": Rule(lambda given: given.base, "values"),
    "nucleolus": Rule(nucleolus.split, "worst", (), nucleolus.require_within_limits),
    "balanced": Rule(balanced.split, "values", (), balanced.require_pairwise_stable),
    "egalitarian": Rule(egalitarian.split, "core", (), partial(egalitarian.require_within_limits, "egalitarian")),
    "leximax": Rule(egalitarian.split, "core", (), partial(egalitarian.require_within_limits, "leximax")),
    "least-core": Rule(least_core.split, "worst"),
    "nearest": Rule(nearest.split, "core", ("target",), nearest.require_target),
    "shapley": Rule(shapley.split, "values", ("samples", "seed"), shapley.require_within_limits),
    "equal-profit": Rule(equal_profit.split, "core", (), equal_profit.require_within_limits),
    "no-transfer": Rule(no_transfer.split, "values"),
}


def rule_for(name: RuleName, game: Game, options: RuleOptions) -> tuple[Rule, CoalitionModel]:
    """The rule of this name, and its model. Whatever it would refuse before the verdict is known, is refused here."""
    if name not in tuple(RULES):
        *others, last = RULES
        raise InputError(f"There is no rule {name!r}. Choose {', '.join(others)} or {last}.")
    for owner, rule in RULES.items():
        for taken in rule.options:
            if owner != name and getattr(options, taken) is not None:
                advice = f"Leave {option(taken)} out, or choose {option('rule', owner)}."
                raise InputError(f"The {name} rule takes no {taken}. {advice}")
    if options.subsidized and name != "midpoint" and RULES[name].needs != "core":
        picking = (other for other, rule in RULES.items() if rule.needs == "core")
        why = "is for pairwise-stable games" if name == "balanced" else "needs no stable split"
        raise InputError(
            f"The {name} rule {why}, and takes no subsidy. "
            f"Leave {option('subsidized', True)} out, or choose {option('rule', 'midpoint', *picking)}."
        )
    model = model_of(game, RULES[name].needs)
    RULES[name].require_within_limits(model, options)
    if reason := model.lacks(RULES[name].needs):
        raise LimitError(reason)
    return RULES[name], model
