"""The choice among best matchings, split into parts that share no player and no party whose earnings can change.

Deviations are compared as sorted lists, so what is closest in each part is closest in all.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from matchcore.core.ties.face import Face, Mask, face_of, forest_of
from matchcore.core.ties.forest import Forest
from matchcore.core.ties.narrowing import narrowed
from matchcore.core.values.best import BestMatching
from matchcore.exact import Index, Ints, Vector, sum_by, total
from matchcore.kernel import components
from matchcore.market import Game, Graph
from matchcore.proof.closeness import earned_by


@dataclass(frozen=True, eq=False)
class Choice:
    """One part. Amounts are in units of which an edge earns each of its ends its whole `weights`."""

    face: Face
    weights: Ints
    places: Index  # for each edge end at a player whose earnings can change: the edge's place in the face,
    parties: Index  # and the player's party, numbered anew
    wanted: Vector  # for each of those parties, what it would have to earn at those ends to meet its target
    blossoms: Index  # columns (row, place, coefficient): sums that are the same for all best matchings

    def allows(self, held: Mask) -> bool:
        """Whether holding these edges of the face leaves a best matching."""
        fits = (self.face.degrees(held) <= self.face.room()).all()
        return bool(fits) and total(self.weights[held]) == total(self.weights[self.face.held])

    def deviations(self, held: Mask) -> list[int]:
        """Their sizes from the largest down, over the denominator of `wanted`."""
        counted = held[self.places]
        earned = sum_by(self.parties[counted], self.weights[self.places[counted]], len(self.wanted))
        return sorted(map(abs, (Vector(earned) - self.wanted).numerators.tolist()), reverse=True)


def choices_of(game: Game, best: BestMatching, target: Vector) -> Iterator[Choice]:
    """The parts in which some party's earnings may change, from the smallest up."""
    graph = game.graph
    forest = forest_of(graph, best)
    face = narrowed(face_of(graph, best, forest), forest)
    weights, count = graph.weights.numerators[face.edges], len(face.players)
    moves = _may_earn_otherwise(face, weights)
    movers = np.flatnonzero(moves)
    links = np.append(face.tail, movers), np.append(face.head, count + game.party_of[face.players[movers]])
    label = components(count + len(target), *links)[face.tail]
    order, sizes = np.argsort(label, kind="stable"), np.bincount(label)
    past, parts = np.cumsum(sizes), np.unique(label[moves[face.tail] | moves[face.head]])
    lacking = (target - earned_by(game, best.edges)).scaled(2 * graph.weights.denominator)
    rows, coefficients = _blossom_entries(graph, forest, face.edges)
    for part in parts[np.argsort(sizes[parts], kind="stable")].tolist():
        own = order[past[part] - sizes[part] : past[part]]
        numbers, ends = np.unique(np.append(face.tail[own], face.head[own]), return_inverse=True)
        players, held, own_weights = face.players[numbers], face.held[own], weights[own]
        tail, head = ends.reshape(2, -1)
        piece = Face(face.edges[own], tail, head, held, players, face.spare[numbers], face.loose[numbers])
        moving = np.flatnonzero(moves[numbers[ends]])
        places, (listed, parties) = (
            moving % len(own),
            np.unique(game.party_of[players[ends[moving]]], return_inverse=True),
        )
        earned = sum_by(parties, own_weights[places] * held[places], len(listed))
        kind, place = np.nonzero(rows[:, own])
        blossoms = np.array([rows[kind, own[place]], place, coefficients[kind]])
        yield Choice(piece, own_weights, places, parties, lacking.take(listed) + Vector(earned), blossoms)


def _may_earn_otherwise(face: Face, weights: Ints) -> Mask:
    """All players but those who must be filled, and whose edges weigh the same."""
    ends, weights = np.append(face.tail, face.head), np.tile(weights, 2)
    some, moves = np.zeros(len(face.players), dtype=weights.dtype), face.loose.copy()
    some[ends] = weights
    moves[ends[some[ends] != weights]] = True
    return moves


def _blossom_entries(graph: Graph, forest: Forest | None, edges: Index) -> tuple[Index, Index]:
    """Five rows for each edge, where 0 is none, and the coefficient of each of the five.

    A blossom's row counts the edges that it covers, less those that each blossom just inside it covers.
    """
    rows = np.zeros((5, len(edges)), dtype=np.int64)
    if forest:
        rows[0], teeth = forest.meeting(graph.tail[edges], graph.head[edges]), forest.teeth
        here = np.isin(teeth >> 1, edges)
        side, place = teeth[here] & 1, np.searchsorted(edges, teeth[here] >> 1)
        rows[1 + side, place], rows[3 + side, place] = forest.tooth_from[here], forest.tooth_to[here]
    return rows, np.array([1, 1, 1, -1, -1])
