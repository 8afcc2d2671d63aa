"""Without some pairs the value is the same and the core is not empty, and with any one of them it is empty.

The best matching avoids the pairs, and a cover's loads share its value. For each pair, changes that use no other one
make the matching a mix of paths and cycles that earns more. Teams that the changes do not touch are a mix already.
"""

import numpy as np

from matchcore.exact import Index, joined, products, sum_by
from matchcore.proof.certificates import Cover
from matchcore.proof.changes import changed_teams
from matchcore.proof.claims.cover import loads_of
from matchcore.proof.claims.matching import matching_weight, usage_weight
from matchcore.proof.claims.mix import require_paths_and_cycles
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.refusals import require, require_increasing, watcher
from matchcore.proof.remedies import ForbidProof, without_pairs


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
    for copies in changed_teams(graph, matching, which, edges, changes):
        watcher.get()("checking the pairs to forbid")
        usage_weight(copies.graph, copies.usage)
        require_paths_and_cycles(copies.graph, copies.usage)
    return np.array_equal(np.unique(edges[barred]), forbid)


def require_core_cover(graph: Graph, matching: Index, cover: Cover) -> None:
    """The cover's loads are stable, and total what the matching earns."""
    loads, constant = loads_of(graph, cover)
    require(constant == 0 and loads.total() == matching_weight(graph, matching), "the mended game has no core point")
