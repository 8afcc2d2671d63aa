"""What every reader is asked, what it hands back, and the steps from there to a game that all formats share."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index
from matchcore.io.limits import MAX_EDGES, MAX_PLAYERS, at_most
from matchcore.io.statements import Statements
from matchcore.kernel.text import Mask
from matchcore.market import (
    DEFAULT_CAPACITY,
    Capacity,
    Game,
    Listing,
    Locate,
    PlayerTable,
    QuantityTable,
    counted,
    some,
    whole_capacity,
)
from matchcore.market.joint_costs import BY_DEFAULT, JOINT_CAPACITY
from matchcore.market.names import lookalike_notes, stray_notes

WARNING = "Warning: "  # begins a note on a reading that may well not be the one that is meant
LAYOUTS = ("edges", "matrix")
MARGINS = "margins"  # as the quantities: those at the edge of a matrix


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
    relation: str | int | None = None
    skip_incomplete: bool = False
    owners: PlayerTable = None  # or where the game's own file has them: see `inside`
    costs: PlayerTable = None
    joint_costs: bool = False
    quantities: PlayerTable = None
    net: bool = False
    side_column: str = ""  # of a side table's entries, where it is picked
    is_frame: bool = False  # `Game.from_frame` lacks the options of files, so advice must not name them
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise InputError(f"{self.layout!r} is no layout. Give {option('layout', *LAYOUTS)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{self.decimal!r} is no decimal mark. Give {either('decimal', '.', ',')}")
        if self.columns is not None and (isinstance(self.columns, str) or len(self.columns) != 2):
            raise InputError(f"Two columns name the players. Give both, like {option('columns', ('buyer', 'seller'))}.")

    @property
    def inside(self) -> dict[str, str | Sequence[str | int]]:
        """The two columns or the node attribute that is named for each layer, unless a file has that name."""
        given = {"owner": self.owners, "cost": self.costs, "quantity": None if self.from_margins else self.quantities}
        return {what: named for what, named in given.items() if isinstance(named, tuple | list) or is_no_file(named)}

    @property
    def from_margins(self) -> bool:
        return is_no_file(self.quantities) and self.quantities == MARGINS

    def note(self, decision: str) -> None:
        self.notes.append(decision)

    def note_count(self, count: int, thing: str, fate: str) -> None:
        if count:
            self.note(f"{counted(count, thing)} {fate}")

    def note_unused(self, names: Sequence[str]) -> None:
        if names:
            self.note(f"{some(names)} not used")

    def warn(self, sentence: str) -> None:
        self.note(WARNING + sentence)

    def warn_of_costs(self, weights: str) -> None:
        fix = (
            f"If they are what a pair costs together, give {option('joint_costs', True)}, and what each player "
            f"pays alone as {option('costs')}. Or give what each pair saves instead."
            if self.quantities is None
            else "If they are costs, give what each unit saves instead: its price less its cost."
        )
        if not self.joint_costs:
            self.warn(f"{weights} count as gains, so pairs are chosen to make their total as large as possible. {fix}")

    def refuse_unweighted(self, where: str) -> None:
        if self.joint_costs:
            raise InputError(
                f"{where} has no weights, so {option('joint_costs', True)} finds no costs of pairs. "
                "Give each pair what it costs together."
            )


class InsideName(str):
    """A name for something inside the game's file, which is never tried as a path."""


def is_no_file(given: object) -> bool:
    if isinstance(given, InsideName):
        return True
    return isinstance(given, str) and given != "-" and (not os.path.exists(given) or os.path.isdir(given))


@dataclass(frozen=True)
class Draft:
    """A file's edges as it lists them."""

    name: str
    listing: Listing
    capacity: Capacity | None = None  # if the file stores any
    sides: tuple[str, str] = ("source", "target")  # what to call the two ends, should their names coincide
    undirected: Mask | bool = False  # the edges that the file declares to run both ways
    needs_capacity: str | None = None  # the refusal, if the file has limits that cannot serve and none is given
    stated: Sequence[Statements] = ()  # the owners, costs and quantities that the request asks for `inside` the file
    quantities: QuantityTable | None = None  # those that it asks for there, if they are no such statements


def either(argument: str, one: object, other: object) -> str:
    """Two ways to give an option, each in full."""
    return f"{option(argument, one)} or {option(argument, other)}"


def locator(name: str, unit: str, line_of: Any) -> Locate:
    """A `Locate` from a function that gives each entry's line."""

    def locate(entries: Sequence[int]) -> str:
        lines = list(dict.fromkeys(str(line_of(entry)) for entry in entries))
        return f"{name}, {unit}{'s' * (len(lines) > 1)} {' and '.join(lines)}"

    return locate


