"""A quick way to a second best matching where there are many: walk along edges that are in and out by turns."""

import random
from collections.abc import Callable, Iterator

import numpy as np

from matchcore.core.ties.face import Face
from matchcore.exact import Index, total
from matchcore.market import Graph

_STARTS, _SHORT = 12, 32  # walks from each kind of start, and the steps that each may take at first


def change_by_walking(graph: Graph, face: Face) -> Index | None:
    """The places in the face of a trail whose exchange leaves a best matching. None proves nothing."""
    count, tables, rng = len(face.edges), [], random.Random(0)
    for pick, none in ((np.minimum, count), (np.maximum, -1)):
        # ways[2v] is an edge that v could form, and ways[2v + 1] one that it could end. Taking always the first draws
        # all walks toward the same players, where they soon close. Failing that, each step takes the first or the last.
        ways, places = np.full(2 * len(face.players), none), np.arange(count)
        for ends in (face.tail, face.head):
            pick.at(ways, 2 * ends + face.held, places)
        tables.append(ways)
        short = ((face.spare > 0) & (ways[0::2] != none)).nonzero()[0]
        for trail in _trails(face, short, lambda state: rng.choice(tables).item(state)):
            if len(set(trail)) == len(trail):
                change = np.sort(trail)
                weights, held = graph.weights.numerators[face.edges[change]], face.held[change]
                if total(weights[held]) == total(weights[~held]):
                    return change
    return None


def _trails(face: Face, short: Index, way: Callable[[int], int]) -> Iterator[list[int]]:
    """Short walks first. The long ones share a number of steps, so that failing costs little."""
    paired = np.append(face.tail[:: len(face.edges) // _STARTS + 1], face.head[-1])
    unended, steps = [], len(face.edges) // 128
    for start in (*(2 * short[:: len(short) // _STARTS + 1]).tolist(), *(2 * paired + 1).tolist()):
        trail, taken = _walk(face, way, start, _SHORT)
        if trail:
            yield trail
        elif taken == _SHORT:
            unended.append(start)
    for start in unended:
        trail, taken = _walk(face, way, start, steps)
        steps -= taken
        if trail:
            yield trail


def _walk(face: Face, way: Callable[[int], int], start: int, steps: int) -> tuple[list[int], int]:
    """A walk whose exchange would respect the capacities, or none; and the number of steps taken."""
    trail: list[int] = []
    seen, state = {start: 0}, start
    while len(trail) < steps and 0 <= (place := way(state)) < len(face.edges):
        trail.append(place)
        player = face.tail.item(place) + face.head.item(place) - (state >> 1)
        state = 2 * player + 1 - (state & 1)
        if state in seen:
            return trail[seen[state] :], len(trail)
        if not start & 1 and not state & 1 and face.loose.item(player):  # the start gains a partner, and this loses one
            return trail, len(trail)
        seen[state] = len(trail)
    return [], len(trail)
