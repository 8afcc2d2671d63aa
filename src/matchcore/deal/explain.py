"""Why a player gets what it gets, and why the verdict is what it is."""

from typing import overload

from matchcore.core.values.best import valuation
from matchcore.deal.solve import require_no_target, solve
from matchcore.errors import InputError, LimitError
from matchcore.exact import Number
from matchcore.market import Game, Player, require_game
from matchcore.results import Explanation, ExplanationCertificate, Ranges, Solution, VerdictExplanation, verify
from matchcore.work import limited_to, searches_taking, seconds_left


@overload
def explain(game: Game, player: None = None, *, time_limit: float | None = None) -> VerdictExplanation: ...  # type: ignore[overload-overlap]
@overload
def explain(
    game: Game, player: Player, *, rule: str = "midpoint", unit: Number | None = None, time_limit: float | None = None
) -> Explanation: ...
def explain(
    game: Game,
    player: Player | None = None,
    *,
    rule: str = "midpoint",
    unit: Number | None = None,
    time_limit: float | None = None,
) -> Explanation | VerdictExplanation:
    """A player's partners, payoff, marginal contribution and core range, with the groups that enforce each end.

    `rule` and `unit` choose the payoff, as in `solve`. Costs two matchings and a few linear programs.
    Without a player, it gives the reasons for the verdict, at the cost of `solve`.

    >>> found = explain(Game([("a", "b", 4), ("b", "c", 6)], capacity=1), "b")
    >>> print(found.payoff, found.marginal_contribution, *found.range)
    5 6 4 6
    >>> [group.players for group in found.low.groups]
    [('a', 'b')]
    """
    require_game(game)
    with limited_to(time_limit):
        result: Explanation | VerdictExplanation
        if player is not None:
            result = _of_player(game, game.players[game.locate([player])[0]], rule, unit)
        elif rule != "midpoint" or unit is not None:
            raise InputError("The verdict does not depend on a rule or a unit. Name a player, or leave those out.")
        else:
            result = VerdictExplanation.of(solve(game, contracts=True))
    verify(result)
    return result


def _of_player(game: Game, player: Player, rule: str, unit: Number | None) -> Explanation:
    require_no_target(rule)
    with searches_taking(3 / 4):
        solution = solve(game, rule, unit=unit, contracts=True)
    others = valuation(game, [other for other in game.players if other is not player])
    proof = ExplanationCertificate(solution, others, _range(solution, player))
    if proof.ranges is None:
        return Explanation.of(player, proof, None, None)
    from matchcore.core.questions.enforcement import enforcement

    low, high = (enforcement(proof.ranges, player, end) for end in ("low", "high"))
    return Explanation.of(player, proof, low, high)


def _range(solution: Solution, player: Player) -> Ranges | None:
    if solution.verdict not in ("pairwise-stable", "stable"):
        return None
    from matchcore.core.questions.ranges import ranges  # HiGHS loads only where it is needed

    try:
        return ranges(solution.game, [player])
    except LimitError:
        if solution.game.graph.capacity.max() <= 2 or not seconds_left():
            raise
        return None  # these capacities rule out ranges, and the rest is still worth telling
