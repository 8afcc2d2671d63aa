"""A team is a connected part of a matching, or a party without a partner. With owners, teams are of owners."""

import numpy as np

from matchcore.exact import Index, Vector, sum_by
from matchcore.proof.graph import NamedGraph


def connected(size: int, tail: Index, head: Index) -> Index:
    """For each node, the least one that these edges connect it to."""
    label = np.arange(size)
    while (apart := label[tail] != label[head]).any():
        tail, head = label[tail[apart]], label[head[apart]]
        np.minimum.at(label, np.maximum(tail, head), np.minimum(tail, head))
        while (label != (onward := label[label])).any():
            label = onward
    return label


def team_of(game: NamedGraph, matching: Index) -> Index:
    """For each party, the first of its team."""
    graph, party = game.graph, game.party_of
    return connected(game.parties.graph.n, party[graph.tail[matching]], party[graph.head[matching]])


def top_ups(game: NamedGraph, matching: Index, payoffs: Vector) -> tuple[Index, Vector]:
    """Each party's team; and for the first party of each team, what the team gets beyond what it earns."""
    graph, team = game.graph, team_of(game, matching)
    earned = sum_by(team[game.party_of[graph.tail[matching]]], graph.weights.numerators[matching], len(team))
    paid = Vector(sum_by(team, payoffs.numerators, len(team)), payoffs.denominator)
    return team, (paid - Vector(earned, graph.weights.denominator)).reduced()
