"""No coalition's excess is above a bound, by cases that tell coalitions apart by whether they hold certain players.

Each case has a cover. Given a move d, the bound is only for the S with d(S) ≥ 1: for those, the excess is at most
ν(S) − (p − t·d)(S) − t, and that is what the cover of a case with reward t bounds.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Ints, Vector, aligned, total
from matchcore.proof.certificates import LEAF, Cases, Cover
from matchcore.proof.claims.cover import excess_bound, loads_of
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require


def cases_bound(graph: Graph, cases: Cases, payoffs: Vector, move: Ints | None = None) -> Fraction:
    """A bound on ν(S) − p(S), for all S; or, given a move d, for all S with d(S) ≥ 1."""
    branches, rewards = cases.branches.tolist(), cases.rewards
    require(branches.count(LEAF) == len(cases.covers) == len(rewards), "each case needs one cover and one reward")
    require((rewards.numerators >= 0).all() and len(payoffs) == graph.n, "a case's reward or payoffs are amiss")
    pending: list[tuple[list[int], list[int]]] = [([], [])]
    bounds: list[Fraction] = []
    for player in branches:
        require(pending and LEAF <= player < graph.n, "the cases are no tree over the players")
        inside, outside = pending.pop()
        if player == LEAF:
            cover, reward = cases.covers[len(bounds)], rewards[len(bounds)]
            require(move is not None or not reward, "a case has a reward without a move")
            bonus = Vector.zeros(graph.n) if move is None else Vector(move).scaled(reward)
            bounds.append(_case_bound(graph, cover, payoffs, bonus, inside, outside) - reward)
        else:
            pending += (inside, [*outside, player]), ([*inside, player], outside)
    require(not pending, "the cases leave some coalitions out")
    return max(bounds)


def _case_bound(
    graph: Graph, cover: Cover, payoffs: Vector, bonus: Vector, inside: list[int], outside: list[int]
) -> Fraction:
    present = np.ones(graph.n, dtype=np.bool_)
    present[outside] = False
    loads, constant = loads_of(replace(graph, capacity=graph.capacity * present), cover)
    load, rewarded, paid, common = aligned(loads, bonus, payoffs)
    gains = load + rewarded - paid
    counted = present & (gains > 0)
    counted[inside] = True
    return Fraction(total(gains[counted]), common) + constant


def proved_excess(graph: Graph, payoffs: Vector, cover: Cover, cases: Cases | None) -> Fraction:
    """The bound on every excess that the cases prove, if there are any, or else the cover."""
    return excess_bound(graph, cover, payoffs) if cases is None else cases_bound(graph, cases, payoffs)
