"""The figures that explain a player's payoff, or the verdict, are those of the proved results in the certificate."""

from typing import Any, cast

import numpy as np

from matchcore.exact import Vector
from matchcore.proof import saved
from matchcore.proof.claims.balanced import given_up, other_edges, outside_option
from matchcore.proof.claims.enforcement import require_enforcement
from matchcore.proof.claims.ranges import facts_of_ranges
from matchcore.proof.claims.solution import require_solution
from matchcore.proof.claims.value import require_valuation
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require
from matchcore.proof.rows import CloseCall, Contract, Player

CLOSE_CALLS = 5


def require_explanation(result: saved.Explanation) -> list[str]:
    game, player, (solution, others, ranges) = result.game, result.player, result.certificate
    require(solution.game == others.game == (ranges or others).game == game, "a part of the proof is of another game")
    trusted = require_solution(solution)
    require_valuation(others)
    rest = np.delete(np.arange(game.parties.graph.n), game.parties.locate([player]))
    require(saved.same(rest, others.coalition), "the value without the player is of another coalition")
    hard = game.graph.capacity.max() > 2 or not game.is_plain
    require(ranges or result.verdict == "empty-core" or hard, "the player's range is left out")
    require(ranges is None or player in ranges.ranges, "the ranges leave the player out")
    _require_figures(result, player_figures(player, result.certificate))
    unlisted = ranges is None or (ranges.subsidy is not None and result.low is None)
    require((result.low is None) == (result.high is None) == unlisted, "each end needs its groups")
    if ranges is not None:
        facts = facts_of_ranges(ranges)
        require(ranges.subsidy in (None, solution.subsidy), "the range is for another subsidy")
        for end, bound, found in zip(("low", "high"), ranges.ranges[player], (result.low, result.high), strict=True):
            if found is not None:
                require(
                    (found.player, found.end, found.bound) == (player, end, bound), "the groups enforce another end"
                )
                require_enforcement(game, found, facts)
    own = {"verdict": "verdict", "rule": "rule", "payoffs": "payoff"}
    return [own.get(name, f"certificate.solution.{name}") for name in trusted]


def require_verdict_explanation(result: saved.VerdictExplanation) -> list[str]:
    require(result.certificate.game == result.game, "the proof is of another game")
    plain = result.certificate.rule == "midpoint" and result.certificate.rounding is None
    require(plain, "close calls are those of the midpoint contracts")
    trusted = require_solution(result.certificate)
    _require_figures(result, verdict_figures(result.certificate) | {"conflict": result.certificate.conflict})
    content = all(call.earns <= call.gives_up for call in result.close_calls)
    require(content or result.verdict != "pairwise-stable", "two players gain by swapping partners")
    own = [name if name in result._fields else f"certificate.{name}" for name in trusted if name != "rule"]
    return own + ["close_calls"] * ("rule" in trusted and bool(result.close_calls))


def _require_figures(result: object, figures: dict[str, Any]) -> None:
    for name, figure in figures.items():
        require(saved.same(getattr(result, name), figure), f"the figure {name} differs from its proof")


def player_figures(player: Player, proof: saved.ExplanationCertificate) -> dict[str, Any]:
    solution, game = proof.solution, proof.solution.game
    contracts: tuple[Any, ...] = ()
    place, edges = game.parties.positions[str(player)], solution.matching
    tail, head = game.party_of[game.graph.tail[edges]], game.party_of[game.graph.head[edges]]
    held = np.flatnonzero((tail == place) != (head == place))
    if game.ownership is None:
        _, first, second = _contracts(solution)
        contracts = game.labels(tail[held]), game.labels(head[held]), first.take(held), second.take(held)
    option, rival = (None, None)
    if solution.rule == "balanced":
        option, rival = outside_option(game.graph, _contracts(solution), place)
    subsidy = None if proof.ranges is None else proof.ranges.subsidy
    return {name: getattr(solution, name) for name in ("verdict", "value", "rule")} | {
        "payoff": solution.payoffs[place],
        "partners": game.parties.labels(np.unique(tail[held] + (head[held] - place))),
        "contracts": tuple(Contract(*row) for row in zip(*contracts, strict=True)),
        "marginal_contribution": solution.value - proof.others.value,
        "range": None if proof.ranges is None else proof.ranges.ranges[player],
        "subsidy": subsidy,
        "subsidized_payoff": subsidy and cast(Vector, solution.subsidized_payoffs)[place],
        "outside_option": option,
        "offered_by": None if rival is None else game.players[rival],
    }


def verdict_figures(solution: saved.Solution) -> dict[str, Any]:
    usage = solution.certificate.usage if solution.verdict == "stable" else None
    signs = solution.in_core and solution.game.is_plain
    return {name: getattr(solution, name) for name in ("verdict", "value", "subsidy")} | {
        "fractional_value": usage and solution.game.graph.weights.take(usage.edges).dot(usage.amounts),
        "close_calls": _close_calls(solution.game, _contracts(solution)) if signs else (),
    }


def _contracts(solution: saved.Solution) -> saved.Contracts:
    require(solution.contracts is not None, "the solution has no contracts")
    return cast(saved.Contracts, solution.contracts)


def _close_calls(game: NamedGraph, contracts: saved.Contracts) -> tuple[CloseCall, ...]:
    graph, worst, others = game.graph, given_up(game.graph, contracts), other_edges(game.graph, contracts.pairs)
    lost = worst.take(graph.tail[others]) + worst.take(graph.head[others])
    closest = np.argsort((lost - graph.weights.take(others)).numerators, kind="stable")[:CLOSE_CALLS]
    chosen = others[closest]
    ends = game.labels(graph.tail[chosen]), game.labels(graph.head[chosen])
    return tuple(map(CloseCall, *ends, graph.weights.take(chosen), lost.take(closest)))
