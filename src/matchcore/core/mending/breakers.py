"""Players to leave out at capacities above 1: one from each conflict, round after round, until there is none."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.core.mending.gains import gains_of
from matchcore.core.subsidy.bounds import LeastSubsidy
from matchcore.exact import Index, Vector, indicator, sum_by, times
from matchcore.kernel import DUAL_SCALE, Relaxation, components
from matchcore.market import Graph
from matchcore.proof.graph import NamedGraph
from matchcore.proof.remedies import without_parties
from matchcore.work import listening, progress

Mask = NDArray[np.bool_]
_LONGEST_PATH = 16  # open edges


class Round(NamedTuple):
    excluded: Index  # parties
    found: LeastSubsidy  # without them
    choices: list[
        Index
    ]  # a few guesses at a player for each knot, the best first
    conflicts: int  # connected pieces of split edges that gain


def rounds(
    game: NamedGraph, excluded: Index, payoffs: Vector, judge: Callable[[Graph], LeastSubsidy]
) -> Iterator[Round]:
    """Ever more parties, until `judge`, which must give the extreme prices, finds no subsidy without them."""
    rank = np.argsort(np.argsort(payoffs.numerators, kind="stable"))[game.party_of]

    def judged(parties: Index) -> Round:
        progress("finding whom to leave out", len(parties))
        graph = without_parties(game, parties).graph
        with listening(None):
            found = judge(graph)
        if found.usage is None or not found.subsidy:
            return Round(parties, found, [], 0)
        usage = found.usage
        gaining = np.concatenate([gain.edges for gain in gains_of(graph, found.best.edges, usage)])
        is_whole = usage.amounts.numerators == usage.amounts.denominator
        split, whole = usage.edges[~is_whole & np.isin(usage.edges, gaining)], usage.edges[is_whole]
        pieces = np.unique(components(graph.n, graph.tail[split], graph.head[split])[graph.tail[split]])
        return Round(parties, found, _choices(graph, split, whole, found.best.relaxation, rank), len(pieces))

    last = judged(excluded)
    yield last
    while last.choices:
        tried: list[Round] = []
        for players in {each.tobytes(): each for each in last.choices}.values():
            tried.append(judged(np.union1d(last.excluded, game.party_of[players])))
            if tried[-1].conflicts < last.conflicts:
                break
        last = min(tried, key=lambda each: (each.conflicts, each.found.subsidy == last.found.subsidy))
        yield last


def _choices(graph: Graph, split: Index, whole: Index, relaxation: Relaxation, rank: Index) -> list[Index]:
    """A player for each knot: some split edges, with all that edges of no slack tie to them.

    One free place undoes it: a player of a split edge goes, or the partner of one whom an alternating path reaches. Any
    other partners of the one who goes look for new ones, and the higher their prices, the more that upsets.
    """
    prices = (relaxation.high + relaxation.low) // 2
    ends = prices[graph.tail], prices[graph.head]
    tight = (times(graph.weights.numerators, DUAL_SCALE) == ends[0] + ends[1]) & (np.minimum(*ends) > 0) & graph.usable
    ties = np.append(split, np.flatnonzero(tight))
    knot, on_split = components(graph.n, graph.tail[ties], graph.head[ties]), graph.players_of(split)
    one, other = _both_ways(graph, whole)
    upset, frees = sum_by(one, prices[other], graph.n), _reached(graph, on_split, tight, whole)[other]
    players, knots = np.append(on_split, one[frees]), knot[np.append(on_split, other[frees])]
    upsets = np.append(upset[on_split], upset[one[frees]] - prices[other[frees]])
    order = np.lexsort((rank[players], upsets, knots))
    sure = order[order < len(on_split)]  # to change the conflict, at least
    return [players[_nth(each, knots, place)] for each, place in ((order, 0), (sure, 0), (order, 1), (sure, 1))]


def _nth(order: Index, knots: Index, place: int) -> Index:
    """The entry at this place in each knot's run."""
    _, first, counts = np.unique(knots[order], return_index=True, return_counts=True)
    return order[first + place % counts]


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
