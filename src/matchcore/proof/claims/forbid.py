"""Without some pairs the value is the same and the core is not empty, and with any one of them it is empty.

The best matching avoids the pairs, and a cover's loads share its value. For each pair, changes that use no other one
make the matching a mix of paths and cycles that earns more. Teams that the changes do not touch are a mix already.
"""

import numpy as np

from matchcore.exact import Index, Vector, joined, products, sum_by, times
from matchcore.proof.buckets import Buckets
from matchcore.proof.certificates import Cover, Usage
from matchcore.proof.claims.cover import loads_of
from matchcore.proof.claims.matching import matching_weight, usage_weight
from matchcore.proof.claims.mix import require_paths_and_cycles
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.refusals import require, require_increasing, watcher
from matchcore.proof.remedies import ForbidProof, without_pairs
from matchcore.proof.teams import team_of

_AT_ONCE = 1 << 20  # matched edges, beyond those of one gain. It bounds the memory where many gains touch a long team.


def require_forbid(game: NamedGraph, matching: Index, forbid: Index, proof: ForbidProof) -> bool:
    """`matching` is a best one. Returns whether it is proved that no pair can be spared."""
    graph = game.graph
    require(not np.isin(forbid, matching).any(), "a pair of the best matching is forbidden")
    require_core_cover(without_pairs(game, forbid).graph, matching - np.searchsorted(forbid, matching), proof.cover)
    if not proof.gains:
        return False
    count, sizes = len(proof.gains), [len(gain.edges) for gain in proof.gains]
    require(sizes == [len(gain.changes) for gain in proof.gains], "each edge of a gain needs one change")
    which, edges = np.arange(count).repeat(sizes), np.concatenate([gain.edges for gain in proof.gains])
    require(((edges >= 0) & (edges < graph.m)).all(), "a gain changes an unknown edge")
    require_increasing(which * graph.m + edges, count * graph.m, "a gain's edges")
    changes, barred = joined([gain.changes for gain in proof.gains]), np.isin(edges, forbid)
    require(np.array_equal(which[barred], np.arange(count)), "a gain does not use just one forbidden pair")
    gained = sum_by(which, products(graph.weights.numerators[edges], changes.numerators), count)
    require((gained > 0).all(), "a forbidden pair is not shown to gain anything")

    team = team_of(game, matching)
    held = Buckets(team[graph.tail[matching]], graph.n)
    touched = np.append(which * graph.n + team[graph.tail[edges]], which * graph.n + team[graph.head[edges]])
    toucher, teams = np.divmod(np.unique(touched), graph.n)
    batch = np.cumsum(sum_by(toucher, held.sizes[teams], count)) // _AT_ONCE
    for number in np.unique(batch):
        watcher.get()("checking the pairs to forbid")
        own, near = batch[which] == number, batch[toucher] == number
        matched = toucher[near].repeat(held.sizes[teams[near]]) * graph.m + matching[held.places(teams[near])]
        _require_mixes(graph, matched, (which * graph.m + edges)[own], changes.take(own))
    return np.array_equal(np.unique(edges[barred]), forbid)


def require_core_cover(graph: Graph, matching: Index, cover: Cover) -> None:
    """The cover's loads are stable, and total what the matching earns."""
    loads, constant = loads_of(graph, cover)
    require(constant == 0 and loads.total() == matching_weight(graph, matching), "the mended game has no core point")


def _require_mixes(graph: Graph, matched: Index, changed: Index, changes: Vector) -> None:
    """One test for many gains, each in a copy of its own of the graph. Edge e of copy i is i·m + e."""
    copied, place = np.unique(np.append(matched, changed), return_inverse=True)
    whole = times(np.ones(len(matched), dtype=np.int64), changes.denominator)
    amounts = sum_by(place, np.append(whole, changes.numerators), len(copied))
    copy, edges = np.divmod(copied[amounts != 0], graph.m)
    ends = np.append(copy * graph.n + graph.tail[edges], copy * graph.n + graph.head[edges])
    players, number = np.unique(ends, return_inverse=True)
    copies = Graph(
        graph.capacity[players % graph.n], number[: len(edges)], number[len(edges) :], graph.weights.take(edges)
    )
    usage = Usage(np.arange(copies.m), Vector(amounts[amounts != 0], changes.denominator))
    usage_weight(copies, usage)
    require_paths_and_cycles(copies, usage)
