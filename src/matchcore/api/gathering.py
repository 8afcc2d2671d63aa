"""Working out what a report says beyond its result: contracts, accounts, an alternative, and the remedies."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from matchcore.api.solving import solve
from matchcore.core.budget import SECONDS_WITH_QUANTITIES, has_quick_core
from matchcore.deal.accounts import accounts_of, draws_on_subsidy
from matchcore.deal.contracts import contracts, contracts_of
from matchcore.deal.remedy import remedy
from matchcore.errors import LimitError, call_of
from matchcore.exact import Vector
from matchcore.market import Game, PerPlayer, Player
from matchcore.proof.closeness import earned_by
from matchcore.proof.terms import inside_owners
from matchcore.report.content.gathered import Content, player_order
from matchcore.report.figures.scene import scene_of
from matchcore.results import Accounts, Finding, Ranges, Remedy, Result, Solution
from matchcore.work import heed_limit, seconds_left

SECONDS = 30  # for each piece of work that nobody has asked for
NEAREST_EDGES = 5_000  # up to which the stable split nearest to a proposal is quick to find


def content_of(result: Result, players: Iterable[Player] | None = None) -> Content:
    scene = scene_of(result)
    if players is not None:
        scene = replace(scene, centre=scene.game.locate(players))
    content = Content(result, scene, player_order(scene), ranges=result if isinstance(result, Ranges) else None)
    if isinstance(result, Solution):
        signed, side_payments = result.contracts, result.side_payments
        if signed is None and result.game.ownership is None:
            signed, side_payments = contracts_of(result)
        pot, draws = (None, side_payments) if result.subsidized else (side_payments, None)
        return replace(content, contracts=signed, side_payments=pot, draws=draws, accounts=result.accounts)
    if isinstance(result, Remedy):
        return replace(content, remedy=result, solution=result.certificate.solution)
    return _with_alternative(on_proposal(content, result), result) if isinstance(result, Finding) else content


def with_remedy(content: Content) -> Content:
    """For an empty core, unless the subsidy is chosen. It leaves half of the time to the writing of the report."""
    if content.remedy or content.subsidy or content.solved is None or content.solved.verdict != "empty-core":
        return content
    heed_limit("looking for remedies")
    seconds = min(SECONDS, seconds_left() / 2)
    try:
        return replace(content, remedy=remedy(content.result.game, time_limit=seconds))
    except LimitError:
        why = f"The remedies are left out: they were not found within {seconds:.3g} seconds."
        return replace(content, on_remedy=f"{why} Ask for them with {call_of('remedy')}.")


def on_proposal(content: Content, finding: Finding) -> Content:
    game = finding.game
    return _paid_out(content, None if game.ownership is None else PerPlayer(game.parties, _alone(game).reduced()))


def _with_alternative(content: Content, finding: Finding) -> Content:
    if finding.repair is not None or finding.subsidy or (finding.total == finding.value and not finding.excess):
        return content
    return replace(content, solution=_alternative(finding))


def _alone(game: Game) -> Vector:
    """What each owner earns by itself."""
    if game.supply is None:
        from matchcore.core.parties.knowledge import inner_optimum

        return earned_by(game, inner_optimum(game).edges)
    from matchcore.core.flows.clearing import Market

    inner = Market(inside_owners(game)).cleared()
    return game.by_party(earned_by(inner.traded.settled, inner.edges))


def _paid_out(content: Content, alone: PerPlayer | None) -> Content:
    """With the contracts and accounts that a solution with the proposal's payoffs would have, as far as they add up."""
    game, matching, payoffs, draws = content.result.game, content.matching, content.split.payoffs.vector, None
    if payoffs.total() == content.split.value + content.subsidy:
        if game.ownership is None:
            signed, rest = contracts(matching, payoffs)
            content, due = replace(content, contracts=signed, side_payments=rest), rest.vector if rest else None
        else:
            due = payoffs - earned_by(matching.game, matching.edges)
        if content.subsidy and due is not None:
            draws = draws_on_subsidy(matching, payoffs, due)
            pot = PerPlayer(game, due - draws) if game.ownership is None and due != draws else None
            content = replace(content, draws=PerPlayer(game.parties, draws), side_payments=pot)
    return replace(content, accounts=accounts_of(matching, payoffs, Accounts(alone), draws))


def _alternative(finding: Finding) -> Solution | None:
    """The stable split nearest to a proposal where that is quick, and else the default one. None if it is unproved."""
    game, solution = finding.game, None
    is_quick = game.graph.m <= NEAREST_EDGES if game.supply is None else has_quick_core(game)
    seconds = SECONDS if game.supply is None else SECONDS_WITH_QUANTITIES
    with suppress(LimitError):
        solution = solve(game, time_limit=SECONDS if game.graph.capacity.max() > 2 or game.ownership else None)
        if solution.in_core and is_quick:
            solution = solve(game, "nearest", target=finding.payoffs, time_limit=seconds)
    return solution if solution and solution.search is None and solution.split_search is None else None
