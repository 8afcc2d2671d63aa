"""A file of player,owner or of player,cost. Unlike other side tables, it may bring players that the game lacks."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.files import PathLike
from matchcore.io.columns import ColumnSample
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for
from matchcore.io.side.files import read_side_file
from matchcore.io.side.roster import Roster
from matchcore.io.side.rows import Parts, first_numbered_row, first_owned_row, parts_of
from matchcore.io.side.value_column import number_column, owner_column, player_column
from matchcore.io.spelling import is_number
from matchcore.io.stating import stated_texts
from matchcore.io.tables.layer_cells import stated_in
from matchcore.io.tables.sheet import Sheet
from matchcore.market import Layer, Locate, Player, some


def layer_in_file(path: PathLike, roster: Roster, what: str, request: Request) -> Layer:
    readers = partial(_from_sheet, roster, what), partial(_from_json, roster, what)
    return read_side_file(path, what, request, *readers, roster.game_source)


def matched(
    cells: Sequence[Player], roster: Roster, what: str, where: str, locate: Locate, request: Request
) -> tuple[Index, list[Player]]:
    """Each row's player, as a place among the game's names and the newcomers; and all of those."""
    names = list(map(str, cells))
    places, firsts = roster.match(names, locate, request)
    if roster.names and not (places < len(roster.names)).any():
        listed = f"It lists {some(names)}, and the" if names else "The"
        raise InputError(
            f"{where} gives no {what} for any player. {listed} game has {some(roster.names)}. "
            f"List each player as the game names it, with its {what}."
        )
    labels = [*roster.names, *(cells[at] for at in firsts)]
    if what == "cost":  # a second row may be meant to be added
        roster.refuse_repeats(places, labels, locate, what)
    return places, labels


def _from_json(roster: Roster, what: str, document: dict[str, Any], name: str, request: Request) -> Layer:
    game = document["game"] if isinstance(document.get("game"), dict) else document
    if game.get("kind") == "game" and isinstance(players := game.get("players"), list):
        entries = game.get(f"{what}s")
        if not isinstance(entries, list) or len(entries) != len(players):
            raise InputError(f"{name} holds a game without {what}s. Give a table of player,{what}.")
    else:
        players, entries = list(document), list(document.values())
    for player, entry in zip(players, entries, strict=True):
        if entry is not None and type(entry) not in (str, int):
            example = '"Acme"' if what == "owner" else 2
            raise InputError(
                f'{name}: {player!r:.60} has {entry!r:.60}, not one {what}. Write it like {{"Lyon": {example}}}.'
            )
    places, labels = matched(list(map(str, players)), roster, what, name, lambda _: name, request)
    cells = ["" if entry is None else str(entry) for entry in entries]
    return stated_texts(what, places, cells, lambda _: name, request).settled(labels, name)


def _from_sheet(roster: Roster, what: str, sheet: Sheet, request: Request) -> Layer:
    parts = parts_of(sheet, roster, what, first_owned_row if what == "owner" else first_numbered_row)
    data = parts.rows[len(parts.above) :]
    players = player_column(
        parts.columns, lambda each: sheet.names(sheet.grid.column(data, each.position).tolist()), roster, request
    )
    parts.leave_out_titles(players, request)
    others = [each for each in parts.columns if each is not players]
    body, cells = parts.named_rows(players, request)
    _check_header(parts, players, body, request)
    if what == "owner":
        column = owner_column(others, sheet.name, request)
    else:
        column = number_column(others, sheet.name, what, roster.role, request, sheet.separator)
    locate = sheet.locator(body)
    sheet.refuse_unsaved(sheet.grid.column(body, players.position))
    places, labels = matched(cells, roster, what, sheet.name, locate, request)
    return stated_in(sheet, sheet.places(body, column.position), what, places, locate, request).settled(
        labels, sheet.name
    )


def _check_header(parts: Parts, players: ColumnSample, body: Index, request: Request) -> None:
    """A header that is only guessed gets a note. A separator inside a name leaves a row longer than its header."""
    sheet, headings = parts.sheet, parts.headings
    if headings is None or sheet.headed:
        return
    could_be_data = parts.what == "owner" or any(map(is_number, headings))
    if players.heading and could_be_data and not any(is_named_for(heading, parts.what) for heading in headings):
        request.note(f"{some(headings)} taken as headings")
    sheet.refuse_wide_rows(body, headings)
