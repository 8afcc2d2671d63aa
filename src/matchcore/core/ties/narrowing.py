"""Dropping from a face most of the edges on which all best matchings agree, without computing a matching."""

import numpy as np

from matchcore.core.ties.face import Face, Mask
from matchcore.core.ties.forest import Forest
from matchcore.exact import Index
from matchcore.kernel import components


def narrowed(face: Face, forest: Forest | None) -> Face:
    """`face` must be a cover's whole face, and `forest` its blossoms."""
    return _peeled(_without_rigid_parts(face, forest))


def _without_rigid_parts(face: Face, forest: Forest | None) -> Face:
    """Drops the components whose equations have one solution. Without ties among the weights that is all of them.

    The kernel keeps each blossom's odd cycle tight. Contracted, a blossom acts as a player that must be filled, and the
    edges around it fix those of its cycle. So a component is rigid if that leaves a tree with at most one loose player,
    or one with no loose player and one more edge, which closes an odd cycle.
    """
    label = components(len(face.players), face.tail, face.head).astype(np.int64)
    of_edge, sizes = label.take(face.tail), np.bincount(label)
    cycles = np.bincount(of_edge, minlength=len(sizes)) - sizes + 1
    if forest:
        # Blossoms are listed depth first, so the next one that is a home lies inside.
        own = np.full(len(forest.above), -1)
        own[forest.home] = label
        homes = (own >= 0).nonzero()[0]
        cycles -= np.bincount(own[homes[np.searchsorted(homes, np.arange(1, len(own)))]], minlength=len(sizes))
    loose = np.bincount(label.compress(face.loose), minlength=len(sizes))
    doubtful, ringed = (cycles > 0) | (loose > 1), (cycles == 1) & (loose == 0)
    if ringed.any():
        places = ringed.take(of_edge).nonzero()[0]
        doubtful[of_edge[places[_meets_odd_cycle(face.take(places), forest)]]] = False
    return face.take(doubtful.take(of_edge).nonzero()[0])


def _meets_odd_cycle(face: Face, forest: Forest | None) -> Mask:
    """Which edges between outermost blossoms, or players in none, are connected to a cycle that cannot alternate.

    Each of those nodes has two copies. An edge joins opposite ones, and each end that is a tooth turns that round.
    """
    tail, head, turned = face.tail, face.head, np.zeros(len(face.edges), dtype=np.int64)
    if forest:
        tail, head = (_node(forest, ends) for ends in (tail, head))
        teeth = forest.teeth >> 1
        places = np.searchsorted(face.edges, teeth).clip(max=len(face.edges) - 1)
        np.bitwise_xor.at(turned, places[face.edges[places] == teeth], 1)
    between = (tail != head).nonzero()[0]
    nodes, ends = np.unique(np.append(tail[between], head[between]), return_inverse=True)
    one, other = 2 * ends[: len(between)], 2 * ends[len(between) :] + 1 - turned[between]
    label = components(2 * len(nodes), np.append(one, one ^ 1), np.append(other, other ^ 1))
    odd = np.zeros(len(face.edges), dtype=np.bool_)
    odd[between] = label[one] == label[one ^ 1]
    return odd


def _node(forest: Forest, players: Index) -> Index:
    outermost = forest.outermost.take(forest.home.take(players))
    return np.where(outermost > 0, -outermost, players)


def _peeled(face: Face) -> Face:
    """A player that cannot both end a pair and form one keeps its pairs. Goes on for as long as that drops many."""
    while count := len(face.edges):
        if 4 * count < len(face.players):
            face = face.compact()
        kinds = np.zeros(2 * len(face.players), dtype=np.bool_)
        kinds[2 * face.tail + face.held] = kinds[2 * face.head + face.held] = True
        forms, ends = kinds[0::2], kinds[1::2]
        moves = (ends & (forms | face.loose)) | (face.spare > 0)
        face = face.take((moves.take(face.tail) & moves.take(face.head)).nonzero()[0])
        if 16 * len(face.edges) > 15 * count:
            break
    return face.compact()
