"""Players to leave out at capacities above 1: a list that works, and then the return of each who can be spared."""

from dataclasses import replace

import numpy as np

from matchcore.core.mending.forbid import gains_of
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import fractional_subsidy, least_subsidy, stable_cover
from matchcore.core.values.best import best_matching_of
from matchcore.exact import Index, Vector
from matchcore.kernel import components
from matchcore.proof.certificates import Usage
from matchcore.proof.graph import NamedGraph
from matchcore.proof.neighbourhoods import Buckets, Neighbourhoods
from matchcore.proof.remedies import ExcludeProof, LocalConflict, without_parties
from matchcore.proof.teams import team_of
from matchcore.work import listening, progress


def off_odd_cycles(game: NamedGraph, payoffs: Vector) -> tuple[Index, LeastSubsidy]:
    """Parties without whom the players' game is pairwise stable, at any capacities; and that game's verdict.

    Each round takes the least paid party off each odd cycle by which a fractional matching beats the best one.
    """
    excluded, rank = np.zeros(0, dtype=np.int64), np.argsort(np.argsort(payoffs.numerators, kind="stable"))
    while True:
        progress("finding whom to leave out", len(excluded))
        graph = without_parties(game, excluded).graph
        with listening(None):
            found = fractional_subsidy(graph)
        if found.usage is None:
            return excluded, found
        edges = np.concatenate([gain.edges for gain in gains_of(graph, found.best.edges, found.usage)])
        edges = edges[found.relaxation.halves[edges] == 1]
        players = graph.players_of(edges)
        players = players[np.lexsort((rank[game.party_of[players]], graph.capacity[players]))]
        cycle = components(graph.n, graph.tail[edges], graph.head[edges])[players]
        excluded = np.union1d(excluded, game.party_of[players[np.unique(cycle, return_index=True)[1]]])


class ExcludedPlayers:
    """At all times the core is not empty without the `players`. For capacities up to 2."""

    def __init__(self, game: NamedGraph, payoffs: Vector) -> None:
        self._game, self._payoffs, self.trimmed = game, payoffs, False
        self._adopt(*off_odd_cycles(game, payoffs))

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
        returns, spared, conflicts = _Returns(self._game, self.players, self.proof), [], []
        order = self.players[self._payoffs.take(self.players).largest(len(self.players))]
        for done, player in enumerate(order.tolist()):
            progress("trimming the players to leave out", done, len(order))
            with listening(None):
                outcome = returns.tried(player)
            if isinstance(outcome, LocalConflict):
                conflicts.append(outcome)
            elif outcome:
                spared.append(player)
        if not spared:
            self.proof = replace(self.proof, conflicts=tuple(conflicts))
        return spared


class _Returns:
    """Tests of one player's return, in a neighbourhood that grows until it decides."""

    def __init__(self, game: NamedGraph, excluded: Index, proof: ExcludeProof) -> None:
        graph, self._team = game.graph, team_of(game, proof.matching)
        self._surroundings = Neighbourhoods(graph, excluded, proof.cover.prices)
        self._members = Buckets(self._team, graph.n)
        self._changed = np.zeros(graph.n, dtype=np.bool_)  # in or next to the neighbourhood of a player who returned

    def tried(self, player: int) -> LocalConflict | bool:
        """The conflict that the player brings; or else whether it returns. It must wait if an earlier one is near."""
        players = np.array([player])
        while not self._changed[players := self._grown(players)].any():
            local = self._surroundings.around(players)
            edges = np.flatnonzero(local.head < len(players))
            inside, whole = least_subsidy(local.part(np.arange(len(players)), edges)), best_matching_of(local)
            if inside.usage is not None and inside.best.value + inside.low > whole.value:
                return LocalConflict(players, whole.cover, Usage(edges[inside.usage.edges], inside.usage.amounts))
            # A core point that pays the stand-ins nothing fits to the old one outside.
            if inside.best.value == whole.value and (len(edges) == local.m or not least_subsidy(local).subsidy):
                self._changed[players] = self._changed[self._surroundings.neighbours(players)] = True
                return True
        return False

    def _grown(self, players: Index) -> Index:
        """With whole teams of neighbours, to at least twice the size if there are so many."""
        wanted = 2 * len(players) + 8
        while True:
            near = self._surroundings.neighbours(players)
            teams = np.unique(self._team[np.append(players, near[self._surroundings.present[near]])])
            more = np.sort(self._members.places(teams))
            if len(more) >= wanted or len(more) == len(players):
                return more
            players = more