def arranged(draft: Draft, request: Request) -> Draft:
    """The draft with the request's `mutual` and `two_sided` applied."""
    at_most(len(draft.listing.one), MAX_EDGES, "edges", draft.name)
    at_most(len(draft.listing.players), MAX_PLAYERS, "players", draft.name)
    if not draft.listing.players:
        raise InputError(f"{draft.name} names no players. List at least one edge.")
    if request.mutual:
        draft = replace(draft, listing=_mutual(draft, request.notes))
    if request.two_sided and draft.listing.first_side is None:
        draft = as_two_sides(draft, request.notes)
    return draft


def finish(draft: Draft, request: Request, capacity: Capacity | None, default_capacity: int | None) -> Game:
    """The game of an arranged draft. A `capacity` that is given overrides the file's own."""
    notes = request.notes
    if draft.listing.quantities is not None:
        capacity = 1
    elif capacity is None and draft.needs_capacity:
        raise InputError(draft.needs_capacity)
    elif capacity is None and draft.capacity is not None:
        capacity = draft.capacity
        notes.append("capacities as stored")
    elif capacity is None and request.joint_costs and default_capacity is None:
        capacity = JOINT_CAPACITY
        notes.append(BY_DEFAULT)
    elif capacity is None:
        capacity = DEFAULT_CAPACITY if default_capacity is None else default_capacity
        notes.append(f"capacity {capacity} by default")
    listing = replace(draft.listing, notes=notes, joint_costs=request.joint_costs)
    game = listing.game(capacity, default_capacity, request.duplicates)
    size = f"{counted(game.graph.n, 'player')} and {counted(game.graph.m, 'edge')}"
    found = (size, *game.notes, *lookalike_notes(game.names), *stray_notes(game.names))  # these need the game
    vars(game)["notes"] = tuple(sorted(found, key=lambda note: note.startswith(WARNING)))
    return game


def _mutual(draft: Draft, notes: list[str]) -> Listing:
    listing, name, mutual = draft.listing, draft.name, option("mutual", True)
    undirected = np.broadcast_to(draft.undirected, len(listing.one))
    if undirected.all():
        notes.append(f"{mutual} keeps every pair, since each runs both ways")
        return listing
    one, other, count = listing.one.astype(np.int64), listing.other.astype(np.int64), len(listing.players)
    keys = one * count + other
    kept = np.flatnonzero(np.isin(keys, np.concatenate((other * count + one, keys[undirected]))))
    if len(one) and not (one[kept] != other[kept]).any():
        raise InputError(f"{name} lists no pair both ways, so {mutual} would leave nothing. Leave that option out.")
    notes.append(f"{counted(len(one) - len(kept), 'pair')} listed only one way left out")
    return listing.take(kept)


def as_two_sides(draft: Draft, notes: list[str]) -> Draft:
    """The draft with the first ends of its edges on one side, and the second ends on the other."""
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
    was = np.concatenate((firsts, seconds))
    owners = None if listing.owners is None else [listing.owners[player] for player in was.tolist()]
    costs = None if listing.costs is None else listing.costs.take(was)
    stated = [each.parted(firsts, seconds, len(listing.players)) for each in draft.stated]
    listing = replace(listing, players=players, one=one, other=other, first_side=np.arange(len(firsts)))
    return replace(draft, listing=replace(listing, owners=owners, costs=costs), capacity=capacity, stated=stated)


def sided_names(first: Sequence[Any], second: Sequence[Any], sides: tuple[str, str], notes: list[str]) -> list[Any]:
    """Both sides' players. If the sides share a name, every name gets its side before it."""
    if not set(map(str, first)) & set(map(str, second)):
        return [*first, *second]
    names = [f"{side}:{player}" for side, players in zip(sides, (first, second), strict=True) for player in players]
    notes.append(f"the two sides are named like {names[0]!r} and {names[len(first)]!r}")
    return names


def stored_capacities(players: Sequence[Any], written: Sequence[Any], locate: Locate) -> dict[Any, int]:
    """Each player's capacity from a file's entries, where one player may have many and None is no entry."""
    found: dict[Any, int] = {}
    values: dict[str, int] = {}
    for entry, (player, cell) in enumerate(zip(players, written, strict=True)):
        if cell is None or cell == "":
            continue
        try:
            if str(cell) not in values:
                values[str(cell)] = whole_capacity(cell, f"the capacity of {player!r}")
            if found.setdefault(player, values[str(cell)]) != values[str(cell)]:
                raise InputError(f"{player!r} has capacity {cell}, and elsewhere {found[player]}. Keep one.")
        except InputError as error:
            raise type(error)(f"{locate([entry])}: {error}") from None
    return found
