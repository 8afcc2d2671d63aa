"""The saved form of the ways out of an empty core, and the games that they leave."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.proof import rows
from matchcore.proof.certificates import Cover, Usage
from matchcore.proof.graph import NamedGraph
from matchcore.proof.saved import Pairs, Players, Solution

ListedWay = Literal["forbid", "exclude"]


class TopUp(NamedTuple):
    players: Players
    amount: Fraction


@dataclass(frozen=True, eq=False)
class Gain:
    """Changes that turn the best matching into a mix of paths and cycles that earns more."""

    edges: Index  # increasing
    changes: Vector


@dataclass(frozen=True, eq=False)
class ForbidProof:
    cover: Cover  # of the allowed edges, which are numbered anew from 0. Its loads are in the core.
    gains: tuple[Gain, ...]  # each uses one forbidden pair


@dataclass(frozen=True, eq=False)
class LocalConflict:
    players: Index  # increasing: one excluded player, and whole teams of the others
    cover: Cover  # of what is unpaid in their `Neighbourhood`
    usage: Usage  # of its inside


@dataclass(frozen=True, eq=False)
class ExcludeProof:
    """Here the excluded players stay in the graph, with capacity 0."""

    matching: Index
    cover: Cover  # its loads are in the core
    fewest: Cover | None = None  # at capacity 1: of the graph that `tight_graph` makes
    conflicts: tuple[LocalConflict, ...] = ()


class Trials(NamedTuple):
    """The proof of a list with owners or with capacities above 2."""

    mended: Solution  # of the game that the list leaves
    spared: tuple[Solution, ...]  # none, or for each of the list, of the game that the rest of the list leaves


class RemedyCertificate(NamedTuple):
    solution: Solution
    forbid: ForbidProof | None = None
    exclude: ExcludeProof | None = None
    forbid_trials: Trials | None = None
    exclude_trials: Trials | None = None


class Remedy(NamedTuple):
    kind: str
    game: NamedGraph
    verdict: rows.Verdict
    value: Fraction
    subsidy: Fraction
    top_ups: tuple[TopUp, ...]
    fee: Fraction
    levy: Fraction
    forbid: Pairs | None
    exclude: Players | None
    value_without: Fraction | None
    stopped: tuple[ListedWay, ...]
    certificate: RemedyCertificate
    search: rows.SearchBounds | None = None


def needs_trials(game: NamedGraph) -> bool:
    """Whether covers and mixes of paths and cycles may fail to settle the verdict."""
    return game.ownership is not None or bool(game.graph.capacity.max() > 2)


def without_pairs(game: NamedGraph, edges: Index) -> NamedGraph:
    graph = game.graph
    allowed = graph.part(np.arange(graph.n), np.delete(np.arange(graph.m), edges))
    return NamedGraph(game.players, game.names, None, allowed, game.ownership)


def without_parties(game: NamedGraph, parties: Index) -> NamedGraph:
    """Their players get capacity 0. That changes no other coalition's value, and keeps everyone's number."""
    graph = replace(game.graph, capacity=game.graph.capacity * ~np.isin(game.party_of, parties))
    return NamedGraph(game.players, game.names, None, graph, game.ownership)
