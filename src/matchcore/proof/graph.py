"""A game as the checker knows it: arrays, and the names that number them."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Ints, Vector, sum_by
from matchcore.proof.quantities import Quantities

MAX_CAPACITY, MAX_WEIGHT_DIGITS = 10**9, 450
LONGEST_SIGN = 8


@dataclass(frozen=True, eq=False)
class Graph:
    """Players 0 … n−1 and edges 0 … m−1. End 2e of edge e is its tail, and end 2e + 1 its head.

    Edges have tail < head and positive weight, and are distinct and sorted by (tail, head).
    """

    capacity: Index
    tail: Index
    head: Index
    weights: Vector

    @property
    def n(self) -> int:
        return len(self.capacity)

    @property
    def m(self) -> int:
        return len(self.tail)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """Which edges a matching can hold: those with no end of capacity 0."""
        if self.capacity.all():
            return np.ones(self.m, dtype=np.bool_)
        takes_partners = self.capacity > 0
        return np.logical_and(takes_partners[self.tail], takes_partners[self.head])

    def player_at(self, ends: Index) -> Index:
        """The player at each of these edge ends."""
        players: Index = np.where(ends & 1, self.head[ends >> 1], self.tail[ends >> 1])
        return players

    def degrees(self, edges: Index, amounts: Ints | None = None) -> Ints:
        """For each player, how many of these edges meet it, or the sum of their `amounts`."""
        players = np.concatenate((self.tail[edges], self.head[edges]))
        if amounts is None:
            return np.bincount(players, minlength=self.n)
        return sum_by(players, np.concatenate((amounts, amounts)), self.n)

    def players_of(self, edges: Index) -> Index:
        """The players that these edges touch, in order."""
        return np.flatnonzero(self.degrees(edges))

    def edges_inside(self, players: Index) -> Index:
        inside = np.zeros(self.n, dtype=np.bool_)
        inside[players] = True
        return np.flatnonzero(inside[self.tail] & inside[self.head])

    def edges_between(self, one: Index, other: Index) -> Index:
        """The edge that joins each pair of players, or −1 where there is none."""
        wanted = np.minimum(one, other).astype(np.int64) * self.n + np.maximum(one, other)
        found = np.searchsorted(self._keys, wanted)
        return np.where(self._keys[found] == wanted, found, -1)

    @cached_property
    def _keys(self) -> Index:
        """Each edge as one increasing number, and one beyond all. A saved result may look up an edge at a time."""
        keys = np.append(self.tail, np.int64(self.n))
        keys *= self.n
        keys[:-1] += self.head
        return keys

    def part(self, players: Index, edges: Index) -> "Graph":
        """The graph of these players and these edges among them. Both are sorted, and are numbered anew from 0."""
        number = np.zeros(self.n, dtype=np.int32)
        number[players] = np.arange(len(players))
        return Graph(
            self.capacity[players], number[self.tail[edges]], number[self.head[edges]], self.weights.take(edges)
        )


class Ownership(NamedTuple):
    owners: "NamedGraph"  # as the players of a game without edges. Each owns at least one player.
    of: Index  # each player's owner


@dataclass(frozen=True, eq=False, repr=False)
class NamedGraph:
    players: tuple[Hashable, ...]  # in a file, the names
    names: tuple[str, ...]  # in `name_order`
    first_side: tuple[Hashable, ...] | None  # one side of a market declared two-sided
    graph: Graph  # internal: player i is players[i]
    ownership: Ownership | None = None  # internal
    player_costs: Vector | None = None  # internal: what each player pays alone
    # These two say where the numbers came from. They change no answer, and take no part in equality.
    currency: str | None = None  # the sign that the amounts carried
    from_joint_costs: bool = False  # internal: whether a weight is two costs less what the pair costs together
    supply: Quantities | None = None  # internal. With it the graph's capacities are all 1, and mean nothing.

    @property
    def parties(self) -> Self:
        """Internal: those who can leave and who are paid. They are the owners, or without owners the players."""
        return self if self.ownership is None else self.ownership.owners  # type: ignore[return-value]

    @property
    def is_plain(self) -> bool:
        """Internal: whether it is the paper's game, with neither owners nor quantities."""
        return self.ownership is None and self.supply is None

    @cached_property
    def party_of(self) -> Index:
        """Internal: each player's party."""
        return np.arange(self.graph.n) if self.ownership is None else self.ownership.of

    def members(self, parties: Index) -> Index:
        """Internal: the players of these parties. A party that is listed twice brings them twice."""
        if self.ownership is None:
            return parties
        return np.arange(self.graph.n).repeat(np.bincount(parties, minlength=self.parties.graph.n)[self.party_of])

    def by_party(self, amounts: Vector) -> Vector:
        """Internal: for each party, the sum of its players' amounts."""
        if self.ownership is None:
            return amounts
        return Vector(sum_by(self.party_of, amounts.numerators, self.parties.graph.n), amounts.denominator)

    @cached_property
    def positions(self) -> dict[str, int]:
        """Internal: each name's place among the players."""
        return dict(zip(self.names, range(len(self.names)), strict=True))

    def labels(self, positions: Index) -> tuple[Hashable, ...]:
        """Internal: the players at these places."""
        return tuple(map(self.players.__getitem__, positions.tolist()))

    def locate(self, players: Iterable[Hashable]) -> Index:
        """Internal: the places of these players, given by label or by name."""
        return np.fromiter(map(self.positions.__getitem__, map(str, players)), np.int64)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NamedGraph):
            return NotImplemented
        mine, theirs = ((graph.capacity, graph.tail, graph.head) for graph in (self.graph, other.graph))
        same = self.names == other.names and all(map(np.array_equal, mine, theirs))
        same = same and (self.graph.weights, self.player_costs) == (other.graph.weights, other.player_costs)
        same = same and _compared(self.supply) == _compared(other.supply)
        if self.ownership is None or other.ownership is None:
            return same and self.ownership is other.ownership
        return same and self.parties == other.parties and np.array_equal(self.party_of, other.party_of)


