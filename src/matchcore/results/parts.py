"""Pieces that several results hold: pairs, their contracts, and groups that could go it alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from matchcore.exact import Index, Vector
from matchcore.market import Game, PerPlayer, Player
from matchcore.proof.certificates import NearnessCertificate
from matchcore.proof.rows import Contract, Transfer


class Pairs(Sequence[tuple[Player, Player]]):
    """Some edges of a game, as a read-only sequence of pairs of players."""

    def __init__(self, game: Game, edges: Index) -> None:
        self.game = game  # internal
        self.edges = edges  # internal: increasing

    def __len__(self) -> int:
        return len(self.edges)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return list(Pairs(self.game, self.edges[position]))
        edge, graph = self.edges[position], self.game.graph
        return self.game.players[graph.tail[edge]], self.game.players[graph.head[edge]]

    def __iter__(self) -> Iterator[tuple[Player, Player]]:
        game = self.game
        return zip(game.labels(game.graph.tail[self.edges]), game.labels(game.graph.head[self.edges]), strict=True)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return "[" + ", ".join(map(repr, self[:12])) + ", …" * (len(self) > 12) + "]"


class Contracts(Sequence[Contract]):
    """A contract for each of some pairs, as a read-only sequence. Each `Contract` is made when it is asked for."""

    def __init__(self, pairs: Pairs, source_shares: Vector, target_shares: Vector) -> None:
        self.pairs, self.source_shares, self.target_shares = pairs, source_shares, target_shares  # internal

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return [self[each] for each in range(len(self))[position]]
        source, target = self.pairs[position]
        return Contract(source, target, self.source_shares[position], self.target_shares[position])

    def __iter__(self) -> Iterator[Contract]:
        rows = zip(self.pairs, self.source_shares, self.target_shares, strict=True)
        return (Contract(source, target, first, second) for (source, target), first, second in rows)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return "[" + ", ".join(map(repr, self[:6])) + ", …" * (len(self) > 6) + "]"

    def columns(self) -> dict[str, Sequence[Any] | Vector]:
        """Internal: the columns of the contracts' table."""
        game, graph, edges = self.pairs.game, self.pairs.game.graph, self.pairs.edges
        return {
            "source": game.labels(graph.tail[edges]),
            "target": game.labels(graph.head[edges]),
            "weight": (self.source_shares + self.target_shares).reduced(),
            "source_share": self.source_shares,
            "target_share": self.target_shares,
        }


class Transfers(Sequence[Transfer]):
    """Payments between owners, as a read-only sequence. Each `Transfer` is made when it is asked for."""

    def __init__(self, owners: Game, sources: Index, targets: Index, amounts: Vector) -> None:
        self.owners, self.sources, self.targets, self.amounts = owners, sources, targets, amounts  # internal

    def __len__(self) -> int:
        return len(self.amounts)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return [self[each] for each in range(len(self))[position]]
        labels = self.owners.players
        return Transfer(labels[self.sources[position]], labels[self.targets[position]], self.amounts[position])

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return "[" + ", ".join(map(repr, self[:6])) + ", …" * (len(self) > 6) + "]"

    def columns(self) -> dict[str, Sequence[Any] | Vector]:
        """Internal: the columns of the transfers' table."""
        return {
            "source": self.owners.labels(self.sources),
            "target": self.owners.labels(self.targets),
            "amount": self.amounts,
        }


@dataclass(frozen=True)
class Swap:
    """A change of a matching that keeps its total: the pairs `ended` give way to the pairs `formed`."""

    ended: Pairs
    formed: Pairs


@dataclass(frozen=True)
class Group:
    """Players who get `gets` in a split, and can earn `earns` on their own by forming `pairs`."""

    players: tuple[Player, ...]
    pairs: Pairs
    gets: Fraction
    earns: Fraction

    @staticmethod
    def of(
        game: Game, payoffs: Vector, edges: Index, players: Index | None = None, excess: Fraction | None = None
    ) -> "Group":
        """Internal: the group that forms these edges. By default its parties are their ends, and earn their weight."""
        players = game.graph.players_of(edges) if players is None else players
        gets = payoffs.take(players).total()
        earns = game.graph.weights.take(edges).total() if excess is None else gets + excess
        return Group(game.parties.labels(players), Pairs(game, edges), gets, earns)


@dataclass(frozen=True)
class Claim:
    """A path or cycle of `players`, which can earn `earns` alone, counted `share` times in a conflict."""

    players: tuple[Player, ...]
    pairs: Pairs
    earns: Fraction
    share: Fraction


@dataclass(frozen=True)
class Conflict:
    """Why no split is stable: the shares of the groups' earnings add up to more than their players can be paid.

    `players` are whole paths and cycles of the best matching, which earn `available` in it. A stable split pays them
    just that, as everyone else can leave with the rest. No player's shares add up to more than 1, so satisfying all
    groups would take at least `claimed`. In a tangle of over 100 players, `groups` may be empty: `claimed` is then
    what the certificate's mix of paths and cycles earns among the players.
    """

    players: tuple[Player, ...]
    groups: tuple[Claim, ...]
    claimed: Fraction
    available: Fraction


@dataclass(frozen=True)
class Nearness:
    """A core point with the least `largest_change` from `target`, and among those the least `total_change`."""

    payoffs: PerPlayer
    largest_change: Fraction
    total_change: Fraction
    target: PerPlayer = field(repr=False)
    certificate: NearnessCertificate = field(repr=False, compare=False)
