"""Many changes to one matching at once, each made in a copy of its own of the teams that it touches."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Vector, sum_by, times
from matchcore.proof.buckets import Buckets
from matchcore.proof.certificates import Usage
from matchcore.proof.graph import Graph
from matchcore.proof.teams import connected

_AT_ONCE = 1 << 20  # words for matched edges, beyond one copy's. It bounds the memory where many touch a long team.


class Copies(NamedTuple):
    graph: Graph
    usage: Usage  # of all its edges: the matching with the changes
    copy_of: Index  # each player


def changed_teams(graph: Graph, matching: Index, which: Index, edges: Index, changes: Vector) -> Iterator[Copies]:
    """Some copies at a time. Copy which[i] has changes[i] added to edges[i]."""
    team = connected(graph.n, graph.tail[matching], graph.head[matching])
    held = Buckets(team[graph.tail[matching]], graph.n)
    touched = np.append(which * graph.n + team[graph.tail[edges]], which * graph.n + team[graph.head[edges]])
    toucher, teams = np.divmod(np.unique(touched), graph.n)
    words = changes.denominator.bit_length() // 64 + 1
    batch = np.cumsum(sum_by(toucher, held.sizes[teams], int(which.max()) + 1)) * words // _AT_ONCE
    for number in np.unique(batch):
        own, near = batch[which] == number, batch[toucher] == number
        matched = toucher[near].repeat(held.sizes[teams[near]]) * graph.m + matching[held.places(teams[near])]
        yield _copies(graph, matched, (which * graph.m + edges)[own], changes.take(own))


def _copies(graph: Graph, matched: Index, changed: Index, changes: Vector) -> Copies:
    """Edge e of copy i is i·m + e."""
    copied, place = np.unique(np.append(matched, changed), return_inverse=True)
    whole = times(np.ones(len(matched), dtype=np.int64), changes.denominator)
    amounts = sum_by(place, np.append(whole, changes.numerators), len(copied))
    copy, edges = np.divmod(copied[amounts != 0], graph.m)
    ends = np.append(copy * graph.n + graph.tail[edges], copy * graph.n + graph.head[edges])
    players, number = np.unique(ends, return_inverse=True)
    tail, head = number.reshape(2, -1)
    copies = Graph(graph.capacity[players % graph.n], tail, head, graph.weights.take(edges))
    usage = Usage(np.arange(copies.m), Vector(amounts[amounts != 0], changes.denominator))
    return Copies(copies, usage, players // graph.n)
