"""Lists to forbid or to leave out where a verdict takes a search: with owners, or with capacities above 2."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy
from matchcore.deal.terms import with_terms
from matchcore.exact import Index
from matchcore.market import Game, game_read_as
from matchcore.proof.graph import NamedGraph
from matchcore.results import Solution, Trials
from matchcore.work import OverdueError, listening, progress, searches_taking, seconds_left

_MOST_KEPT = 2_000_000  # players and edges, in all the games of one list's proof
_FIRST_PATIENCE, _PATIENCE_GROWTH = 0.2, 8


class TriedList:
    """The `listed` pairs or parties, in the order in which they should be spared, and the solution without them.

    `mended` is None until a list is proved to work. `finished` says that the time limit cut no trial short.
    """

    def __init__(self, game: Game, without: Callable[[NamedGraph, Index], NamedGraph], doing: str) -> None:
        self._game, self._without, self._doing = game, without, doing
        self.listed: Index = np.zeros(0, dtype=np.int64)
        self.mended: Solution | None = None
        self.finished = self._undecided = False
        self._patience: float | None = None  # while trimming: the seconds for the search of one trial
        self._needed: dict[int, Solution] = {}  # each with an empty core, for the list as it stands

    def offer(self, listed: Index) -> Solution | None:
        """Adopts the list if it is proved to work. Returns its trial, unless the time limit came before any answer."""
        trial, share = None, 1 / 2
        if self._patience == 0 and not self._is_stable_among_players(listed):
            return None
        if self._patience:
            share = min(share, self._patience / (seconds_left() or 1))
        with suppress(OverdueError), listening(None), searches_taking(share):
            trial = with_terms(game_read_as(self._without(self._game, listed)), "midpoint", gap=1)
        self._undecided |= trial is None or trial.verdict == "undecided"
        if trial is not None and not trial.subsidy and "verdict" not in trial.unproved:
            self.listed, self.mended, self._needed = listed, trial, {}
        return trial

    def trim(self) -> None:
        """First with no search, and then with ever longer ones, so that hard trials do not hold up the easy ones."""
        self._patience = 0
        self._spare_all()
        self._patience = _FIRST_PATIENCE
        while True:
            self._undecided = False
            self._spare_all()
            if not self._undecided or self._patience > seconds_left():
                break
            self._patience *= _PATIENCE_GROWTH
        self.finished = bool(seconds_left())

    def _is_stable_among_players(self, listed: Index) -> bool:
        graph = self._without(self._game, listed).graph
        with listening(None):
            return not (least_subsidy if graph.capacity.max() <= 2 else fractional_subsidy)(graph).subsidy

    def _spare_all(self) -> None:
        """Ever shorter runs of the list are spared at once. It ends with a pass of single ones that spares none."""
        run = len(self.listed)
        while len(self.listed) > 1:
            run = (min(run, len(self.listed)) + 1) // 2
            if not self._spares_some(run) and run == 1:
                break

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
