"""The game: players, capacities and exact weights, validated once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Number, Vector
from matchcore.hooks import Conveniences, conveniences
from matchcore.market import joint_costs as joint
from matchcore.market.assemble import (
    DEFAULT_CAPACITY,
    by_player_name,
    counted,
    exact_numbers,
    some,
)
from matchcore.market.edge_rows import WAYS_IN, numbered_edges
from matchcore.market.layers import PlayerTable, StoredLayers, laid_over, owner_notes
from matchcore.market.listing import Capacity, ListedMarket, Player
from matchcore.market.names import difference, folded
from matchcore.market.order import place_of
from matchcore.market.quantities import quantity_table
from matchcore.proof.graph import NamedGraph, Ownership, ownership_of

_conveniences: Callable[[], Conveniences["Game"]] = conveniences


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Game(NamedGraph):
    """A b-matching game: each player takes up to its capacity in partners, and each edge earns its weight once.

    `edges` holds (player, player, weight), or (player, player) for weight 1, or maps pairs to weights. A player is any
    hashable label, and is known in files by its name, `str(label)`. `capacity` is one number, by default 2, or a
    mapping; `default_capacity` serves players that it leaves out. `players` adds players without edges. `duplicates`
    ("sum", "max" or "min") merges a pair listed with several weights. Loops and edges of weight ≤ 0 are left out, and
    `notes` says so.

    `owners` gives each player its owner, and the owners are then the parties who can leave and who are paid. `costs`
    gives what each player pays alone. Each is a mapping, a Series, a frame or the path of a table. With `joint_costs`
    a weight is what the pair costs together, so that it gains its two costs less that; the capacity is then 1.

    `quantities` takes the place of `capacity`: a weight is then a gain for each unit, and an edge carries any amount.
    It maps each player to a number, to a mapping from periods to numbers, or to a sequence; or it is a Series, a frame
    or a path. With `net` a positive quantity is a surplus, a negative one a need, and only opposite signs trade. An
    edge may then be (player, player, weight, limit) or (player, player, weight, limit, period), with None for none.

    `currency` is the sign that the amounts carried where they were read, or None. It changes no answer.

    >>> Game([("a", "b", 4), ("b", "c", "1/3")], capacity=1)
    <Game: 3 players, 2 edges, capacity 1>
    >>> Game([("a", "b", 12)], costs={"a": 8, "b": 9, "c": 5}, joint_costs=True).edges
    (('a', 'b', Fraction(5, 1)),)
    >>> Game([("a", "b", 0.2, 3)], quantities={"a": [10, -1], "b": [-4, 2]}, net=True)
    <Game: 2 players, 1 edge, 2 periods>
    """

    role: ClassVar[str] = "player"  # internal: what messages call one of `players`

    notes: tuple[str, ...] = ()

    def __init__(
        self,
        edges: Iterable[Sequence[Any]] | Mapping[Any, Number],
        capacity: Capacity | None = None,
        *,
        players: Iterable[Player] = (),
        default_capacity: int | None = None,
        duplicates: str | None = None,
        owners: PlayerTable = None,
        costs: PlayerTable = None,
        joint_costs: bool = False,
        quantities: PlayerTable = None,
        net: bool = False,
    ) -> None:
        listed, one, other, weights, terms = numbered_edges(edges, players, quantities is not None)
        listing = Listing(listed, one, other, weights, joint_costs=joint_costs, terms=terms).layered(owners, costs)
        listing.refuse_beside_quantities(quantities is not None, capacity, default_capacity)
        table = None if quantities is None else quantity_table(quantities, listing.players)
        listing = listing.supplied(table, net)
        if capacity is None and joint_costs:
            capacity, listing = joint.JOINT_CAPACITY, replace(listing, notes=(*listing.notes, joint.BY_DEFAULT))
        self._adopt(
            *listing.validated(DEFAULT_CAPACITY if capacity is None else capacity, default_capacity, duplicates)
        )

    def _adopt(self, named: NamedGraph, notes: tuple[str, ...] = ()) -> "Game":
        for array in (named.graph.capacity, named.graph.tail, named.graph.head, named.graph.weights.numerators):
            array.flags.writeable = False
        vars(self).update(vars(named), notes=notes)
        if named.ownership is not None and not isinstance(named.parties, _Owners):
            vars(self)["ownership"] = Ownership(object.__new__(_Owners)._adopt(named.parties), named.party_of)
        return self

    def layered(self, owners: PlayerTable, costs: PlayerTable = None) -> "Game":
        """Internal: this game with these owners and costs in place of its own, where they are given.

        Players that only they name join the game, without edges.
        """
        if owners is None and costs is None:
            return self
        stored = StoredLayers(self.ownership is not None, self.player_costs is not None, self.currency)
        layers = laid_over(self.players, self.names, owners, costs, stored)
        if layers.newcomers and self.supply is not None:
            raise InputError(
                f"The game has no quantities for {some(list(map(str, layers.newcomers)))}, named only in the owners or "
                "costs. Check the spelling, or give the quantities, owners and costs together when the game is made."
            )
        if layers.newcomers:
            graph, side = self.graph, None if self.first_side is None else self.locate(self.first_side)
            listing = Listing(self.players, graph.tail, graph.head, graph.weights, first_side=side, notes=self.notes)
            return replace(listing, from_joint_costs=self.from_joint_costs).under(layers).game(self.capacity)
        ownership = None if layers.owners is None else ownership_of(layers.owners)
        game = self._with(ownership or self.ownership, self.player_costs if layers.costs is None else layers.costs)
        notes = tuple(dict.fromkeys((*self.notes, *layers.notes, *owner_notes(ownership))))
        vars(game).update(notes=notes, currency=layers.currency)
        return game

    def without_layers(self) -> "Game":
        """Internal: the game among the players themselves, with no owners and no costs."""
        return self._with(None, None)

    def _with(self, ownership: Ownership | None, costs: Vector | None) -> "Game":
        origin = self.currency, self.from_joint_costs and costs is not None, self.supply
        named = NamedGraph(self.players, self.names, self.first_side, self.graph, ownership, costs, *origin)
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

    @property
    def quantities(self) -> Mapping[Player, Any] | None:
        """Each player's quantity, in a game with quantities. With periods, a mapping from each period to it."""
        if self.supply is None:
            return None
        return PerPlayer(self, self.supply.amounts) if self.periods is None else ByPeriod(self, self.supply.amounts)

    @property
    def periods(self) -> tuple[str, ...] | None:
        """The labels of the periods in their order, in a game with periods."""
        return None if self.supply is None else self.supply.periods

    @property
    def net(self) -> bool:
        """Whether a positive quantity is a surplus and a negative one a need."""
        return self.supply is not None and self.supply.net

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
        owners: PlayerTable = None,
        costs: PlayerTable = None,
        joint_costs: bool = False,
        quantities: PlayerTable = None,
        net: bool = False,
    ) -> "Game":
        """The game on a networkx graph of any kind. Its nodes are the players, also those without edges.

        Weights come from the edge attribute `weight`: by default "weight", or else the only numeric one. The node
        attributes "capacity" and "bipartite" count, and `owners`, `costs` and `quantities` may each name another. The
        other options are those of `matchcore.read`.

        >>> import networkx
        >>> Game.from_networkx(networkx.cycle_graph(5), capacity=1)
        <Game: 5 players, 5 edges, capacity 1>
        """
        options = {"weight": weight, "duplicates": duplicates, "mutual": mutual, "skip_incomplete": skip_incomplete}
        options |= {"owners": owners, "costs": costs, "joint_costs": joint_costs, "quantities": quantities, "net": net}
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
        owners: PlayerTable = None,
        costs: PlayerTable = None,
        joint_costs: bool = False,
        quantities: PlayerTable = None,
        net: bool = False,
    ) -> "Game":
        """The game of a pandas or polars frame with one edge a row. The options are those of `matchcore.read`.

        The players may also be in the index, as `groupby` leaves them in a frame or Series.

        >>> import pandas
        >>> Game.from_frame(pandas.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "gain": [0.1, 2]})).edges[0]
        ('a', 'b', Fraction(1, 10))
        """
        options = {"weight": weight, "columns": columns, "duplicates": duplicates, "two_sided": two_sided}
        options |= {"mutual": mutual, "skip_incomplete": skip_incomplete}
        options |= {"owners": owners, "costs": costs, "joint_costs": joint_costs, "quantities": quantities, "net": net}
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
        owners: PlayerTable = None,
        costs: PlayerTable = None,
        joint_costs: bool = False,
        quantities: PlayerTable = None,
        net: bool = False,
    ) -> "Game":
        """The game of nested lists, a NumPy array, a SciPy sparse matrix or a frame. 0 or infinity is no edge.

        `rows` and `columns` label the players; one of them serves for both. A square matrix is one set of players,
        by default 0, 1, …, and may be symmetric or one triangle. It is a market with two sides if it is rectangular,
        if its rows and columns have different labels, or with `two_sided`. `quantities="margins"` takes a last column
        and row that are labelled like Supply and Demand.

        >>> Game.from_matrix([[0, 4], [4, 0]], rows=["a", "b"]).edges
        (('a', 'b', Fraction(4, 1)),)
        """
        options = {"duplicates": duplicates, "two_sided": two_sided, "mutual": mutual}
        options |= {"owners": owners, "costs": costs, "joint_costs": joint_costs, "quantities": quantities, "net": net}
        return _conveniences().from_matrix(matrix, rows, columns, options, capacity, default_capacity)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` with the attributes "capacity" and "weight", and "owner" and "cost" if there are any.

        Quantities take the place of capacities: "quantity" is a number or a dict by period, an edge may have a "limit",
        and the graph has "net". Dated edges are refused. A number is an int or a Fraction.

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
        """Each player's greatest number of partners. A game with quantities has none, and raises `InputError`."""
        if self.supply is not None:
            raise InputError("This game has quantities in place of capacities. Read them from its `quantities`.")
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
            places = [place_of(self.names, name) for name in names]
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
        by_name = by_player_name(given, self.names, what, self.role)
        if default is None and (missing := [name for name in self.names if name not in by_name]):
            raise InputError(f"No {what} is given for {some(missing)}. Give one for every {self.role}, 0 if need be.")
        return exact_numbers(self.names, [by_name.get(name, default) for name in self.names], what)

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
    if game.supply is not None:
        capacity = "quantities" if game.periods is None else counted(len(game.periods), "period")
    owned = "" if game.ownership is None else f"{counted(game.parties.graph.n, 'owner')} of "
    return f"{owned}{counted(game.graph.n, 'player')}, {counted(game.graph.m, 'edge')}, {capacity}"


def game_read_as(named: NamedGraph) -> Game:
    """The game that the checker has read, and so validated."""
    return object.__new__(Game)._adopt(named)


def require_game(game: object) -> None:
    if not isinstance(game, Game):
        raise InputError(f"Give a Game, not a {type(game).__name__}. {WAYS_IN}")


class Listing(ListedMarket):
    """The way to a `Game` with no work per edge in Python."""

    def game(
        self, capacity: Capacity = DEFAULT_CAPACITY, default_capacity: int | None = None, duplicates: str | None = None
    ) -> Game:
        return object.__new__(Game)._adopt(*self.validated(capacity, default_capacity, duplicates))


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


class ByPeriod(Mapping[Any, Mapping[str, Fraction]]):
    """A read-only mapping from each player to its number in each period, made when the player is asked for."""

    def __init__(self, game: Game, vector: Vector) -> None:
        self.game = game  # internal
        self.vector = vector  # internal: period after period, for each player

    def __getitem__(self, player: Player) -> Mapping[str, Fraction]:
        own = self.vector.take(np.arange(self.game.positions[str(player)], len(self.vector), len(self)))
        return dict(zip(self.game.periods or (), own, strict=True))

    def __iter__(self) -> Any:
        return iter(self.game.players)

    def __len__(self) -> int:
        return self.game.graph.n

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'player')} in {counted(len(self.vector) // len(self), 'period')}>"
