"""As many players to leave out at capacity 1, but cheaper ones. The cheapest are hard to find, so this only tries."""

import numpy as np

from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.core.subsidy.least import fractional_subsidy
from matchcore.exact import Index, Vector, aligned, sum_by
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.proof.graph import NamedGraph
from matchcore.proof.remedies import without_parties
from matchcore.work import listening, progress

_TRIES, _LONGEST_PATH = 6, 24  # for each excluded player; and in pairs


class Swaps:
    """Without the `players` the core is not empty, and `matching` is best. `found` is that verdict, after a swap."""

    def __init__(self, game: NamedGraph, players: Index, matching: Index) -> None:
        self._game, self.players, self.matching = game, players, matching
        self.found: LeastSubsidy | None = None

    def improve(self, subsidized: Vector) -> None:
        """Each round tries another player for every one that is still there, and keeps the swaps that gain."""
        first, others, turns = _substitutes(self._game.graph, self.players, self.matching, subsidized)
        for turn in range(_TRIES):
            progress("finding cheaper players to leave out", turn, _TRIES)
            due = (turns == turn) & np.isin(first, self.players)
            back, out = first[due], others[due]
            if not len(back):
                return
            found = self._judged(back, out)
            gains = self._gaining(back, out, found)
            if gains.any() and not gains.all():
                found = self._judged(back[gains], out[gains])
            if (
                gains.any()
                and not found.subsidy
                and found.best.value > self._game.graph.weights.take(self.matching).total()
            ):
                self.players = self._swapped(back[gains], out[gains])
                self.matching, self.found = found.best.edges, found

    def _swapped(self, back: Index, out: Index) -> Index:
        return np.union1d(np.setdiff1d(self.players, back), out)

    def _judged(self, back: Index, out: Index) -> LeastSubsidy:
        with listening(None):
            return fractional_subsidy(without_parties(self._game, self._swapped(back, out)).graph)

    def _gaining(self, back: Index, out: Index, found: LeastSubsidy) -> Index:
        """Whether the changes that each swap is connected to gain, and bring no conflict."""
        graph, halves = self._game.graph, found.relaxation.halves
        used = np.append(self.matching, found.best.edges)
        edges = np.append(used, np.flatnonzero(halves))
        part = components(graph.n, np.append(graph.tail[edges], back), np.append(graph.head[edges], out))
        before, after, fractional = (
            sum_by(part[graph.tail[each]], graph.weights.numerators[each], graph.n)[part[back]]
            for each in (self.matching, found.best.edges, np.arange(graph.m).repeat(halves))
        )
        gaining: Index = (after > before) & (fractional == 2 * after)
        return gaining


def _substitutes(graph: Graph, players: Index, matching: Index, subsidized: Vector) -> tuple[Index, Index, Index]:
    """Excluded players; others who could go in their place; and each one's turn, the cheapest first.

    The subsidized payoffs pay the matching exactly. If an alternating path takes an excluded player in and puts another
    out, the value rises by the first one's payoff, less the other's and the slack of the path.
    """
    weights, paid, _ = aligned(graph.weights, subsidized)
    slack = paid[graph.tail] + paid[graph.head] - weights
    mate = np.full(graph.n, -1)
    mate[graph.tail[matching]], mate[graph.head[matching]] = graph.head[matching], graph.tail[matching]
    edges = np.flatnonzero(graph.usable & (slack < paid[players].max()))
    here, there = np.append(graph.tail[edges], graph.head[edges]), np.append(graph.head[edges], graph.tail[edges])
    steps = (mate[there] >= 0) & (mate[there] != here)
    here, onward, slack = here[steps], mate[there[steps]], np.tile(slack[edges], 2)[steps]

    left, origin, is_new = np.zeros_like(paid), np.full(graph.n, -1), np.zeros(graph.n, dtype=np.bool_)
    left[players], origin[players], is_new[players] = paid[players], players, True
    for _ in range(_LONGEST_PATH):
        taken = np.flatnonzero(is_new[here])
        offers = left[here[taken]] - slack[taken]
        taken, offers = taken[offers > left[onward[taken]]], offers[offers > left[onward[taken]]]
        if not len(taken):
            break
        np.maximum.at(left, onward[taken], offers)
        taken = taken[offers == left[onward[taken]]]
        reached, first = np.unique(onward[taken], return_index=True)
        origin[reached], is_new[:] = origin[here[taken[first]]], False
        is_new[reached] = True
    others = np.flatnonzero(left > paid)
    others = others[np.lexsort(((paid - left)[others], origin[others]))]
    return origin[others], others, np.arange(len(others)) - np.searchsorted(origin[others], origin[others])
