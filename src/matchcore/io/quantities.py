"""A draft's quantities, from wherever the request says that they are."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike

from matchcore.errors import InputError, option
from matchcore.io.draft import MARGINS, Draft, Request
from matchcore.io.inside import in_sentence, not_found
from matchcore.io.side.roster import Roster
from matchcore.market import PlayerTable, QuantityTable
from matchcore.market.quantities import table_of_mapping


def supplied(draft: Draft, request: Request, capacity: object, default_capacity: object) -> Draft:
    """The layered draft with the quantities that are asked for. Capacities must not be given beside them."""
    listing = replace(draft.listing, notes=(), joint_costs=request.joint_costs)
    listing.refuse_beside_quantities(request.quantities is not None, capacity, default_capacity)
    listing = listing.supplied(_table(draft, request), request.net)
    request.notes.extend(listing.notes)
    if (table := listing.quantities) is None:
        return draft
    if request.quantities is None:
        request.note("quantities as stored")
    elif draft.capacity is not None and draft.listing.quantities is None:
        request.note("stored capacities not used")
    if listing.net and not table.amounts.numerators.min() < 0 < table.amounts.numerators.max():
        request.warn(
            f"with {option('net', True)} only opposite signs trade, and the quantities do not have both. "
            "Give needs as negative numbers, or leave the option out."
        )
    return replace(draft, listing=listing)


def _table(draft: Draft, request: Request) -> QuantityTable | None:
    if request.quantities is None or draft.quantities is not None:
        return draft.quantities
    if request.from_margins:
        raise InputError(
            f"{option('quantities', MARGINS)} needs a matrix with labels, and {in_sentence(draft.name)} is not read as "
            "one. Label its rows and columns, with a last column Supply and a last row Demand."
        )
    for stated in draft.stated:
        if stated.what == "quantity":
            layer = stated.settled(draft.listing.players, draft.name)
            names = list(map(str, layer.players))
            return QuantityTable(names, None, layer.entries, in_sentence(draft.name), stated.place_of)
    if "quantity" in request.inside:
        fault = f"{in_sentence(draft.name)} has no columns or node attributes to take quantities from"
        raise not_found("quantity", request, fault)
    roster = Roster(list(map(str, draft.listing.players)), game_source=draft.name)
    return read_quantities(request.quantities, roster, request)


def read_quantities(given: PlayerTable, roster: Roster, request: Request) -> QuantityTable:
    """Those in a mapping, a file, a Series or a frame, with the notes on how they were read."""
    if isinstance(given, Mapping):
        return table_of_mapping(given)
    from matchcore.io.side.quantity_files import quantities_in_file, quantities_in_frame

    own = replace(request, notes=[])
    if isinstance(given, str | PathLike):
        table = quantities_in_file(given, roster, own)
    elif hasattr(given, "columns") or (hasattr(given, "to_frame") and hasattr(given, "index")):
        table = quantities_in_frame(given, roster, own)
    else:
        raise InputError(
            f"A {type(given).__name__} does not say whose each quantity is. "
            f"Give {option('quantities')} a mapping from players to quantities, a pandas Series, a frame or a path."
        )
    return replace(table, notes=own.notes)
