"""Where a list of edges begins: its header, if it has one, below any title."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index
from matchcore.io.draft import Request
from matchcore.io.headings import known_ends, names_amount, names_party, names_player, names_weight
from matchcore.io.inside import are_named
from matchcore.io.spelling import is_missing, is_number, is_word
from matchcore.io.tables.sheet import Sheet

HEAD_ROWS = 40
_MOST_COLUMNS = 1000


@dataclass(frozen=True)
class ListParts:
    above: Index  # title rows
    header: int | None
    headings: list[str] | None
    body: Index
    certain: bool = True  # False if only its lack of a number marks the header


def find_parts(sheet: Sheet, rows: Index, request: Request) -> ListParts:
    head = [sheet.grid.row(row, _MOST_COLUMNS) for row in rows[:HEAD_ROWS].tolist()]
    if sheet.headed:
        return ListParts(rows[:0], int(rows[0]), head[0], rows[1:])
    if request.header is not False:
        for at, cells in enumerate(head):
            if is_usual_header(cells, head[at + 1 :], sheet.separator) or are_named(cells, request):
                return ListParts(rows[:at], int(rows[at]), cells, rows[at + 1 :])
    widths = Counter(_filled(cells) for cells in head[len(head) // 2 :] if _filled(cells) > 1)
    width = max(widths, key=lambda width: (widths[width], width), default=2)
    are_words = len(head[0]) > 2 and all(map(is_word, head[0])) and sheet.separator != " "
    if width == 2 and are_words and any(_is_weighted(cells, 3) for cells in head):
        width = 3  # most of the rows that are seen lack a cell
    numbered = [at for at, cells in enumerate(head) if _is_weighted(cells, width)]
    stop = numbered[0] if numbered else len(head)
    full = [at for at in range(stop) if _is_full(head[at], width) and not _is_prose(head[at], width, sheet)]
    if full and numbered and sheet.gap_after(rows[full[0]]):
        longer = sheet.separator == " " and len(head[full[0]]) > len(head[stop])
        full = full[longer or len(full) > 1 :]  # a title that stands apart, however many words it has
    start = full[0] if full else stop if numbered else 0
    if request.header is None and start < len(head):
        if (comment := _commented_header(sheet, int(rows[start]), len(head[start]))) is not None:
            return ListParts(rows[:start], *comment, rows[start:])
        is_header = (bool(full) and bool(numbered) and _may_head(head[start])) or _stands_out(head[start:])
    else:
        is_header = bool(request.header)
    if is_header:
        certain = request.header is True or names_weight(head[start][-1])
        return ListParts(rows[:start], int(rows[start]), head[start], rows[start + 1 :], certain)
    return ListParts(rows[:start], None, None, rows[start:])


def is_usual_header(cells: list[str], below: list[list[str]], separator: str | None) -> bool:
    """Whether the row has a usual pair of headings. With a number in it, it is an edge of players so named."""
    ends = known_ends(cells[:100])
    if ends is None or (separator == " " and below and len(cells) > max(map(len, below)) + 1):
        return False
    if any(map(names_weight, cells)):
        return True
    stem = cells[ends[0]][:-1]
    numbered_like_players = stem == cells[ends[1]][:-1] and any(row[0].startswith(stem) for row in below[:3])
    return not any(map(is_number, cells)) and not numbered_like_players


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _is_full(cells: list[str], width: int) -> bool:
    """A column of row numbers often has no heading."""
    return _filled(cells) + (len(cells) > 2 and not cells[0]) >= width


def _is_weighted(cells: list[str], width: int) -> bool:
    return _filled(cells) >= 3 and width >= 3 and any(map(is_number, cells))


def _is_prose(cells: list[str], width: int, sheet: Sheet) -> bool:
    return sheet.separator == " " and len(cells) > width + 1


def _may_head(cells: list[str]) -> bool:
    """A row that ends in "n/a" or "12x" is an edge with a bad weight."""
    return not re.match(r"[-+.,(]?\d", cells[-1]) and not (is_missing(cells[-1]) and cells[-1].lower() != "x")


def _stands_out(head: list[list[str]]) -> bool:
    """Whether the first row is words above numbers, numbers above words as pandas writes them, or plain headings."""
    first, rest = head[0], head[1:]
    if not rest:
        return False
    counted = first[not first[0] :]
    if counted == [str(position) for position in range(len(counted))] and len(counted) > 1:
        return not first[0] or not any(is_number(row[0]) for row in rest)
    if any(map(is_number, first)):
        return False
    if first[:2] in (["u", "v"], ["i", "j"]) and all(len(cell) > 1 for row in rest for cell in row[:2]):
        return True
    numerals = [all(len(row) > at and is_number(row[at]) for row in rest) for at in range(min(2, len(first)))]
    are_parties = len(first) > 1 and all(map(names_party, first[:2])) and not any(map(names_party, rest[0][:2]))
    are_players = len(first) > 1 and all(map(names_player, first[:2]))
    has_amounts = any(
        names_weight(heading) or (names_amount(heading) and any(row[at:] and row[at][:1].isdigit() for row in rest))
        for at, heading in enumerate(first[2:], 2)
    )
    return any(numerals) or are_parties or are_players or has_amounts


def _commented_header(sheet: Sheet, start: int, width: int) -> tuple[int, list[str]] | None:
    """Headings in a comment above the data, like "# FromNodeId ToNodeId"."""
    for row in range(start - 1, max(start - 4, -1), -1):
        cells = sheet.grid.row(row, _MOST_COLUMNS)
        if cells[0].startswith(("#", "%")):
            cells[0] = cells[0].lstrip("#% ")
            cells = cells[1:] if sheet.separator == " " and not cells[0] else cells
            if len(cells) == width and (known_ends(cells) or (width > 2 and any(map(names_weight, cells[2:])))):
                return row, cells
    return None


def check_parts(sheet: Sheet, parts: ListParts, ends: tuple[int, int], players: list[str], request: Request) -> None:
    """Refuse to take for a title or header what may be an edge."""
    rows = [*parts.above.tolist(), *([] if parts.certain or parts.header is None else [parts.header])]
    known = set(players) if rows else set()
    width = int(np.bincount(sheet.grid.widths[parts.body[:HEAD_ROWS]]).argmax())
    thing = "title"
    for row in rows:
        cells = sheet.grid.row(row, _MOST_COLUMNS)
        names = [cells[end] for end in ends if end < len(cells) and cells[end]]
        is_short = parts.header is None and _filled(cells) < width
        is_prose = sheet.separator == " " or sheet.gap_after(row)
        if row == parts.header:
            if known.intersection(names):
                raise InputError(
                    f"{sheet.place(row)}: {cells[-1]!r} is no number, so this could be a header, but it names a "
                    f"player. Correct it, or give {option('header', True)}."
                )
        elif _is_count(cells, len(parts.body)):
            continue
        elif request.skip_incomplete and is_short:
            thing = "title or incomplete row"
        elif _may_be_edge(cells, names, known, width, parts.header is None, is_prose):
            skipping = f" Or leave it out with {option('skip_incomplete', True)}." if is_short else ""
            raise InputError(
                f"{sheet.place(row)} may be a title, or an edge that is incomplete or above the header. "
                f"Correct it, or make it a comment with # and a space.{skipping}"
            )
    if parts.header is None and sheet.separator == " ":
        _check_first_edge(sheet, parts.body, ends)
    sheet.note_left_out(parts.above.tolist(), thing, request)


def _check_first_edge(sheet: Sheet, body: Index, ends: tuple[int, int]) -> None:
    """Split at spaces, "Savings for 2026" looks like an edge, but it stands apart and its names never recur."""
    if len(body) > 2 and sheet.gap_after(body[0]) and not sheet.gap_after(body[1]):
        names = [sheet.grid.column(body[:1], end)[0] for end in ends]
        if all(len(sheet.grid.cells.find(name)) == 1 and not is_number(name) for name in names):
            raise InputError(
                f"{sheet.place(body[0])} may be a title or an edge. Delete it, or the empty line below it."
            )


def _is_count(cells: list[str], edges: int) -> bool:
    """A first line like "10 15" or "10": how many players and edges follow."""
    return all(map(str.isdigit, cells)) and (len(cells) == 1 or cells[-1] == str(edges))


def _may_be_edge(cells: list[str], names: list[str], known: set[str], width: int, headless: bool, prose: bool) -> bool:
    if not headless:
        return len(names) == 2 and len(cells) == width and bool(known.intersection(names))
    if prose:
        return len(cells) <= width and (bool(known.intersection(names)) or any(map(is_number, cells[1:])))
    return _filled(cells) > 1 or bool(known.intersection(names))
