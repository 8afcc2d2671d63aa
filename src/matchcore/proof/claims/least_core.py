"""A split attains ε: the least, over splits of ν(N), of the largest excess of a proper, non-empty coalition.

From below: in a lottery over such coalitions that gives each player the same chance α, the mean excess of every split
is the mean of the earnings, less α·ν(N). From above: a cover bounds all excesses, but never below 0. A negative ε
holds if the split stays stable whenever |ε| moves from one player to the next, in a ring, since every proper coalition
holds some player and not the next. One cover is enough where it has shares along such a ring: a coalition is paid for
its ends of the edges that lead out of it, and cannot use them. Cases over parties need no such step: they can leave out
nobody and everybody.
"""

from fractions import Fraction
from typing import cast

import numpy as np

from matchcore.exact import Index, Vector, indicator, sum_by
from matchcore.proof.certificates import Cover, LeastCoreProof, PartyCases
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.lottery import lottery_weight
from matchcore.proof.claims.parties import Ceilings, drawn_weight
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require


def require_least_core(
    ceilings: Ceilings, value: Fraction, payoffs: Vector, epsilon: Fraction, proof: LeastCoreProof
) -> None:
    """Raise `ProofError` unless the payoffs attain ε and no split does better, given that they total `value` = ν(N)."""
    game = ceilings.game
    if game.is_plain and not ceilings.listed:
        _require_attained(game.graph, payoffs, epsilon, proof)
    elif len(payoffs) > 1:
        (cases,) = cast(tuple[PartyCases, ...], proof.covers)
        require(proof.usage is None and proof.ring is None, "cases over parties go with a list of draws alone")
        require(ceilings.by_cases(payoffs, cases, proper=True) <= epsilon, "the cases leave room above epsilon")
    if len(payoffs) == 1:  # there is no proper coalition
        require(epsilon == 0, "a game of one player has an epsilon of 0")
        return
    # Above 0 the lottery may also draw nobody or everybody, whose excess is only 0.
    earned = lottery_weight(game.graph, proof.usage, proof.chance) if proof.usage else _draws_weight(ceilings, proof)
    require(earned - proof.chance * value == epsilon, "epsilon is not shown to be the least")


def _require_attained(graph: Graph, payoffs: Vector, epsilon: Fraction, proof: LeastCoreProof) -> None:
    covers, moves = cast(tuple[Cover, ...], proof.covers), epsilon < 0 and proof.ring is None
    require(len(proof.covers) == (graph.n if moves else 1), "the least core has the wrong number of covers")
    for giver, cover in enumerate(covers):
        bound = excess_bound(graph, cover, moved_on(payoffs, giver, -epsilon) if moves else payoffs)
        require(bound <= max(epsilon, Fraction(0)), "a cover leaves room for an excess above epsilon")
    if proof.ring is not None:
        require(0 < -epsilon <= ring_margin(graph, covers[0], proof.ring), "the ring does not hold epsilon")
    require((proof.usage is not None) == (epsilon > 0) and not (proof.usage and proof.draws), "the lottery is amiss")


def moved_on(payoffs: Vector, giver: int, amount: Fraction) -> Vector:
    """The payoffs after this player has given the amount to the next."""
    n = len(payoffs)
    return payoffs + (indicator(n, (giver + 1) % n) - indicator(n, giver)).scaled(amount)


def ring_margin(graph: Graph, cover: Cover, ring: Index) -> Fraction:
    """The least that the cover's shares give a proper, non-empty coalition for edges that lead out of it.

    Such a coalition breaks the ring in two places. Each is worth the lesser share of its edge, or 0 if it has none.
    """
    require(np.array_equal(np.sort(ring), np.arange(graph.n)), "a ring must list each player once")
    edges = np.unique(graph.edges_between(ring, np.roll(ring, 1)))  # a ring of two passes its edge twice
    edges, shares = edges[edges >= 0], sum_by(cover.ends, cover.shares.numerators, 2 * graph.m)
    breaks = np.minimum(shares[2 * edges], shares[2 * edges + 1]).tolist() + [0] * (graph.n - len(edges))
    return Fraction(sum(sorted(breaks)[:2]), cover.shares.denominator)


def _draws_weight(ceilings: Ceilings, proof: LeastCoreProof) -> Fraction:
    probabilities = Vector.of(draw.probability for draw in proof.draws)
    require(probabilities.total() == 1 and (probabilities.numerators > 0).all(), "a lottery's probabilities are wrong")
    chances, earned = np.zeros(ceilings.size, dtype=object), Fraction(0)
    for draw, share in zip(proof.draws, probabilities.numerators.tolist(), strict=True):
        require(0 < len(draw.players) < len(chances), "a lottery draws nobody or everybody")
        earned += draw.probability * drawn_weight(ceilings.game, draw, ceilings.trades)
        chances[draw.players] += share
    require(set(chances.tolist()) == {proof.chance * probabilities.denominator}, "the players' chances differ")
    return earned
