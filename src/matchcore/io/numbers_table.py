"""A number for each player: capacities, payoffs or the coefficients of an objective."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import compress, pairwise, repeat
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.files import PathLike
from matchcore.io.columns import ColumnSample, columns_under
from matchcore.io.draft import WARNING, Request, stored_capacities
from matchcore.io.headings import key_of, known_ends, names_player, names_total
from matchcore.io.limits import within_memory
from matchcore.io.numerals import exact_vector
from matchcore.io.safe_json import parse_json
from matchcore.io.source import Source, load
from matchcore.io.spelling import is_number
from matchcore.io.tables.delimited import delimited_sheet
from matchcore.io.tables.header import HEAD_ROWS
from matchcore.io.tables.sheet import Sheet, ruled_rows
from matchcore.kernel.text import MARKED
from matchcore.market import MAX_CAPACITY, Game, Locate, PerPlayer, folded, require_game

_MISTAKEN_FOR = {"capacity": "payoff", "payoff": "capacity"}


# Players, as distinct places among the game's names, and the number of each.
_PlayerNumbers = tuple[Index, Vector]


def read_numbers(
    path: PathLike,
    game: Game,
    what: str = "payoff",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    notes: list[str] | None = None,
) -> Mapping[Any, Fraction]:
    """The numbers by player, from a table of player,number, a JSON object or a saved result.

    `what` is "payoff", "coefficient" or the like, and picks among several columns. Players may be left out.
    The other options are those of `read`. What it finds worth a note is added to `notes`.

    >>> import matchcore as mc
    >>> game = Game([("a", "b", 6)])
    >>> mc.write(mc.solve(game), "split.csv")
    >>> read_numbers("split.csv", game)
    {'a': 3, 'b': 3}
    """
    require_game(game)
    request = Request(decimal=decimal, encoding=encoding, sheet=sheet, notes=[] if notes is None else notes)
    listed, numbers = _read(path, game.names, game.players, what, request)
    return PerPlayer(game, numbers) if len(listed) == game.graph.n else dict(zip(listed, numbers, strict=True))


def read_capacities(path: PathLike, names: Sequence[str], request: Request) -> dict[str, int]:
    listed, numbers = _read(path, names, names, "capacity", request)
    return dict(zip(listed, numbers.numerators.tolist(), strict=True))


def _read(
    path: PathLike, names: Sequence[str], players: Sequence[Any], what: str, request: Request
) -> tuple[Sequence[Any], Vector]:
    """Those of the players that are listed, in order, and their numbers."""
    own = Request(decimal=request.decimal, encoding=request.encoding, sheet=request.sheet)
    with within_memory(str(path)):
        source, roster = load(path), _NameIndex(names)
        if source.is_workbook:
            places, numbers = _from_workbook(source, roster, what, own)
        elif source.is_arrow:
            from matchcore.io.tables.arrow import arrow_sheet

            places, numbers = _from_sheet(arrow_sheet(source, replace(own, layout="edges")), roster, what, own)
        elif (content := source.utf8(own.encoding, own.notes)).lstrip().startswith(b"{"):
            places, numbers = _from_json(replace(source, content=content), roster, what, own)
        else:
            places, numbers = _from_sheet(delimited_sheet(source, content, own), roster, what, own)
    if plain := [note for note in own.notes if not note.startswith(WARNING)]:
        request.note(f"{source.name}: {', '.join(plain)}")
    for warning in (note.removeprefix(WARNING) for note in own.notes if note.startswith(WARNING)):
        request.warn(f"{source.name}: {warning}")
    order = np.argsort(places)
    listed = players if len(order) == len(players) else [players[at] for at in places[order].tolist()]
    return listed, numbers.take(order).reduced()


class _NameIndex:
    """The game's names, looked up exactly or else regardless of case and spacing."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.places = dict(zip(names, range(len(names)), strict=True))

    @cached_property
    def _loose(self) -> dict[str, str]:
        keys = list(map(folded, self.names))
        counts = Counter(keys)
        return {key: name for name, key in zip(self.names, keys, strict=True) if counts[key] == 1}

    def find(self, cell: str) -> str | None:
        return cell if cell in self.places else self._loose.get(folded(cell))

    def exact_places(self, cells: Sequence[str]) -> Index:
        """The place of each cell that is a name to the letter, and −1 for any other."""
        return np.fromiter(map(self.places.get, cells, repeat(-1)), dtype=np.int64, count=len(cells))


