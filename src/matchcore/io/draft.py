"""What every reader is asked, what it hands back, and the steps from there to a game that all formats share."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from matchcore.assemble import DEFAULT_CAPACITY, Locate, counted, some, whole_capacity
from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.game import Capacity, Game, Listing
from matchcore.io.limits import MAX_EDGES, MAX_PLAYERS, at_most
from matchcore.io.numerals import Place


@dataclass(frozen=True)
class Request:
    """How the user wants a file read, in the terms of `matchcore.read`. Readers add to `notes` what they decided."""

    weight: str | int | None = None
    columns: Sequence[str | int] | None = None
    duplicates: str | None = None
    two_sided: bool = False
    mutual: bool = False
    sheet: str | int | None = None
    layout: str | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.layout not in (None, "edges", "matrix"):
            raise InputError(f"{self.layout!r} is no layout. Give --layout edges or matrix.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{self.decimal!r} is no decimal mark. Give --decimal . or --decimal ,")
        if self.columns is not None and (isinstance(self.columns, str) or len(self.columns) != 2):
            raise InputError("Two columns name the players. Give both, like --columns buyer,seller.")


@dataclass(frozen=True)
class Draft:
    """A file's edges as it lists them."""

    name: str
    listing: Listing
    capacity: Capacity | None = None  # if the file stores any
    sides: tuple[str, str] = ("source", "target")  # what to call the two ends, should their names coincide


def locator(name: str, unit: str, line_of: Any) -> Locate:
    """A `Locate` from a function that gives each entry's line."""

    def locate(entries: Sequence[int]) -> str:
        lines = list(dict.fromkeys(str(line_of(entry)) for entry in entries))
        return f"{name}, {unit}{'s' * (len(lines) > 1)} {' and '.join(lines)}"

    return locate


def single(locate: Locate) -> Place:
    return lambda entry: locate([entry])


def folded(name: str) -> str:
    """The name without what tells lookalikes apart: case, spacing and the way an accent is stored."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_INVISIBLE)
    return "".join(plain.casefold().split())


_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0xFEFF]) | {0x2019: "'"}


def arranged(draft: Draft, request: Request) -> Draft:
    """The draft with the request's `mutual` and `two_sided` applied."""
    at_most(len(draft.listing.one), MAX_EDGES, "edges", draft.name)
    at_most(len(draft.listing.players), MAX_PLAYERS, "players", draft.name)
    if not draft.listing.players:
        raise InputError(f"{draft.name} names no players. List at least one edge.")
    if request.mutual:
        draft = replace(draft, listing=_mutual(draft.listing, draft.name, request.notes))
    if request.two_sided and draft.listing.first_side is None:
        draft = _two_sided(draft, request.notes)
    return draft


def finish(draft: Draft, request: Request, capacity: Capacity | None, default_capacity: int | None) -> Game:
    """The game of an arranged draft. A `capacity` that is given overrides the file's own."""
    notes = request.notes
    if capacity is None and draft.capacity is not None:
        capacity = draft.capacity
        notes.append("capacities as stored")
    elif capacity is None:
        capacity = DEFAULT_CAPACITY if default_capacity is None else default_capacity
        notes.append(f"capacity {capacity} by default")
    game = replace(draft.listing, notes=notes).game(capacity, default_capacity, request.duplicates)
    size = f"{counted(game.graph.n, 'player')} and {counted(game.graph.m, 'edge')}"
    vars(game)["notes"] = (
        size,
        *game.notes,
        *_lookalikes(game.names),
        *_strays(game.names),
    )  # the size is known only now
    return game


def game_of(draft: Draft, request: Request, capacity: Capacity | None, default_capacity: int | None) -> Game:
    return finish(arranged(draft, request), request, capacity, default_capacity)


