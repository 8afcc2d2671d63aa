"""Maschler's scheme: lower the largest excess, settle the coalitions that stop it, and go on with the others.

The levels are those of a pool of coalitions. Once they have settled everything, each move that a level ruled out is
searched for a coalition above that level. If there is none, the searches are the proof. Otherwise the pool grows, and
the scheme goes back to the first level that was wrong.
"""

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import islice

import numpy as np

from matchcore.core.searches.branching import Branch, Brancher
from matchcore.exact import Index, Vector
from matchcore.market import Graph
from matchcore.proof.certificates import Cases, Draw, Level, Move
from matchcore.rules.nucleolus.detour import detour
from matchcore.rules.nucleolus.pieces import connected_parts
from matchcore.rules.nucleolus.pool import Coalition, CoalitionPool
from matchcore.rules.nucleolus.program import pool_nucleolus
from matchcore.rules.nucleolus.scout import explored
from matchcore.rules.nucleolus.search import MoveSearch
from matchcore.rules.nucleolus.stages import MaschlerStage, Settlement, first_fault
from matchcore.work import progress

_TURN = 5  # branches that one search tries before the next has its turn
_Question = tuple[int, int]  # the coalition that ruled out a move, and 1 or −1 for those who gain or lose by it


@dataclass(eq=False)
class _Inquiry:
    question: _Question
    search: MoveSearch
    shortcut: Callable[[], Cases | None] | None  # to try once, if the search is not over in its first turn
    outline: Hashable  # the level, the move, and the payoffs of its players

    def take_turn(self) -> Cases | None:
        """The proof, once there is one."""
        if self.shortcut and self.search.tree.branches:
            cases, self.shortcut = self.shortcut(), None
            if cases:
                return cases
        for _ in range(_TURN):
            self.search.step()
            if self.search.over:
                return None if self.search.found else self.search.tree.cases()
        return None


class MaschlerScheme:
    """For a game whose players all have edges, and capacity 1 or 2.

    `top` is the least core's ε if the core is empty, and otherwise 0. `centre` is a split with no excess above it.
    """

    def __init__(self, graph: Graph, matching: Index, centre: Vector, top: Fraction) -> None:
        self.graph, self.matching, self.centre, self.top = graph, matching, centre, top
        self.pool = CoalitionPool(graph, matching)
        self.stages: list[MaschlerStage] = []
        self._cases: dict[_Question, Cases] = {}  # for the latest split
        self._passed: set[Hashable] = set()  # the outlines of the searches that found nothing, for any split

    def nucleolus(self) -> Vector:
        pairs_suffice = not self.top and self.graph.capacity.max() == 1
        guess = Settlement(self.pool, self.centre)
        if not pairs_suffice:
            guess.follow(explored(self.pool, self.matching, self.centre, self.top))
        self.stages, payoffs = guess.stages, guess.payoffs()
        while True:
            self.stages, payoffs = pool_nucleolus(self.pool, payoffs, self.stages)
            if pairs_suffice or not (found := self._overlooked(payoffs)):
                return payoffs
            for branch in found:
                whole = Coalition(branch.members, branch.edges)
                self.pool.add([whole] if self.top else connected_parts(self.graph, whole))
            if first_fault(self.pool, self.stages, payoffs) is None:
                raise RuntimeError("A coalition above its level shows no level to be wrong.")

    def levels(self) -> tuple[Level, ...]:
        """The proof of the split that `nucleolus` returned."""
        return tuple(map(self._level, self.stages))

    def _level(self, stage: MaschlerStage) -> Level:
        draws, moves, places = [], [], {coalition: place for place, coalition in enumerate(stage.weights)}
        for coalition, weight in stage.weights.items():
            members, edges = self.pool[coalition]
            draws.append(Draw(np.flatnonzero(members), edges, weight))
        for coalition, move in stage.moves.items():
            players = np.flatnonzero(amounts := self.pool.lineup.spread(move))
            cases = tuple(self._cases[coalition, sign] for sign in (1, -1) if (coalition, sign) in self._cases)
            moves.append(Move(players, Vector(amounts[players]), places[coalition], cases))
        return Level(stage.excess, tuple(draws), tuple(moves))

    def _overlooked(self, payoffs: Vector) -> list[Branch]:
        """Coalitions above their level. If there is none, every move has its cases.

        A search that found nothing at a split that looked the same around its move is put off until the others pass.
        """
        brancher, self._cases = Brancher(self.graph, payoffs), {}
        root = brancher.root
        if not self.top and root.gain > 0:
            return [root]
        unlike = cache(lambda player: brancher.narrowed(root, player, not root.members[player]).gain)
        moves = [(*each, stage.excess) for stage in self.stages for each in stage.moves.items()]
        fresh, familiar = list[_Inquiry](), list[_Inquiry]()
        for number, (coalition, move, level) in enumerate(moves):
            for sign in (1, -1) if self.top or level < 0 else ():
                amounts = sign * self.pool.lineup.spread(move)
                players = np.flatnonzero(amounts)
                outline = level, players.tobytes(), tuple(amounts[players].tolist()), tuple(payoffs.take(players))
                later = (move for _, move, _ in islice(moves, number + 1, None))
                shortcut = None if self.top else partial(detour, self.pool, payoffs, Vector(amounts), level, later)
                inquiry = _Inquiry((coalition, sign), MoveSearch(brancher, unlike, amounts, level), shortcut, outline)
                (familiar if outline in self._passed else fresh).append(inquiry)
        count = len(fresh) + len(familiar)
        return self._search(fresh, count) or self._search(familiar, count)

    def _search(self, inquiries: list[_Inquiry], count: int) -> list[Branch]:
        """The searches take turns, so that a hard one is not finished for a split that an easy one refutes."""
        found, running = list[Branch](), deque(inquiries)
        inquiries.clear()  # a search that is over holds much memory
        while running and not found:
            for _ in range(len(running)):
                progress("searching for overlooked coalitions", len(self._cases), count)
                if cases := (inquiry := running.popleft()).take_turn():
                    self._cases[inquiry.question] = cases
                    self._passed.add(inquiry.outline)
                elif inquiry.search.found is not None:
                    found.append(inquiry.search.found)
                else:
                    running.append(inquiry)
        return found
