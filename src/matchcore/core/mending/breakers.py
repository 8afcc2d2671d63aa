"""Players to leave out at capacities above 1: one from each conflict, round after round, until there is none."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.core.mending.gains import gaining_changes
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.exact import Index, Vector, indicator, sum_by, times
from matchcore.kernel import DUAL_SCALE, components
from matchcore.market import Graph
from matchcore.proof.graph import NamedGraph
from matchcore.proof.remedies import without_parties
from matchcore.work import listening, progress

Mask = NDArray[np.bool_]
_LONGEST_PATH = 16  # open edges
_MOST_TIED = 3  # conflicts to a knot. Beyond that each gets a player of its own, or the rounds would be many.


class Round(NamedTuple):
    excluded: Index  # parties
    found: LeastSubsidy  # without them
    split: Index  # the edges that its mix uses in part, where it gains
    conflicts: int  # the connected pieces of those


def last_round(game: NamedGraph, payoffs: Vector, judge: Callable[[Graph], LeastSubsidy]) -> Round:
    """Ever more parties, until `judge`, which must give the extreme prices, finds no subsidy without them.

    A player whose leaving only moves its conflict gives way to the next choice, as long as there is one.
    """
    graph, rank = game.graph, np.argsort(np.argsort(payoffs.numerators, kind="stable"))[game.party_of]

    def judged(parties: Index) -> Round:
        progress("finding whom to leave out", len(parties))
        with listening(None):
            found = judge(without_parties(game, parties).graph)
        if found.usage is None or not found.subsidy:
            return Round(parties, found, parties[:0], 0)
        gaining = gaining_changes(graph, found.best.edges, found.usage)
        split = gaining.edges[gaining.changes.numerators % gaining.changes.denominator != 0]
        return Round(parties, found, split, len(np.unique(_pieces(graph, split)[graph.tail[split]])))

    last = judged(np.zeros(0, dtype=np.int64))
    while last.conflicts:
        players, *others = _choices(without_parties(game, last.excluded).graph, last, rank)
        tried = [judged(np.union1d(last.excluded, game.party_of[players]))]
        for other in others:
            failed = _still_in_conflict(graph, last, tried[-1])[players] & (other != players)
            if not tried[-1].conflicts or (failed.all() and tried[-1].conflicts < last.conflicts):
                break
            if failed.any():
                players = np.where(failed, other, players)
                tried.append(judged(np.union1d(last.excluded, game.party_of[players])))
        last = min(tried, key=lambda each: (each.conflicts, each.found.subsidy == last.found.subsidy))
    return last


def _pieces(graph: Graph, edges: Index) -> Index:
    return components(graph.n, graph.tail[edges], graph.head[edges])


def _amounts(graph: Graph, found: LeastSubsidy) -> Vector:
    return found.usage.on_all(graph.m) if found.usage else indicator(graph.m, found.best.edges)


def _still_in_conflict(graph: Graph, before: Round, after: Round) -> Mask:
    """The players whom the changes between two rounds connect to a conflict of the later one."""
    changed = np.flatnonzero((_amounts(graph, after.found) - _amounts(graph, before.found)).numerators)
    piece = _pieces(graph, np.append(changed, before.split))
    return np.isin(piece, piece[graph.players_of(after.split)])


def _choices(graph: Graph, last: Round, rank: Index) -> list[Index]:
    """A few choices of a player for each knot: some split edges, with all that edges of no slack tie to them.

    One free place undoes it: a player of a split edge goes, or the partner of one whom an alternating path reaches. Any
    other partners of the one who goes look for new ones, and the higher their prices, the more that upsets.
    """
    split, relaxation, amounts = last.split, last.found.best.relaxation, _amounts(graph, last.found)
    whole = np.flatnonzero(amounts.numerators == amounts.denominator)
    prices = (relaxation.high + relaxation.low) // 2
    ends = prices[graph.tail], prices[graph.head]
    tight = (times(graph.weights.numerators, DUAL_SCALE) == ends[0] + ends[1]) & (np.minimum(*ends) > 0) & graph.usable
    knot, on_split = _pieces(graph, np.append(split, np.flatnonzero(tight))), graph.players_of(split)
    one, other = _both_ways(graph, whole)
    upset, frees = sum_by(one, prices[other], graph.n), _reached(graph, on_split, tight, whole)[other]
    players, knots = np.append(on_split, one[frees]), knot[np.append(on_split, other[frees])]
    upsets = np.append(upset[on_split], upset[one[frees]] - prices[other[frees]])
    order = np.lexsort((rank[players], upsets, knots))
    sure = order[order < len(on_split)]  # to change the conflict, at least
    if last.conflicts > _MOST_TIED * len(np.unique(knots)):
        knots = _pieces(graph, split)[players]
        order = sure = sure[np.argsort(knots[sure], kind="stable")]
    return [players[_nth(each, knots, place)] for each, place in ((order, 0), (sure, 0), (order, 1), (sure, 1))]


def _nth(order: Index, knots: Index, place: int) -> Index:
    """The entry at this place in each knot's run."""
    _, first, counts = np.unique(knots[order], return_index=True, return_counts=True)
    places: Index = first + place % counts
    return order[places]


def _both_ways(graph: Graph, edges: Index) -> tuple[Index, Index]:
    return np.append(graph.tail[edges], graph.head[edges]), np.append(graph.head[edges], graph.tail[edges])


def _reached(graph: Graph, starts: Index, tight: Mask, whole: Index) -> Mask:
    """The starts, and the ends of short paths of tight edges from them: an open edge, a whole one, …, an open one."""
    is_open = tight.copy()
    is_open[whole] = False
    (seeker, sought), (taken, left) = _both_ways(graph, np.flatnonzero(is_open)), _both_ways(graph, whole[tight[whole]])
    is_sought = indicator(graph.n, starts).numerators > 0
    seeks = is_sought.copy()
    for _ in range(_LONGEST_PATH):
        before = np.count_nonzero(seeks)
        is_sought[sought[seeks[seeker]]] = True
        seeks[left[is_sought[taken]]] = True
        if np.count_nonzero(seeks) == before:
            break
    return is_sought
