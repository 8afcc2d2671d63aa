"""Pieces that several results hold: sets of pairs, and groups that could go it alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.exact import Index, Vector, sum_by
from matchcore.market import Game, Player
from matchcore.proof.certificates import Usage, require
from matchcore.proof.matchings import matching_weight, matching_weights


class Pairs(Sequence[tuple[Player, Player]]):
    """Some edges of a game, as a read-only sequence of pairs of players."""

    def __init__(self, game: Game, edges: Index) -> None:
        self.game = game
        self.edges = edges  # increasing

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


@dataclass(frozen=True)
class Group:
    """Players who get `gets` in a split, and can earn `earns` on their own by forming `pairs`."""

    players: tuple[Player, ...]
    pairs: Pairs
    gets: Fraction
    earns: Fraction

    @staticmethod
    def of(game: Game, payoffs: Vector, edges: Index, players: Index | None = None) -> "Group":
        """The group that forms these edges. Its players are their ends, unless given."""
        players = game.graph.players_of(edges) if players is None else players
        earns = game.graph.weights.take(edges).total()
        return Group(game.labels(players), Pairs(game, edges), payoffs.take(players).total(), earns)

    def check_blocks(self, game: Game, payoffs: Vector) -> None:
        """Raise `ProofError` unless the figures are right and the group gains by leaving."""
        players = game.locate(self.players)
        require(matching_weight(game.graph, self.pairs.edges, players) == self.earns, "a group's earnings are wrong")
        require(payoffs.take(players).total() == self.gets, "a group's payoffs are added wrongly")
        require(self.earns > self.gets, "the group said to block gains nothing by leaving")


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

    def check_holds(self, game: Game, matching: Index, usage: Usage | None = None) -> None:
        """Raise `ProofError` unless this is a conflict, given a best matching and a mix that passed the cut test."""
        graph, groups = game.graph, self.groups
        inside = np.zeros(graph.n, dtype=np.bool_)
        inside[game.locate(self.players)] = True
        require(inside.sum() == len(self.players), "the conflict lists a player twice")
        held = inside[graph.tail[matching]]
        require((held == inside[graph.head[matching]]).all(), "the conflict's players have partners outside it")
        require(graph.weights.take(matching[held]).total() == self.available, "the conflict misstates what there is")
        require(self.claimed > self.available, "the claims do not exceed what there is")
        if not groups and usage is not None:
            held = inside[graph.tail[usage.edges]]
            require((held == inside[graph.head[usage.edges]]).all(), "the conflict's claims reach outside it")
            claimed = graph.weights.take(usage.edges[held]).dot(usage.amounts.take(held))
            require(claimed == self.claimed, "the claims are added wrongly")
            return

        numbers = np.arange(len(groups))
        players = game.locate(player for group in groups for player in group.players)
        owners = numbers.repeat([len(group.players) for group in groups])
        earnings = matching_weights(graph, [group.pairs.edges for group in groups], owners, players)
        require(earnings == Vector.of(group.earns for group in groups), "a claim's earnings are wrong")
        shares = Vector.of(group.share for group in groups)
        require((shares.numerators > 0).all() and inside[players].all(), "a claim is not part of the conflict")
        loads = sum_by(players, shares.numerators[owners], graph.n)
        require((loads <= shares.denominator).all(), "the conflict counts a player more than once")
        require(shares.dot(earnings) == self.claimed, "the claims are added wrongly")
