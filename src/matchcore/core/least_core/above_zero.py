"""The least core of a game whose core is empty: the splits whose largest excess ε is least.

ε is the largest w·x − α·ν(N) over the mean matchings x of lotteries that draw each player with chance α. With
τ = 1/α and x scaled by τ, that is the largest ratio (w·x − ν(N)) / τ subject to

    x(δ(v)) ≤ b_v,   0 ≤ x ≤ 1,   τ ≥ 1,   x(edges that B covers) ≤ |handle ∩ N₂| + k_B·τ  for every blossom B.

Dinkelbach's iteration finds the ratio: it charges ε for each unit of τ, until the optimum is just ν(N).
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count

import numpy as np

from matchcore.core.least_core.lottery import LeastCorePoint, row_bounds, violated_blossoms
from matchcore.core.least_core.mixing import by_mixing
from matchcore.core.least_core.rotation import Rotations, filling, odd_sets_of
from matchcore.core.values.blossoms import Blossom, covered_edges, paying_members
from matchcore.core.values.worst import worst_coalition
from matchcore.exact import Vector, sum_by
from matchcore.lp import Block, Model, Optimum
from matchcore.market import Graph
from matchcore.proof.certificates import Usage
from matchcore.work import progress

_PATIENCE = 8  # rounds in which blossoms change no objective, before the middle of the optimal face is tried


def above_zero(graph: Graph, value: Fraction, blossoms: Sequence[Blossom], usage: Usage | None) -> LeastCorePoint:
    """The least core of a game with an empty core and ν(N) = `value`.

    `blossoms` and `usage` are those that settled the subsidy. A multiple of that usage is often the best lottery.
    """
    if usage is not None and (found := by_mixing(graph, value, blossoms, usage)):
        return found
    program, rotations, subsidy = _RatioProgram(graph), Rotations(graph), Fraction(0)
    program.add(blossoms)
    if usage is not None:
        subsidy = graph.weights.take(usage.edges).dot(usage.amounts) - value
        program.add(violated_blossoms(graph, usage, Fraction(1)))
    epsilon, stalled = subsidy * 2 / 3, 0  # ε is at least this
    for rounds in count():
        progress("adding blossoms for the least core", rounds)
        program.model.set_costs(program.tau_column, -epsilon)
        optimum = program.model.solve()
        if optimum.objective != value:
            epsilon, stalled = max(epsilon + (optimum.objective - value) / program.tau(optimum.values), Fraction(0)), 0
            continue
        stalled += 1
        if usage is not None and stalled == 1 and epsilon < subsidy:
            lottery = Usage(usage.edges, usage.amounts.scaled(epsilon / subsidy).reduced()), epsilon / subsidy
            if not violated_blossoms(graph, *lottery):
                break
        violated = violated_blossoms(graph, *(lottery := program.lottery(optimum.values)))
        is_stuck = stalled > _PATIENCE
        if violated and (is_stuck or graph.capacity.max() == 1):
            label = odd_sets_of(graph, program.priced(optimum))
            # Among tied weights, corners can violate ever new blossoms for nothing. The middle violates fewer.
            if is_stuck:
                mean, chance = program.lottery(program.model.central(optimum) or optimum.values)
                violated = violated_blossoms(graph, mean, chance)
                lottery = rotations.put_into(mean, chance, label, violated), chance
                violated += (left := violated_blossoms(graph, *lottery))
                if not left:
                    break
            # A large odd set holds many nested blossoms, which one matching finds all at once.
            loads = program.loads(optimum)
            violated += _needed_by(graph, loads.scaled(value / loads.total()))
            violated += _needed_by(filling(graph, label), Vector.zeros(graph.n))
        if not violated:
            break
        program.add(violated)
    return LeastCorePoint(program.loads(optimum), epsilon, *lottery)


def _needed_by(graph: Graph, payoffs: Vector) -> list[Blossom]:
    """The blossoms that bound the excesses of these payoffs."""
    found = []
    for nest in worst_coalition(graph, payoffs).cover.nests:
        handles = [nest.members[nest.homes == number].tolist() for number in range(len(nest.parents))]
        for number, parent in reversed(list(enumerate(nest.parents.tolist()))):
            if parent >= 0:
                handles[parent] += handles[number]
            if nest.weights.numerators[number]:
                handle = np.sort(handles[number])
                held, across = (np.isin(graph.player_at(ends), handle) for ends in (nest.teeth, nest.teeth ^ 1))
                found.append(Blossom(handle, nest.teeth[held & ~across] >> 1))
    return found


class _RatioProgram:
    """Row v is the degree of player v, and the blossoms follow."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.model, self.blossoms = graph, Model(maximize=True), list[Blossom]()
        self._known: set[tuple[tuple[int, ...], tuple[int, ...]]] = set()
        self.edges, self.column_of = np.flatnonzero(graph.usable), np.cumsum(graph.usable) - 1
        self.x = self.model.add_columns(len(self.edges), graph.weights.take(self.edges), upper=1)
        self.tau_column = self.model.add_columns(1, lower=1)
        degrees: list[Block] = [(ends[self.edges], self.x, 1) for ends in (graph.tail, graph.head)]
        self.model.add_rows(graph.n, degrees, upper=graph.capacity)

    def add(self, blossoms: Sequence[Blossom]) -> None:
        keyed = {(tuple(each.handle.tolist()), tuple(each.teeth.tolist())): each for each in blossoms}
        blossoms = [blossom for key, blossom in keyed.items() if key not in self._known]
        self._known.update(keyed)
        graph, size = self.graph, len(blossoms)
        which, edges = covered_edges(graph, blossoms)
        doubles, constants = row_bounds(graph, blossoms)
        usable = graph.usable[edges]
        entries: list[Block] = [
            (which[usable], self.column_of[edges[usable]], 1),
            (np.arange(size), int(self.tau_column[0]), -constants),
        ]
        self.model.add_rows(size, entries, upper=doubles)
        self.blossoms += blossoms

    def priced(self, optimum: Optimum) -> list[Blossom]:
        return [self.blossoms[row] for row in np.flatnonzero(optimum.duals.numerators[self.graph.n :])]

    def tau(self, values: Vector) -> Fraction:
        return values[int(self.tau_column[0])]

    def lottery(self, values: Vector) -> tuple[Usage, Fraction]:
        """The mean matching and the chance that a solution stands for."""
        used, chance = np.flatnonzero(values.numerators[self.x]), 1 / self.tau(values)
        return Usage(self.edges[used], values.take(used).scaled(chance).reduced()), chance

    def loads(self, optimum: Optimum) -> Vector:
        """The loads of the cover that the duals are, with each edge's own dual halved between its ends."""
        graph, duals, reduced = self.graph, optimum.duals, optimum.reduced_costs
        (owner, member), slots = paying_members(graph, self.blossoms), np.arange(graph.n).repeat(graph.capacity)
        priced = sum_by(np.append(slots, member), duals.numerators[np.append(slots, graph.n + owner)], graph.n)
        shares = graph.degrees(self.edges, np.maximum(reduced.numerators[self.x], 0))
        return (Vector(priced, duals.denominator) + Vector(shares, 2 * reduced.denominator)).reduced()