def _compared(supply: Quantities | None) -> object:
    """What equal quantities have in common, however they spell the lack of a limit."""
    if supply is None:
        return None
    dated, limits = supply.dated, []
    for each in (supply.limits or Vector.zeros(0), dated.limits):
        limited = np.flatnonzero(each.numerators >= 0)
        limits += [Vector(limited), each.take(limited)]
    return supply.periods, supply.net, supply.amounts, Vector(dated.slots), dated.weights, limits


def ownership_of(owners: Sequence[Hashable]) -> Ownership:
    """From each player's owner. Owners whose labels print alike are one."""
    written = list(map(str, owners))
    label = dict(zip(written, owners, strict=True))
    listed = list(label)
    names = tuple(map(listed.__getitem__, name_order(listed)))
    nowhere = np.zeros(0, dtype=np.int32)
    apart = Graph(np.ones(len(names), dtype=np.int32), nowhere, nowhere, Vector.zeros(0))
    named = NamedGraph(tuple(map(label.__getitem__, names)), names, None, apart)
    return Ownership(named, named.locate(written))


def is_sign(sign: object) -> bool:
    """Whether this can stand beside an amount, on a terminal too, and leave it the same number."""
    if not isinstance(sign, str) or sign != sign.strip():
        return False
    return 0 < len(sign) <= LONGEST_SIGN and sign.isprintable() and not any(map(str.isdigit, sign))


def name_order(names: Sequence[str]) -> list[int]:
    """The positions of the names in the order of a game's players: by code point, or by size if all are numerals."""
    order = sorted(range(len(names)), key=names.__getitem__)
    joined = "".join(names)
    if joined.isascii() and joined.isdigit():
        order.sort(key=list(map(len, names)).__getitem__)
    return order
