"""Owners and costs, laid over the players: each player needs one, and a player that only they name stays, alone."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, text
from matchcore.hooks import conveniences
from matchcore.market.assemble import by_player_name, counted, exact_numbers, some
from matchcore.market.currencies import with_costs
from matchcore.market.names import lookalike_notes, stray_notes
from matchcore.proof.graph import NamedGraph, Ownership

# Owners or costs as a user gives them: a mapping, a pandas Series, a pandas or polars frame, or a path.
PlayerTable = Any
_NULLS = ("NAType", "NaTType")  # pandas' own


@dataclass(frozen=True)
class Layer:
    """An owner, or a cost of 0 or more, for each of some players."""

    players: Sequence[Hashable]  # with distinct names
    entries: Any  # a list of owners, or a `Vector` of costs
    source: str = ""  # for messages; a mapping has none
    notes: Sequence[str] = ()
    currency: str | None = None  # the sign that the costs carried


class StoredLayers(NamedTuple):
    """What a game has before layers are laid over it."""

    owners: bool
    costs: bool
    currency: str | None


class Layers(NamedTuple):
    """The entries of the game's own players, and then those of the newcomers."""

    newcomers: list[Hashable]
    owners: list[Hashable] | None
    costs: Vector | None
    notes: list[str]
    currency: str | None  # of the game with them


def is_null(cell: object) -> bool:
    if isinstance(cell, float | np.floating):
        return bool(np.isnan(cell))
    return cell is None or type(cell).__name__ in _NULLS


def names_nobody(owner: object) -> bool:
    return is_null(owner) or (isinstance(owner, str) and not owner.strip())


def _layer(given: PlayerTable, players: Sequence[Hashable], names: Sequence[str], what: str) -> Layer | None:
    """`what` is "owner" or "cost". The game's players help to make out a table."""
    if given is None or isinstance(given, Layer):
        return given
    if not isinstance(given, Mapping):
        read: Layer = conveniences().layer(given, names, what)
        return read
    listed, entries = _entries(given, players, what)
    return Layer(listed, _owners(listed, entries) if what == "owner" else _costs(listed, entries))


def _entries(given: Mapping[Any, Any], players: Sequence[Hashable], what: str) -> tuple[Sequence[Hashable], list[Any]]:
    if type(given) is dict and len(given) == len(players):  # most often by the game's own labels: one look-up each
        with suppress(KeyError):
            return players, list(map(given.__getitem__, players))
    if set(map(type, given)) not in ({str}, {int}):  # or else no two can print alike
        by_player_name(given, list(map(str, given)), what)
    return list(given), list(given.values())


def _owners(players: Sequence[Hashable], owners: list[Any]) -> list[Hashable]:
    try:
        lacking = any(map(names_nobody, set(owners)))
    except TypeError:
        at = next((at for at, owner in enumerate(owners) if not isinstance(owner, Hashable)), None)
        which = "An owner" if at is None else f"The owner of {str(players[at])!r}, {owners[at]!r:.60},"
        raise InputError(f"{which} is not hashable. Give each player one owner, as a text or number.") from None
    if lacking:
        names = [str(player) for player, owner in zip(players, owners, strict=True) if names_nobody(owner)]
        raise InputError(f"No owner is given for {some(names)}. Give one for every player.")
    return owners


def _costs(players: Sequence[Hashable], given: list[Any]) -> Vector:
    costs = exact_numbers(players, given, "cost")
    if len(negative := np.flatnonzero(costs.numerators < 0)):
        at = int(negative[0])
        raise InputError(f"The cost of {str(players[at])!r} is {text(costs[at])}. Give what it pays alone, 0 or more.")
    return costs


def laid_over(
    players: Sequence[Hashable], names: Sequence[str], owners: PlayerTable, costs: PlayerTable, stored: StoredLayers
) -> Layers:
    """The layers that are given, in the order of `names`."""
    given = {"owner": _layer(owners, players, names, "owner"), "cost": _layer(costs, players, names, "cost")}
    layers = {what: layer for what, layer in given.items() if layer is not None}
    places = {
        what: np.arange(len(names)) if layer.players is players else _places(layer, names, what)
        for what, layer in layers.items()
    }
    notes = [note for layer in layers.values() for note in layer.notes]
    newcomers: dict[str, Hashable] = {}
    for what, layer in layers.items():
        fresh = {name: player for name, player in _others(layer, places[what]).items() if name not in newcomers}
        if fresh:
            where = layer.source or f"the {what}s"
            notes.append(f"{counted(len(fresh), 'player')} only in {where} kept alone: {some(list(fresh))}")
            newcomers |= fresh
    if newcomers:
        _require_all(newcomers, layers, stored)
        places = {what: np.append(places[what], _places(layers[what], list(newcomers), what)) for what in layers}
    priced = layers.get("cost", Layer((), ()))
    return Layers(
        list(newcomers.values()),
        list(map(layers["owner"].entries.__getitem__, places["owner"].tolist())) if "owner" in layers else None,
        layers["cost"].entries.take(places["cost"]).reduced() if "cost" in layers else None,
        notes,
        with_costs(stored.currency, priced.currency, priced.source),
    )


def _places(layer: Layer, names: Sequence[str], what: str) -> Index:
    """Where the layer has each of these names."""
    place = dict(zip(map(str, layer.players), range(len(layer.players)), strict=True))
    places = np.fromiter(map(place.get, names, repeat(-1)), dtype=np.int64, count=len(names))
    if missing := [names[at] for at in np.flatnonzero(places < 0).tolist()]:
        others = list(_others(layer, places[places >= 0]))
        start = f"{layer.source} gives no {what}" if layer.source else f"No {what} is given"
        hint = f" The game does not have {some(others)}: check the spelling." if others else ""
        fix = "Give one for every player" + ", 0 if need be" * (what == "cost")
        raise InputError(f"{start} for {some(missing)}.{hint} {fix}.")
    return places


def _others(layer: Layer, places: Index) -> dict[str, Hashable]:
    """The layer's players that are not at these places, by name."""
    others = np.flatnonzero(np.bincount(places, minlength=len(layer.players)) == 0)
    return {str(player): player for player in map(layer.players.__getitem__, others.tolist())}


def _require_all(newcomers: Collection[str], layers: Mapping[str, Layer], stored: StoredLayers) -> None:
    for what, other, is_stored in (("owner", "cost", stored.owners), ("cost", "owner", stored.costs)):
        if what in layers or is_stored:
            listed = set(map(str, layers[what].players)) if what in layers else set()
            if missing := [name for name in newcomers if name not in listed]:
                source = layers[what].source if what in layers else "The game"
                start = f"{source} gives no {what}" if source else f"No {what} is given"
                raise InputError(
                    f"{start} for {some(missing)}, named only in {layers[other].source or f'the {other}s'}. "
                    f"Give every player both an owner and a cost, or check the spelling."
                )


def owner_notes(ownership: Ownership | None) -> list[str]:
    if ownership is None:
        return []
    names = ownership.owners.names
    return [*lookalike_notes(names, "owner"), *(f"owner {note}" for note in stray_notes(names))]


def owner_names(game: NamedGraph) -> list[str]:
    """The name of each player's party."""
    return list(map(game.parties.names.__getitem__, game.party_of.tolist()))