def _mutual(listing: Listing, name: str, notes: list[str]) -> Listing:
    one, other, count = listing.one.astype(np.int64), listing.other.astype(np.int64), len(listing.players)
    kept = np.flatnonzero(np.isin(one * count + other, other * count + one))
    if len(one) and not (one[kept] != other[kept]).any():
        raise InputError(f"{name} lists no pair both ways, so --mutual would leave nothing. Leave that option out.")
    notes.append(f"{counted(len(one) - len(kept), 'pair')} listed only one way left out")
    return replace(
        listing,
        one=one[kept],
        other=other[kept],
        weights=listing.weights.take(kept),
        locate=lambda rows: listing.locate(kept[list(rows)].tolist()),
    )


def _two_sided(draft: Draft, notes: list[str]) -> Draft:
    listing = draft.listing
    is_first, is_second = (np.bincount(end, minlength=len(listing.players)) > 0 for end in (listing.one, listing.other))
    if not (is_first & is_second).any():
        return replace(draft, listing=replace(listing, first_side=np.flatnonzero(is_first)))
    firsts, seconds = np.flatnonzero(is_first), np.flatnonzero(is_second | ~is_first)
    old = [[listing.players[player] for player in side.tolist()] for side in (firsts, seconds)]
    players = sided_names(old[0], old[1], draft.sides, notes)
    one: Index = np.searchsorted(firsts, listing.one)
    other: Index = np.searchsorted(seconds, listing.other) + len(firsts)
    capacity = stored = draft.capacity
    if isinstance(stored, Mapping):
        capacity = {new: stored[was] for new, was in zip(players, old[0] + old[1], strict=True) if was in stored}
    listing = replace(listing, players=players, one=one, other=other, first_side=np.arange(len(firsts)))
    return replace(draft, listing=listing, capacity=capacity)


def sided_names(first: Sequence[Any], second: Sequence[Any], sides: tuple[str, str], notes: list[str]) -> list[Any]:
    """Both sides' players. If the sides share a name, every name gets its side before it."""
    if not set(map(str, first)) & set(map(str, second)):
        return [*first, *second]
    names = [f"{side}:{player}" for side, players in zip(sides, (first, second), strict=True) for player in players]
    notes.append(f"the two sides are named like {names[0]!r} and {names[len(first)]!r}")
    return names


def stored_capacities(players: Sequence[Any], written: Sequence[Any], place: Place) -> dict[Any, int]:
    """Each player's capacity from a file's entries, where one player may have many and None is no entry."""
    found: dict[Any, int] = {}
    values: dict[Any, int] = {}
    for entry, (player, cell) in enumerate(zip(players, written, strict=True)):
        if cell is None or cell == "":
            continue
        if str(cell) not in values:
            try:
                values[str(cell)] = whole_capacity(cell, f"the capacity of {player!r}")
            except InputError as error:
                raise type(error)(f"{place(entry)}: {error}") from None
        if found.setdefault(player, values[str(cell)]) != values[str(cell)]:
            raise InputError(
                f"{place(entry)}: {player!r} has capacity {cell}, and elsewhere {found[player]}. Keep one."
            )
    return found


def _strays(names: Sequence[str]) -> list[str]:
    """Among players that are all numerals, a lone "NaN" or "7.0" is more likely a fault than a name."""
    middle = names[len(names) // 2]
    if len(names) < 5 or not middle.isdigit() or "".join(names).isdigit():
        return []
    odd = [name for name in names if not name.isdigit()]
    return [f"{some(odd)} read as a name, where the others are numerals"] if len(odd) <= 1 + len(names) // 100 else []


def _lookalikes(names: Sequence[str]) -> list[str]:
    joined = "\0".join((*names, ""))
    keys = folded(joined).replace(".\0", "\0")
    if keys == joined or len(set(split := keys.split("\0")[:-1])) == len(split) or len(split) != len(names):
        return []
    groups = [key for key, count in Counter(split).items() if count > 1]
    alike = [name for name, key in zip(names, split, strict=True) if key == groups[0]]
    more = f" (and {counted(len(groups) - 1, 'more such group')})" if len(groups) > 1 else ""
    return [f"{some(alike)} differ only in case, spacing or a final point, and are read as different players{more}"]
