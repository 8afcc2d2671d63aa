"""Finding parity cuts: a blossom gives the handle, and a join leaves only one of its players odd."""

from collections.abc import Iterable, Iterator

import numpy as np

from matchcore.core.searches.incidence import Incidence
from matchcore.core.searches.joins import Joiner
from matchcore.kernel.odd_cuts import odd_cuts
from matchcore.lp.outcomes import Floats
from matchcore.market import Graph
from matchcore.proof.certificates import Nest
from matchcore.proof.cuts import Cut, player_sums
from matchcore.work import heed_limit

_GRID = 1 << 20  # the kernel takes whole numbers, so x is rounded to so many steps


def blossoms_of(graph: Graph, nest: Nest) -> Iterator[Cut]:
    """The kernel's blossoms of positive weight, each with its teeth's inner ends. They still lack their joins."""
    homes = np.full(graph.n, -1)
    homes[nest.members] = nest.homes
    count, parents = len(nest.parents), nest.parents.tolist()
    handles: list[list[int]] = [[] for _ in range(count)]
    teeth: list[list[int]] = [[] for _ in range(count)]
    for items, lists, at in ((nest.members, handles, nest.members), (nest.teeth, teeth, graph.player_at(nest.teeth))):
        for item, home in zip(items.tolist(), homes[at].tolist(), strict=True):
            if home >= 0:
                lists[home].append(item)
    for number in reversed(range(count)):
        heed_limit("listing blossoms")
        handle, ends = (np.array(sorted(lists[number]), dtype=np.int64) for lists in (handles, teeth))
        ends = ends[~np.isin(graph.player_at(ends ^ 1), handle)]
        if nest.weights.numerators[number]:
            yield Cut(handle, ends)
        if parents[number] >= 0:
            handles[parents[number]] += handles[number]
            teeth[parents[number]] += ends.tolist()
        handles[number] = []


def violated_blossoms(graph: Graph, x: Floats, room: Floats) -> Iterator[Cut]:
    """Blossoms whose inequalities x violates, given the `room`, from 0 to 1, that it leaves at each player."""
    split = np.flatnonzero((x > 0) & (x < 1))
    if not len(split):
        return
    players, most = graph.players_of(split), np.flatnonzero(x > 1 / 2)
    part, slack, rounded = graph.part(players, split), np.minimum(x, 1 - x)[split], Incidence(graph, most)
    crowd = np.bincount(part.tail, slack, part.n) + np.bincount(part.head, slack, part.n)
    slack /= np.maximum(np.maximum(crowd[part.tail], crowd[part.head]) / 1.99, 1)  # the kernel takes up to 2 a player
    steps, spare = np.ceil(_GRID * slack).astype(np.int64), (_GRID * room[players]).astype(np.int64)
    odd = (graph.capacity + graph.degrees(most))[players] % 2 == 1
    for side, turned in odd_cuts(part.tail, part.head, steps, spare, odd, _GRID):
        handle, edges = players[side], split[turned]
        ends = np.setxor1d(rounded.ends_at(handle), 2 * edges + np.isin(graph.head[edges], handle))
        yield Cut(handle, ends[~np.isin(graph.player_at(ends ^ 1), handle)])


def joined(
    graph: Graph, blossoms: Iterable[Cut], x: Floats, room: Floats, strength: Floats, most: float
) -> Iterator[Cut]:
    """Cuts from these blossoms, where a join keeps the slack of all their inequalities below `most`.

    x violates a cut if that slack is below 1. A matching leaves no less than 1.
    """
    joiner, used = Joiner(graph, x, strength), Incidence(graph, np.flatnonzero(x))
    inside = np.zeros(graph.n, dtype=np.bool_)
    for blossom in blossoms:
        heed_limit("finding cuts")
        ends = used.ends_at(blossom.handle)
        inside[blossom.handle] = True
        leaving = ends[~inside[graph.player_at(ends ^ 1)]] >> 1
        inside[blossom.handle] = False
        slack = room[blossom.handle].sum() + x[leaving].sum() + (1 - 2 * x[blossom.ends >> 1]).sum()
        if slack < most:
            players, sums = player_sums(graph, blossom)
            odd = players[sums % 2 == 1]
            # At a tooth, adding both ends only moves the cut's end to the other side.
            if len(odd) % 2 and (edges := joiner.join(odd, blossom.ends >> 1, most - slack)) is not None:
                yield Cut(blossom.handle, np.setxor1d(blossom.ends, np.append(2 * edges, 2 * edges + 1)))
