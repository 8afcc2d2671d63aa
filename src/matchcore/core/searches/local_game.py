"""Bounding the subsidy from below at any capacities: groups that change the best matching only in one place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from matchcore.core.values.table import Members, batches, values_of
from matchcore.exact import Index, Vector, aligned, fitted, integers, magnitude
from matchcore.kernel import best_matching, components
from matchcore.lp import Block, Model
from matchcore.market import Graph
from matchcore.work import heed_limit

_ROUNDS, _PATIENCE = 30, 8  # in all, and before the first gain
_EFFORT = 1 << 17  # players and edges, over all coalitions, that a round may value


@dataclass(frozen=True, eq=False)
class Packing:
    """Coalitions of blocks whose `shares` load no player above 1, and claim `gain` more than their `teams` earn."""

    gain: Fraction
    teams: frozenset[int]
    game: "LocalGame"
    coalitions: Members
    shares: Vector

    def claims(self) -> list[tuple[Index, Fraction]]:
        """Each coalition's matching, and its share."""
        return list(zip(map(self.game.matching_of, self.coalitions), self.shares, strict=True))


class Teams:
    """The connected parts of a best matching."""

    def __init__(self, graph: Graph, matching: Index) -> None:
        self.graph, self.matching = graph, matching
        self.label = components(graph.n, graph.tail[matching], graph.head[matching])


class LocalGame:
    """Only the `opened` edges may change. The other matched edges hold players together in blocks, its parties.

    Each block earns the same from its fixed edges in any coalition, so values count the opened edges alone.
    """

    def __init__(self, teams: Teams, opened: Index) -> None:
        graph, players = teams.graph, teams.graph.players_of(opened)
        self._graph, self._opened = graph, opened
        matched = np.isin(teams.matching, opened)
        self._fixed = fixed = teams.matching[~matched]
        self._label = components(graph.n, graph.tail[fixed], graph.head[fixed])
        self._blocks, self._block_of = np.unique(self._label[players], return_inverse=True)
        self._part = replace(graph.part(players, opened), capacity=(graph.capacity - graph.degrees(fixed))[players])
        self._value = graph.weights.take(teams.matching[matched]).total()
        self._teams = frozenset(teams.label[players].tolist())
        self._values: dict[bytes, int] = {}

    def packings(self) -> Iterator[Packing]:
        """Ever better proofs that the core is empty.

        It tries each block alone and all but one, and then what differs in one block from a coalition of large excess.
        """
        count = len(self._blocks)
        if count < 3:
            return
        model, alone, gain = Model(maximize=True), np.eye(count, dtype=np.bool_), Fraction(0)
        # A large coalition is written as everyone less a few. Column 0 is the total share of those.
        # Each block's shares add up to just 1, or its fixed edges, which no value here counts, would earn less.
        blocks, everyone = model.add_rows(count, lower=1, upper=1), int(model.add_rows(1, lower=0, upper=0)[0])
        model.add_columns(1, entries=[(0, blocks, 1), (0, everyone, -1)])
        known, new = alone[:0], np.vstack((alone.any(axis=0), ~alone, alone))
        for rounds in range(_ROUNDS):
            large = 2 * new.sum(axis=1) > count
            which, listed = np.nonzero(new ^ large[:, None])
            entries: list[Block] = [(which, listed, 1 - 2 * large[which]), (np.flatnonzero(large), everyone, 1)]
            model.add_columns(len(new), cost=self._earnings(new), entries=entries)
            known, optimum = np.vstack((known, new)), model.solve()
            if optimum.objective - self._value > gain:
                gain, used = optimum.objective - self._value, np.flatnonzero(optimum.values.numerators[1:])
                yield Packing(gain, self._teams, self, known[used], optimum.values.take(used + 1))
            if (rounds == _PATIENCE and not gain) or not len(
                new := self._gaining_near(known, optimum.duals.take(blocks))
            ):
                return

    def matching_of(self, coalition: Members) -> Index:
        part, fixed = self._part, self._fixed
        found = best_matching(part.capacity * coalition[self._block_of], part.tail, part.head, part.weights.numerators)
        kept = np.isin(self._label[self._graph.tail[fixed]], self._blocks[coalition])
        return np.union1d(fixed[kept], self._opened[found.edges])

    def _gaining_near(self, known: Members, payoffs: Vector) -> Members:
        count = len(self._blocks)
        affordable = _EFFORT // (count * (self._part.n + self._part.m))
        starts = known[self._excesses(known, payoffs).largest(min(count, affordable))]
        near = np.unique((starts[:, None] ^ np.eye(count, dtype=np.bool_)).reshape(-1, count), axis=0)
        excesses = self._excesses(near, payoffs)
        best = excesses.largest(2 * count)
        gaining: Members = near[best[excesses.numerators[best] > 0]]
        return gaining

    def _excesses(self, coalitions: Members, payoffs: Vector) -> Vector:
        earned, paid, common = aligned(self._earnings(coalitions), payoffs)
        paid = fitted(paid, magnitude(paid) * len(paid))
        return Vector(earned - coalitions.astype(paid.dtype) @ paid, common)

    def _earnings(self, coalitions: Members) -> Vector:
        names = [coalition.tobytes() for coalition in coalitions]
        new = [place for place, name in enumerate(names) if name not in self._values]
        for batch in batches(self._part.n + self._part.m, len(new)):
            heed_limit("valuing coalitions")
            some = new[batch.start : batch.stop]
            values = values_of(self._part, coalitions[some][:, self._block_of]).tolist()
            self._values.update(zip((names[place] for place in some), values, strict=True))
        return Vector(integers([self._values[name] for name in names]), self._part.weights.denominator)
