"""The verdict, the subsidy and the default split of a game among owners."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import cast

import numpy as np

from matchcore.core.conflict.finding import find_conflict
from matchcore.core.parties.knowledge import inner_optimum
from matchcore.core.parties.model import MatchingModel
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy, stable_cover
from matchcore.market import Game, PerPlayer
from matchcore.proof.certificates import Cover
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.closeness import earned_by
from matchcore.results import (
    Accounts,
    Pairs,
    Solution,
)
from matchcore.rules.midpoint import midpoint_solution, scaled_down
from matchcore.rules.party_search import searched_among_parties
from matchcore.work import OverdueError, beside, limit_lifted, limited_to, searches_taking

_SMALL_OWNERS = 4  # players each, in the mean
_WORTH_A_THREAD = 5000  # edges
_PLAYERS_SECONDS = 30  # a third of which goes to the players' own verdict, where capacities above 2 need a search


def among_owners(game: Game, gap: Fraction | None) -> tuple[Solution, LeastSubsidy, MatchingModel]:
    """The solution, what was found of the players' subsidy on the way, and the model with all that it has learnt."""
    awaited = beside(partial(inner_optimum, game), game.graph.m >= _WORTH_A_THREAD)
    found, players = _players_part(game.without_layers(), gap)
    inner = awaited()
    if players is not None:
        model = MatchingModel(game, found.best, cast(Cover, players.certificate.stability), inner)
        own = players.payoffs.vector
        payoffs, proof = game.by_party(own).reduced(), replace(players.certificate, player_payoffs=own)
        solution = scaled_down(
            Pairs(game, found.best.edges), players.value, players.verdict, payoffs, Fraction(0), None, proof
        )
    else:
        model = MatchingModel(game, found.best, stable_cover(game.graph, found)[1], inner)
        if model.size > max(MOST_LISTED, game.graph.n // _SMALL_OWNERS):
            _learn_from_players(game, model, found)
        solution = searched_among_parties(game, model, gap)
    alone = PerPlayer(game.parties, earned_by(game, inner.edges).reduced())
    solution = replace(solution, accounts=Accounts(alone), certificate=replace(solution.certificate, alone=inner))
    return solution, found, model


def _players_part(plain: Game, gap: Fraction | None) -> tuple[LeastSubsidy, Solution | None]:
    """Their solution too, if it is proved to be stable."""
    graph, small = plain.graph, plain.graph.capacity.max() <= 2
    try:
        found = least_subsidy(graph, extremes=True, gap=gap) if small else fractional_subsidy(graph)
    except OverdueError:
        found = fractional_subsidy(graph)
    if small or not found.subsidy:
        return found, None if found.subsidy else midpoint_solution(plain, found)
    from matchcore.rules.subsidy_search import searched_solution

    with limited_to(_PLAYERS_SECONDS), searches_taking(1 / 3), limit_lifted():
        solution = searched_solution(plain, found, Fraction(1))
    return found, solution if solution.in_core and solution.search is None else None


def _learn_from_players(game: Game, model: MatchingModel, found: LeastSubsidy) -> None:
    """Where owners are small, the groups behind the players' subsidy are likely to be in conflict among owners too."""
    graph, usage = game.graph, found.usage
    if usage is None or not found.low:
        return
    groups = list(usage.edges[:, None])
    if graph.capacity.max() > 1:
        groups += [claim.pairs.edges for claim in find_conflict(game.without_layers(), found.best.edges, usage).groups]
    for edges in groups:
        owners = np.unique(game.party_of[np.append(graph.tail[edges], graph.head[edges])])
        model.search.known.add_coalition(owners, edges, graph.weights)
