"""Each question that the page asks, as one call of the library."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import matchcore
from matchcore.api.gathering import content_of, on_proposal
from matchcore.exact import Vector, exact
from matchcore.io.glimpse import Glimpse, glimpsing
from matchcore.market import Game, PerPlayer
from matchcore.report.content.gathered import Content, player_order
from matchcore.report.figures.scene import Highlight, scene_of
from matchcore.results import Comparison, Explanation, Finding, Remedy, Solution
from matchcore.web.choices import Choices, typed_number
from matchcore.web.memory import remembered
from matchcore.web.settings import CHANGES, FILES, MARKET, PROPOSAL, SOLUTION, SPLIT
from matchcore.work import limit_lifted, limited_to, progress

_GLANCE_SECONDS = 0.05


class Reading(NamedTuple):
    game: Game
    glimpse: Glimpse


@remembered(*FILES)
def reading(choices: Choices) -> Reading:
    progress("reading the file")
    with glimpsing() as glimpse:  # a copy, as the block around this one may go on to read a proposal
        return Reading(matchcore.read(**choices.reading()), deepcopy(glimpse))


@remembered(*MARKET)
def game(choices: Choices) -> Game:
    return matchcore.read(choices.file("changed")) if choices["changed"] else reading(choices).game


@remembered(*SOLUTION, shared=True)
def solution(choices: Choices) -> Solution:
    market = game(choices)
    progress("solving")
    return matchcore.solve(market, **choices.solving())


@remembered(*MARKET, "time_limit", shared=True)
def remedy(choices: Choices) -> Remedy:
    progress("looking for remedies")
    return matchcore.remedy(game(choices), time_limit=choices.checking()["time_limit"])


@remembered(*SPLIT)
def split(choices: Choices) -> Content:
    """The rule's split, or the one that holds under the fee or the levy."""
    if not choices["charge"]:
        return content_of(solution(choices))
    ways = remedy(choices)
    finding = matchcore.check(ways.game, ways.split_under(choices["charge"]))
    scene = replace(scene_of(finding), mark=Highlight())
    return on_proposal(Content(finding, scene, player_order(scene), remedy=ways, charge=choices["charge"]), finding)


@remembered(*SOLUTION, "party", shared=True)
def explanation(choices: Choices) -> Explanation:
    progress("explaining")
    return matchcore.explain(game(choices), choices["party"], **choices.solving())


@remembered(*SPLIT, "proposal")
def opening(choices: Choices) -> PerPlayer:
    """The payoffs before any edit."""
    if not choices["proposal"]:
        return split(choices).split.payoffs
    market, column = game(choices), "subsidized_payoff" if choices["subsidized"] else "payoff"
    spelling: dict[str, Any] = {name: choices[f"proposal:{name}"] or None for name in ("decimal", "encoding")}
    listed = matchcore.read_numbers(choices.file("proposal"), market, column, **spelling)
    return PerPlayer(market.parties, market.parties.vector(listed, "payoff"))


def proposal(choices: Choices) -> Mapping[Any, Fraction]:
    before, edits = opening(choices), choices.by_name("pay")
    places = before.game.locate(edits)
    amounts = (exact(typed_number(typed, f"The payoff of {name}")) for name, typed in edits.items())
    return PerPlayer(before.game, before.vector.replaced(places, Vector.of(amounts)))


@remembered(*PROPOSAL, shared=True)
def finding(choices: Choices) -> Finding:
    payoffs = proposal(choices)
    progress("judging the proposal")
    return matchcore.check(game(choices), payoffs, **choices.checking())


@remembered(*PROPOSAL, shared=True)
def first_finding(choices: Choices) -> Finding:
    """Unless a time limit is chosen, a search ends at a glance if that finds a group. The worst may take a minute."""
    if not (choices["time_limit"] or choices["subsidized"]):
        market, payoffs = game(choices), proposal(choices)
        progress("judging the proposal")
        with limited_to(_GLANCE_SECONDS), limit_lifted():
            found = matchcore.check(market, payoffs)
        if found.search is None or found.search.finished or found.reason is not None:
            return found
    return finding(choices)


def nearest(choices: Choices) -> Solution:
    target = proposal(choices)
    progress("looking for the nearest stable split")
    return matchcore.solve(game(choices), **choices.but(rule="nearest").solving(), target=target)


@remembered(*CHANGES, shared=True)
def comparison(choices: Choices) -> Comparison:
    weights = choices.by_names("reweight").items()
    options = {name: each for name, each in choices.solving().items() if name != "subsidized"}
    progress("solving the changed market")
    return matchcore.what_if(
        game(choices),
        drop=list(choices.by_name("drop")),
        reweight=[(*pair, typed_number(typed, f"The weight of {'–'.join(pair)}")) for pair, typed in weights],
        **options,
    )
