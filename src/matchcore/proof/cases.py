"""Upper bounds by cases: coalitions are told apart by whether they hold certain players, and each case has a cover."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector, total
from matchcore.proof.certificates import Cover, require
from matchcore.proof.covers import excess_bound, loads_of
from matchcore.proof.graph import Graph

LEAF = -1


@dataclass(frozen=True, eq=False)
class Cases:
    """A binary tree in preorder. A player is followed by the cases that hold it, then by those that do not."""

    branches: Index  # a player, or LEAF
    covers: tuple[Cover, ...]  # for each leaf, of the game without the players that it leaves out
    rewards: Vector  # for each leaf, t ≥ 0; see `cases_bound`


def cases_bound(graph: Graph, cases: Cases, payoffs: Vector, move: Ints | None = None) -> Fraction:
    """A bound on ν(S) − p(S), for all S; or, given a move d, for all S with d(S) ≥ 1.

    For those, the excess is at most ν(S) − (p − t·d)(S) − t, and that is what a leaf's cover bounds.
    """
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
    common = math.lcm(loads.denominator, payoffs.denominator, bonus.denominator)
    gains = loads.over(common) + bonus.over(common) - payoffs.over(common)
    counted = present & (gains > 0)
    counted[inside] = True
    return Fraction(total(gains[counted]), common) + constant


def proved_excess(graph: Graph, payoffs: Vector, cover: Cover, cases: Cases | None) -> Fraction:
    """The bound on every excess that the cases prove, if there are any, or else the cover."""
    return excess_bound(graph, cover, payoffs) if cases is None else cases_bound(graph, cases, payoffs)
