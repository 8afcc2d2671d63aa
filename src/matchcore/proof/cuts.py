"""Parity cuts: bounds on what any coalition's matching can use, at any capacities.

A matching x inside S has x(δ(v)) ≤ b_v·[v ∈ S] for each player v of a cut's handle, and x_e ≤ [v ∈ S] for each of its
edge ends, of e at v. Add these up to Σ c_e·x_e ≤ d(S). If at most one d_v is odd, halving and rounding down gives

    Σ ⌊c_e / 2⌋·x_e ≤ Σ{⌊d_v / 2⌋ : v ∈ S}.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Vector, products, sum_by
from matchcore.proof.certificates import Cover
from matchcore.proof.graph import Graph


@dataclass(frozen=True, eq=False)
class Cut:
    handle: Index  # increasing players
    ends: Index  # increasing edge ends


@dataclass(frozen=True, eq=False)
class CutCover:
    cover: Cover  # of the weights that the cuts leave
    cuts: tuple[Cut, ...]
    weights: Vector  # u ≥ 0, for each cut
    twins: Index | None = None  # for each player, one that stands for its class. The loads are averaged over classes


class Counts(NamedTuple):
    places: Index  # increasing edges, or players
    counts: Index


def edge_counts(graph: Graph, cut: Cut) -> Counts:
    """⌊c_e / 2⌋, where it is positive."""
    handle = cut.handle.astype(graph.tail.dtype)
    first, past = np.searchsorted(graph.tail, handle), np.searchsorted(graph.tail, handle, side="right")
    onward = np.arange((past - first).sum()) + np.repeat(past - np.cumsum(past - first), past - first)
    edges = np.union1d(onward, cut.ends >> 1)
    held = (graph.tail[edges], handle), (graph.head[edges], handle), (2 * edges, cut.ends), (2 * edges + 1, cut.ends)
    counts = np.sum([np.isin(some, among) for some, among in held], axis=0) // 2
    return Counts(edges[counts > 0], counts[counts > 0])


def player_sums(graph: Graph, cut: Cut) -> Counts:
    """d_v, for the players of the handle and at the ends."""
    players, place = np.unique(np.append(cut.handle, graph.player_at(cut.ends)), return_inverse=True)
    parts = np.append(graph.capacity[cut.handle], np.ones(len(cut.ends), dtype=np.int64))
    return Counts(players, sum_by(place, parts, len(players)))


def weighed(graph: Graph, cuts: Sequence[Cut], weights: Vector) -> tuple[Vector, Vector]:
    """What cuts with these weights pay for each edge, and what they add to each player's load."""
    halved = [Counts(players, sums // 2) for players, sums in (player_sums(graph, cut) for cut in cuts)]
    return _total([edge_counts(graph, cut) for cut in cuts], weights, graph.m), _total(halved, weights, graph.n)


def _total(rows: Sequence[Counts], weights: Vector, size: int) -> Vector:
    none = np.zeros(0, dtype=np.int64)
    places, counts = (np.concatenate([none, *(row[side] for row in rows)]) for side in (0, 1))
    each = weights.numerators.repeat([len(row.places) for row in rows])
    return Vector(sum_by(places, products(each, counts), size), weights.denominator)
