"""The blossoms of a cover from the kernel, for questions about many edges at once."""

import numpy as np

from matchcore.exact import Index, fitted, total
from matchcore.market import Graph
from matchcore.proof.certificates import Nest


class Forest:
    """A nest whose blossoms are listed depth first, under a root 0 of weight 0. Its blossom i is number i + 1."""

    def __init__(self, graph: Graph, nest: Nest) -> None:
        parent, weights = np.append(np.int64(0), nest.parents + 1), nest.weights.numerators
        self.home = np.zeros(graph.n, dtype=np.int64)  # each player's smallest blossom
        self.home[nest.members] = nest.homes + 1
        self.outermost = np.maximum.accumulate(np.arange(len(parent)) * (parent == 0))  # for each blossom
        self.above = fitted(np.append(0, weights), total(weights))  # the weight of each blossom and all around it
        jump = parent
        while jump.any():
            self.above, jump = self.above + self.above.take(jump), jump.take(jump)
        # _least[k, i] is the least parent of blossoms i … i + 2^k − 1, for spans as long as an outermost blossom.
        longest = int(np.bincount(self.outermost).max())
        self._least = np.tile(parent.astype(np.int32), (longest.bit_length(), 1))
        for k in range(1, len(self._least)):
            half = 1 << (k - 1)
            np.minimum(self._least[k - 1, :-half], self._least[k - 1, half:], out=self._least[k, :-half])
        # A tooth counts from the home of its end up to, but not in, the blossom that holds both its ends.
        self.teeth, self.tooth_from = nest.teeth, self.home[graph.player_at(nest.teeth)]
        self.tooth_to = self.meeting(graph.tail[nest.teeth >> 1], graph.head[nest.teeth >> 1])

    def meeting(self, tail: Index, head: Index) -> Index:
        """The smallest blossom around each pair of players: the least parent after one's home, up to the other's."""
        one, other = self.home.take(tail), self.home.take(head)
        met: Index = one * (one == other)
        apart = ((one != other) & (self.outermost.take(one) == self.outermost.take(other))).nonzero()[0]
        one, other = one.take(apart), other.take(apart)
        first, past = np.minimum(one, other) + 1, np.maximum(one, other) + 1
        level = np.frexp(past - first)[1].astype(np.int64) - 1  # ⌊log₂⌋, exactly
        row = level * self._least.shape[1]
        met[apart] = np.minimum(self._least.take(row + first), self._least.take(row + past - (1 << level)))
        return met
