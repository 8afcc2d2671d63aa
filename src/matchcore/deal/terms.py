"""The steps that make a deal of a rule's split: whole units, the closest matching, contracts and accounts."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from fractions import Fraction
from typing import cast

from matchcore.deal.accounts import with_accounts
from matchcore.errors import InputError, LimitError, option
from matchcore.exact import Number, Vector, exact
from matchcore.market import Game
from matchcore.proof.claims.accounts import require_accounts
from matchcore.proof.claims.deal import require_deal
from matchcore.results import RuleName, Solution, saved_form
from matchcore.rules.choosing import solution_by
from matchcore.rules.inputs import RuleOptions
from matchcore.work import limit_lifted, limited_to, searches_taking, seconds_left

_NO_OPTIONS = RuleOptions()
MAX_UNIT_DIGITS = 100
_LEAST_SECONDS = 1  # for rounding and for contracts, where the work before has all but used up the time limit


def with_terms(
    game: Game,
    rule: RuleName | str,
    unit: Number | None = None,
    *,
    contracts: bool = False,
    closest: bool = False,
    credits: Vector | None = None,
    options: RuleOptions = _NO_OPTIONS,
    gap: Number | None = None,
    time_limit: float | None = None,
) -> Solution:
    """The rule's solution, with what is asked for: whole units, then the closest matching, then its contracts.

    With a `gap`, owners or quantities, an answer is due whatever the time: the limit stops only work to improve it.
    """
    within = None if gap is None else _valid_gap(gap)
    step = None if unit is None else _positive_unit(unit)
    if contracts and game.ownership is not None:
        raise InputError(f"Owners settle by transfers, not pair by pair. Leave out {option('contracts', True)}.")
    if closest and game.supply is not None:
        raise InputError(
            f"{option('closest', True)} and credits choose among whole matchings, and quantities trade in any amounts. "
            "Leave them out."
        )
    if closest and rule in ("no-transfer", "balanced"):
        paid = "pairs" if rule == "balanced" else "teams"
        raise InputError(
            f"The {rule} rule pays the {paid} of one best matching, and {option('closest', True)} would choose "
            "another. Leave one of them out."
        )
    if closest and options.subsidized:
        raise InputError(
            f"{option('closest', True)} and credits are for markets where no money moves, and a subsidy is money. "
            f"Leave out {option('subsidized', True)}, and choose a rule that needs no stable split, such as nucleolus."
        )
    room = nullcontext if within is None and game.is_plain else limit_lifted
    with limited_to(time_limit), searches_taking(1 if step is None and not (contracts or closest) else 2 / 3):
        with room():
            solution = solution_by(game, cast(RuleName, rule), options, within)
        seconds = seconds_left()
    if step is not None:
        solution, seconds = _in_units(solution, step, seconds, room)
    if closest:
        from matchcore.deal.closest import with_closest

        with limited_to(max(seconds, _LEAST_SECONDS)), limit_lifted():
            solution = with_closest(solution, credits)
    if (contracts or step is not None or rule == "balanced") and game.ownership is None:
        with limited_to(max(seconds, _LEAST_SECONDS)), room():
            solution = _signed(solution, step)
    if closest or game.ownership is not None or game.player_costs is not None:
        solution = with_accounts(solution)
        require_accounts(saved_form(solution))
    return solution


def require_no_target(rule: str) -> None:
    """For questions that take a rule, but no split for it to be near to."""
    if rule == "nearest":
        raise InputError("The nearest rule needs a target, which only solve takes. Choose another rule.")


def _valid_gap(gap: Number) -> Fraction:
    try:
        share = None if isinstance(gap, bool) else exact(gap)
    except LimitError as error:
        raise LimitError(f"The gap: {error}") from None
    except InputError:
        share = None
    if share is None or share < 0:
        raise InputError(f"The gap is {gap!r}. Give a share of the value, 0 or more, such as 0.005 for half a percent.")
    return share


def _positive_unit(unit: Number) -> Fraction:
    try:
        step = Fraction(0) if isinstance(unit, bool) else exact(unit)
    except InputError as error:
        raise type(error)(f"The unit: {error}") from None
    if step <= 0:
        raise InputError(f"The unit is {unit}. Give a positive amount, such as 0.01 for cents.")
    if max(step.numerator, step.denominator) > 10**MAX_UNIT_DIGITS:
        raise LimitError(f"The unit needs more than {MAX_UNIT_DIGITS} digits. Give a rounder one.")
    return step


def _in_units(
    solution: Solution, unit: Fraction, seconds: float, room: Callable[[], AbstractContextManager[None]]
) -> tuple[Solution, float]:
    """And the seconds that are left."""
    from matchcore.deal.rounding import rounded
    from matchcore.deal.whole_subsidy import with_whole_subsidy

    # Above capacity 2, each of a few quick roundings may need a search.
    with limited_to(max(seconds, _LEAST_SECONDS)), searches_taking(1 / 3):
        with room():
            solution = with_whole_subsidy(rounded(solution, unit))
        seconds = seconds_left()
    require_deal(saved_form(solution))  # the rest was verified with the rule's own split
    return solution, seconds


def _signed(solution: Solution, unit: Fraction | None) -> Solution:
    from matchcore.deal.contracts import contracts_of

    found, side_payments = contracts_of(solution, unit)
    return replace(solution, deal=replace(solution.deal, contracts=found, side_payments=side_payments))
