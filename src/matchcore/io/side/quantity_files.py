"""Quantities in a file, a Series or a frame. A table has a row for each reading, or a column for each player."""

from dataclasses import replace
from functools import partial
from typing import Any

from matchcore.errors import InputError
from matchcore.files import PathLike
from matchcore.io.draft import Request
from matchcore.io.frames import frame_sheet
from matchcore.io.game_json import listing_from_json
from matchcore.io.side.files import pass_on, read_side_file
from matchcore.io.side.quantities_long import long_table
from matchcore.io.side.quantities_wide import wide_table
from matchcore.io.side.roster import Roster
from matchcore.io.tables.sheet import Sheet
from matchcore.market import QuantityTable
from matchcore.market.quantities import table_of_mapping


def quantities_in_file(path: PathLike, roster: Roster, request: Request) -> QuantityTable:
    return read_side_file(path, "quantity", request, partial(_from_sheet, roster), _from_json, roster.game_source)


def quantities_in_frame(given: Any, roster: Roster, request: Request) -> QuantityTable:
    is_frame, own = hasattr(type(given), "columns"), Request(is_frame=True)
    where = f"The {'frame' if is_frame else 'Series'} of quantities"
    table = _from_sheet(roster, frame_sheet(given if is_frame else given.to_frame("quantity"), where), own)
    pass_on(own.notes, "quantities", request)
    return replace(table, source=where.replace("The", "the"))


def _from_sheet(roster: Roster, sheet: Sheet, request: Request) -> QuantityTable:
    return wide_table(sheet, roster, request) or long_table(sheet, roster, request)


def _from_json(document: dict[str, Any], name: str, request: Request) -> QuantityTable:
    game = document["game"] if isinstance(document.get("game"), dict) else document
    if game.get("kind") == "game":
        if (stored := listing_from_json(game, name)[0].quantities) is None:
            raise InputError(f"{name} holds a game without quantities. Give a table of player,quantity.")
        return replace(stored, place=lambda _: name)
    try:
        return replace(table_of_mapping(document), source=name, place=lambda _: name)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
