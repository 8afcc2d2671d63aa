"""The answer to "what if the market changed?"."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.market import Game, Player
from matchcore.proof.certificates import require
from matchcore.results.base import Result
from matchcore.results.solution import Solution
from matchcore.results.tables import Table, pairs_table

# A player of either game. Files hold it as a name, which the first game need not know.
Anyone = str | Player


@dataclass(frozen=True)
class Edit:
    """One difference between two games: a player's capacity or an edge's weight, `before` and `after`.

    None stands for a player or an edge that is not there. A dropped player's edges are not listed.
    """

    what: Literal["player", "edge"]
    players: tuple[Anyone, ...]
    before: Fraction | None
    after: Fraction | None


@dataclass(frozen=True)
class PayoffChange:
    """A payoff is None where the player is not in the game, and then counts as 0."""

    player: Anyone
    before: Fraction | None
    after: Fraction | None
    change: Fraction


@dataclass(frozen=True)
class Comparison(Result):
    """The solutions `before` and `after` some `edits`, by one rule, and how they differ.

    `payoff_changes` lists the payoffs that change, the largest change first. `formed` and `ended` are pairs.
    """

    kind = "what-if"

    edits: tuple[Edit, ...] = field(repr=False)
    value_change: Fraction
    payoff_changes: tuple[PayoffChange, ...] = field(repr=False)
    formed: tuple[tuple[Anyone, Anyone], ...] = field(repr=False)
    ended: tuple[tuple[Anyone, Anyone], ...] = field(repr=False)
    before: Solution
    after: Solution

    @staticmethod
    def of(before: Solution, after: Solution) -> "Comparison":
        """Internal: what these two solutions show."""
        edits, changes = edits_between(before.game, after.game), _payoff_changes(before, after)
        formed, ended = _only_in(after, before), _only_in(before, after)
        return Comparison(before.game, edits, after.value - before.value, changes, formed, ended, before, after)

    def check_proof(self) -> None:
        require_alike(self.game, self.before, self.after)
        self.before.check_proof()
        self.after.check_proof()
        found = Comparison.of(self.before, self.after)
        for name in ("edits", "value_change", "payoff_changes", "formed", "ended"):
            require(getattr(self, name) == getattr(found, name), f"the two solutions show other {name}")

    def tables(self) -> list[Table]:
        headings = ("player", "before", "after", "change")
        changes = {heading: [getattr(each, heading) for each in self.payoff_changes] for heading in headings}
        summary: dict[str, list[object]] = {"when": ["before", "after"]}
        summary |= {name: [getattr(self.before, name), getattr(self.after, name)] for name in _COMPARED}
        matchings = (pairs_table(f"matching_{when}", getattr(self, when).matching) for when in ("before", "after"))
        return [Table("payoff_changes", changes), *matchings, Table("summary", summary)]


_COMPARED = ("verdict", "value", "subsidy", "rule")


def require_alike(game: Game, before: Solution, after: Solution) -> None:
    require(before.game == game, "the first solution is of another game")
    units = {None if each.rounding is None else each.rounding.unit for each in (before, after)}
    require(before.rule == after.rule and len(units) == 1, "the solutions are by different rules or units")


def places_in(other: Game, game: Game) -> Index:
    """Where each of the game's players is among the other's, or −1."""
    return np.array([other.positions.get(name, -1) for name in game.names], dtype=np.int64)


def _edges_in(other: Game, game: Game, places: Index) -> Index:
    """Each of the game's edges in the other: −1 if it is not there, and −2 if one of its players is not either."""
    tail, head = places[game.graph.tail], places[game.graph.head]
    present = (tail >= 0) & (head >= 0)
    return np.where(present, other.graph.edges_between(tail * present, head * present), -2)


def edits_between(before: Game, after: Game) -> tuple[Edit, ...]:
    """Every difference between two games."""
    onward, back = places_in(after, before), places_in(before, after)
    return (*_player_edits(before, after, onward, back), *_edge_edits(before, after, onward, back))


def _player_edits(before: Game, after: Game, onward: Index, back: Index) -> Iterator[Edit]:
    old, new = before.graph.capacity, after.graph.capacity
    for place in np.flatnonzero((onward < 0) | (old != new[onward])).tolist():
        later = None if onward[place] < 0 else Fraction(int(new[onward[place]]))
        yield Edit("player", (before.players[place],), Fraction(int(old[place])), later)
    for place in np.flatnonzero(back < 0).tolist():
        yield Edit("player", (after.players[place],), None, Fraction(int(new[place])))


def _edge_edits(before: Game, after: Game, onward: Index, back: Index) -> Iterator[Edit]:
    old, new, later = before.graph.weights, after.graph.weights, _edges_in(after, before, onward)
    common, kept, differs = math.lcm(old.denominator, new.denominator), later >= 0, later == -1
    differs[kept] = old.over(common)[kept] != new.over(common)[later[kept]]
    for edge in np.flatnonzero(differs).tolist():
        yield Edit("edge", _ends(before, edge), old[edge], new[later[edge]] if kept[edge] else None)
    for edge in np.flatnonzero(_edges_in(before, after, back) < 0).tolist():
        yield Edit("edge", _ends(after, edge), None, new[edge])


def _ends(game: Game, edge: int) -> tuple[Player, Player]:
    return game.players[game.graph.tail[edge]], game.players[game.graph.head[edge]]


def _only_in(one: Solution, other: Solution) -> tuple[tuple[Player, Player], ...]:
    edges = one.matching.edges
    there = _edges_in(other.game, one.game, places_in(other.game, one.game))[edges]
    return tuple(_ends(one.game, edge) for edge in edges[~np.isin(there, other.matching.edges)].tolist())


def changes_of(before: Solution, after: Solution, onward: Index) -> Vector:
    """The change in the payoff of each player of the first game, given their places in the second."""
    old, new = before.payoffs.vector, after.payoffs.vector
    common = math.lcm(old.denominator, new.denominator)
    return Vector(np.where(onward >= 0, new.over(common)[onward], 0) - old.over(common), common)


def _payoff_changes(before: Solution, after: Solution) -> tuple[PayoffChange, ...]:
    old, new, onward = before.payoffs.vector, after.payoffs.vector, places_in(after.game, before.game)
    changes = changes_of(before, after, onward)
    moved = np.flatnonzero(changes.numerators)
    moved = moved[np.argsort(-np.abs(changes.numerators[moved]), kind="stable")]
    found = [
        PayoffChange(before.game.players[place], old[place], None if later < 0 else new[later], changes[place])
        for place, later in zip(moved.tolist(), onward[moved].tolist(), strict=True)
    ]
    joined = np.flatnonzero((places_in(before.game, after.game) < 0) & (new.numerators != 0)).tolist()
    if joined:
        found += [PayoffChange(after.game.players[place], None, new[place], new[place]) for place in joined]
        found.sort(key=lambda each: -abs(each.change))
    return tuple(found)
