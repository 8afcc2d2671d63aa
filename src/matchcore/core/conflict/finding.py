"""One small reason why a core is empty: groups whose claims together exceed what there is."""

from contextlib import nullcontext
from fractions import Fraction
from itertools import compress, count

import numpy as np

from matchcore.core.conflict.decomposition import decomposed
from matchcore.core.values.blossoms import flattened, violated_free_blossoms
from matchcore.core.values.pieces import earnings_of, members_of
from matchcore.core.values.worst import best_group, worst_coalition
from matchcore.exact import Index, Ints, Vector, fitted, magnitude, sum_by, times
from matchcore.kernel import components
from matchcore.market import Game, Graph
from matchcore.proof.certificates import Usage
from matchcore.results import Claim, Conflict, Group, Pairs
from matchcore.work import OverdueError, heed_limit, limit_restored, progress

_PIECES_TRIED = 8
_FINEST_SHARE = 24
_ALWAYS_LISTED = 100  # players in a conflict, up to which the search for its groups never gives up
_MOST_LISTED = 2000  # split edges. Nobody reads more groups, and listing them would take longer than all the rest
_ATTEMPTS, _MOST_SPLIT_EDGES = 64, 300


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
    fewer = _one_change(graph, edges, amounts, whole, one) if graph.capacity[graph.tail[edges]].max() > 1 else amounts
    chosen = np.flatnonzero((fewer > 0) | (whole > 0))
    chosen = chosen[_smallest_gain(graph, edges[chosen], fewer[chosen], whole[chosen], one)]

    players, used = graph.players_of(edges[chosen]), chosen[fewer[chosen] > 0]
    available = graph.weights.take(edges[chosen[whole[chosen] > 0]]).total()
    try:
        with limit_restored() if len(players) > _ALWAYS_LISTED else nullcontext():
            groups, shares = _groups(graph.part(players, edges[used]), Vector(fewer[used], one).reduced(), available)
    except OverdueError:
        heed_limit("finding a conflict")  # with a gap the limit is lifted, and the conflict stands without its groups
        groups, shares = [], []
    if not groups:
        weights = graph.weights.take(edges)
        claimed, available = weights.dot(Vector(amounts, one)), weights.dot(Vector(whole, one))
        players = graph.players_of(edges)
        return Conflict(game.players if len(players) == graph.n else game.labels(players), (), claimed, available)
    edges = edges[used]
    claims = _claims(game, [edges[group] for group in groups], shares)
    claimed = Vector.of(claim.share for claim in claims).dot(Vector.of(claim.earns for claim in claims))
    return Conflict(game.labels(players), claims, claimed, available)


def _groups(graph: Graph, amounts: Vector, available: Fraction) -> tuple[list[Index], list[Fraction]]:
    """Paths and cycles whose shares claim more than `available`; none for a tangle that is too large."""
    if np.count_nonzero(amounts.numerators < amounts.denominator) > _MOST_LISTED:
        return [], []
    q = min(amounts.denominator, _FINEST_SHARE)
    counts = (times(amounts.numerators, q) // amounts.denominator).astype(np.int64)
    groups, taken = decomposed(graph, counts, q, seed=0)
    owner, edges = flattened(groups)
    if graph.weights.take(edges).dot(Vector(np.array(taken, dtype=np.int64)[owner], q)) > available:
        return list(compress(groups, taken)), [Fraction(times_taken, q) for times_taken in taken if times_taken]
    if graph.n > _ALWAYS_LISTED and np.count_nonzero(counts < q) > _MOST_SPLIT_EDGES:
        return [], []
    from matchcore.core.conflict.packing import PackingProgram  # HiGHS loads only where it is needed

    packing = PackingProgram(graph)
    packing.add(groups)
    finer = 2 if q < 6 else 1  # some mixes need smaller shares than their amounts
    for attempt in count(1) if graph.n <= _ALWAYS_LISTED else range(1, _ATTEMPTS):
        if packing.claimed > available:
            break
        progress("finding a conflict", attempt)
        if attempt % 8 == 1:
            packing.add(decomposed(graph, finer * counts, finer * q, seed=attempt)[0])
        else:
            packing.add_gaining_groups()
    return packing.used() if packing.claimed > available else ([], [])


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
    """A path or cycle, or some owners, that gain by leaving, for any split of ν(N) in a game with this conflict."""
    graph, groups = game.graph, conflict.groups
    if game.ownership is not None:
        claims = (Group.of(game, payoffs, claim.pairs.edges, game.parties.locate(claim.players)) for claim in groups)
        return max(claims, key=lambda group: group.earns - group.gets)
    owner, members = members_of(graph, [claim.pairs.edges for claim in groups])
    gets = Vector(sum_by(owner, payoffs.numerators[members], len(groups)), payoffs.denominator)
    gains = [claim.earns - got for claim, got in zip(groups, gets, strict=True)]
    if gains and max(gains) > 0:
        return Group.of(game, payoffs, groups[gains.index(max(gains))].pairs.edges)
    team = best_group(game, payoffs, matching)
    return team if team.earns > team.gets else best_group(game, payoffs, worst_coalition(graph, payoffs).edges)
