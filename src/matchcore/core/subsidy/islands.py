"""Choosing among equally violated blossoms, so that few rounds of cuts are needed.

An island is a connected piece of x in which every player has two whole partners' worth. Adding one to a handle changes
nothing about the violation. But an LP can dodge a handle that has islands along its border by rerouting through them,
and on planar-like graphs it goes on doing so for hundreds of rounds.
"""

from collections.abc import Sequence

import numpy as np

from matchcore.core.values.blossoms import Blossom, flattened, runs
from matchcore.exact import Index
from matchcore.kernel import components
from matchcore.market import Graph

_GROWTHS = 4
_LEAST_CONTACT = 0.15  # the part of an island's border that must touch the handle


def with_islands(graph: Graph, support: Index, full: Index, blossoms: Sequence[Blossom]) -> list[Blossom]:
    """Those blossoms that have islands nearby, each with its islands. `full` lists the players with x(δ(v)) = 2."""
    n = graph.n
    piece = components(n, graph.tail[support], graph.head[support])
    is_island = np.bincount(piece[full], minlength=n) == np.bincount(piece, minlength=n)
    on_island = is_island[piece]
    if not on_island.any():
        return []
    edges = np.flatnonzero(on_island[graph.tail] | on_island[graph.head])
    near, far = np.append(graph.tail[edges], graph.head[edges]), np.append(graph.head[edges], graph.tail[edges])
    kept = np.flatnonzero(on_island[far] & (piece[near] != piece[far]))
    kept = kept[np.argsort(near[kept], kind="stable")]
    near, island = near[kept], piece[far[kept]]
    border = np.bincount(island, minlength=n)
    islanders = np.flatnonzero(on_island)
    islanders = islanders[np.argsort(piece[islanders], kind="stable")]

    owner, member = flattened([blossom.handle for blossom in blossoms])
    taken = np.unique(owner * n + piece[member])  # pairs of a blossom and a piece
    contacts = gained = taken[:0]
    for _ in range(_GROWTHS):
        which, arcs = runs(near, member)
        contacts = np.append(contacts, owner[which] * n + island[arcs])
        pairs, counts = np.unique(contacts, return_counts=True)
        pairs = pairs[(counts > _LEAST_CONTACT * border[pairs % n]) & ~np.isin(pairs, taken)]
        taken = np.append(taken, pairs)
        which, places = runs(piece[islanders], pairs % n)
        owner, member = pairs[which] // n, islanders[places]
        gained = np.append(gained, owner * n + member)
    gained.sort()
    grown, starts = np.unique(gained // n, return_index=True)
    return [
        Blossom(np.sort(np.append(blossoms[number].handle, players)), blossoms[number].teeth)
        for number, players in zip(grown.tolist(), np.split(gained % n, starts[1:]), strict=False)
    ]
