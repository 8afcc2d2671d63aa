"""The rows of a side table: titles, a header, those that name a player, and totals or remarks below them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.columns import ColumnSample, columns_under
from matchcore.io.draft import Request
from matchcore.io.headings import is_named_for, names_owner, names_party, names_total
from matchcore.io.side.roster import Roster
from matchcore.io.spelling import is_number, is_word
from matchcore.io.tables.header import HEAD_ROWS
from matchcore.io.tables.sheet import Sheet, ruled_rows
from matchcore.kernel.text import MARKED, Mask

Head = list[list[str]]  # the cells of the first rows
_PANDAS_HEADER = ["", "0"]  # of a Series without a name
_MOST_STRAY_ROWS = 100_000  # that are looked at one by one. Any further one is refused for its unknown player.


@dataclass(frozen=True)
class Parts:
    sheet: Sheet
    roster: Roster
    what: str
    rows: Index
    above: Head  # the titles, and then the header if there is one
    headings: list[str] | None
    columns: list[ColumnSample]

    def leave_out_titles(self, names: ColumnSample, request: Request) -> None:
        """A row above the data that names a player is no title."""
        for row, cells in zip(self.rows.tolist()[:HEAD_ROWS], self.above, strict=False):
            name = "".join(cells[names.position : names.position + 1])
            if name in self.roster.places and not (cells is self.headings and self.roster.heads(name)):
                raise InputError(f"{self.sheet.place(row)}: {self._lacking(name)}.")
        titles = self.rows[: len(self.above) - (self.headings is not None)]
        self.sheet.note_left_out(titles.tolist(), "title", request)

    def _lacking(self, name: str) -> str:
        if self.what == "owner":
            return f"{name!r} has no owner. Name one"
        return f"the {self.what} is missing or no number. Correct it for {name!r}"

    def named_rows(self, names: ColumnSample, request: Request) -> tuple[Index, list[str]]:
        """The rows of players, and their names as written."""
        sheet, roster, body = self.sheet, self.roster, self.rows[len(self.above) :]
        cells = sheet.names(sheet.grid.column(body, names.position).tolist())
        unknown = [at for at in np.flatnonzero(roster.exact_places(cells) < 0).tolist() if not roster.find(cells[at])]
        kept = self._kept(body, {at: cells[at] for at in unknown}, names, request)
        return body[kept], list(compress(cells, kept.tolist()))

    def coded_rows(self, names: ColumnSample, request: Request) -> tuple[Index, Index, list[str]]:
        """Where a player has many rows: those rows, each one's place among the distinct names, and the names."""
        sheet, body = self.sheet, self.rows[len(self.above) :]
        column = sheet.grid.column(body, names.position)
        sheet.refuse_unsaved(column)
        codes, cells = column.intern()
        cells = sheet.names(cells)
        unknown = np.flatnonzero(np.array([self.roster.find(cell) is None for cell in cells])[codes])[:_MOST_STRAY_ROWS]
        kept = self._kept(body, {at: cells[codes[at]] for at in unknown.tolist()}, names, request)
        if not kept.any():
            raise nothing(sheet.name, self.what, self.roster.role)
        is_used = np.bincount(codes[kept], minlength=len(cells)) > 0
        return body[kept], (np.cumsum(is_used) - 1)[codes[kept]], list(compress(cells, is_used.tolist()))

    def _kept(self, body: Index, unknown: dict[int, str], names: ColumnSample, request: Request) -> Mask:
        """`unknown` has the rows that name no player, by their places in the body, and what they have instead."""
        sheet = self.sheet
        last = [at for at in list(unknown)[-3:] if at >= max(len(body) - 3, 1)]
        headed = [at for at, cell in unknown.items() if cell == names.heading]
        left_out = {
            "total": [at for at, cell in unknown.items() if self._is_total(cell, body[at])],
            "unit row": [0] if self.headings and unknown.get(0) == "" and self._holds_units(body[0]) else [],
            "remark": [at for at in last if sheet.grid.widths[body[at]] == 1 and " " in unknown[at]],
            "repeated header": [at for at in headed if sheet.grid.row(body[at], 100) == self.headings],
        }
        kept = np.ones(len(body), dtype=np.bool_)
        for thing, places in left_out.items():
            sheet.note_left_out(body[places].tolist(), thing, request)
            kept[places] = False
        return kept

    def _holds_units(self, row: int) -> bool:
        """Whether the row has nothing but words such as "EUR", each above numbers."""
        cells = zip(self.sheet.grid.row(row, 100), self.columns, strict=False)
        return all(column.numeric and is_word(cell) for cell, column in cells if cell)

    def _is_total(self, name: str, row: int) -> bool:
        if self.roster.is_open and name:  # a newcomer's owner may be called Total
            return names_total(name)
        return any(map(names_total, self.sheet.grid.row(row, 100)))


