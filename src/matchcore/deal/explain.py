"""Why a player gets what it gets, and why the verdict is what it is."""

from contextlib import suppress
from typing import overload

from matchcore.core.budget import has_quick_core
from matchcore.core.valuation import valuation
from matchcore.deal.terms import require_no_target, with_terms
from matchcore.errors import InputError, LimitError
from matchcore.exact import Number
from matchcore.market import Game, Player, PlayerTable, require_game
from matchcore.proof import saved
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.claims.explanation import player_figures, verdict_figures
from matchcore.results import (
    Explanation,
    ExplanationCertificate,
    Ranges,
    RuleName,
    Solution,
    VerdictExplanation,
    saved_form,
    verified,
)
from matchcore.rules.inputs import RuleOptions
from matchcore.work import DEFAULT_SEARCH_SECONDS, OverdueError, limited_to, searches_taking, seconds_left

_FEW_SECONDS = 10  # for the range of one among many parties
_LUCK = 100  # with quantities, a range is tried if it would be quick with one coalition in so many


@overload
def explain(  # type: ignore[overload-overlap]
    game: Game,
    player: None = None,
    *,
    subsidized: bool = False,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    time_limit: float | None = None,
) -> VerdictExplanation: ...
@overload
def explain(
    game: Game,
    player: Player,
    *,
    rule: RuleName | str = "midpoint",
    unit: Number | None = None,
    subsidized: bool = False,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    time_limit: float | None = None,
) -> Explanation: ...
def explain(
    game: Game,
    player: Player | None = None,
    *,
    rule: RuleName | str = "midpoint",
    unit: Number | None = None,
    subsidized: bool = False,
    owners: PlayerTable = None,
    costs: PlayerTable = None,
    time_limit: float | None = None,
) -> Explanation | VerdictExplanation:
    """A player's partners, payoff, marginal contribution and core range, with the groups that enforce each end.

    `rule` and `unit` choose the payoff, as in `solve`. Costs two matchings and a few linear programs.
    With an empty core, `subsidized` gives the range among the stable splits with the least subsidy.
    Without a player, it gives the reasons for the verdict, at the cost of `solve`.

    >>> found = explain(Game([("a", "b", 4), ("b", "c", 6)], capacity=1), "b")
    >>> print(found.payoff, found.marginal_contribution, *found.range)
    5 6 4 6
    >>> [group.players for group in found.low.groups]
    [('a', 'b')]
    """
    require_game(game)
    game = game.layered(owners, costs)
    with limited_to(time_limit):
        result: Explanation | VerdictExplanation
        if player is not None:
            result = _of_player(game, game.parties.players[game.parties.locate([player])[0]], rule, unit, subsidized)
        elif rule != "midpoint" or unit is not None:
            raise InputError("The verdict does not depend on a rule or a unit. Name a player, or leave those out.")
        else:
            result = _of_verdict(with_terms(game, rule, contracts=game.ownership is None))
    return verified(result)


def _of_verdict(solution: Solution) -> VerdictExplanation:
    figures = verdict_figures(saved_form(solution))
    return VerdictExplanation(solution.game, conflict=solution.conflict, certificate=solution, **figures)


def _of_player(game: Game, player: Player, rule: RuleName | str, unit: Number | None, subsidized: bool) -> Explanation:
    require_no_target(rule)
    with searches_taking(3 / 4):
        options = RuleOptions(subsidized=bool(subsidized))
        solution = with_terms(game, rule, unit, contracts=game.ownership is None, options=options)
    others = valuation(game, [other for other in game.parties.players if other is not player])
    proof = ExplanationCertificate(solution, others, _range(solution, player, subsidized))
    low = high = None
    if proof.ranges is not None:
        from matchcore.core.questions.enforcement import enforcement

        if (high := enforcement(proof.ranges, player, "high")) is not None:
            low = enforcement(proof.ranges, player, "low")
        high = low and high
    figures = player_figures(player, saved_form(proof, saved.ExplanationCertificate))
    return Explanation(game, player, low=low, high=high, certificate=proof, **figures)


def _range(solution: Solution, player: Player, subsidized: bool) -> Ranges | None:
    is_least = solution.search is None or solution.search.finished
    if solution.subsidy and not (subsidized and is_least):
        return None
    from matchcore.core.questions.ranges import ranges  # HiGHS loads only where it is needed

    game = solution.game
    if game.supply is not None and not has_quick_core(game, _LUCK):
        return None
    if not game.is_plain:  # the rest is worth telling without a range, and should not wait long for it
        seconds = min(_FEW_SECONDS if game.parties.graph.n > MOST_LISTED else DEFAULT_SEARCH_SECONDS, seconds_left())
        with suppress(OverdueError):
            return ranges(game, [player], subsidized=subsidized, time_limit=max(seconds, 1e-9))
        return None
    try:
        return ranges(game, [player], subsidized=subsidized)
    except LimitError:
        if game.graph.capacity.max() <= 2 or not seconds_left():
            raise
        return None  # these capacities rule out ranges, and the rest is still worth telling
