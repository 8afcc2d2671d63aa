"""Twins are players of the same capacity with the same weights to all others. A symmetric rule pays them alike."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector
from matchcore.kernel import components
from matchcore.market import Graph
from matchcore.proof.claims.cuts import averaged
from matchcore.proof.graph import NamedGraph


def averaged_over_twins(graph: Graph, payoffs: Vector) -> Vector | None:
    """The payoffs averaged over each class of twins, or None if twins are paid alike already."""
    classes = twins_paid_unalike(graph, payoffs)
    return None if classes is None else averaged(payoffs, classes)


def twins_paid_unalike(graph: Graph, payoffs: Vector) -> Index | None:
    """For each player its first twin, or itself where its class is paid alike. None if all classes are."""
    likely = _likely_classes(graph)
    sample = np.empty(graph.n, dtype=np.int64)
    sample[likely] = np.arange(graph.n)
    uneven = np.isin(likely, likely[payoffs.numerators != payoffs.numerators[sample[likely]]])
    if not uneven.any():
        return None
    return _confirmed_classes(graph, likely, uneven)


def twin_classes(graph: Graph) -> Index:
    """For each player its first twin. Those that can pair with nobody stand alone."""
    likely = _likely_classes(graph)
    can_pair = graph.degrees(np.flatnonzero(graph.usable)) > 0
    return _confirmed_classes(graph, likely, (np.bincount(likely)[likely] > 1) & can_pair)


def twin_parties(game: NamedGraph) -> Index:
    """A label for each party. Those share one whose only players are twins, with equal quantities and terms too."""
    graph, supply = game.graph, game.supply
    is_sole = np.bincount(game.party_of)[game.party_of] == 1
    traits = [graph.capacity.tolist(), np.where(is_sole, -1, np.arange(graph.n)).tolist()]
    terms = [graph.weights.numerators.tolist()]
    if supply is not None:
        by_player = supply.amounts.numerators.reshape(supply.count, graph.n).T
        traits.append(_labels(tuple(row.tolist()) for row in by_player).tolist())
        dated: list[list[tuple[int, ...]]] = [[] for _ in range(graph.m)]
        columns = supply.dated.slots, supply.dated.weights.numerators, supply.dated.limits.numerators
        for slot, weight, limit in zip(*(column.tolist() for column in columns), strict=True):
            dated[slot % graph.m].append((slot // graph.m, weight, limit))
        terms += [list(map(tuple, dated)), (supply.limits or Vector.zeros(graph.m)).numerators.tolist()]
    kinds = _labels(zip(*traits, strict=True)) * (graph.capacity > 0)
    twins = twin_classes(Graph(kinds, graph.tail, graph.head, Vector(_labels(zip(*terms, strict=True)))))
    leader = np.empty(game.parties.graph.n, dtype=np.int64)
    leader[game.party_of] = game.party_of[twins]
    return leader


def _labels(items: Iterable[Hashable]) -> Index:
    """Numbers from 1, equal for equal items."""
    known: dict[Hashable, int] = {}
    return np.fromiter((known.setdefault(item, len(known) + 1) for item in items), np.int64)


def _scrambled(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    mixed = (values + np.uint64(1)) * np.uint64(0xA24BAED4963EE407)
    mixed ^= mixed >> np.uint64(29)
    mixed *= np.uint64(0x9FB21C651E98DF25)
    mixed ^= mixed >> np.uint64(32)
    return np.asarray(mixed | np.uint64(1), dtype=np.uint64)


def _likely_classes(graph: Graph) -> Index:
    """A label for each player, the same for twins. It compares fingerprints, so others may share it by chance."""
    weights = graph.weights.numerators
    weights = weights % ((1 << 61) - 1) if weights.dtype == object else weights
    marks = weights.astype(np.uint64) * graph.usable
    tokens = _scrambled(np.arange(graph.n, dtype=np.uint64))
    prints = _scrambled(graph.capacity.astype(np.uint64) << np.uint64(32))
    at_tail, at_head = marks * tokens[graph.head], marks * tokens[graph.tail]
    np.add.at(prints, graph.tail, at_tail)
    np.add.at(prints, graph.head, at_head)
    # Twins with no edge between them have equal fingerprints. Those with one do, once it is left out.
    order = np.argsort(prints)
    apart = np.flatnonzero(prints[order[1:]] == prints[order[:-1]])
    joined = np.flatnonzero(prints[graph.tail] - at_tail == prints[graph.head] - at_head)
    return components(
        graph.n, np.append(order[apart], graph.tail[joined]), np.append(order[apart + 1], graph.head[joined])
    )


def _confirmed_classes(graph: Graph, likely: Index, wanted: NDArray[np.bool_]) -> Index:
    """For each wanted player its first twin, compared exactly. Every other player stands alone."""
    players = np.flatnonzero(wanted).tolist()
    weights_at: dict[int, dict[int, int]] = {player: {} for player in players}
    for near, far in ((graph.tail, graph.head), (graph.head, graph.tail)):
        edges = np.flatnonzero(wanted[near] & graph.usable)
        for player, other, weight in zip(
            *(a[edges].tolist() for a in (near, far, graph.weights.numerators)), strict=True
        ):
            weights_at[player][other] = weight

    def are_twins(one: int, other: int) -> bool:
        differing = weights_at[one].items() ^ weights_at[other].items()
        return graph.capacity[one] == graph.capacity[other] and all(end in (one, other) for end, _ in differing)

    leader = np.arange(graph.n)
    leaders: dict[int, list[int]] = {}
    for player in players:
        known = leaders.setdefault(int(likely[player]), [])
        leader[player] = next((first for first in known if are_twins(first, player)), player)
        if leader[player] == player:
            known.append(player)
    return leader
