"""A split p is the nucleolus, by Kohlberg's criterion.

A move is a change of payoffs that keeps their total. The levels ε₁ ≥ ε₂ ≥ … share out a basis of all moves, and:

1. no coalition that a move of level k affects has an excess above ε_k;
2. level k draws coalitions of excess ε_k. Later moves affect none of them, and every mix of its own moves affects one;
3. on average over the draws, its own moves change nothing.

Take another split, and the first level k whose moves it needs. By 1, it leaves all excesses above ε_k as they are.
By 2 and 3 it pays some coalition of level k less, which puts one more excess above ε_k. So p is better.

For 1, each coalition may be left to the last move that affects it. So a move's cases may speak of another split, which
differs from p by later moves: one that pays the witnesses so far what p does. The loads of its one case tell which.

Players without edges get 0. With a non-empty core, a coalition is never worse off than all its connected parts: so
components are taken one at a time, 1 holds of itself at a level of 0, and with capacity 1 only lone players and pairs
matter for it. Where the certificate has ceilings, all parties are one part, and 1 is tested for each coalition.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Ints, Vector, sum_by
from matchcore.proof.certificates import Cases, Level, Move, PartLevels
from matchcore.proof.claims.cases import cases_bound
from matchcore.proof.claims.ceilings import subset_sums
from matchcore.proof.claims.cover import loads_of
from matchcore.proof.claims.parties import Ceilings, drawn_weight
from matchcore.proof.graph import Graph, NamedGraph
from matchcore.proof.refusals import require, require_increasing, watcher


class _RuledOut(NamedTuple):
    """A move, for the test of condition 1."""

    change: Ints  # for each player
    level: Fraction
    cases: tuple[Cases, ...]
    witnesses: list[Index]  # everyone, and the witnesses of the moves up to this one


def require_nucleolus(graph: Graph, payoffs: Vector, parts: tuple[PartLevels, ...], *, in_core: bool) -> None:
    """Raise `ProofError` unless the payoffs are the nucleolus, given that they total ν(N) and are `in_core` or not."""
    require(in_core or len(parts) == 1, "with an empty core the nucleolus cannot be proved part by part")
    part_of = np.full(graph.n, -1)
    for number, each in enumerate(parts):
        require_increasing(each.players, graph.n, "a part's players")
        require((part_of[each.players] < 0).all(), "a player is in two parts")
        part_of[each.players] = number
    edges = np.flatnonzero(graph.usable)
    held = part_of[graph.tail[edges]]
    require((held >= 0).all() and (held == part_of[graph.head[edges]]).all(), "an edge is in no part")
    require(not payoffs.numerators[part_of < 0].any(), "a player without edges is paid")
    for number, each in enumerate(parts):
        part, paid = graph.part(each.players, edges[held == number]), payoffs.take(each.players)
        if_stable = _require_pairs_below if (part.capacity <= 1).all() else _require_stable_or_cases_below
        below = if_stable if in_core else _require_cases_below
        _require_levels(Ceilings(NamedGraph((), (), None, part), None), paid, each.levels, partial(below, part, paid))


def require_listed_nucleolus(ceilings: Ceilings, payoffs: Vector, parts: tuple[PartLevels, ...]) -> Fraction:
    """The same, by a test of all coalitions. Returns the first level."""
    (part,), excesses = parts, ceilings.excesses(payoffs)
    require(np.array_equal(part.players, np.arange(len(payoffs))), "the levels are not those of all parties")

    def below(ruled: _RuledOut) -> None:
        most = excesses.numerators[subset_sums(ruled.change) != 0].max()
        require(int(most) <= ruled.level * excesses.denominator, "a coalition of parties may be above its level")

    _require_levels(ceilings, payoffs, part.levels, below)
    return part.levels[0].excess if part.levels else Fraction(0)


def first_level(graph: Graph, parts: tuple[PartLevels, ...]) -> Fraction:
    """The least core's ε, given the parts of the nucleolus. A part that is not everyone has an excess of 0."""
    levels = [each.levels[0].excess for each in parts]
    return levels[0] if len(levels) == 1 and len(parts[0].players) == graph.n else max([Fraction(0), *levels])


