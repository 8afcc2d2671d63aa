"""A draft's owners and costs, from wherever the request says that they are."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike

from matchcore.errors import InputError, option
from matchcore.io.draft import Draft, Request, arranged, finish
from matchcore.io.inside import in_sentence, not_found
from matchcore.io.quantities import supplied
from matchcore.io.side.roster import Roster
from matchcore.market import Capacity, Game, Layer, PlayerTable


def game_of(draft: Draft, request: Request, capacity: Capacity | None, default_capacity: int | None) -> Game:
    draft = supplied(layered(arranged(draft, request), request), request, capacity, default_capacity)
    return finish(draft, request, capacity, default_capacity)


def layered(draft: Draft, request: Request) -> Draft:
    """The arranged draft with the owners and costs that are asked for, and with the players that only they name."""
    listing = draft.listing
    layers: dict[str, PlayerTable] = {}
    stated = {each.what: each for each in draft.stated}
    for what, given, stored in (("owner", request.owners, listing.owners), ("cost", request.costs, listing.costs)):
        if what in stated:
            given = stated[what].settled(listing.players, draft.name)
        elif what in request.inside:
            raise not_found(
                what, request, f"{in_sentence(draft.name)} has no columns or node attributes to take {what}s from"
            )
        elif given is not None and not isinstance(given, Mapping):
            roster = Roster(list(map(str, listing.players)), is_open=True, game_source=draft.name)
            given = read_layer(given, roster, what, request)
        elif given is None and stored is not None:
            request.note(f"{what}s as stored")
        layers[what] = given
    listing = replace(listing, notes=()).layered(layers["owner"], layers["cost"])
    request.notes.extend(listing.notes)
    return replace(draft, listing=listing)


def read_layer(given: PlayerTable, roster: Roster, what: str, request: Request) -> Layer:
    """The owners or costs in a file, a Series or a frame, with the notes on how it was read."""
    own = replace(request, notes=[])
    if isinstance(given, str | PathLike):
        from matchcore.io.side.layer_files import layer_in_file

        layer = layer_in_file(given, roster, what, own)
    elif hasattr(given, "columns") or (hasattr(given, "to_frame") and hasattr(given, "index")):
        from matchcore.io.side.layer_frames import layer_in_frame

        layer = layer_in_frame(given, roster, what, own)
    else:
        raise InputError(
            f"A {type(given).__name__} does not say whose each {what} is. "
            f"Give {option(f'{what}s')} a mapping from players to {what}s, a pandas Series, a frame or a path."
        )
    return replace(layer, notes=own.notes)
