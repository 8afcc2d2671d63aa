"""Without some players the core is not empty, and no fewer would do, or at least none of them can be spared.

Fewest, at capacity 1. A best fractional matching can be chosen of whole edges and odd cycles at ½, and a player who
joins a game adds at most one cycle (Koh and Sanità). So if the core is not empty without k players, the game has one
with at most k cycles. That uses only edges which the subsidized split pays exactly, and fills each player who is paid.
Without one player of each cycle it gives a matching of such edges, which misses at most k paid players.

None can be spared. Take one of them and some whole teams of the rest. With that player back, no matching earns more
than the other teams do now, plus the bound of `proof.neighbourhoods`. A mix of paths and cycles that earns more than
that bound within the neighbourhood shows that the core is empty.
"""

from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector, aligned
from matchcore.proof.buckets import Buckets
from matchcore.proof.claims.cover import excess_bound
from matchcore.proof.claims.forbid import require_core_cover
from matchcore.proof.claims.matching import usage_weight
from matchcore.proof.claims.mix import require_paths_and_cycles
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.neighbourhoods import Neighbourhoods
from matchcore.proof.refusals import require, require_increasing, watcher
from matchcore.proof.remedies import ExcludeProof, without_parties
from matchcore.proof.teams import team_of


def require_exclude(
    game: NamedGraph, exclude: Index, value_without: Fraction | None, proof: ExcludeProof, least: Vector | None
) -> bool:
    """Returns whether the list is proved to be as short as claimed. `least` is a stable split of proved least total."""
    graph = game.graph
    require_core_cover(without_parties(game, exclude).graph, proof.matching, proof.cover)
    require(graph.weights.take(proof.matching).total() == value_without, "the value without them is misstated")
    if graph.capacity.max() > 1:
        require(proof.fewest is None, "only capacity 1 has a proof of the fewest players")
        return bool(proof.conflicts) and _needed(game, exclude, proof) == set(exclude.tolist())
    require(not proof.conflicts, "at capacity 1 the players must be the fewest")
    if proof.fewest is None or least is None:
        return False
    missed = int(np.count_nonzero(least.numerators)) - excess_bound(tight_graph(graph, least)[1], proof.fewest)
    require(missed >= len(exclude), "fewer players may be enough")
    return True


def tight_graph(graph: Graph, payoffs: Vector) -> tuple[Index, Graph]:
    """The usable edges that weigh just what their ends are paid; and their graph, where they weigh their paid ends."""
    weights, paid, _ = aligned(graph.weights, payoffs)
    edges = np.flatnonzero(graph.usable & (weights == paid[graph.tail] + paid[graph.head]))
    tail, head, is_paid = graph.tail[edges], graph.head[edges], (paid > 0).astype(np.int64)
    return edges, Graph(graph.capacity, tail, head, Vector(is_paid[tail] + is_paid[head]))


def _needed(game: NamedGraph, exclude: Index, proof: ExcludeProof) -> set[int]:
    graph, team, needed = game.graph, team_of(game, proof.matching), set()
    require(all((nest.parents < 0).all() for nest in proof.cover.nests), "the mended game's blossoms are nested")
    surroundings, members = Neighbourhoods(graph, exclude, proof.cover), Buckets(team, graph.n)
    for conflict in proof.conflicts:
        watcher.get()("checking the players to leave out")
        players = conflict.players
        require_increasing(players, graph.n, "a neighbourhood's players")
        back = players[~surroundings.present[players]]
        require(len(back) == 1, "a neighbourhood does not bring back just one player")
        require(np.array_equal(np.sort(members.places(players)), players), "a neighbourhood splits a team")
        local = surroundings.around(players)
        earned = usage_weight(local.inside, conflict.usage)
        require_paths_and_cycles(local.inside, conflict.usage)
        most = local.loads + excess_bound(local.unpaid, conflict.cover)
        require(earned > most, "a player's return is not shown to empty the core")
        needed.add(int(back[0]))
    return needed
