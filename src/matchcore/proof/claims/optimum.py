"""A core point is the best for an objective among those that meet some conditions, or none meets them.

Multiples of the conditions are taken off the objective, and a lower bound holds for the rest on the whole core. With
an objective of 0, a positive bound shows that the conditions conflict.
"""

from collections.abc import Iterable
from fractions import Fraction

from matchcore.exact import Vector
from matchcore.proof import saved
from matchcore.proof.claims.parties import Facts, facts_of
from matchcore.proof.graph import NamedGraph
from matchcore.proof.refusals import require


def require_optimum(result: saved.Optimization) -> None:
    game, proof = result.game.parties, result.certificate
    facts = facts_of(result, result.matching)
    require(len(proof.multipliers) == len(result.conditions), "each condition needs one multiplier")
    point = facts.point_of(proof.stability)
    if result.feasible:
        require(
            not (result.conflict or result.irreducible or proof.witnesses), "conditions that are met do not conflict"
        )
        require(result.payoffs == point, "the payoffs are not shown to be in the core")
        require(_meets(game, point, result.conditions), "the payoffs break a condition")
        require(result.coefficients.dot(point) == result.objective, "the payoffs give another objective")
        losses = -result.coefficients if result.maximize else result.coefficients
        require(_least(result, facts, losses) == losses.dot(point), "the objective is not shown to be the best")
        return
    require(result.payoffs is None and result.objective is None, "conditions that conflict leave no payoffs")
    used = tuple(each for each, multiplier in zip(result.conditions, proof.multipliers, strict=True) if multiplier)
    require(used == result.conflict, "the conflict lists other conditions than its proof uses")
    require(_least(result, facts, Vector.zeros(game.graph.n)) > 0, "the conditions are not shown to conflict")
    require(len(proof.witnesses) == len(used) * result.irreducible, "the conflict is not shown to be irreducible")
    for place, witness in enumerate(proof.witnesses):
        holds = _meets(game, facts.point_of(witness), used[:place] + used[place + 1 :])
        require(holds, "a part of the conflict is not shown to hold")


def _meets(game: NamedGraph, payoffs: Vector, conditions: Iterable[saved.Condition]) -> bool:
    for factors, low, high in conditions:
        amount = Vector.of(factors.values()).dot(payoffs.take(game.locate(factors)))
        if (low is not None and amount < low) or (high is not None and amount > high):
            return False
    return True


def _least(result: saved.Optimization, facts: Facts, losses: Vector) -> Fraction:
    """What losses·p is shown to reach at every core point that meets the conditions."""
    direction, promised = list(losses), Fraction(0)
    for (factors, low, high), multiplier in zip(result.conditions, result.certificate.multipliers, strict=True):
        if multiplier:
            bound = low if multiplier > 0 else high
            require(bound is not None, "a multiplier rests on a bound that its condition lacks")
            promised += multiplier * (bound or 0)
            for place, factor in zip(result.game.parties.locate(factors).tolist(), factors.values(), strict=True):
                direction[place] -= multiplier * factor
    return promised + facts.floor(Vector.of(direction), result.certificate.floor)
