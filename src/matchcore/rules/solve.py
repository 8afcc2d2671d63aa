"""The main question: who pairs with whom, is there a stable split, and which?"""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from matchcore.core.conflict.finding import blocking_group, find_conflict
from matchcore.core.subsidy.least import LeastSubsidy, relax, stabilise
from matchcore.errors import InputError
from matchcore.exact import Number
from matchcore.market import Game, PerPlayer
from matchcore.results import RULES, Pairs, Solution, SolutionCertificate, verify
from matchcore.rules.midpoint import midpoint
from matchcore.rules.request import Request
from matchcore.work import limited_to, searches_taking

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Each rule but midpoint is the function `solution(request)` in the module of its name, loaded when it is asked for.
# Its `require_within_limits(graph)`, if it has one, is called before any work is done.
_RULE_OF_OPTION = {"target": "nearest", "samples": "shapley", "seed": "shapley"}


def solve(
    game: Game,
    rule: str = "midpoint",
    *,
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
    it scales the subsidised split down to ν(N). `time_limit` is in seconds. With capacities above 2,
    a game that is not pairwise stable needs a search, whose verdict is "undecided" after that time, by default 60 s.

    >>> result = solve(Game([("a", "b", 4), ("b", "c", 6)], capacity=1))
    >>> result.verdict, result.payoffs
    ('pairwise-stable', {'a': 0, 'b': 5, 'c': 1})
    """
    _require_options_to_suit(rule, target=target, samples=samples, seed=seed)
    wanted = None if target is None else game.vector(target, "target")
    with limited_to(time_limit):
        module = None if rule == "midpoint" else import_module(f"matchcore.rules.{rule.replace('-', '_')}")
        if require_within_limits := getattr(module, "require_within_limits", None):
            require_within_limits(game.graph)
        small = game.graph.capacity.max() <= 2
        found = stabilise(game.graph, extremes=True) if small else relax(game.graph)
        if small or not found.subsidy:
            solution = _midpoint_solution(game, found)
        else:
            from matchcore.rules.subsidy_search import searched_solution

            with searches_taking(1 if module is None else 1 / 3):
                solution = searched_solution(game, found)
        if module is not None:
            solution = module.solution(Request(rule, solution, found.blossoms, wanted, samples, seed, executor))
    verify(solution)
    return solution


def _require_options_to_suit(rule: str, **options: object) -> None:
    if rule not in RULES:
        raise InputError(f"There is no rule {rule!r}. Choose {', '.join(RULES[:-1])} or {RULES[-1]}.")
    for option, owner in _RULE_OF_OPTION.items():
        if options[option] is not None and rule != owner:
            raise InputError(f"The {rule} rule takes no {option}. Leave --{option} out, or choose --rule {owner}.")
    if rule == "nearest" and options["target"] is None:
        raise InputError("The nearest rule needs a split to be near to. Give one with --target.")


def _midpoint_solution(game: Game, found: LeastSubsidy) -> Solution:
    best, subsidy, usage = found.best, found.subsidy, found.usage
    stable, cover = midpoint(game.graph, found)
    matching = Pairs(game, best.edges)
    if usage is None or not subsidy:
        certificate = SolutionCertificate(cover, usage=usage)
        return Solution(
            game, found.verdict, best.value, subsidy, "midpoint", PerPlayer(game, stable), matching, True, certificate
        )
    payoffs = stable.scaled(best.value / (best.value + subsidy))
    conflict = find_conflict(game, best.edges, usage)
    return Solution(
        game,
        found.verdict,
        best.value,
        subsidy,
        "midpoint",
        PerPlayer(game, payoffs),
        matching,
        in_core=False,
        certificate=SolutionCertificate(cover, best.cover, usage),
        blocking=blocking_group(game, payoffs, best.edges, conflict),
        subsidized_payoffs=PerPlayer(game, stable),
        conflict=conflict,
    )
