"""A split is stable, by a cover of the weights that some parity cuts leave unpaid.

Swapping two twins changes no coalition's value, so a stable split stays stable when it is averaged over twins.
"""

import math
from dataclasses import replace

import numpy as np

from matchcore.exact import Index, Vector, sum_by, times
from matchcore.proof.claims.cover import loads_of
from matchcore.proof.cuts import CutCover, player_sums, weighed
from matchcore.proof.graph import Graph
from matchcore.proof.refusals import require, require_increasing


def stable_loads(graph: Graph, proof: CutCover) -> Vector:
    """The split that the proof shows to be stable."""
    sound = len(proof.weights) == len(proof.cuts) and (proof.weights.numerators >= 0).all()
    require(sound, "each cut needs one weight, which is not negative")
    for cut in proof.cuts:
        require_increasing(cut.handle, graph.n, "a cut's players")
        require_increasing(cut.ends, 2 * graph.m, "a cut's edge ends")
        require(np.count_nonzero(player_sums(graph, cut).counts % 2) <= 1, "a cut leaves more than one player odd")
    paid, from_cuts = weighed(graph, proof.cuts, proof.weights)
    loads, constant = loads_of(replace(graph, weights=graph.weights - paid), proof.cover)
    require(constant == 0, "the cover beside the cuts is not shown to be stable")
    if proof.twins is None:
        return loads + from_cuts
    _require_twins(graph, proof.twins)
    return averaged(loads + from_cuts, proof.twins)


def averaged(payoffs: Vector, classes: Index) -> Vector:
    """Each payoff replaced by the mean of its class. Classes are numbered as players are."""
    sizes = np.bincount(classes)[classes]
    factor = math.lcm(*np.unique(sizes).tolist())
    totals = sum_by(classes, payoffs.numerators, len(classes))[classes]
    return Vector(times(totals, factor) // sizes, payoffs.denominator * factor).reduced()


def _require_twins(graph: Graph, classes: Index) -> None:
    """Between two classes, or within one, there is no usable edge, or there are all and they weigh the same."""
    require(len(classes) == graph.n and ((classes >= 0) & (classes < graph.n)).all(), "each player needs one class")
    edges, sizes = np.flatnonzero(graph.usable), np.bincount(classes)
    one, other = np.sort((classes[graph.tail[edges]], classes[graph.head[edges]]), axis=0).astype(np.int64)
    _, first, kind, counts = np.unique(
        one * graph.n + other, return_index=True, return_inverse=True, return_counts=True
    )
    pairs = np.where(one == other, sizes[one] * (sizes[one] - 1) // 2, sizes[one] * sizes[other])
    weights = graph.weights.numerators[edges]
    alike = (counts[kind] == pairs).all() and (weights == weights[first[kind]]).all()
    require(alike and (graph.capacity == graph.capacity[classes]).all(), "the players of a class are not twins")
