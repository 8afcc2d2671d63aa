"""One small reason why a core is empty: groups whose claims together exceed what there is."""

from fractions import Fraction

import numpy as np

from matchcore.core.blossoms import flattened, violated_free_blossoms
from matchcore.core.excess import best_component
from matchcore.core.groups import earnings_of, members_of
from matchcore.core.strands import woven_groups
from matchcore.exact import Index, Ints, Vector, fitted, magnitude, sum_by, times
from matchcore.game import Game
from matchcore.graph import Graph
from matchcore.kernel import components
from matchcore.proof.certificates import Usage
from matchcore.results.parts import Claim, Conflict, Group, Pairs

_PIECES_TRIED = 8
_MOST_STRANDS = 60


def find_conflict(game: Game, matching: Index, usage: Usage) -> Conflict:
    """A conflict, from a best matching and a mix of paths and cycles that earns more."""
    graph, one = game.graph, usage.amounts.denominator
    is_matched = np.zeros(graph.m, dtype=np.int8)
    is_matched[matching] = 1
    either = is_matched.copy()
    either[usage.edges] = 1
    edges = np.flatnonzero(either)
    whole = times(is_matched[edges], one)
    amounts = np.zeros_like(whole)
    amounts[np.searchsorted(edges, usage.edges)] = usage.amounts.numerators

    chosen = _smallest_gain(graph, edges, amounts, whole, one)
    edges, amounts, whole = edges[chosen], amounts[chosen], whole[chosen]
    if graph.capacity[graph.tail[edges]].max() > 1:
        amounts = _one_change(graph, edges, amounts, whole, one)
        chosen = np.flatnonzero((amounts > 0) | (whole > 0))
        chosen = chosen[_smallest_gain(graph, edges[chosen], amounts[chosen], whole[chosen], one)]
        edges, amounts, whole = edges[chosen], amounts[chosen], whole[chosen]

    players, available = graph.players_of(edges), graph.weights.take(edges[whole > 0]).total()
    edges, amounts = edges[amounts > 0], amounts[amounts > 0]
    groups, shares = _groups(graph.part(players, edges), Vector(amounts, one).reduced(), available)
    claims = _claims(game, [edges[group] for group in groups], shares)
    claimed = Vector.of(claim.share for claim in claims).dot(Vector.of(claim.earns for claim in claims))
    return Conflict(game.labels(players), claims, claimed, available)


def _groups(graph: Graph, amounts: Vector, available: Fraction) -> tuple[list[Index], list[Fraction]]:
    """Paths and cycles whose shares claim more than `available`: by the quick search, or else by an LP."""
    q = min(amounts.denominator, _MOST_STRANDS)
    counts = (times(amounts.numerators, q) // amounts.denominator).astype(np.int64)
    groups, taken = woven_groups(graph, counts, q)
    owner, edges = flattened(groups)
    if graph.weights.take(edges).dot(Vector(np.array(taken, dtype=np.int64)[owner], q)) > available:
        return groups, [Fraction(count, q) for count in taken]
    from matchcore.core.packing import packed_groups  # HiGHS loads only where it is needed

    return packed_groups(graph, available, groups)


def _gaining_pieces(graph: Graph, edges: Index, changes: Ints, one: int) -> tuple[Index, Index]:
    """Each edge's connected piece, and the pieces on which `changes` gain weight: halves first, then small first."""
    piece = components(graph.n, graph.tail[edges], graph.head[edges])[graph.tail[edges]]
    weights = graph.weights.numerators[edges]
    gaining = np.flatnonzero(sum_by(piece, fitted(weights, magnitude(weights) * one) * changes, graph.n) > 0)
    awkward = np.isin(gaining, piece[2 * changes % one != 0])
    return piece, gaining[np.lexsort((np.bincount(piece)[gaining], awkward))]


def _smallest_gain(graph: Graph, edges: Index, amounts: Ints, whole: Ints, one: int) -> Index:
    piece, gaining = _gaining_pieces(graph, edges, amounts - whole, one)
    return np.flatnonzero(piece == gaining[0])


def _one_change(graph: Graph, edges: Index, amounts: Ints, whole: Ints, one: int) -> Ints:
    """The matching with only one connected change toward `amounts`, if that is still a mix of paths and cycles."""
    changed = np.flatnonzero(amounts != whole)
    piece, gaining = _gaining_pieces(graph, edges[changed], (amounts - whole)[changed], one)
    for tried in gaining[:_PIECES_TRIED] if piece.min() < piece.max() else ():
        fewer, taken = whole.copy(), changed[piece == tried]
        fewer[taken] = amounts[taken]
        if not violated_free_blossoms(graph, Usage(edges, Vector(fewer, one))):
            return fewer
    return amounts


def _claims(game: Game, groups: list[Index], shares: list[Fraction]) -> tuple[Claim, ...]:
    graph = game.graph
    owner, members = members_of(graph, groups)
    labels, starts = game.labels(members), np.searchsorted(owner, np.arange(len(groups) + 1)).tolist()
    earnings = earnings_of(graph, groups)
    return tuple(
        Claim(labels[start:end], Pairs(game, group), earns, share)
        for start, end, group, earns, share in zip(starts, starts[1:], groups, earnings, shares, strict=False)
    )


def blocking_group(game: Game, payoffs: Vector, matching: Index, conflict: Conflict) -> Group:
    """A path or cycle that gains by leaving, for any split of ν(N) in a game with this conflict. No matching is run."""
    graph, groups = game.graph, conflict.groups
    owner, members = members_of(graph, [claim.pairs.edges for claim in groups])
    gets = Vector(sum_by(owner, payoffs.numerators[members], len(groups)), payoffs.denominator)
    gain, place = max((claim.earns - got, -place) for place, (claim, got) in enumerate(zip(groups, gets, strict=True)))
    if gain > 0:
        return Group.of(game, payoffs, groups[-place].pairs.edges)
    # Then the conflict's players get more than their part of the matching earns, so another part gets less.
    players, edges = best_component(graph, payoffs, matching)
    return Group.of(game, payoffs, edges, players)
