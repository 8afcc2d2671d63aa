"""Lists to forbid or to leave out where a verdict takes a search: with owners, or with capacities above 2."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from matchcore.deal.terms import with_terms
from matchcore.exact import Index
from matchcore.market import Game, game_read_as
from matchcore.proof.graph import NamedGraph
from matchcore.results import Solution, Trials
from matchcore.work import OverdueError, listening, progress, searches_taking, seconds_left

_MOST_KEPT = 2_000_000  # players and edges, in all the games of one list's proof


class TriedList:
    """The `listed` pairs or parties, in the order in which they should be spared, and the solution without them.

    `mended` is None until a list is proved to work. `finished` says that the time limit cut no trial short.
    """

    def __init__(self, game: Game, without: Callable[[NamedGraph, Index], NamedGraph], doing: str) -> None:
        self._game, self._without, self._doing = game, without, doing
        self.listed: Index = np.zeros(0, dtype=np.int64)
        self.mended: Solution | None = None
        self.finished = False
        self._needed: dict[int, Solution] = {}  # each with an empty core, for the list as it stands

    def offer(self, listed: Index) -> Solution | None:
        """Adopts the list if it is proved to work. Returns its trial, unless the time limit came before any answer."""
        trial = None
        with suppress(OverdueError), listening(None), searches_taking(1 / 2):
            trial = with_terms(game_read_as(self._without(self._game, listed)), "midpoint", gap=1)
        if trial is not None and not trial.subsidy and "verdict" not in trial.unproved:
            self.listed, self.mended, self._needed = listed, trial, {}
        return trial

    def trim(self) -> None:
        """Ever shorter runs of the list are spared at once. It ends with a pass of single ones that spares none."""
        run = len(self.listed)
        while len(self.listed) > 1:
            run = (min(run, len(self.listed)) + 1) // 2
            if not self._spares_some(run) and run == 1:
                break
        self.finished = bool(seconds_left())

    def _spares_some(self, run: int) -> bool:
        before, start, size = len(self.listed), 0, self._game.graph.n + self._game.graph.m
        while start < len(self.listed) > run:
            progress(self._doing, start, len(self.listed))
            trial = self.offer(np.delete(self.listed, slice(start, start + run)))
            if trial is not self.mended:
                if run == 1 and trial and trial.verdict == "empty-core" and len(self._needed) * size <= _MOST_KEPT:
                    self._needed[int(self.listed[start])] = trial
                start += run
        return len(self.listed) < before

    def trials(self) -> Trials | None:
        complete = len(self._needed) == len(self.listed)
        spared = tuple(self._needed[each] for each in sorted(self._needed) if complete)
        return None if self.mended is None else Trials(self.mended, spared)
