"""Can one excluded player return? A neighbourhood grows around it until that is decided."""

import numpy as np

from matchcore.core.subsidy.least import least_subsidy
from matchcore.core.values.best import best_matching_of
from matchcore.exact import Index
from matchcore.proof.buckets import Buckets
from matchcore.proof.graph import NamedGraph
from matchcore.proof.neighbourhoods import Neighbourhoods
from matchcore.proof.remedies import ExcludeProof, LocalConflict
from matchcore.proof.teams import team_of

_LEAST_SIZE, _GROWTH = 24, 3
_AS_DEAR_AS_ALL = 4  # a neighbourhood with one in so many players has about as many edges as the whole game


class Returns:
    """All the players that it lets return can do so together."""

    def __init__(self, game: NamedGraph, excluded: Index, proof: ExcludeProof) -> None:
        graph, self._team = game.graph, team_of(game, proof.matching)
        self._surroundings = Neighbourhoods(graph, excluded, proof.cover)
        self._members = Buckets(self._team, graph.n)
        self._changed = np.zeros(graph.n, dtype=np.bool_)  # in or next to the neighbourhood of a player who returned

    def tried(self, player: int) -> LocalConflict | bool:
        """The conflict that the player brings; or else whether it returns. It must wait if an earlier one is near."""
        players = np.array([player])
        while not self._changed[players := self._grown(players)].any():
            local = self._surroundings.around(players)
            inside = least_subsidy(local.inside)
            is_closed = (local.unpaid.n, local.unpaid.weights) == (
                len(players),
                local.inside.weights,
            ) and not local.loads
            unpaid = inside.best if is_closed else best_matching_of(local.unpaid)
            most = local.loads + unpaid.value
            if inside.usage is not None and inside.best.value + inside.low > most:
                return LocalConflict(players, unpaid.cover, inside.usage)
            # A core point of what is unpaid then completes the part of the old one that is kept.
            if inside.best.value == most and (is_closed or not least_subsidy(local.unpaid).subsidy):
                self._changed[players] = self._changed[self._surroundings.neighbours(players)] = True
                return True
        return False

    def _grown(self, players: Index) -> Index:
        """With whole teams of neighbours, to some times the size if there are so many."""
        present, wanted = self._surroundings.present, max(_GROWTH * len(players), _LEAST_SIZE)
        while True:
            near = self._surroundings.neighbours(players)
            teams = np.sort(self._team[np.append(players, near[present[near]])])
            more = np.sort(self._members.places(teams[np.diff(teams, prepend=-1) > 0]))
            if _AS_DEAR_AS_ALL * len(more) > len(present):
                return np.sort(np.append(np.flatnonzero(present), players[~present[players]]))
            if len(more) >= wanted or len(more) == len(players):
                return more
            players = more
