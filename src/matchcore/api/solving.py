"""The main question: who pairs with whom, is there a stable split, and which?"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from matchcore.deal.terms import with_terms
from matchcore.errors import LimitError, option
from matchcore.exact import Number
from matchcore.market import Game, PlayerTable, require_game
from matchcore.results import RuleName, Solution
from matchcore.rules.inputs import RuleOptions
from matchcore.work import OverdueError

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve(
    game: Game,
    rule: RuleName | str = "midpoint",
    *,
    unit: Number | None = None,
    contracts: bool = False,
    subsidized: bool = False,
    target: Mapping[Any, Number] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    gap: Number | None = None,
    closest: bool = False,
    credits: Mapping[Any, Number] | None = None,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    time_limit: float | None = None,
    executor: "Executor | None" = None,
) -> Solution:
    """A best matching, the verdict on the core, the least subsidy and a split by `rule`, with a checked proof.

    The rules are "midpoint", "nucleolus", "balanced", "egalitarian", "leximax", "least-core", "equal-profit",
    "no-transfer", "nearest" (to `target`) and "shapley" (with `samples`, `seed` and `executor`). The default costs
    about one matching in a pairwise-stable game, and otherwise rounds of cuts, with no proved bound on their number.
    Where the core is empty it scales the subsidised split down to ν(N). `time_limit` is in seconds. With capacities
    above 2, a game that is not pairwise stable needs a search, which returns the bounds that it has after that time,
    by default 60 s.

    With an empty core, `subsidized` lets a rule that needs a core point pick among the stable splits of ν(N) and the
    least subsidy. Its answer is then in `subsidized_payoffs`.

    `gap` lets it stop once the verdict is proved and the least subsidy is known to within `gap` × ν(N). The result's
    `search` has the proved bounds, and `subsidy` is the upper one. The time limit then ends the work on the bounds
    with no error, and the verdict is "undecided" if they leave it open.

    With owners, the game's own or `owners`, the split is among them, and `transfers` say who pays whom. Where the
    players' core is empty that takes a search, which has the same time limit. With costs the result has `bills`.
    `closest` picks the best matching that earns each party what is closest to its payoff, plus its earlier `credits`.

    `contracts=True` adds each pair's shares of its gain. `unit` adds them too, and rounds the payoffs to whole
    multiples of it: to a stable split if one is found, and otherwise to the one of least excess found.
    It rounds `subsidized_payoffs` too, and keeps them stable.

    >>> game = Game([("a", "b", 4), ("b", "c", 7)], capacity=1)
    >>> result = solve(game)
    >>> result.verdict, result.payoffs
    ('pairwise-stable', {'a': 0, 'b': 5.5, 'c': 1.5})
    >>> result = solve(game, unit=1)
    >>> result.in_core, result.payoffs
    (True, {'a': 0, 'b': 6, 'c': 1})
    """
    require_game(game)
    game = game.layered(owners, costs)
    options = RuleOptions(target, samples, seed, executor, bool(subsidized))
    earlier = None if credits is None else game.parties.vector(credits, "credit", default=0)
    try:
        return with_terms(
            game,
            rule,
            unit,
            contracts=contracts,
            closest=closest or earlier is not None,
            credits=earlier,
            options=options,
            gap=gap,
            time_limit=time_limit,
        )
    except OverdueError as error:
        if rule != "midpoint" or time_limit is None:
            raise
        instead = f"Or add {option('gap', 0.005)}, to get the bounds on the subsidy that are proved by then."
        raise LimitError(f"{error} {instead}") from None
