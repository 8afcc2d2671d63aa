"""Blossoms as rows of a linear program: which edges they cover, which are violated, and how a cover stores them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from matchcore.exact import Index, Vector, times
from matchcore.kernel import components, light_cuts
from matchcore.market import Graph
from matchcore.proof.certificates import Nest, Usage

_NOTHING = np.zeros(0, dtype=np.int64)
_FEW = 100  # players


@dataclass(frozen=True, eq=False)
class Blossom:
    handle: Index  # players, increasing
    teeth: Index  # edges with one end in the handle


def flattened(lists: Sequence[Index]) -> tuple[Index, Index]:
    """For every entry of the lists, in order: the number of its list, and the entry."""
    return np.repeat(np.arange(len(lists)), list(map(len, lists))), np.concatenate([_NOTHING, *lists])


def spans(first: Index, counts: Index) -> Index:
    """The places first[i] … first[i] + counts[i] − 1, for each i in turn."""
    places: Index = np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)
    return places


def usage_of(amounts: Vector) -> Usage:
    """The usage that has this amount on each edge of the graph."""
    edges = np.flatnonzero(amounts.numerators)
    return Usage(edges, amounts.take(edges).reduced())


def paying_members(graph: Graph, blossoms: Sequence[Blossom]) -> tuple[Index, Index]:
    """Every pair of a blossom's number and a player of capacity 2 in its handle, whose load holds its weight."""
    owner, member = flattened([blossom.handle for blossom in blossoms])
    double = graph.capacity[member] == 2
    return owner[double], member[double]


def limits_of(graph: Graph, blossoms: Sequence[Blossom]) -> Index:
    """|X ∩ N₂| for each handle X."""
    return np.bincount(paying_members(graph, blossoms)[0], minlength=len(blossoms))


