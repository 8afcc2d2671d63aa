"""Bounds on the subsidy at any capacities, without a MIP: local conflicts from below, and parity cuts from above."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from matchcore.core.searches.cut_program import CutProgram
from matchcore.core.searches.local_game import LocalGame, Packing, Teams
from matchcore.core.searches.places import MOST_PLAYERS, Places
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, Vector
from matchcore.market import Graph
from matchcore.proof.cuts import Cut

_PATIENCE = 40  # rounds of cuts in a row that may leave the bound as it is
_NEAR, _WIDER = 12, (24, 48)  # players around an odd cycle


class SubsidyBounds:
    """The `packings` share no team, and prove `low`. The `cuts` with their `weights` prove `high`."""

    def __init__(self, graph: Graph, best: BestMatching, high: Fraction) -> None:
        self.graph, self._best, self._teams = graph, best, Teams(graph, best.edges)
        self.low, self.packings = Fraction(0), list[Packing]()
        self.high, self.cuts, self.weights = high, list[Cut](), Vector.zeros(0)
        self.players = np.arange(graph.n)  # those whose prices the cuts have moved
        self._tried: set[bytes] = set()

    def steps(self) -> Iterator[None]:
        """Close the bounds, from cheap means to dear. They are valid wherever a step ends or is stopped."""
        places = Places(self.graph, self._best)
        yield from self._try(places.in_blossoms(_NEAR))
        program = CutProgram(self.graph, self._best, self.high)
        self._solve(program)
        yield
        yield from self._try(places.in_blossoms(MOST_PLAYERS))
        yield from self._try(places.around_cycles(_NEAR))
        stalled = 0
        while stalled < _PATIENCE:
            yield from self._try(places.of_changes(program.x))
            if not program.tighten():
                break
            before = self.high
            self._solve(program)
            yield
            stalled = stalled + 1 if self.high == before else 0
        for size in _WIDER:
            yield from self._try(places.around_cycles(size))

    def _solve(self, program: CutProgram) -> None:
        program.solve()
        self.high, self.cuts, self.weights = program.high, program.cuts, program.weights
        self.players = program.players

    def _try(self, places: Iterable[Index]) -> Iterator[None]:
        for opened in places:
            if opened.tobytes() not in self._tried:
                self._tried.add(opened.tobytes())
                for packing in LocalGame(self._teams, opened).packings():
                    self._offer(packing)
                    yield
                yield

    def _offer(self, packing: Packing) -> None:
        apart = [other for other in self.packings if other.teams.isdisjoint(packing.teams)]
        if (low := sum((other.gain for other in apart), packing.gain)) > self.low:
            self.low, self.packings = low, [*apart, packing]
