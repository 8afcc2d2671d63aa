"""The verdict first, which is the same for all rules, and then the split by one of them."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, cast

from matchcore.core.models import CoalitionModel, PlayerModel
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy
from matchcore.core.ties.other import other_best
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import Cover
from matchcore.results import Pairs, RuleName, SearchBounds, Solution, Swap, Ties, verified
from matchcore.rules.inputs import RuleInput, RuleOptions
from matchcore.rules.midpoint import midpoint_solution
from matchcore.work import limit_lifted, limit_restored, searches_taking

if TYPE_CHECKING:
    from matchcore.rules.table import Rule


def solution_by(game: Game, name: RuleName, options: RuleOptions, gap: Fraction | None = None) -> Solution:
    """With a `gap`, the solution has a `search` even where its bounds meet."""
    rule: Rule | None = None
    model: CoalitionModel | None = None
    if name != "midpoint" or any(each is not None for each in (options.target, options.samples, options.seed)):
        from matchcore.rules.table import rule_for  # the default loads no other rule

        rule, model = rule_for(name, game, options)
    if options.target is not None:  # a faulty one should not cost the work
        options = replace(options, target=PerPlayer(game.parties, game.parties.vector(options.target, "target")))
    found: LeastSubsidy | None
    exact_subsidy = options.subsidized and name != "midpoint"
    with searches_taking(1 if name == "midpoint" else 1 / 3):
        if game.supply is not None:
            from matchcore.rules.prices import at_market_prices

            found, (solution, model) = None, at_market_prices(game, options.executor)
        elif game.ownership is None:
            solution, found = _among_players(game, model, None if exact_subsidy else gap, exactly=name != "midpoint")
        else:
            from matchcore.rules.owners import among_owners

            solution, found, model = among_owners(game, None if exact_subsidy else gap)
    if gap is not None and solution.search is None:
        least = solution.subsidy
        solution = replace(solution, caveats=replace(solution.caveats, search=SearchBounds(True, least, least, least)))
    if rule is not None and model is not None:
        if isinstance(model, PlayerModel):
            model = PlayerModel(game.graph, ([cast(Cover, solution.certificate.stability)], solution.matching.edges))
        with limit_restored():
            solution = rule.split(RuleInput(name, model, solution, found.blossoms if found else (), options))
    if options.subsidized and name == "midpoint" and solution.verdict == "empty-core":
        solution = replace(solution, instability=replace(solution.instability, subsidized=True))
    if found and (tie := other_best(game.graph, found.best)) is not None:
        solution = replace(solution, ties=Ties(other_matching=Swap(*(Pairs(game, edges) for edges in tie))))
    return verified(solution)


def _among_players(
    game: Game, model: CoalitionModel | None, gap: Fraction | None, *, exactly: bool
) -> tuple[Solution, LeastSubsidy]:
    """Up to capacity 2, other rules need the least subsidy `exactly`: they start from its blossoms, and cost more."""
    graph, small = game.graph, game.graph.capacity.max() <= 2
    found = least_subsidy(graph, extremes=True, gap=None if exactly else gap) if small else fractional_subsidy(graph)
    if small or not found.subsidy:
        return midpoint_solution(game, found), found
    from matchcore.core.choice import model_of
    from matchcore.core.parties.model import PartyModel
    from matchcore.rules.party_search import searched_among_parties
    from matchcore.rules.subsidy_search import searched_solution

    with limit_lifted():
        if isinstance(chosen := model_of(game), PartyModel):  # a rule's own model must know the covers that are cited
            solution = searched_among_parties(game, model if isinstance(model, PartyModel) else chosen, gap)
            return replace(solution, certificate=replace(solution.certificate, usage=found.usage)), found
        return searched_solution(game, found, gap), found