def _require_levels(
    ceilings: Ceilings, payoffs: Vector, levels: tuple[Level, ...], below: Callable[[_RuledOut], None]
) -> None:
    """`below` tests condition 1 for one move."""
    require(all(upper.excess >= lower.excess for upper, lower in pairwise(levels)), "the levels do not descend")
    listed, size = [move for level in levels for move in level.moves], len(payoffs)
    require(len(listed) == size - 1, "the levels leave the split free to move")
    moves, witnesses = _Moves(listed, size), [np.arange(size)]
    for level in levels:
        require(level.moves, "a level rules out no move")
        first = len(witnesses) - 1
        _require_draws(ceilings, payoffs, level, moves, first)
        for number, move in enumerate(level.moves, first):
            watcher.get()("checking the nucleolus")
            witnesses.append(level.draws[move.witness].players)
            below(_RuledOut(sum_by(move.players, moves.amounts[number], size), level.excess, move.cases, witnesses))


def _require_cases_below(graph: Graph, payoffs: Vector, ruled: _RuledOut) -> None:
    require(len(ruled.cases) == 2, "a move needs cases for those who gain by it and for those who lose")
    for cases, signed in zip(ruled.cases, (ruled.change, -ruled.change), strict=True):
        below = cases_bound(graph, cases, payoffs, signed) <= ruled.level
        if not below and len(cases.covers) == 1:
            other = loads_of(graph, cases.covers[0])[0] + Vector(signed).scaled(cases.rewards[0])
            alike = all(other.take(players).total() == payoffs.take(players).total() for players in ruled.witnesses)
            below = alike and cases_bound(graph, cases, other, signed) <= ruled.level
        require(below, "the cases leave room for a coalition above its level")


def _require_stable_or_cases_below(graph: Graph, payoffs: Vector, ruled: _RuledOut) -> None:
    """In the core no excess is above 0, so a level of 0 needs no cases."""
    if ruled.level < 0 or ruled.cases:
        _require_cases_below(graph, payoffs, ruled)


def _whole_amounts(move: Move, n: int) -> Ints:
    require_increasing(move.players, n, "a move's players")
    amounts = move.amounts.reduced()
    require(len(amounts) == len(move.players) and amounts.denominator == 1, "a move needs a whole amount a player")
    require(amounts.total() == 0, "a move changes the total")
    return amounts.numerators


class _Moves:
    """The moves of all levels, in order. Most are among a few players, so only their entries are kept."""

    def __init__(self, moves: list[Move], n: int) -> None:
        self.amounts, self._n, nothing = [_whole_amounts(move, n) for move in moves], n, np.zeros(0, dtype=np.int64)
        self._numbers = np.arange(len(moves)).repeat(list(map(len, self.amounts)))
        self._players = np.concatenate([nothing, *(move.players for move in moves)])
        self._entries = np.concatenate([nothing, *self.amounts])

    def changes(self, players: Index) -> Ints:
        """What each move adds to the total of these players."""
        inside = np.bincount(players, minlength=self._n)[self._players] > 0
        return sum_by(self._numbers[inside], self._entries[inside], len(self.amounts))


def _require_draws(ceilings: Ceilings, payoffs: Vector, level: Level, moves: _Moves, first: int) -> None:
    """Conditions 2 and 3. This level's moves are those from number `first` on."""
    require(level.draws and all(draw.probability > 0 for draw in level.draws), "a level draws nobody, or never")
    for draw in level.draws:
        excess = drawn_weight(ceilings.game, draw, ceilings.trades) - payoffs.take(draw.players).total()
        require(excess == level.excess, "a coalition does not have the excess of its level")
    changes, own = np.array([moves.changes(draw.players)[first:] for draw in level.draws]), len(level.moves)
    require(not changes[:, own:].any(), "a later move affects a coalition that is settled")
    for place, move in enumerate(level.moves):
        require(0 <= move.witness < len(changes), "a move's witness is unknown")
        seen = changes[move.witness]
        require(seen[place] and not seen[place + 1 :].any(), "a level's coalitions do not rule out its moves")
    probabilities = Vector.of(draw.probability for draw in level.draws)
    balanced = all(probabilities.dot(Vector(changes[:, place])) == 0 for place in range(own))
    require(balanced and probabilities.total() == 1, "a level's coalitions are not balanced")


def _require_pairs_below(graph: Graph, payoffs: Vector, ruled: _RuledOut) -> None:
    move, level = ruled.change, ruled.level
    require(all(-paid <= level for paid in payoffs.take(move != 0)), "a lone player is above its level")
    edges = np.flatnonzero(move[graph.tail] + move[graph.head])
    pairs = zip(
        graph.weights.take(edges), payoffs.take(graph.tail[edges]), payoffs.take(graph.head[edges]), strict=True
    )
    require(all(earns - one - other <= level for earns, one, other in pairs), "a pair is above its level")