def parts_of(sheet: Sheet, roster: Roster, what: str, first_row: Callable[[Head, Roster, str], int | None]) -> Parts:
    rows = side_rows(sheet, roster)
    head = [sheet.names(sheet.grid.row(row, 100)) for row in rows[:HEAD_ROWS].tolist()]
    start = 1 if sheet.headed else first_row(head, roster, what)
    if start is None or start >= len(rows):
        raise nothing(sheet.name, what, roster.role)
    headings = head[start - 1] if start and len(head[start - 1]) > 1 else None
    columns = sheet.columns(rows[start:], None, 100)
    if headings is not None:
        samples = [each.sample for each in columns]
        blank: list[list[str]] = [[]] * (len(headings) - len(samples)) if roster.is_open else []
        columns = columns_under(headings, samples + blank)
    return Parts(sheet, roster, what, rows, head[:start], headings, columns)


def nothing(where: str, what: str, role: str) -> InputError:
    example = "Acme" if what == "owner" else 2
    return InputError(f"{where} gives no {what}. List one {role} and its {what} a row, like Lyon,{example}.")


def side_rows(sheet: Sheet, roster: Roster) -> Index:
    """All but ruled lines and comments. A row that begins with a player's name is no comment."""
    grid = sheet.grid
    kept = np.ones(len(grid), dtype=np.bool_)
    kept[ruled_rows(grid)] = False
    for row in np.flatnonzero(grid.flags & MARKED).tolist():
        cells = grid.row(row, 2)
        is_meant = len(cells) > 1 and sheet.separator != " " and not cells[0].startswith(("# ", "% ", "// "))
        kept[row] = cells[0] in roster.places or is_meant
    return np.flatnonzero(kept)


def first_numbered_row(head: Head, roster: Roster, what: str) -> int | None:
    """The row below a usual header, or else the first with a number."""
    for at, (cells, below) in enumerate(pairwise(head)):
        usual = any(roster.heads(cell) or is_named_for(cell, what) for cell in cells)
        is_plain = roster.is_open and any(is_named_for(cell, what) for cell in cells) and any(map(roster.find, below))
        if usual and len(cells) > 1 and not any(map(is_number, cells)) and (is_plain or any(map(is_number, below))):
            return at + 1
    for at, cells in enumerate(head):
        if len(cells) - cells.count("") > 1 and any(map(is_number, cells)) and cells != _PANDAS_HEADER:
            # Where any name may be a newcomer's, a header like player,2025 must not pass for one.
            return at + (roster.is_open and names_party(cells[0]) and not roster.find(cells[0]))
    return None


def first_owned_row(head: Head, roster: Roster, what: str) -> int | None:
    """No number tells a row of player,owner from a header, so the game's names must.

    The rows above the first that has one are titles, a header, or players that the game does not have yet.
    """
    known = next((at for at, cells in enumerate(head) if any(map(roster.find, cells))), len(head))
    for at, cells in enumerate(head[: known + 1]):
        says_owner = len(cells) > 1 and any(is_named_for(cell, what) for cell in cells)
        if cells == _PANDAS_HEADER or (says_owner and (at < known or any(map(roster.heads, cells)))):
            return at + 1
    wide = [at for at in range(known) if len(head[at]) > 1]
    possible = [at for at in wide if not _recurs(head[at], head[at + 1 :])]
    usual = [at for at in possible if any(names_party(cell) or names_owner(cell) for cell in head[at])]
    worded = [at for at in possible if not any(map(str.isdigit, "".join(head[at])))]
    headers = [at for at in usual if at in worded or at == wide[0]] or [at for at in worded if at == wide[0]]
    if headers:
        return headers[0] + 1
    return wide[0] if wide else known if known < len(head) else None


def _recurs(cells: list[str], below: Head) -> bool:
    """Whether one of its cells is also in that column of a different row, as an owner's name is."""
    return any(cell and cell == other for row in below if row != cells for cell, other in zip(cells, row, strict=False))
