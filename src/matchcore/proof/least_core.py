"""Both bounds on ε: the least, over splits of ν(N), of the largest excess of a proper, non-empty coalition.

From below: in a lottery over such coalitions that gives each player the same chance α, the mean excess of every split
is the mean of the earnings, less α·ν(N). From above: a cover bounds all excesses, but never below 0. A negative ε
holds if the split stays stable whenever |ε| moves from one player to the next, in a ring, since every proper coalition
holds some player and not the next.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, fitted, magnitude
from matchcore.proof.certificates import Cover, Usage, require
from matchcore.proof.covers import excess_bound
from matchcore.proof.graph import Graph
from matchcore.proof.lotteries import lottery_weight
from matchcore.proof.matchings import matching_weight, require_increasing


@dataclass(frozen=True, eq=False)
class Draw:
    """A coalition of a lottery, the matching that it forms, and its probability."""

    players: Index  # increasing
    edges: Index
    probability: Fraction


@dataclass(frozen=True, eq=False)
class LeastCoreProof:
    covers: tuple[Cover, ...]  # one; for a negative ε, one for each player
    chance: Fraction
    usage: Usage | None = None  # for a positive ε, the lottery's mean matching
    draws: tuple[Draw, ...] = ()  # otherwise, the lottery itself


def require_least_core(
    graph: Graph, value: Fraction, payoffs: Vector, epsilon: Fraction, proof: LeastCoreProof
) -> None:
    """Raise `ProofError` unless the payoffs attain ε and no split does better, given that ν(N) = `value`."""
    require(len(payoffs) == graph.n and payoffs.total() == value, "the payoffs do not total the value")
    require(len(proof.covers) == (graph.n if epsilon < 0 else 1), "the least core has the wrong number of covers")
    for giver, cover in enumerate(proof.covers):
        moved = _moved(payoffs, giver, -epsilon) if epsilon < 0 else payoffs
        require(
            excess_bound(graph, cover, moved) <= max(epsilon, Fraction(0)),
            "a cover leaves room for an excess above epsilon",
        )
    require((proof.usage is not None) == (epsilon > 0) and not (proof.usage and proof.draws), "the lottery is amiss")
    if graph.n == 1:  # there is no proper coalition
        require(epsilon == 0, "a game of one player has an epsilon of 0")
        return
    # Above 0 the lottery may also draw nobody or everybody, whose excess is only 0.
    earned = lottery_weight(graph, proof.usage, proof.chance) if proof.usage else _draws_weight(graph, proof)
    require(earned - proof.chance * value == epsilon, "epsilon is not shown to be the least")


def _moved(payoffs: Vector, giver: int, amount: Fraction) -> Vector:
    common = math.lcm(payoffs.denominator, amount.denominator)
    numerators, step = payoffs.over(common), int(amount * common)
    numerators = fitted(numerators, magnitude(numerators) + step).copy()
    numerators[giver] -= step
    numerators[(giver + 1) % len(payoffs)] += step
    return Vector(numerators, common)


def _draws_weight(graph: Graph, proof: LeastCoreProof) -> Fraction:
    probabilities = Vector.of(draw.probability for draw in proof.draws)
    require(probabilities.total() == 1 and (probabilities.numerators > 0).all(), "a lottery's probabilities are wrong")
    chances, earned = np.zeros(graph.n, dtype=object), Fraction(0)
    for draw, share in zip(proof.draws, probabilities.numerators.tolist(), strict=True):
        require_increasing(draw.players, graph.n, "a coalition's players")
        require(0 < len(draw.players) < graph.n, "a lottery draws nobody or everybody")
        earned += draw.probability * matching_weight(graph, draw.edges, draw.players)
        chances[draw.players] += share
    require(set(chances.tolist()) == {proof.chance * probabilities.denominator}, "the players' chances differ")
    return earned
