"""The worst coalition among those that hold certain players and lack others, by one matching."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from matchcore.core.values.best import cover_of
from matchcore.core.values.table import Members
from matchcore.exact import Index, Ints, Vector, total
from matchcore.kernel import Matching, best_matching
from matchcore.market import Graph
from matchcore.proof.certificates import LEAF, Cases, Cover
from matchcore.proof.claims.ceilings import IN, OPEN, OUT, Choices


@dataclass(frozen=True, eq=False)
class Branch:
    """A coalition that follows the choices, and a bound on all that do. They meet unless a capacity above 2 is open."""

    choices: Choices
    members: Members
    edges: Index
    gain: int  # the coalition's excess; this and the next are in units of 1 / `Brancher.scale`
    bound: int
    charges: Ints
    matching: Matching


class Brancher:
    """As in `worst_coalition`; and an open player of capacity b > 2 charges 1/b of its payoff to each of its edges."""

    def __init__(self, graph: Graph, payoffs: Vector) -> None:
        self.graph, self._looped = graph, np.flatnonzero(graph.capacity == 2)
        divisors = np.unique(graph.capacity[(graph.capacity > 2) & (graph.capacity <= 16)]).tolist()
        self.scale = math.lcm(graph.weights.denominator, payoffs.denominator) * math.lcm(*divisors)
        self._weights, self.paid = graph.weights.over(self.scale), payoffs.over(self.scale)
        self._ends = np.append(graph.tail, self._looped), np.append(graph.head, self._looped)
        self.root = self.best(np.full(graph.n, OPEN, dtype=np.int8))

    def best(self, choices: Choices, paid: Ints | None = None) -> Branch:
        """The branch of these choices; at other payoffs if `paid` is given."""
        graph, paid = self.graph, self.paid if paid is None else paid
        asked = np.maximum(paid, 0) * (choices == OPEN)
        charges = asked // np.maximum(graph.capacity, 1) * (graph.capacity != 2)
        weights = np.append(self._weights - charges[graph.tail] - charges[graph.head], asked[self._looped])
        matching = best_matching(graph.capacity * (choices != OUT), *self._ends, weights)
        edges = matching.edges[matching.edges < graph.m]
        members = (choices == IN) | ((paid < 0) & (choices == OPEN))
        bound = total(weights[matching.edges]) - total(asked[self._looped]) - total(paid[members])
        members[graph.tail[edges]] = members[graph.head[edges]] = True
        gain = total(self._weights[edges]) - total(paid[members])
        return Branch(choices, members, edges, gain, bound, charges, matching)

    def narrowed(self, branch: Branch, player: int, inside: bool | np.bool_) -> Branch:
        """The part of a branch with this player in, or out."""
        return self.best(with_choice(branch.choices, player, inside))

    def cover(self, branch: Branch) -> Cover:
        """The cover that proves the branch's bound."""
        cover = cover_of(branch.matching, self.graph.m, self.scale, branch.charges)
        return replace(cover, prices=cover.prices.reduced())


def with_choice(choices: Choices, player: int, inside: bool | np.bool_) -> Choices:
    choices = choices.copy()
    choices[player] = IN if inside else OUT
    return choices


@dataclass(eq=False)
class CaseTree:
    """The record of a depth-first search that takes "in" before "out"."""

    brancher: Brancher
    branches: list[int] = field(default_factory=list)
    leaves: list[tuple[Branch, int]] = field(default_factory=list)

    def close(self, branch: Branch, reward: int = 0) -> None:
        self.branches.append(LEAF)
        self.leaves.append((branch, reward))

    def cases(self) -> Cases:
        covers = tuple(self.brancher.cover(branch) for branch, _ in self.leaves)
        rewards = Vector.of(Fraction(reward, self.brancher.scale) for _, reward in self.leaves)
        return Cases(np.array(self.branches), covers, rewards)
