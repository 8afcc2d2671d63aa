"""Every core point p has g·p ≥ a bound, for a linear objective g.

Let M be a best matching, x = lift·M + changes and a = g + lift. If x is a mix of paths, cycles and stars that loads no
player v above a_v, then every stable p has a·p ≥ w·x. A core point also has p(N) = w(M), and so g·p ≥ w·changes.
With the least subsidy, a mix that earns ν(N) + subsidy takes the place of M.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.proof.certificates import Usage
from matchcore.proof.claims.cover import excess_bound, loads_of
from matchcore.proof.claims.matching import matching_weight, whole_usage
from matchcore.proof.claims.mix import APEX, CutNetwork, Edge, without_chains
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require, require_increasing


class CoreFacts:
    """Checks claims about the core, given a matching. One core point that passes shows that matching to be best.

    It takes a `Cover` for a point and a `LowerBound` for a floor. Any other record lacks their fields, and fails.
    """

    trades: tuple[Vector, ...] = ()

    def __init__(self, graph: Graph, matching: Index) -> None:
        self.graph, self.value = graph, matching_weight(graph, matching)
        self.capacity: list[int] = graph.capacity.tolist()
        self.tail, self.head = graph.tail.data, graph.head.data
        self._rest_on(whole_usage(matching))

    def subsidize(self, floor: Any) -> None:
        """From now on, points total what the floor shows of every stable split. It has been checked."""
        self._rest_on(Usage(floor.edges, floor.changes))

    def _rest_on(self, base: Usage) -> None:
        self.base, self.total = base, self.graph.weights.take(base.edges).dot(base.amounts)
        self.earners = self.graph.degrees(base.edges) > 0  # all others get 0 at every core point
        self.used = dict(zip(base.edges.tolist(), base.amounts.numerators.tolist(), strict=True))
        self.matched: dict[int, list[int]] = defaultdict(list)
        for edge in self.used:
            self.matched[self.tail[edge]].append(edge)
            self.matched[self.head[edge]].append(edge)

    def require_point(self, payoffs: Vector, cover: Any) -> None:
        require(payoffs.total() == self.total, "the payoffs do not total what the matching earns")
        require(excess_bound(self.graph, cover, payoffs) == 0, "the cover does not show the split to be stable")

    def point_of(self, cover: Any) -> Vector:
        """The cover's loads, which must be a core point."""
        loads, constant = loads_of(self.graph, cover)
        require(constant == 0 and loads.total() == self.total, "a cover's loads are not in the core")
        return loads

    def floor(self, direction: Vector, floor: Any) -> Fraction:
        """The number that direction·p is shown to reach at every core point p."""
        require_increasing(floor.edges, self.graph.m, "a bound's edges")
        require(len(floor.changes) == len(floor.edges) and len(direction) == self.graph.n, "a bound has the wrong size")
        require(floor.lift >= 0, "a bound's lift is negative")
        one = self.base.amounts.denominator
        common = math.lcm(direction.denominator, floor.changes.denominator, floor.lift.denominator * one)
        lift, named = int(floor.lift * common), np.flatnonzero(direction.numerators)
        allowance = dict(zip(named.tolist(), direction.take(named).over(common).tolist(), strict=True))
        amounts = dict(zip(floor.edges.tolist(), floor.changes.over(common).tolist(), strict=True))
        # A component of M that nothing touches is a mix by itself.
        players, matched = self._components(
            [*allowance, *(ends[e] for e in amounts for ends in (self.tail, self.head))]
        )
        for edge in matched:
            amounts[edge] = amounts.get(edge, 0) + lift // one * self.used[edge]
        edges = [(amount, self.tail[edge], self.head[edge]) for edge, amount in amounts.items() if amount]
        self._require_mix(edges, {player: allowance.get(player, 0) + lift for player in players})
        return self.graph.weights.take(floor.edges).dot(floor.changes)

    def _components(self, starts: list[int]) -> tuple[set[int], set[int]]:
        """The players and edges of M that are connected to these players."""
        players, edges = set(starts), set()
        while starts:
            here = starts.pop()
            for edge in self.matched.get(here, ()):
                edges.add(edge)
                if (there := self.tail[edge] + self.head[edge] - here) not in players:
                    players.add(there)
                    starts.append(there)
        return players, edges

    def _require_mix(self, edges: list[Edge], allowance: dict[int, int]) -> None:
        capacity, used = self.capacity, dict.fromkeys(allowance, 0)
        for amount, first, second in edges:
            require(0 < amount <= min(allowance[first], allowance[second]), "a bound uses an edge too much or below 0")
            used[first] += amount
            used[second] += amount
        within = all(most >= 0 and used[player] <= capacity[player] * most for player, most in allowance.items())
        require(within, "a bound uses a player too much")
        # Edges that meet no capacity 2 are stars around their other ends, for which the rows above are enough.
        walked, ending = [], dict.fromkeys(allowance, 0)
        for edge in edges:
            amount, first, second = edge
            low, high = sorted((capacity[first], capacity[second]))
            require(high <= 2 or low == 1, "a capacity above 2 has a partner of capacity above 1")
            if high == 2:
                walked.append(edge)
                ending[first] += amount
                ending[second] += amount
        spare = {player: 2 * most - used[player] for player, most in allowance.items() if capacity[player] == 2}
        walked += [(amount, player, APEX) for player, amount in ending.items() if amount and capacity[player] == 1]
        passable = {player for player in allowance if not spare.get(player)}
        tested = without_chains(walked, passable)
        network = CutNetwork(tested + [(amount, player, APEX) for player, amount in spare.items()])
        network.require_wide_cuts(tested, "a bound is no mix of paths and cycles")
