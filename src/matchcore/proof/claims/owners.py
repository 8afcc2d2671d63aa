"""The verdict and the subsidy of a game among owners, and what each owner earns alone.

A stable split among players adds up to one among their owners. Without one, cases over the owners show a split of
ν(N) + subsidy to be stable, and a conflict among them shows how much is needed. That also serves a few players.
"""

from dataclasses import replace
from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Vector, indicator, sum_by
from matchcore.proof import saved
from matchcore.proof.certificates import Cover, InnerOptimum
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.matching import matching_weight, require_earnings, usage_weight
from matchcore.proof.claims.parties import Ceilings
from matchcore.proof.claims.search import require_bounds
from matchcore.proof.claims.verdict import require_verdict, stable_payoffs
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_owners_verdict(result: saved.Solution, ceilings: Ceilings) -> list[str]:
    game, proof, stable = result.game, result.certificate, stable_payoffs(result)
    _require_alone(game, cast(Vector, result.alone), cast(InnerOptimum, proof.alone))
    if proof.player_payoffs is not None:
        summed = len(proof.player_payoffs) == game.graph.n and game.by_party(proof.player_payoffs) == stable
        require(summed and not result.subsidy, "the owners' split is not the sum of a stable one among the players")
        among_players = result._replace(payoffs=proof.player_payoffs, certificate=replace(proof, stable_payoffs=None))
        return require_verdict(among_players)
    return require_party_verdict(result, ceilings)


def require_party_verdict(result: saved.Solution, ceilings: Ceilings) -> list[str]:
    """Among players, a fractional matching also shows that the game is not pairwise stable."""
    game, proof, stable = result.game, result.certificate, stable_payoffs(result)
    of_players = proof.midpoint, proof.stability_cuts, proof.stability_cases, game.ownership and proof.usage
    require(all(part is None for part in of_players), "a proof about the players needs their split")
    beaten = game.ownership or (proof.usage and usage_weight(game.graph, proof.usage) > result.value)
    require(beaten, "the game may be pairwise stable")
    best = matching_weight(game.graph, result.matching), excess_bound(game.graph, cast(Cover, proof.optimality))
    require(best == (result.value, result.value), "the owners' matching is not shown to be a best one")
    shown = stable.total() == result.value + result.subsidy and not ceilings.excess(stable, proof.stability)
    require(shown, "no split of value and subsidy is shown to be stable among the owners")
    low = Fraction(0) if result.conflict is None else _claimed(game, result.conflict, result.value) - result.value
    if result.search is not None:
        require_bounds(result.search, low, result.subsidy)
    least = result.subsidy == (low if result.search is None else result.search.high)
    require(least, "the owners' subsidy is not shown to be the least")
    fitting = "empty-core" if low else "undecided" if result.subsidy else "stable"
    fits = result.verdict == fitting and (result.subsidized_payoffs is None) == (result.subsidy == 0)
    require(fits, "the owners' verdict does not fit its proof")
    return ["subsidy"] * (low < result.subsidy)


def _claimed(game: NamedGraph, conflict: saved.Conflict, value: Fraction) -> Fraction:
    size, claimed = game.parties.graph.n, Fraction(0)
    counted = Vector.zeros(size)
    for group in conflict.groups:
        require_earnings(game, group)
        require(group.share > 0, "an owners' claim counts 0 times or less")
        counted = (counted + indicator(size, group.players).scaled(group.share)).reduced()
        claimed += group.share * group.earns
    require(counted.magnitude() <= 1, "the conflict counts an owner more than once")
    stated = np.array_equal(conflict.players, np.arange(size)) and conflict[2:] == (claimed, value)
    require(stated and claimed > value, "the owners' claims are not shown to exceed the value")
    return claimed


def _require_alone(game: NamedGraph, alone: Vector, proof: InnerOptimum) -> None:
    """A best matching of the edges inside owners is a best one for each owner."""
    graph, owner = game.graph, game.party_of
    is_inner = owner[graph.tail] == owner[graph.head]
    most = excess_bound(graph.part(np.arange(graph.n), np.flatnonzero(is_inner)), proof.cover)
    best = matching_weight(graph, proof.edges) == most and is_inner[proof.edges].all()
    require(best, "the owners' own matching is not shown to be a best one")
    earned = sum_by(owner[graph.tail[proof.edges]], graph.weights.numerators[proof.edges], game.parties.graph.n)
    require(Vector(earned, graph.weights.denominator) == alone, "what an owner earns alone is misstated")
