"""Maschler's scheme: lower the largest excess, settle the coalitions that stop it, and go on with the others.

The linear programs know only a pool of coalitions. Once they have settled everything, each move that a level ruled
out is searched for a coalition above that level. If there is none, the searches are the proof. Otherwise the scheme
goes back to the first level that was wrong.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from matchcore.core.searches.branching import Branch, Brancher
from matchcore.exact import Index, Vector
from matchcore.market import Graph
from matchcore.proof.certificates import Draw, Level, Move
from matchcore.rules.nucleolus.pool import CoalitionPool
from matchcore.rules.nucleolus.program import LevelProgram, MaschlerStage
from matchcore.rules.nucleolus.search import MoveSearch
from matchcore.rules.nucleolus.span import sums
from matchcore.work import progress

_TURN = 5  # branches that one search tries before the next has its turn
_STEPS = (Fraction(1), Fraction(1, 4), Fraction(1, 32))  # of the way from the centre to the LP's split


class MaschlerScheme:
    """For a game whose players all have edges, and capacity 1 or 2.

    `top` is the least core's ε if the core is empty, and otherwise 0. `centre` is a split with no excess above it.
    """

    def __init__(self, graph: Graph, matching: Index, centre: Vector, top: Fraction) -> None:
        self.graph, self.value, self.centre = graph, graph.weights.take(matching).total(), centre
        self.top, self.pool = top, CoalitionPool(graph, connected=not top)
        self.pool.add([(graph.degrees(matching) > 0, matching)])
        self.stages: list[MaschlerStage] = []
        self._pairs_suffice = not top and graph.capacity.max() == 1
        self._searches: list[MoveSearch] = []  # for each move in turn: who gains by it, and who loses

    def nucleolus(self) -> Vector:
        payoffs = self._descend()
        while not self._pairs_suffice and (wrong := self._first_wrong_stage(payoffs)) is not None:
            del self.stages[wrong:]
            self.centre = payoffs
            payoffs = self._descend()
        return payoffs

    def levels(self) -> tuple[Level, ...]:
        """The proof of the split that `nucleolus` returned."""
        cases, pool, levels = [search.tree.cases() for search in self._searches], self.pool, []
        for stage in self.stages:
            coalitions, moves = stage.coalitions.tolist(), []
            for witness, move in zip(stage.basis, stage.moves, strict=True):
                players = np.flatnonzero(move)
                moves.append(Move(players, Vector(move[players]), coalitions.index(witness), tuple(cases[:2])))
                del cases[:2]
            draws = (
                Draw(np.flatnonzero(pool.members[coalition]), pool.matchings[coalition], weight)
                for coalition, weight in zip(coalitions, stage.weights, strict=True)
            )
            levels.append(Level(stage.excess, tuple(draws), tuple(moves)))
        return tuple(levels)

    def _descend(self) -> Vector:
        """Add stages until the pool's coalitions settle the split."""
        program = LevelProgram(self.pool, self.value, self.stages)
        while program.span.freedom:
            self._gather(program)
            optimum = program.model.solve()
            payoffs = optimum.values.take(program.payoffs).reduced()
            if self.stages and optimum.objective > self.stages[-1].excess:  # new coalitions show it to be too low
                self.stages = [stage for stage in self.stages if stage.excess >= optimum.objective]
                program = LevelProgram(self.pool, self.value, self.stages)
            else:
                self.stages.append(program.settle(optimum))
        return payoffs

    def _gather(self, program: LevelProgram) -> None:
        """Add coalitions, guided by floating point, until the next level is likely to be right."""
        before = None
        while True:
            progress("settling the nucleolus", self.graph.n - program.span.freedom, self.graph.n)
            if self._pairs_suffice or (rough := program.rough()) is None:
                return
            payoffs, level = rough
            highest = self.stages[-1].excess if self.stages else self.top
            # A level that new rows did not raise is mostly right, and waiting for its split to be right takes long.
            stalled = self.stages and before is not None and level <= before + program.grain
            if stalled or level >= highest - program.grain:
                return
            if not program.offer(self._complaints(payoffs), payoffs, level + self.graph.n * program.grain):
                return
            before = level

    def _complaints(self, payoffs: Vector) -> Index:
        """The worst coalitions at the split, and on the way to it from the centre, where they matter more."""
        way = payoffs - self.centre
        return self._keep(Brancher(self.graph, self.centre + way.scaled(step)).root for step in _STEPS)

    def _keep(self, found: Iterable[Branch]) -> Index:
        return self.pool.add([(branch.members, branch.edges) for branch in found])

    def _first_wrong_stage(self, payoffs: Vector) -> int | None:
        """The searches take turns, so that a hard one is not finished for a split that an easy one refutes."""
        brancher = Brancher(self.graph, payoffs)
        root = brancher.root
        unlike = [brancher.narrowed(root, player, not inside) for player, inside in enumerate(root.members)]
        self._keep([root, *unlike])
        self._searches = running = [
            MoveSearch(brancher, unlike, signed, stage.excess)
            for stage in self.stages
            for move in stage.moves
            for signed in (move, -move)
        ]
        wrong = self._first_exceeded(payoffs)
        while running:
            self._take_turns(running)
            if found := [search.found for search in running if search.found is not None]:
                self._keep(found)
                if (wrong := self._first_exceeded(payoffs)) is None:
                    raise RuntimeError("A coalition above its level shows no level to be wrong.")
            running = [search for search in running if not search.over and wrong is None]
        return wrong

    def _take_turns(self, running: list[MoveSearch]) -> None:
        done, count = len(self._searches) - len(running), len(self._searches)
        for search in running:
            progress("searching for overlooked coalitions", done, count)
            for _ in range(_TURN):
                if not search.over:
                    search.step()
            done += search.over

    def _first_exceeded(self, payoffs: Vector) -> int | None:
        """The first stage that a coalition of the pool is above, without being settled before it."""
        excesses = self.pool.excesses(np.arange(len(self.pool)), payoffs)
        owners = np.array([number for number, stage in enumerate(self.stages) for _ in stage.moves])
        moves = np.column_stack([move for stage in self.stages for move in stage.moves])
        settled_at = np.where(sums(self.pool.members, moves) != 0, owners, -1).max(axis=1)
        for number, stage in enumerate(self.stages):
            if (excesses.numerators[settled_at >= number] > math.floor(stage.excess * excesses.denominator)).any():
                return number
        return None
