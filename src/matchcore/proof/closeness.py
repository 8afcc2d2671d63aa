"""The proof that no best matching is closer to a target, and what a matching earns for each party."""

from dataclasses import dataclass
from fractions import Fraction

from matchcore.exact import Index, Vector
from matchcore.proof.certificates import Cover
from matchcore.proof.graph import Graph, NamedGraph


@dataclass(frozen=True, eq=False)
class ClosestProof:
    """The matching is best under other weights too, which come from just one of `priorities` and `handicap`."""

    cover: Cover  # of the game with those weights
    priorities: Vector | None = None  # for each party. An edge weighs the sum of those at its ends.
    handicap: Fraction | None = None  # what each edge of the matching loses, to show that no other ties with it


def earned_by(game: NamedGraph, matching: Index) -> Vector:
    """For each party, half the weight of each of its players' pairs."""
    weights = game.graph.weights.take(matching)
    return game.by_party(Vector(game.graph.degrees(matching, weights.numerators), 2 * weights.denominator))


def equal_weight(graph: Graph) -> Fraction | None:
    """The one weight of all usable edges, if they have one and no capacity is above 1."""
    weights = graph.weights.take(graph.usable)
    if not len(weights) or (graph.capacity > 1).any() or (weights.numerators != weights.numerators[0]).any():
        return None
    return weights[0]


def priority_weights(game: NamedGraph, priorities: Vector) -> Vector:
    return priorities.take(game.party_of[game.graph.tail]) + priorities.take(game.party_of[game.graph.head])
