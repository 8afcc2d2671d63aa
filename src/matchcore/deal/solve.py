"""`solve`, with the steps that make a deal of a rule's split."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from matchcore.errors import InputError, LimitError
from matchcore.exact import Number, exact
from matchcore.market import Game, require_game
from matchcore.results import Solution
from matchcore.rules.solve import solve as solve_by_rule
from matchcore.work import limited_to, searches_taking, seconds_left

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_UNIT_DIGITS = 100
_LEAST_SECONDS = 1  # for rounding and for contracts, where the work before has all but used up the time limit


def solve(
    game: Game,
    rule: str = "midpoint",
    *,
    unit: Number | None = None,
    contracts: bool = False,
    target: Mapping[Any, Number] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    executor: "Executor | None" = None,
) -> Solution:
    """A best matching, the verdict on the core, the least subsidy and a split by `rule`, with a checked proof.

    The rules are "midpoint", "nucleolus", "egalitarian", "least-core", "nearest" (to `target`) and "shapley"
    (with `samples`, `seed` and `executor` for its estimate). The default costs about one matching in a
    pairwise-stable game, and otherwise rounds of LPs, with no proved bound on their number. Where the core is empty
    it scales the subsidised split down to ν(N). `time_limit` is in seconds.

    `contracts=True` adds each pair's shares of its gain. `unit` adds them too, and rounds the payoffs to whole
    multiples of it: to a stable split if one is found, and otherwise to the one of least excess found.

    >>> game = Game([("a", "b", 4), ("b", "c", 7)], capacity=1)
    >>> result = solve(game)
    >>> result.verdict, result.payoffs
    ('pairwise-stable', {'a': 0, 'b': 5.5, 'c': 1.5})
    >>> result = solve(game, unit=1)
    >>> result.in_core, result.payoffs
    (True, {'a': 0, 'b': 6, 'c': 1})
    """
    require_game(game)
    step = None if unit is None else _positive_unit(unit)
    plain = step is None and not contracts
    with limited_to(time_limit), searches_taking(1 if plain else 2 / 3):
        solution = solve_by_rule(game, rule, target=target, samples=samples, seed=seed, executor=executor)
        seconds = seconds_left()
    return solution if plain else _deal(solution, step, seconds)


def require_no_target(rule: str) -> None:
    """For questions that take a rule, but no split for it to be near to."""
    if rule == "nearest":
        raise InputError("The nearest rule needs a target, which only solve takes. Choose another rule.")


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


def _deal(solution: Solution, unit: Fraction | None, seconds: float) -> Solution:
    from matchcore.deal.contracts import contracts
    from matchcore.deal.rounding import cover_of_payoffs, rounded

    cover = cover_of_payoffs(solution)
    if unit is not None:
        # Above capacity 2, each of a few quick roundings may need a search.
        with limited_to(max(seconds, _LEAST_SECONDS)), searches_taking(1 / 3):
            solution, seconds = rounded(solution, unit), seconds_left()
    if solution.rounding is not None and solution.in_core:
        cover = solution.rounding.certificate.check.certificate.excess
    with limited_to(max(seconds, _LEAST_SECONDS)):
        found, side_payments = contracts(solution.matching, solution.payoffs.vector, cover=cover, unit=unit)
    solution = replace(solution, contracts=found, side_payments=side_payments)
    solution.check_deal()  # the rest was verified with the rule's own split
    return solution