def _from_json(source: Source, roster: _NameIndex, what: str, request: Request) -> _PlayerNumbers:
    document = parse_json(source)
    if isinstance(document.get("game"), dict) and what != "payoff":
        raise InputError(f"{source.name} is a saved result, with no {what} in it. Give a table of player,{what}.")
    if isinstance(document.get("payoffs"), dict):
        document = document["payoffs"]
    elif isinstance(document.get("game"), dict):
        raise InputError(f"{source.name} is a result without payoffs. Give a table of player,payoff.")
    cells = list(document)
    places = _players(cells, roster.exact_places(cells), roster, lambda _: source.name, what, request)
    return _admitted(places, exact_vector(list(document.values()), source.name), roster, what, lambda _: source.name)


def _from_workbook(source: Source, roster: _NameIndex, what: str, request: Request) -> _PlayerNumbers:
    """The sheet that is named for `what`, or is asked for, or else the only one that can be read."""
    from matchcore.io.tables.workbook import Workbook

    book = Workbook(source)
    asked = None if request.sheet is None else book.tab(request.sheet)
    tables = book.tables()
    # A fault in the sheet that is meant must not pass the turn to another, such as the one of edges.
    tabs = (
        [tab for tab in tables if _is_named_for(tab.title, what)]
        or [tab for tab in tables if tab is asked or not known_ends(tab.headings)]
        or tables
    )
    if asked is not None and len(tabs) > 1:
        tabs = [asked, *(tab for tab in tabs if tab is not asked)]
    read, faults = [], []
    for tab in tabs:
        trial = replace(request, notes=[])
        try:
            read.append((tab, _from_sheet(book.sheet(tab, trial), roster, what, trial), trial.notes))
        except InputError as fault:
            faults.append(fault)
        if read and tab is asked:
            break
    if not read:
        raise faults[0]
    read = [each for each in read if each[0].title == "players"] or read  # as in a saved result
    if len(read) > 1:
        raise book.ambiguous([tab for tab, _, _ in read])
    request.notes.extend(read[0][2])
    return read[0][1]


def _is_named_for(heading: str, what: str) -> bool:
    return key_of(heading) in (what, f"{what}s", f"{what[:-1]}ies")


def _from_sheet(sheet: Sheet, roster: _NameIndex, what: str, request: Request) -> _PlayerNumbers:
    rows = _content_rows(sheet, roster)
    head = [sheet.names(sheet.grid.row(row, 100)) for row in rows[:HEAD_ROWS].tolist()]
    start = (1 if len(head) > 1 else None) if sheet.headed else _first_data_row(head, what)
    if start is None:
        raise _nothing(sheet, what)
    headings = head[start - 1] if start and len(head[start - 1]) > 1 else None
    columns = sheet.columns(rows[start:], None, 100)
    if headings is not None:
        columns = columns_under(headings, (each.sample for each in columns))
    players = _player_column(columns, sheet, roster)
    for row, cells in zip(rows[:start].tolist(), head, strict=False):
        if _cell(cells, players) in roster.places and not (cells is headings and names_player(_cell(cells, players))):
            raise InputError(f"{sheet.place(row)}: the {what} is missing or no number. Correct it.")
    sheet.note_left_out(rows[: start - (headings is not None)].tolist(), "title", request)
    number = _number_column([each for each in columns if each is not players], sheet, what, request)
    body, cells, places = _without_totals(sheet, rows[start:], players, roster, request)
    locate = sheet.locator(body)
    places = _players(cells, places, roster, locate, what, request)
    numbers = sheet.numbers(sheet.grid.places(body, number.position), locate, what, request)
    return _admitted(places, numbers, roster, what, locate)


def _admitted(places: Index, numbers: Vector, roster: _NameIndex, what: str, locate: Locate) -> _PlayerNumbers:
    """Refuses a bad capacity by its line."""
    if what == "capacity":
        counts = numbers.reduced()
        if counts.denominator > 1 or ((counts.numerators < 0) | (counts.numerators > MAX_CAPACITY)).any():
            stored_capacities([roster.names[at] for at in places.tolist()], counts.texts(), locate)
    return places, numbers


def _cell(cells: list[str], column: ColumnSample) -> str:
    return cells[column.position] if column.position < len(cells) else ""


def _nothing(sheet: Sheet, what: str) -> InputError:
    return InputError(f"{sheet.name} gives no {what}. List one player and its {what} a row, like Lyon,2.")


def _content_rows(sheet: Sheet, roster: _NameIndex) -> Index:
    """All but ruled lines and comments. A row that begins with a player's name is no comment."""
    grid = sheet.grid
    kept = np.ones(len(grid), dtype=np.bool_)
    kept[ruled_rows(grid)] = False
    for row in np.flatnonzero(grid.flags & MARKED).tolist():
        cells = grid.row(row, 2)
        is_meant = len(cells) > 1 and sheet.separator != " " and not cells[0].startswith(("# ", "% ", "// "))
        kept[row] = cells[0] in roster.places or is_meant
    return np.flatnonzero(kept)


