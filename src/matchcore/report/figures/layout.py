"""Where to put the players of a small graph, so that their labels can be read.

Stress majorisation (Gansner, Koren and North) gives the shape. A local search then moves boxes off each other and
off the edges, which the layouts of networkx do not do; its stress layout also needs SciPy.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index

Floats = NDArray[np.float64]

_GAP = 26.0  # between components
_ASPECT = 1.5
_LONGEST = 780.0  # a longer component is folded


@dataclass(frozen=True)
class BoxGraph:
    """A graph whose nodes are boxes. `lengths` are what its edges should measure."""

    halves: Floats  # half the width and height of each box
    tail: Index
    head: Index
    lengths: Floats
    prominence: Floats  # of each edge, up to 1: how much it matters that it runs free


def positions(sketch: BoxGraph, haste: int = 1) -> Floats:
    """The centre of each box. The picture starts at (0, 0), and is the same on every run. `haste` divides the steps."""
    count = len(sketch.halves)
    distances = np.full((count, count), np.inf)
    distances[sketch.tail, sketch.head] = distances[sketch.head, sketch.tail] = sketch.lengths
    np.fill_diagonal(distances, 0)
    for middle in range(count):
        distances = np.minimum(distances, distances[:, middle, None] + distances[middle])
    leaders = np.isfinite(distances).argmax(axis=1)
    components = sorted((np.flatnonzero(leaders == leader) for leader in np.unique(leaders)), key=len, reverse=True)
    places = np.zeros((count, 2))
    for members in components:
        edges = leaders[sketch.tail] == members[0]
        tail, head = (np.searchsorted(members, ends[edges]) for ends in (sketch.tail, sketch.head))
        piece = BoxGraph(sketch.halves[members], tail, head, sketch.lengths[edges], sketch.prominence[edges])
        placed = _connected(piece, distances[np.ix_(members, members)], haste)
        places[members] = placed - (placed - piece.halves).min(axis=0)
    return _shelved(places, sketch.halves, components)


def _shelved(places: Floats, halves: Floats, components: list[Index]) -> Floats:
    sizes = np.array([(places[members] + halves[members]).max(axis=0) + _GAP for members in components])
    width = max(sizes[:, 0].max(), np.sqrt(sizes.prod(axis=1).sum() * _ASPECT), 440)
    x = y = bottom = 0.0
    for members, (wide, high) in zip(components, sizes, strict=True):
        if x + wide > width:
            x, y = 0, bottom
        places[members] += x, y
        x, bottom = x + wide, max(bottom, y + high)
    return places


def _connected(sketch: BoxGraph, distances: Floats, haste: int) -> Floats:
    count = len(distances)
    if count <= 2:
        return np.stack([distances[0], np.zeros(count)], axis=1)
    random = np.random.default_rng(0)
    starts = [_relaxed(random.normal(size=(count, 2)), distances) for _ in range((8 if count <= 20 else 4) // haste)]
    places = min(starts, key=_Untangling(sketch, distances).total) if starts[1:] else starts[0]
    # Fold a long chain by believing ever less in its long distances. Going in steps keeps it from crossing itself.
    reach = distances.max()
    while np.ptp(places[:, 0]) > _LONGEST and (reach := 0.85 * reach) > 3 * sketch.lengths.mean():
        distances = np.minimum(distances, reach)
        places = _relaxed(places + random.normal(size=(count, 2)), distances, haste)
    # Give the boxes room: a dense graph has short distances, and would be drawn as a knot.
    needed = 2.6 * (2 * sketch.halves + 10).prod(axis=1).sum()
    extent = np.ptp(places, axis=0) + 2 * sketch.halves.mean(axis=0)
    crowded = len(sketch.tail) > 1.3 * count
    stretch = max(1.0, float(np.sqrt(needed / extent.prod()))) if crowded else 1.0
    shape = np.array([1.15, 0.92]) if count > 6 else np.ones(2)
    places = places * stretch * shape
    gaps = np.linalg.norm(places[:, None] - places, axis=2)
    return _Untangling(sketch, (gaps + distances * stretch) / 2).improved(places, random, haste)


def _relaxed(places: Floats, distances: Floats, haste: int = 1) -> Floats:
    """A local minimum of the stress, turned to lie on its long side with the first player on the left."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(150 // haste):
        pull = weights * distances / np.maximum(np.linalg.norm(places[:, None] - places, axis=2), 1e-9)
        places = inverse @ (pull.sum(axis=1)[:, None] * places - pull @ places)
    places = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    turned: Floats = places * np.where(places[0] > 0, -1, 1)
    return turned


