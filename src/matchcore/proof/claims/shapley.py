"""Payoffs called the Shapley value are marked as estimates wherever no exact value is computed.

That they are the Shapley value, or near it, has no short proof and is taken on trust.
"""

import math
from collections.abc import Sequence

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.proof.claims.ceilings import MOST_LISTED
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.refusals import require
from matchcore.proof.rows import Estimate

MAX_EXACT = 20  # connected players, if none are twins
MAX_EXACT_TWINS = 1000  # connected players. Their payoffs' denominator divides lcm(1 … 1000), which has 433 digits
MAX_COUNTS, FEW_CLASSES = 10**7, 4  # ways to take some number of twins from each of so few classes


def is_within_reach(sizes: Sequence[int]) -> bool:
    """Whether connected players, in classes of twins of these sizes, get their exact value.

    Each way to take some of each class costs a matching among the classes, so more classes allow fewer ways.
    """
    most = MAX_COUNTS * FEW_CLASSES**2 // max(len(sizes), FEW_CLASSES) ** 2
    return sum(sizes) <= MAX_EXACT_TWINS and math.prod(size + 1 for size in sizes) <= most


def require_marked_estimates(game: NamedGraph, payoffs: Vector, estimate: Estimate | None) -> None:
    graph, intervals = game.graph, {} if estimate is None else estimate.intervals
    if estimate is not None:
        sound = estimate.samples > 0 and 0 < estimate.confidence <= 1
        require(sound, "an estimate needs samples, and a chance as confidence")
    estimated = game.parties.locate(intervals)
    inside = all(
        low <= paid <= high for paid, (low, high) in zip(payoffs.take(estimated), intervals.values(), strict=True)
    )
    require(inside, "an estimate is outside its own interval")
    if len(estimated) == len(payoffs):
        return
    component, most = [[party] for party in range(len(payoffs))], MAX_EXACT if game.is_plain else MOST_LISTED
    for ends in zip(*(game.party_of[end[graph.usable]].tolist() for end in (graph.tail, graph.head)), strict=True):
        small, large = sorted((component[end] for end in ends), key=len)
        if small is not large:
            large += small
            for player in small:
                component[player] = large
    exact = np.delete(np.arange(len(payoffs)), estimated).tolist()
    for members in {component[party][0]: component[party] for party in exact if len(component[party]) > most}.values():
        classes = _twins(graph, np.array(members)) if game.is_plain and len(members) <= MAX_EXACT_TWINS else []
        require(
            bool(classes) and is_within_reach(list(map(len, classes))),
            f"a Shapley value is marked exact among more than {most} connected players, and twins do not allow that",
        )
        alike = all((payoffs.numerators[twins] == payoffs.numerators[twins[0]]).all() for twins in classes)
        require(alike, "an exact Shapley value pays twins differently")


def _twins(graph: Graph, players: Index) -> list[Index]:
    """The classes of twins in one component, or none if they are more than `MAX_EXACT`."""
    edges = graph.edges_between(players[:, None], players)
    weights = np.where(edges < 0, 0, graph.weights.numerators[edges])
    left, classes = np.arange(len(players)), []
    for _ in range(MAX_EXACT):
        differs = weights[left] != weights[left[0]]
        differs[:, left[0]] = differs[np.arange(len(left)), left] = False
        is_twin = ~differs.any(axis=1) & (graph.capacity[players[left]] == graph.capacity[players[left[0]]])
        classes.append(players[left[is_twin]])
        left = left[~is_twin]
        if not len(left):
            return classes
    return []
