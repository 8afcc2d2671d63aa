"""From the path of a side table to its cells: text, JSON, Parquet or the right sheet of a workbook."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from matchcore.errors import InputError
from matchcore.files import PathLike
from matchcore.io.draft import WARNING, Request
from matchcore.io.glimpse import offer, see_side_table
from matchcore.io.headings import is_named_for, known_ends, plural
from matchcore.io.limits import within_memory
from matchcore.io.safe_json import parse_json
from matchcore.io.source import RenamedPath, Source, load
from matchcore.io.tables.delimited import delimited_sheet
from matchcore.io.tables.sheet import Sheet

Read = TypeVar("Read")


def read_side_file(
    path: PathLike,
    what: str,
    request: Request,
    from_sheet: Callable[[Sheet, Request], Read],
    from_json: Callable[[dict[str, Any], str, Request], Read],
    game_source: str = "",
) -> Read:
    """What one of the two readers makes of the file. Their notes join the request's, under the file's name."""
    picked, column = (path.sheet, path.column) if isinstance(path, RenamedPath) else ("", "")
    own = Request(decimal=request.decimal, encoding=request.encoding, sheet=request.sheet, side_column=column)
    see_side_table(what)
    with within_memory(str(path)):
        source = load(path)
        if source.is_workbook:
            read = _from_workbook(source, what, own, from_sheet, game_source, picked)
        elif source.is_arrow:
            from matchcore.io.tables.arrow import arrow_sheet

            read = from_sheet(arrow_sheet(source, replace(own, layout="edges")), own)
        elif (content := source.utf8(own.encoding, own.notes)).lstrip().startswith(b"{"):
            read = from_json(parse_json(replace(source, content=content)), source.name, own)
        else:
            read = from_sheet(delimited_sheet(source, content, own), own)
    see_side_table("")
    pass_on(own.notes, source.name, request)
    return read


def pass_on(notes: list[str], source: str, request: Request) -> None:
    if plain := [note for note in notes if not note.startswith(WARNING)]:
        request.note(f"{source}: {', '.join(plain)}")
    for warning in (note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)):
        request.warn(f"{source}: {warning}")


def _from_workbook(
    source: Source,
    what: str,
    request: Request,
    from_sheet: Callable[[Sheet, Request], Read],
    game_source: str,
    picked: str,
) -> Read:
    """The sheet that is picked, or named for `what`, or is asked for, or else the only one that can be read."""
    from matchcore.io.tables.workbook import Workbook

    book = Workbook(source)
    asked = None if request.sheet is None else book.tab(request.sheet)
    tables = [tab for tab in book.tables() if book.name_of(tab) != game_source]
    if not tables:
        raise InputError(f"{source.name} has no sheet beside that of the edges. Add one of player,{what}.")
    offer(f"{what}:sheet", ((tab.title, tab.title) for tab in tables))
    # A fault in the sheet that is meant must not pass the turn to another, such as the one of edges.
    tabs = (
        [tab for tab in tables if tab.title == picked]
        or [tab for tab in tables if is_named_for(tab.title, what)]
        or [tab for tab in tables if game_source and any(is_named_for(heading, what) for heading in tab.headings)]
        or [tab for tab in tables if tab is asked or not known_ends(tab.headings)]
        or tables
    )
    if asked is not None and len(tabs) > 1 and book.name_of(asked) != game_source:
        tabs = [asked, *(tab for tab in tabs if tab is not asked)]
    read, faults = [], []
    for tab in tabs:
        trial = replace(request, notes=[])
        try:
            read.append((tab, from_sheet(book.sheet(tab, trial), trial), trial.notes))
        except InputError as fault:
            faults.append(fault)
        if read and tab is asked:
            break
    if len(read) + len(faults) > 1:
        offer(f"{what}:column", ())  # those on offer are of the last sheet that was tried
    if not read:
        raise faults[0]
    read = [each for each in read if each[0].title == "players"] or read  # as in a saved result
    if len(read) > 1 and game_source:  # the option that chooses a sheet may be needed for the game
        titles = " or ".join(repr(tab.title) for tab, _, _ in read[:5])
        things = plural(what)
        raise InputError(f"{source.name}: the {things} could be in the sheet {titles}. Name the right one '{things}'.")
    if len(read) > 1:
        raise book.ambiguous([tab for tab, _, _ in read])
    request.notes.extend(read[0][2])
    return read[0][1]
