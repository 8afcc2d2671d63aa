"""A game with some players, capacities and edges changed."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, exact, joined, text
from matchcore.market import Game, Listing, Player, by_player_name, some, whole_capacity
from matchcore.proof.claims.comparison import carried_over


class EditedGame:
    """Changes to a game, checked as they come. No two may concern the same pair, nor any a dropped player."""

    def __init__(self, game: Game, dropped: Iterable[Player]) -> None:
        self.original, self.players = game, list(game.players)
        self.stays = np.ones(game.graph.n, dtype=np.bool_)
        self.stays[game.members(np.unique(game.parties.locate(dropped)))] = False
        self.kept = self.stays[game.graph.tail] & self.stays[game.graph.head]
        self.newcomers: dict[str, int] = {}
        self.weights: dict[tuple[int, int], Fraction] = {}  # 0 for a pair that is removed
        self.capacities: dict[int, int] = {}

    def add(self, edge: Sequence[Any]) -> None:
        _require_shape(edge, 3, "add")
        for player in edge[:2]:
            if str(player) not in self.original.positions and str(player) not in self.newcomers:
                if self.original.supply is not None:
                    raise InputError(
                        f"The game has no player {str(player)!r}. Check the spelling, or give it quantities and an "
                        "edge in the game's own files."
                    )
                if self.original.ownership is not None or self.original.player_costs is not None:
                    raise InputError(
                        f"The game has no player {str(player)!r}. Check the spelling, or list a new player "
                        "among the owners or costs first, where it stays alone until a pair is added."
                    )
                self.newcomers[str(player)] = len(self.players)
                self.players.append(player)
        if (found := self._change(edge, _weight(edge))) >= 0:
            weight = text(self.original.graph.weights[found])
            raise InputError(
                f"The pair {_named(edge)} is there already, with weight {weight}. Use {option('reweight')}."
            )

    def remove(self, edge: Sequence[Any]) -> None:
        _require_shape(edge, 2, "remove")
        if self._change(edge, Fraction(0)) < 0:
            raise InputError(f"The game has no pair {_named(edge)} to remove. Check the names.")

    def reweight(self, edge: Sequence[Any]) -> None:
        _require_shape(edge, 3, "reweight")
        if self._change(edge, _weight(edge)) < 0:
            raise InputError(
                f"The game has no pair {_named(edge)} to reweight. Check the names, or use {option('add')}."
            )

    def set_capacities(self, capacities: Mapping[Any, int]) -> None:
        if not isinstance(capacities, Mapping):
            raise InputError(f"The new capacities are {capacities!r}. Give a mapping from players to capacities.")
        if capacities and self.original.supply is not None:
            raise InputError("This game has quantities in place of capacities. Change them in their own file.")
        for name, capacity in by_player_name(capacities, [*self.original.names, *self.newcomers], "capacity").items():
            self.capacities[self._place(name)] = whole_capacity(capacity, f"The capacity of {name}")
            if self.capacities[self._place(name)] > 1 and self.original.from_joint_costs:
                raise InputError(f"Joint costs need capacity 1, or {name!r} would save its cost twice. Give it 0 or 1.")

    def _place(self, player: Player) -> int:
        if str(player) in self.newcomers:
            return self.newcomers[str(player)]
        place = int(self.original.locate([player])[0])
        if not self.stays[place]:
            raise InputError(f"{str(player)!r} is both dropped and changed. Ask for one of the two.")
        return place

    def _change(self, edge: Sequence[Any], weight: Fraction) -> int:
        """Give the pair this weight. Returns its edge in the original game, or −1."""
        one, other = sorted(map(self._place, edge[:2]))
        if one == other:
            raise InputError(f"{_named(edge)} joins a player to itself. Name two different players.")
        if (one, other) in self.weights:
            raise InputError(f"The pair {_named(edge)} is changed twice. Keep one of the changes.")
        self.weights[one, other] = weight
        graph = self.original.graph
        found = int(graph.edges_between(np.array([one]), np.array([other]))[0]) if other < graph.n else -1
        if found >= 0:
            if weight and (supply := self.original.supply) and (supply.dated.slots % graph.m == found).any():
                raise InputError(f"The pair {_named(edge)} has terms for single periods. Change those in its file.")
            self.kept[found] = False
        return found

    def game(self) -> Game:
        graph, stays = self.original.graph, np.append(self.stays, np.ones(len(self.newcomers), dtype=np.bool_))
        if not stays.any():
            raise InputError(f"That drops every {self.original.parties.role}. Keep at least one.")
        old, number = self.original, np.cumsum(stays) - 1
        changed = {pair: weight for pair, weight in self.weights.items() if weight}
        ends = np.array(list(changed), dtype=np.int64).reshape(-1, 2)
        listing = Listing(
            [self.players[place] for place in np.flatnonzero(stays).tolist()],
            number[np.append(graph.tail[self.kept], ends[:, 0])],
            number[np.append(graph.head[self.kept], ends[:, 1])],
            joined([graph.weights.take(self.kept), Vector.of(changed.values())]),
            first_side=None if old.supply is None else self._first_side(number, ends),
            owners=None if old.ownership is None else old.parties.labels(old.party_of[self.stays]),
            costs=None if old.player_costs is None else old.player_costs.take(self.stays),
            from_joint_costs=old.from_joint_costs,
            currency=old.currency,
        )
        usual, capacities = self._capacities()
        changed_game = listing.game(capacities, usual) if capacities else listing.game(usual or 0)
        if old.supply is not None:
            vars(changed_game)["supply"] = carried_over(old, changed_game)
        return changed_game

    def _first_side(self, number: Index, ends: Index) -> Index | None:
        """Those of it who stay, as flows start from them. None if a pair with these ends would lie inside a side."""
        side = self.original.locate(self.original.first_side or ())
        crossing = (np.isin(ends, side).sum(axis=1) == 1).all()
        return number[side[self.stays[side]]] if len(side) and crossing else None

    def _capacities(self) -> tuple[int | None, dict[Player, int]]:
        """The capacity that all original players share, if any, and those that it does not settle."""
        old = self.original.graph.capacity
        usual = int(old[0]) if old.min() == old.max() else None
        listed = self.capacities
        if usual is None:
            if missing := [name for name, place in self.newcomers.items() if place not in listed]:
                raise InputError(
                    f"The game has no player {some(missing)}. Check the spelling, "
                    f"or give a new player's capacity with {option('capacity', flag='--set-capacity')}."
                )
            listed = dict(zip(np.flatnonzero(self.stays).tolist(), old[self.stays].tolist(), strict=True)) | listed
        return usual, {self.players[place]: capacity for place, capacity in listed.items()}


def _require_shape(edge: object, length: int, verb: str) -> None:
    if isinstance(edge, str | bytes) or not isinstance(edge, Sequence) or len(edge) != length:
        shape = "(player, player, weight)" if length == 3 else "(player, player)"
        raise InputError(f"An edge to {verb} is {edge!r}. Give a list of {shape}.")


def _weight(edge: Sequence[Any]) -> Fraction:
    try:
        weight = exact(edge[2])
    except InputError as error:
        raise type(error)(f"The weight of {_named(edge)}: {error}") from None
    if weight <= 0:
        raise InputError(
            f"The weight of {_named(edge)} is {text(weight)}. Give a positive one, or use {option('remove')}."
        )
    return weight


def _named(edge: Sequence[Any]) -> str:
    return f"{edge[0]}–{edge[1]}"