def covered_edges(graph: Graph, blossoms: Sequence[Blossom]) -> tuple[Index, Index]:
    """Every pair of a blossom's number and an edge that it covers. The cost follows the handles' degrees."""
    is_large = [len(blossom.handle) > max(graph.n // 16, _FEW) for blossom in blossoms]
    small = [_NOTHING if large else blossom.handle for blossom, large in zip(blossoms, is_large, strict=True)]
    owner, member = flattened(small)
    which, edges = _edges_from(graph, member)
    which = owner[which]
    held, heads = np.append(owner * graph.n + member, len(blossoms) * graph.n), which * graph.n + graph.head[edges]
    inside = held[np.searchsorted(held, heads)] == heads
    other_owner, others = flattened(
        [
            np.append(graph.edges_inside(blossom.handle), blossom.teeth) if large else blossom.teeth
            for blossom, large in zip(blossoms, is_large, strict=True)
        ]
    )
    return np.append(which[inside], other_owner), np.append(edges[inside], others)


def _edges_from(graph: Graph, players: Index) -> tuple[Index, Index]:
    """Every pair (i, e) where players[i] is the tail of e."""
    asked, place = np.unique(players, return_inverse=True)  # searches in order stay in the cache
    first, past = (np.searchsorted(graph.tail, (asked + step).astype(graph.tail.dtype))[place] for step in (0, 1))
    return np.repeat(np.arange(len(players)), past - first), spans(first, past - first)


def violated_free_blossoms(graph: Graph, usage: Usage, allowance: Vector | None = None) -> list[Blossom]:
    """Free blossoms with x(covered edges) > a(handle ∩ N₂). The list is empty only if there is none.

    `allowance` is a, by default 1 for each player. x must keep to x(δ(v)) ≤ 2·a_v on N₂.
    """
    common = math.lcm(usage.amounts.denominator, allowance.denominator if allowance else 1)
    edges, amounts = usage.edges, usage.amounts.over(common)
    # No free blossom covers an edge between two players of capacity 1.
    kept = ((graph.capacity[graph.tail[edges]] > 1) | (graph.capacity[graph.head[edges]] > 1)) & (amounts > 0)
    edges, amounts = edges[kept], amounts[kept]
    if allowance is None and (amounts == common).all():
        return []
    label = components(graph.n, graph.tail[edges], graph.head[edges])
    if allowance is None:  # a component of whole edges is a path or a cycle already
        doubtful = np.zeros(graph.n, dtype=np.bool_)
        doubtful[label[graph.tail[edges[amounts != common]]]] = True
        kept = doubtful[label[graph.tail[edges]]]
        edges, amounts = edges[kept], amounts[kept]
    players = graph.players_of(edges)
    part = graph.part(players, edges)
    used = part.degrees(np.arange(part.m), amounts)
    allowed = allowance.take(players) if allowance else Vector(np.ones(part.n, dtype=np.int64))
    spare = times(allowed.over(common), 2) - used
    singles, doubles = np.flatnonzero(part.capacity == 1), np.flatnonzero((part.capacity > 1) & (spare > 0))
    spokes = np.append(singles, doubles)
    pieces, piece = np.unique(label[players], return_inverse=True)
    cuts = light_cuts(
        part.n + len(pieces),
        np.append(part.tail, spokes),
        np.append(part.head, part.n + piece[spokes]),
        np.concatenate((amounts, used[singles], spare[doubles])),
        tested=part.m + len(singles),
        first_apex=part.n,
    )
    found = []
    for edge, side in cuts:
        handle = side[part.capacity[side] > 1]
        if edge < part.m:
            found.append(Blossom(players[np.sort(handle)], edges[edge : edge + 1]))
        else:
            found.append(Blossom(players[np.sort(np.append(handle, singles[edge - part.m]))], _NOTHING))
    return found


def free_blossoms_in(graph: Graph, nest: Nest, most_members: int) -> list[Blossom]:
    """The free blossoms of a nest from the kernel, among its smallest handles up to `most_members` players in all."""
    # The kernel lists blossoms depth first, so those inside blossom b are b … past[b] − 1.
    past, parents = list(range(1, len(nest.parents) + 1)), nest.parents.tolist()
    for blossom in reversed(range(len(parents))):
        if parents[blossom] >= 0:
            past[parents[blossom]] = max(past[parents[blossom]], past[blossom])
    home = np.full(graph.n, -1)
    home[nest.members] = nest.homes
    members = nest.members[np.argsort(nest.homes)]
    teeth = nest.teeth[np.argsort(home[graph.player_at(nest.teeth)])]
    near, far = home[graph.player_at(teeth)], home[graph.player_at(teeth ^ 1)]
    bounds = np.column_stack((np.arange(len(past)), past))
    member_spans, tooth_spans = np.searchsorted(home[members], bounds), np.searchsorted(near, bounds)
    sizes = member_spans[:, 1] - member_spans[:, 0]
    order = np.argsort(sizes, kind="stable")
    found = []
    for blossom in order[np.cumsum(sizes[order]) <= most_members].tolist():
        handle, own = members[slice(*member_spans[blossom])], slice(*tooth_spans[blossom])
        leaving = teeth[own][(far[own] < blossom) | (far[own] >= past[blossom])]
        if len(leaving) + np.count_nonzero(graph.capacity[handle] == 1) <= 1:
            found.append(Blossom(np.sort(handle), leaving >> 1))
    return found


def nests_of(graph: Graph, blossoms: Sequence[Blossom], weights: Vector) -> tuple[Nest, ...]:
    """The blossoms of positive weight, dealt into few nests of disjoint handles."""
    layers: list[list[int]] = []
    occupied: list[set[int]] = []
    for number in np.flatnonzero(weights.numerators > 0).tolist():
        handle = blossoms[number].handle.tolist()
        layer = next((layer for layer, players in enumerate(occupied) if players.isdisjoint(handle)), len(layers))
        if layer == len(layers):
            layers.append([])
            occupied.append(set())
        layers[layer].append(number)
        occupied[layer].update(handle)
    return tuple(_nest(graph, [blossoms[i] for i in layer], weights.take(np.array(layer))) for layer in layers)


def _nest(graph: Graph, blossoms: Sequence[Blossom], weights: Vector) -> Nest:
    home = np.full(graph.n, -1)
    owner, member = flattened([blossom.handle for blossom in blossoms])
    home[member] = owner
    owner, teeth = flattened([blossom.teeth for blossom in blossoms])
    members = np.sort(member)
    ends = np.sort(2 * teeth + (home[graph.head[teeth]] == owner))
    return Nest(np.full(len(blossoms), -1), weights, members, home[members], ends)
