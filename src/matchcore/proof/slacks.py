"""The network on which the nucleolus at capacity 1 is balanced.

When payoffs move by d, node 1 + v moves by d_v, node 1 + n + v by −d_v, and node 0 stays. An arc's slack moves as its
tail does, less its head. Arcs 2k and 2k + 1 mirror each other, and have the same slack. For k < m that is what edge k
gets beyond its weight, or inside an odd set what it lacks. For k = m + v it is the payoff of v.
Nodes that move alike in the whole least core are one part.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Vector, aligned, fitted
from matchcore.proof.certificates import Usage
from matchcore.proof.graph import Graph
from matchcore.proof.teams import connected


class SlackNetwork(NamedTuple):
    part: Index  # of each node, numbered from 0 in order of the first
    tail: Index  # the parts of each arc. One that plays no role leads from 0 to 0.
    head: Index
    slacks: Vector  # of each two arcs

    @property
    def size(self) -> int:
        return int(self.part.max()) + 1

    def counts(self) -> Index:
        """How much the payoffs' total moves, twice over, with each part."""
        up, down = (np.bincount(half, minlength=self.size) for half in np.split(self.part[1:], 2))
        return up - down

    def joined(self, one: Index, other: Index) -> "SlackNetwork":
        """With each of these parts and its partner in `other` as one."""
        first = connected(self.size, one, other)
        number = (np.cumsum(first == np.arange(self.size)) - 1)[first]
        return SlackNetwork(number[self.part], number[self.tail], number[self.head], self.slacks)


def slack_network(graph: Graph, payoffs: Vector, usage: Usage, chance: Fraction, homes: Index) -> SlackNetwork:
    """With a non-empty core the usage is a best matching, the chance is 1, and each player is its own home."""
    n, tail, head = graph.n, graph.tail, graph.head
    up, down, inner = np.arange(1, n + 1), np.arange(n + 1, 2 * n + 1), homes[tail] == homes[head]
    used = np.bincount(usage.edges, minlength=graph.m) > 0
    counted = np.where(inner, used, graph.usable)
    tails, heads = np.zeros((2, graph.m + n, 2), dtype=np.int32)
    for column, (one, other) in enumerate(((tail, head), (head, tail))):
        tails[: graph.m, column] = (one + 1 + n * inner) * counted
        heads[: graph.m, column] = (other + 1 + n * ~inner) * counted
    tails[graph.m :, 0], heads[graph.m :, 1] = up, down
    paid, weights, common = aligned(payoffs, graph.weights)
    slacks = np.concatenate((paid[tail] + paid[head] - weights, paid))
    slacks[np.flatnonzero(inner)] *= -1
    network = SlackNetwork(np.arange(2 * n + 1), tails.ravel(), heads.ravel(), Vector(fitted(slacks), common))
    degrees, (full,), _ = aligned(
        Vector(graph.degrees(usage.edges, usage.amounts.numerators), usage.amounts.denominator), Vector.of([chance])
    )
    fixed = np.append(used & ~inner, degrees < full)
    one, other = np.append(tails[fixed], (up, down)), np.append(heads[fixed], (up[homes], down[homes]))
    network = network.joined(one, other)
    heavy = np.flatnonzero(network.counts())
    # A part that alone could change the total, with its mirror image, cannot move.
    return network.joined(heavy, 0 * heavy) if len(heavy) == 2 else network