def box_depths(start: Floats, end: Floats, centres: Floats, halves: Floats) -> Floats:
    """How far each segment cuts into each box, from 0 (not at all) to 1 (through its centre). Arguments broadcast."""
    near, step = (start - centres) / halves, (end - start) / halves
    x, y, dx, dy = near[..., 0], near[..., 1], step[..., 0], step[..., 1]
    along = np.clip(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-12), 0, 1)
    depths: Floats = np.maximum(0, 1 - np.sqrt((x + along * dx) ** 2 + (y + along * dy) ** 2) / 1.25)
    return depths


def overlaps(centres: Floats, halves: Floats, other_centres: Floats, other_halves: Floats) -> Floats:
    """How far boxes overlap, from 0 to 1. Arguments broadcast."""
    apart = np.abs(centres - other_centres) / (halves + other_halves)
    shares: Floats = np.maximum(0, 1 - np.maximum(apart[..., 0], apart[..., 1]))
    return shares


@dataclass(frozen=True)
class _Untangling:
    sketch: BoxGraph
    distances: Floats

    def improved(self, places: Floats, random: np.random.Generator, haste: int) -> Floats:
        reach = float(self.sketch.lengths.mean())
        for step in np.geomspace(0.7 * reach, 0.04 * reach, (24 if len(places) <= 20 else 12) // haste):
            for node in range(len(places)):
                tries = places[node] + step * random.normal(size=(20, 2))
                tries[0] = places[node]
                places[node] = tries[self.costs(places, node, tries).argmin()]
        return places

    def total(self, places: Floats) -> float:
        return sum(float(self.costs(places, node, places[node, None])[0]) for node in range(len(places)))

    def costs(self, places: Floats, node: int, tries: Floats) -> Floats:
        """How badly the picture reads with this node at each of the places tried."""
        halves, tail, head = self.sketch.halves, self.sketch.tail, self.sketch.head
        others, own = np.arange(len(places)) != node, (tail == node) | (head == node)
        neighbours, here = (tail + head - node)[own], tries[:, None]
        start, end = places[tail[~own]], places[head[~own]]
        strain = np.linalg.norm(here - places[others], axis=2) / self.distances[node, others] - 1
        spans = np.linalg.norm(here - places[neighbours], axis=2) / self.sketch.lengths[own]
        mine, theirs = self.sketch.prominence[own], self.sketch.prominence[~own]
        touching = overlaps(here, halves[node] + 8, places[others], halves[others])
        cut = box_depths(here[:, None], places[neighbours, None], places, halves)
        cut[:, np.arange(len(neighbours)), neighbours] = cut[:, :, node] = 0
        costs: Floats = (
            (strain**2).sum(axis=1) * min(3.0, 25 / len(places))
            + 60 * np.maximum(0.9 - spans, 0) ** 2 @ mine**3
            + (40 * touching + 4 * (touching > 0)).sum(axis=1)
            + 12 * (cut.sum(axis=2) @ mine + box_depths(start, end, here, halves[node]) @ theirs)
            + 1.5 * _crossings(here[:, None], places[neighbours, None], start, end) @ theirs @ mine
        )
        return costs


def _crossings(start: Floats, end: Floats, other_start: Floats, other_end: Floats) -> NDArray[np.bool_]:
    def side(origin: Floats, towards: Floats, point: Floats) -> Floats:
        along, across = towards - origin, point - origin
        return along[..., 0] * across[..., 1] - along[..., 1] * across[..., 0]

    parted = side(start, end, other_start) * side(start, end, other_end) < -1e-6
    return parted & (side(other_start, other_end, start) * side(other_start, other_end, end) < -1e-6)