def _first_data_row(head: list[list[str]], what: str) -> int | None:
    """The row below a usual header, or else the first with a number."""
    for at, (cells, below) in enumerate(pairwise(head)):
        usual = any(names_player(cell) or _is_named_for(cell, what) for cell in cells)
        if usual and len(cells) > 1 and not any(map(is_number, cells)) and any(map(is_number, below)):
            return at + 1
    for at, cells in enumerate(head):
        is_pandas_header = cells == ["", "0"]
        if len(cells) - cells.count("") > 1 and any(map(is_number, cells)) and not is_pandas_header:
            return at
    return None


def _player_column(columns: list[ColumnSample], sheet: Sheet, roster: _NameIndex) -> ColumnSample:
    """The column that is headed as players and names some, or else names some in words, or else comes first."""

    def likelihood(column: ColumnSample) -> tuple[bool, bool]:
        is_player = roster.places.__contains__ if column.numeric else roster.find
        known = any(map(is_player, sheet.names(list(column.sample))))
        return known and names_player(column.heading), known and not column.numeric

    filled = [column for column in columns if column.sample]
    headed = [column for column in filled if not column.lacks_heading or column.position]
    best = max(filled, key=likelihood)
    return best if any(likelihood(best)) else (headed if len(headed) > 1 else filled)[0]


def _number_column(columns: list[ColumnSample], sheet: Sheet, what: str, request: Request) -> ColumnSample:
    filled = [column for column in columns if column.sample]
    found = (
        [column for column in columns if _is_named_for(column.heading, what)]
        or [column for column in filled if column.numeric and not (column.bookkeeping and column.position == 0)]
        or filled[:1]
    )
    if not found:
        raise _nothing(sheet, what)
    overflow = [column for column in filled if column.position > found[0].position and column.lacks_heading]
    if len(found) > 1 or (sheet.separator == "," and any(column.numeric for column in overflow)):
        listed = ", ".join(dict.fromkeys(map(str, (*found, *overflow))))
        raise InputError(
            f"{sheet.name}: the {what} could be in {listed}. Head the right column {what!r}, "
            "and put a number with a comma in double quotes."
        )
    if (other := _MISTAKEN_FOR.get(what)) and _is_named_for(found[0].heading, other):
        raise InputError(
            f"{sheet.name} gives each player a {other}, where a {what} is needed. "
            f"Give the right file, or head the column {what!r}."
        )
    if len(filled) > 1:
        request.note(f"{what} from {found[0]}")
    return found[0]


def _without_totals(
    sheet: Sheet, body: Index, players: ColumnSample, roster: _NameIndex, request: Request
) -> tuple[Index, list[str], Index]:
    """The rows of players, their cells, and those cells' exact places."""
    cells = sheet.names(sheet.grid.column(body, players.position).tolist())
    places = roster.exact_places(cells)
    unknown = [at for at in np.flatnonzero(places < 0).tolist() if not roster.find(cells[at])]
    totals = [at for at in unknown if any(map(names_total, sheet.grid.row(body[at], 100)))]
    last = [at for at in unknown[-3:] if at >= max(len(body) - 3, 1)]
    remarks = [at for at in last if sheet.grid.widths[body[at]] == 1 and " " in cells[at]]
    sheet.note_left_out(body[totals].tolist(), "total", request)
    sheet.note_left_out(body[remarks].tolist(), "remark", request)
    kept = np.ones(len(body), dtype=np.bool_)
    kept[totals + remarks] = False
    return body[kept], list(compress(cells, kept.tolist())), places[kept]


def _players(cells: list[str], places: Index, roster: _NameIndex, locate: Locate, what: str, request: Request) -> Index:
    """The exact `places` of the cells, completed by loose matches. Each must be a player, and no two the same."""
    loose = np.flatnonzero(places < 0).tolist()
    for at in loose:
        if (name := roster.find(cell := cells[at])) is None:
            fault = f"the game has no player {cell!r}. Check the spelling" if cell else "the player is missing. Name it"
            raise InputError(f"{locate([at])}: {fault}.")
        places[at] = roster.places[name]
    if loose:
        request.note(f"{cells[loose[0]]!r} taken as {roster.names[places[loose[0]]]!r}")
    if len(repeated := places[np.bincount(places)[places] > 1]):
        both = np.flatnonzero(places == repeated[0])[:2].tolist()
        raise InputError(
            f"{locate(both)}: {roster.names[repeated[0]]!r} is listed twice. Keep one {what} for each player."
        )
    return places
