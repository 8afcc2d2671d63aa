"""A lottery over coalitions that draws each player with chance α, known by its mean matching x.

Beside the degree rows, x has a row for every blossom B:  x(edges that B covers) ≤ α·|handle ∩ N₂| + k_B.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.core.values.blossoms import Blossom, flattened
from matchcore.exact import Index, Vector, fitted, times
from matchcore.kernel import odd_cuts
from matchcore.market import Graph
from matchcore.proof.certificates import Usage


@dataclass(frozen=True, eq=False)
class LeastCorePoint:
    """A split of the least core, and the lottery that shows its ε to be least."""

    payoffs: Vector
    epsilon: Fraction
    usage: Usage
    share: Fraction  # each player's chance α


def row_bounds(graph: Graph, blossoms: Sequence[Blossom]) -> tuple[Index, Index]:
    """|handle ∩ N₂| and k_B for each blossom."""
    owner, member = flattened([blossom.handle for blossom in blossoms])
    singles, doubles = (np.bincount(owner[graph.capacity[member] == b], minlength=len(blossoms)) for b in (1, 2))
    return doubles, (singles + np.array([len(blossom.teeth) for blossom in blossoms], dtype=np.int64)) // 2


def violated_blossoms(graph: Graph, usage: Usage, chance: Fraction) -> list[Blossom]:
    """Blossoms that keep this usage from being the mean of a lottery with this chance."""
    one = math.lcm(usage.amounts.denominator, chance.denominator)
    amounts, single = usage.amounts.over(one), graph.capacity == 1
    room = times(single.astype(np.int64), one) + times((~single).astype(np.int64), int(2 * chance * one))
    slacks = fitted(room - graph.degrees(usage.edges, amounts))
    cuts = odd_cuts(graph.tail[usage.edges], graph.head[usage.edges], amounts, slacks, single, one)
    return [Blossom(handle, usage.edges[teeth]) for handle, teeth in cuts]
