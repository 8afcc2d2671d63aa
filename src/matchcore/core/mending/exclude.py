"""Players to leave out at capacities up to 2: a list that works, and then the return of each who can be spared."""

from dataclasses import replace
from functools import partial

import numpy as np

from matchcore.core.mending.breakers import last_round
from matchcore.core.mending.returns import Returns
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy, stable_cover
from matchcore.exact import Index, Vector
from matchcore.proof.graph import NamedGraph
from matchcore.proof.remedies import ExcludeProof, LocalConflict, without_parties
from matchcore.work import listening, progress, until_time_is_up


class ExcludedPlayers:
    """At all times the core is not empty without the `players`."""

    def __init__(self, game: NamedGraph, payoffs: Vector) -> None:
        self._game, self._payoffs, self.trimmed = game, payoffs, False
        self._needed: set[int] = set()  # when they were last tested
        last = None
        with until_time_is_up():
            last = last_round(game, payoffs, partial(least_subsidy, extremes=True))
        last = last or last_round(game, payoffs, fractional_subsidy)  # more players, but it takes only matchings
        self._adopt(last.excluded, last.found)

    def _adopt(self, players: Index, found: LeastSubsidy) -> None:
        cover = stable_cover(without_parties(self._game, players).graph, found)[1]
        self.players, self.proof = players, ExcludeProof(found.best.edges, cover)

    def trim(self) -> None:
        """It may be stopped at any time. One player's return can make another needless, so all are tested anew."""
        while len(self.players) > 1 and (spared := self._spared()):
            players = np.setdiff1d(self.players, spared)
            with listening(None):
                self._adopt(players, least_subsidy(without_parties(self._game, players).graph, extremes=True))
        self.trimmed = True

    def _spared(self) -> list[int]:
        """Some who can return together, the best paid first. If there are none, the proof gets each one's conflict."""
        returns, conflicts = Returns(self._game, self.players, self.proof), []
        spared: list[int] = []
        order = self.players[self._payoffs.take(self.players).largest(len(self.players))]
        for done, player in enumerate(sorted(order.tolist(), key=self._needed.__contains__)):
            if spared and player in self._needed:  # likely still to be, and the last pass will test it anyway
                break
            progress("trimming the players to leave out", done, len(order))
            with listening(None):
                outcome = returns.tried(player)
            if isinstance(outcome, LocalConflict):
                conflicts.append(outcome)
                self._needed.add(player)
            elif outcome:
                spared.append(player)
        if not spared:
            self.proof = replace(self.proof, conflicts=tuple(conflicts))
        return spared
