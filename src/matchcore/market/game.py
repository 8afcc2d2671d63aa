"""The game: players, capacities and exact weights, validated once."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Number, Vector, exact
from matchcore.hooks import Conveniences, conveniences
from matchcore.market.assemble import (
    DEFAULT_CAPACITY,
    Locate,
    among,
    by_player_name,
    capacities,
    counted,
    list_positions,
    merge_edges,
    some,
)
from matchcore.market.names import difference, folded
from matchcore.proof.graph import Graph, NamedGraph, Ownership, name_order, ownership_of

Player = Hashable
Capacity = int | Mapping[Any, int]
_conveniences: Callable[[], Conveniences["Game"]] = conveniences


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Game(NamedGraph):
    """A b-matching game: each player takes up to its capacity in partners, and each edge earns its weight once.

    `edges` holds (player, player, weight), or (player, player) for weight 1, or maps pairs to weights. A player is any
    hashable label, and is known in files by its name, `str(label)`. `capacity` is one number or a mapping;
    `default_capacity` serves players that the mapping leaves out. `players` adds players without edges. `duplicates`
    ("sum", "max" or "min") merges a pair listed with several weights. Loops and edges of weight ≤ 0 are left out, and
    `notes` says so. `owners` maps each player to its owner, and the owners are then the parties who can leave and who
    are paid. `costs` maps each player to what it pays alone.

    >>> Game([("a", "b", 4), ("b", "c", "1/3")], capacity=1)
    <Game: 3 players, 2 edges, capacity 1>
    """

    role: ClassVar[str] = "player"  # internal: what messages call one of `players`

    notes: tuple[str, ...]

    def __init__(
        self,
        edges: Iterable[Sequence[Any]] | Mapping[Any, Number],
        capacity: Capacity = DEFAULT_CAPACITY,
        *,
        players: Iterable[Player] = (),
        default_capacity: int | None = None,
        duplicates: str | None = None,
        owners: Mapping[Any, Player] | None = None,
        costs: Mapping[Any, Number] | None = None,
    ) -> None:
        number = {player: position for position, player in enumerate(dict.fromkeys(players))}
        ends: list[int] = []
        weights: list[Fraction | int] = []
        for row, edge in enumerate(_rows(edges)):
            try:
                if isinstance(edge, str | bytes) or len(edge) not in (2, 3):
                    raise TypeError
                weight = edge[2] if len(edge) == 3 else 1
                weights.append(weight if type(weight) is int else exact(weight))
                ends += number.setdefault(edge[0], len(number)), number.setdefault(edge[1], len(number))
            except InputError as error:
                raise type(error)(f"{list_positions([row])}: {error}") from None
            except (TypeError, KeyError):
                raise InputError(
                    f"{list_positions([row])} is {edge!r}. Give (player, player, weight), with hashable players."
                ) from None
        pairs = np.array(ends, dtype=np.int32)
        listing = Listing(list(number), pairs[0::2], pairs[1::2], Vector.of(weights))
        self._fill(listing, capacity, default_capacity, duplicates)
        vars(self).update(vars(self.layered(owners, costs)))

    def _fill(self, listing: "Listing", capacity: Capacity, default: int | None, duplicates: str | None) -> None:
        labels = listing.players
        if not labels:
            raise InputError("The game has no players. List at least one edge.")
        players, names, rank = _in_order(labels)
        tail, head, weights, notes = merge_edges(
            names, rank[listing.one], rank[listing.other], listing.weights, duplicates, listing.locate
        )
        graph = Graph(capacities(names, capacity, default), tail, head, weights)
        side = listing.first_side
        first = None if side is None else tuple(players[i] for i in np.sort(rank[side]).tolist())
        ownership = costs = None
        if listing.owners is not None:
            ownership = ownership_of(list(map(listing.owners.__getitem__, np.argsort(rank).tolist())))
        if listing.costs is not None:
            costs = listing.costs.take(np.argsort(rank))
        self._adopt(NamedGraph(players, names, first, graph, ownership, costs), (*listing.notes, *notes))

    def _adopt(self, named: NamedGraph, notes: tuple[str, ...] = ()) -> "Game":
        for array in (named.graph.capacity, named.graph.tail, named.graph.head, named.graph.weights.numerators):
            array.flags.writeable = False
        vars(self).update(vars(named), notes=notes)
        if named.ownership is not None and not isinstance(named.parties, _Owners):
            vars(self)["ownership"] = Ownership(object.__new__(_Owners)._adopt(named.parties), named.party_of)
        return self

    def layered(self, owners: Mapping[Any, Player] | None, costs: Mapping[Any, Number] | None = None) -> "Game":
        """Internal: this game with these owners and costs in place of its own, where they are given."""
        if owners is None and costs is None:
            return self
        ownership = self.ownership
        if owners is not None:
            by_name = by_player_name(owners, self.names, "owner")
            if missing := [name for name in self.names if name not in by_name]:
                raise InputError(f"No owner is given for {some(missing)}. Give one for every player.")
            ownership = ownership_of([by_name[name] for name in self.names])
        return self._with(ownership, self.player_costs if costs is None else self.vector(costs, "cost"))

    def without_layers(self) -> "Game":
        """Internal: the game among the players themselves, with no owners and no costs."""
        return self._with(None, None)

    def _with(self, ownership: Ownership | None, costs: Vector | None) -> "Game":
        named = NamedGraph(self.players, self.names, self.first_side, self.graph, ownership, costs)
        return object.__new__(Game)._adopt(named, self.notes)

    @cached_property
    def owners(self) -> Mapping[Player, Player] | None:
        """Each player's owner, in a game with owners."""
        if self.ownership is None:
            return None
        return dict(zip(self.players, self.parties.labels(self.party_of), strict=True))

    @property
    def costs(self) -> "PerPlayer | None":
        """What each player pays alone, in a game with costs."""
        return None if self.player_costs is None else PerPlayer(self, self.player_costs)

    @staticmethod
    def from_networkx(
        graph: Any,
        capacity: Capacity | None = None,
        *,
        weight: str | None = None,
        default_capacity: int | None = None,
        duplicates: str | None = None,
        mutual: bool = False,
        skip_incomplete: bool = False,
    ) -> "Game":
        """The game on a networkx graph of any kind. Its nodes are the players, also those without edges.

        Weights come from the edge attribute `weight`: by default "weight", or else the only numeric one. The node
        attributes "capacity" and "bipartite" count. The other options are those of `matchcore.read`.

        >>> import networkx
        >>> Game.from_networkx(networkx.cycle_graph(5), capacity=1)
        <Game: 5 players, 5 edges, capacity 1>
        """
        options = {"weight": weight, "duplicates": duplicates, "mutual": mutual, "skip_incomplete": skip_incomplete}
        return _conveniences().from_networkx(graph, options, capacity, default_capacity)

    @staticmethod
    def from_frame(
        frame: Any,
        capacity: Capacity | None = None,
        *,
        weight: str | int | None = None,
        columns: Sequence[str | int] | None = None,
        default_capacity: int | None = None,
        duplicates: str | None = None,
        two_sided: bool = False,
        mutual: bool = False,
        skip_incomplete: bool = False,
    ) -> "Game":
        """The game of a pandas or polars frame with one edge a row. The options are those of `matchcore.read`.

        The players may also be in the index, as `groupby` leaves them in a frame or Series.

        >>> import pandas
        >>> Game.from_frame(pandas.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "gain": [0.1, 2]})).edges[0]
        ('a', 'b', Fraction(1, 10))
        """
        options = {"weight": weight, "columns": columns, "duplicates": duplicates, "two_sided": two_sided}
        options |= {"mutual": mutual, "skip_incomplete": skip_incomplete}
        return _conveniences().from_frame(frame, options, capacity, default_capacity)

    @staticmethod
    def from_matrix(
        matrix: Any,
        capacity: Capacity | None = None,
        *,
        rows: Sequence[Player] | None = None,
        columns: Sequence[Player] | None = None,
        default_capacity: int | None = None,
        duplicates: str | None = None,
        two_sided: bool = False,
        mutual: bool = False,
    ) -> "Game":
        """The game of nested lists, a NumPy array, a SciPy sparse matrix or a frame. 0 or infinity is no edge.

        `rows` and `columns` label the players; one of them serves for both. A square matrix is one set of players,
        by default 0, 1, …, and may be symmetric or one triangle. It is a market with two sides if it is rectangular,
        if its rows and columns have different labels, or with `two_sided`.

        >>> Game.from_matrix([[0, 4], [4, 0]], rows=["a", "b"]).edges
        (('a', 'b', Fraction(4, 1)),)
        """
        options = {"duplicates": duplicates, "two_sided": two_sided, "mutual": mutual}
        return _conveniences().from_matrix(matrix, rows, columns, options, capacity, default_capacity)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` with the attributes "capacity" and "weight". A weight is an int or a Fraction.

        >>> Game([("a", "b", 0.5)]).to_networkx()["a"]["b"]
        {'weight': Fraction(1, 2)}
        """
        return _conveniences().to_networkx(self)

    @cached_property
    def edges(self) -> tuple[tuple[Player, Player, Fraction], ...]:
        """Every (player, player, weight), in order of the players."""
        graph = self.graph
        return tuple(zip(self.labels(graph.tail), self.labels(graph.head), graph.weights, strict=True))

    @property
    def capacity(self) -> Mapping[Player, int]:
        """Each player's greatest number of partners."""
        return MappingProxyType(self._capacity)

    @cached_property
    def _capacity(self) -> dict[Player, int]:
        return dict(zip(self.players, self.graph.capacity.tolist(), strict=True))

    def locate(self, players: Iterable[Player]) -> Index:
        """Internal: the places of these players, given by label or by name."""
        if isinstance(players, str):
            raise InputError(f"{players!r} is one text, not a group. Give a list of players, like [{players!r}].")
        if players is self.players:
            return np.arange(len(self.names))
        names = list(map(str, players))
        # A few bisections spare a large game its table of all names.
        if 32 * len(names) < len(self.names) and "positions" not in vars(self):
            places = [_place(self.names, name) for name in names]
            if None not in places:
                return np.array(places, dtype=np.int64)
        if unknown := [name for name in names if name not in self.positions]:
            alike = [name for name in self.names if folded(name) == folded(unknown[0])]
            hint = (
                f", though it has {some(alike)}, which differs in {difference(alike[0], unknown[0])}" if alike else ""
            )
            raise InputError(f"The game has no {self.role} {some(unknown)}{hint}. Check the spelling.")
        return super().locate(names)

    def vector(self, given: Mapping[Any, Number], what: str, default: int | None = None) -> Vector:
        """Internal: a number for each player, in order. `what` names one in messages, such as "payoff"."""
        if isinstance(given, PerPlayer) and given.game.names == self.names:
            return given.vector
        if not hasattr(given, "items"):
            raise InputError(f"Give a mapping from each {self.role} to its {what}, not a {type(given).__name__}.")
        by_name = by_player_name(given, self.names, what)
        if default is None and (missing := [name for name in self.names if name not in by_name]):
            raise InputError(f"No {what} is given for {some(missing)}. Give one for every {self.role}, 0 if need be.")
        numbers = []
        for name in self.names:
            entry = by_name.get(name, default)
            try:
                numbers.append(entry if type(entry) is int else exact(entry))
            except InputError as error:
                raise type(error)(f"The {what} of {name}: {error}") from None
        return Vector.of(numbers)

    def __hash__(self) -> int:
        return hash((self.names, self.graph.m))

    def _repr_html_(self) -> str:
        return _conveniences().game_html(self)

    def __repr__(self) -> str:
        return f"<Game: {game_size(self)}>"


class _Owners(Game):
    """The owners of a game, as the players of one without edges. So they are named and looked up as players are."""

    role = "owner"


def game_size(game: Game) -> str:
    low, high = int(game.graph.capacity.min()), int(game.graph.capacity.max())
    capacity = f"capacity {low}" if low == high else f"capacities {low} to {high}"
    owned = "" if game.ownership is None else f"{counted(game.parties.graph.n, 'owner')} of "
    return f"{owned}{counted(game.graph.n, 'player')}, {counted(game.graph.m, 'edge')}, {capacity}"


class OrderedNames(list[str]):
    """Internal: distinct names that are known to be in the order of a game's players, and so need no sorting."""


_WAYS_IN = "Read a file with matchcore.read(path), a graph with Game.from_networkx, and a frame with Game.from_frame."


def game_read_as(named: NamedGraph) -> Game:
    """The game that the checker has read, and so validated."""
    return object.__new__(Game)._adopt(named)


def require_game(game: object) -> None:
    if not isinstance(game, Game):
        raise InputError(f"Give a Game, not a {type(game).__name__}. {_WAYS_IN}")


def _rows(edges: Any) -> Iterable[Any]:
    """The listed edges. Iterating over a mapping or a graph would lose its weights."""
    if isinstance(edges, Mapping) and not any(isinstance(weight, Mapping) for weight in edges.values()):
        pairs = all(isinstance(pair, tuple | frozenset) and len(pair) == 2 for pair in edges)
        if pairs:
            return ((*pair, weight) for pair, weight in edges.items())
    is_other = isinstance(edges, Mapping | str | bytes) or hasattr(edges, "adj") or hasattr(edges, "columns")
    if is_other or not isinstance(edges, Iterable):
        raise InputError(f"A {type(edges).__name__} is no list of (player, player, weight). {_WAYS_IN}")
    return edges


def _place(names: Sequence[str], name: str) -> int | None:
    """Among names in either kind of `name_order`."""
    places = bisect_left(names, name), bisect_left(names, (len(name), name), key=lambda each: (len(each), each))
    return next((place for place in places if place < len(names) and names[place] == name), None)


def _in_order(labels: Sequence[Player]) -> tuple[tuple[Player, ...], tuple[str, ...], Index]:
    """The players and their names in order, and the new place of each label."""
    if isinstance(labels, OrderedNames):
        ordered = tuple(labels)
        return ordered, ordered, np.arange(len(ordered), dtype=np.int32)
    unsorted = list(map(str, labels))
    if len(set(unsorted)) < len(unsorted):
        twice = [name for name, count in Counter(unsorted).items() if count > 1]
        raise InputError(f"Different players have the same name: {some(twice)}. Give each its own.")
    order = name_order(unsorted)
    rank = np.empty(len(order), dtype=np.int32)
    rank[order] = np.arange(len(order))
    return tuple(map(labels.__getitem__, order)), tuple(map(unsorted.__getitem__, order)), rank


@dataclass(frozen=True)
class Listing:
    """Edges as a reader or generator found them, in arrays: the way to a `Game` with no work per edge in Python."""

    players: Sequence[Player]  # distinct, in any order
    one: Index  # each listed edge's ends, as places in `players`
    other: Index
    weights: Vector
    locate: Locate = list_positions
    first_side: Index | None = None
    notes: Sequence[str] = ()
    owners: Sequence[Player] | None = None  # of each of `players`
    costs: Vector | None = None

    def take(self, entries: Index) -> "Listing":
        """These of its entries, which keep their places for messages."""
        return replace(
            self,
            one=self.one[entries],
            other=self.other[entries],
            weights=self.weights.take(entries),
            locate=among(self.locate, entries),
        )

    def game(
        self, capacity: Capacity = DEFAULT_CAPACITY, default_capacity: int | None = None, duplicates: str | None = None
    ) -> Game:
        game = object.__new__(Game)
        game._fill(self, capacity, default_capacity, duplicates)
        return game


class PerPlayer(Mapping[Any, Fraction]):
    """A read-only mapping from each player to a number. Each `Fraction` is made when it is asked for."""

    def __init__(self, game: Game, vector: Vector) -> None:
        self.game = game  # internal
        self.vector = vector  # internal

    def __getitem__(self, player: Player) -> Fraction:
        return self.vector[self.game.positions[str(player)]]

    def __iter__(self) -> Any:
        return iter(self.game.players)

    def __len__(self) -> int:
        return len(self.vector)

    def __repr__(self) -> str:
        shown = zip(self.game.players, self.vector.take(np.arange(min(len(self), 12))).texts(), strict=False)
        return "{" + ", ".join(f"{player!r}: {number}" for player, number in shown) + ", …" * (len(self) > 12) + "}"
