"""Bounding the subsidy from above at any capacities: the fractional matching LP with parity cuts."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from matchcore.core.searches.separation import blossoms_of, joined, violated_blossoms
from matchcore.core.subsidy.least import fractional_subsidy
from matchcore.core.values.best import BestMatching
from matchcore.core.values.blossoms import flattened
from matchcore.exact import Index, Vector, indicator, total
from matchcore.lp import Block, Model, exponent
from matchcore.lp.outcomes import Floats
from matchcore.lp.vectors import floats
from matchcore.market import Graph
from matchcore.proof.cuts import Cut, edge_counts, player_sums

_DIGITS, _TOLERANCE = 7, 1e-6  # of HiGHS's values
_VIOLATED = 0.999  # the slack below which a cut is worth adding
_FEW_ROUNDS = 24
_RELUCTANCE = Fraction(1, 1024)  # what a change to the matching costs, as a share of the bound that is left


class CutProgram:
    """Only some players have a degree row. The others charge their price in the best matching's cover to their edges.

    Those prices pay for every edge outside the blossoms, so the optimum is a bound whichever players have a row. A
    player gets one when x misuses it. `cuts` with `weights` prove that `high` suffices as a subsidy.
    """

    def __init__(self, graph: Graph, best: BestMatching, high: Fraction) -> None:
        self.graph, self._prices, self._model = graph, best.cover.prices, Model(maximize=True)
        self.high, self.cuts, self.weights = high, list[Cut](), Vector.zeros(0)
        self._matched = indicator(graph.m, best.edges).numerators
        self.x: Floats = self._matched.astype(np.float64)
        self._edges = np.zeros(0, dtype=np.int64)  # of the columns
        self._column, self._row = np.full(graph.m, -1), np.full(graph.n, -1)
        self._cut_rows: list[tuple[Cut, int]] = []
        self._known: set[tuple[bytes, bytes]] = set()
        self._strength = np.zeros(graph.m)  # what a matched edge earns beyond its prices: all that joins may take
        self._strength[best.cover.ends >> 1] = floats(best.cover.shares, -exponent(graph.weights.magnitude()))
        for nest in best.cover.nests:
            self._add_players(nest.members)
            self._add_cuts(blossoms_of(graph, nest), self._room(), 2)

    @property
    def players(self) -> Index:
        """Those who have a row."""
        return np.flatnonzero(self._row >= 0)

    def solve(self) -> None:
        """Lower `high` to the optimum, and find an x near the matching that attains it, or nearly."""
        model, edges = self._model, self._edges
        columns, matched, costs = np.arange(len(edges)), Vector(self._matched[edges]), self._costs(edges)
        # Among tied weights, a corner would change the matching all over for no gain.
        model.set_costs(columns, costs + Vector(2 * matched.numerators - 1).scaled(self.high * _RELUCTANCE))
        values = model.estimate().values.round(_DIGITS).clip(0, 1)
        model.set_costs(columns, costs)
        optimum = model.solve()
        if (high := optimum.objective - costs.dot(matched)) < self.high:
            weighted = [(cut, row) for cut, row in self._cut_rows if optimum.duals.numerators[row]]
            self.high, self.cuts = high, [cut for cut, _ in weighted]
            self.weights = optimum.duals.take(np.array([row for _, row in weighted], dtype=np.int64)).reduced()
        self.x[edges] = floats(optimum.values) if (values == matched.numerators).all() else values

    def tighten(self) -> bool:
        """Add rows that x violates. Returns whether any was found."""
        rows, room = self._model.row_count, self._room()
        misused = (room < -_TOLERANCE) | ((room > _TOLERANCE) & (self._prices.numerators > 0))
        self._add_players(np.flatnonzero(misused & (self._row < 0)))
        self._add_cuts(violated_blossoms(self.graph, self.x, room.clip(0, 1)), room.clip(0), _VIOLATED)
        return self._model.row_count > rows

    def _room(self) -> Floats:
        graph = self.graph
        room: Floats = (
            graph.capacity - np.bincount(graph.tail, self.x, graph.n) - np.bincount(graph.head, self.x, graph.n)
        )
        return room

    def _costs(self, edges: Index) -> Vector:
        charges = Vector(self._prices.numerators * (self._row < 0), self._prices.denominator)
        return (
            self.graph.weights.take(edges) - charges.take(self.graph.tail[edges]) - charges.take(self.graph.head[edges])
        )

    def _add_players(self, players: Index) -> None:
        graph = self.graph
        entries: list[Block] = []
        for side in (graph.tail[self._edges], graph.head[self._edges]):
            columns = np.flatnonzero(np.isin(side, players))
            entries.append((np.searchsorted(players, side[columns]), columns, 1))
        self._row[players] = self._model.add_rows(len(players), entries, upper=graph.capacity[players])
        edges = np.flatnonzero(np.isin(graph.tail, players) | np.isin(graph.head, players))
        self._add_edges(edges[(self._costs(edges).numerators > 0) & graph.usable[edges] | (self._matched[edges] > 0)])

    def _add_edges(self, edges: Index) -> None:
        edges = edges[self._column[edges] < 0]
        rows = self._row[self.graph.tail[edges]], self._row[self.graph.head[edges]]
        entries: list[Block] = [(np.flatnonzero(row >= 0), row[row >= 0], 1) for row in rows]
        self._column[edges] = self._model.add_columns(len(edges), upper=1, entries=entries)
        self._edges = np.append(self._edges, edges)

    def _add_cuts(self, blossoms: Iterable[Cut], room: Floats, most_slack: float) -> None:
        found = joined(self.graph, blossoms, self.x, room, self._strength, most_slack)
        named = {(cut.handle.tobytes(), cut.ends.tobytes()): cut for cut in found}
        cuts = [cut for name, cut in named.items() if name not in self._known]
        self._known.update(named)
        rows = [edge_counts(self.graph, cut) for cut in cuts]
        (which, edges), (_, counts) = flattened([row.places for row in rows]), flattened([row.counts for row in rows])
        self._add_edges(np.unique(edges))
        limits = Vector.of(total(player_sums(self.graph, cut).counts // 2) for cut in cuts)
        added = self._model.add_rows(len(cuts), [(which, self._column[edges], counts)], upper=limits)
        self._cut_rows += zip(cuts, added.tolist(), strict=True)


def cuts_for(graph: Graph) -> list[Cut]:
    """The cuts that bound the subsidy after a few rounds. They spare a MIP the parity that every split shares."""
    relaxed = fractional_subsidy(graph, extremes=False)
    if not relaxed.subsidy:
        return []
    program = CutProgram(graph, relaxed.best, relaxed.subsidy)
    for _ in range(_FEW_ROUNDS):
        program.solve()
        if not (program.high and program.tighten()):
            break
    return program.cuts
