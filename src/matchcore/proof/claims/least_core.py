"""A split attains ε: the least, over splits of ν(N), of the largest excess of a proper, non-empty coalition.

From below: in a lottery over such coalitions that gives each player the same chance α, the mean excess of every split
is the mean of the earnings, less α·ν(N). From above: a cover bounds all excesses, but never below 0. A negative ε
holds if the split stays stable whenever |ε| moves from one player to the next, in a ring, since every proper coalition
holds some player and not the next.
"""

from fractions import Fraction

import numpy as np

from matchcore.exact import Vector, indicator
from matchcore.proof.certificates import LeastCoreProof
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.lottery import lottery_weight
from matchcore.proof.claims.matching import matching_weight
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require, require_increasing


def require_least_core(
    graph: Graph, value: Fraction, payoffs: Vector, epsilon: Fraction, proof: LeastCoreProof
) -> None:
    """Raise `ProofError` unless the payoffs attain ε and no split does better, given that they total `value` = ν(N)."""
    require(len(proof.covers) == (graph.n if epsilon < 0 else 1), "the least core has the wrong number of covers")
    for giver, cover in enumerate(proof.covers):
        moved = moved_on(payoffs, giver, -epsilon) if epsilon < 0 else payoffs
        bound = excess_bound(graph, cover, moved)
        require(bound <= max(epsilon, Fraction(0)), "a cover leaves room for an excess above epsilon")
    require((proof.usage is not None) == (epsilon > 0) and not (proof.usage and proof.draws), "the lottery is amiss")
    if graph.n == 1:  # there is no proper coalition
        require(epsilon == 0, "a game of one player has an epsilon of 0")
        return
    # Above 0 the lottery may also draw nobody or everybody, whose excess is only 0.
    earned = lottery_weight(graph, proof.usage, proof.chance) if proof.usage else _draws_weight(graph, proof)
    require(earned - proof.chance * value == epsilon, "epsilon is not shown to be the least")


def moved_on(payoffs: Vector, giver: int, amount: Fraction) -> Vector:
    """The payoffs after this player has given the amount to the next."""
    n = len(payoffs)
    return payoffs + (indicator(n, (giver + 1) % n) - indicator(n, giver)).scaled(amount)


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
