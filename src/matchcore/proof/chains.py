"""Equal edges in series lie in the same least cuts, so one edge can stand for them all."""

from collections import defaultdict
from collections.abc import Container

from matchcore.proof.cuts import Edge


def without_chains(edges: list[Edge], passable: Container[int]) -> list[Edge]:
    """The edges, joined at each passable player that has just two, of equal weight. Closed chains are left out."""
    incident: dict[int, list[int]] = defaultdict(list)
    for number, (_, first, second) in enumerate(edges):
        incident[first].append(number)
        incident[second].append(number)
    inner = {
        player
        for player, held in incident.items()
        if player in passable and len(held) == 2 and edges[held[0]][0] == edges[held[1]][0]
    }
    joined, done = [], set()
    for start, held in incident.items():
        for number in () if start in inner else held:
            if number in done:
                continue
            here = sum(edges[number][1:]) - start
            while here in inner:
                number = sum(incident[here]) - number
                here = sum(edges[number][1:]) - here
            done.add(number)
            if here != start:
                joined.append((edges[number][0], start, here))
    return joined
