"""The verdict first, which is the same for all rules, and then the split by one of them."""

from dataclasses import replace
from fractions import Fraction

from matchcore.core.models import PlayerModel
from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy
from matchcore.market import Game, PerPlayer
from matchcore.results import RuleName, SearchBounds, Solution, verified
from matchcore.rules.inputs import RuleInput, RuleOptions
from matchcore.rules.midpoint import midpoint_solution
from matchcore.work import limit_lifted, limit_restored, searches_taking


def solution_by(game: Game, name: RuleName, options: RuleOptions, gap: Fraction | None = None) -> Solution:
    """With a `gap`, the solution has a `search` even where its bounds meet."""
    graph, rule = game.graph, None
    if name != "midpoint" or any(each is not None for each in (options.target, options.samples, options.seed)):
        from matchcore.rules.table import rule_for  # the default loads no other rule

        rule = rule_for(name, PlayerModel(graph), options)
    if options.target is not None:  # a faulty one should not cost the work
        options = replace(options, target=PerPlayer(game, game.vector(options.target, "target")))
    small = graph.capacity.max() <= 2
    # The other rules start from the least subsidy's own blossoms, and cost more than finding those.
    within = gap if name == "midpoint" else None
    found = least_subsidy(graph, extremes=True, gap=within) if small else fractional_subsidy(graph)
    if small or not found.subsidy:
        solution = midpoint_solution(game, found)
    else:
        from matchcore.rules.subsidy_search import searched_solution

        with searches_taking(1 if name == "midpoint" else 1 / 3), limit_lifted():
            solution = searched_solution(game, found, gap)
    if gap is not None and solution.search is None:
        least = solution.subsidy
        solution = replace(solution, caveats=replace(solution.caveats, search=SearchBounds(True, least, least, least)))
    if rule is not None:
        model = PlayerModel(graph, ([solution.certificate.stability], solution.matching.edges))
        with limit_restored():
            solution = rule.split(RuleInput(name, model, solution, found.blossoms, options))
    return verified(solution)
