"""A table with one edge a row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, text
from matchcore.game import Listing
from matchcore.io.draft import Draft, Request, single, stored_capacities
from matchcore.io.headings import Column, choose_ends, choose_weight, names_total
from matchcore.io.limits import MAX_EDGES, at_most
from matchcore.io.numerals import ones
from matchcore.io.spelling import is_missing, is_number
from matchcore.io.tables.header import Parts, check_parts, find_parts
from matchcore.io.tables.sheet import Sheet
from matchcore.kernel.text import PADDED


def read_edge_list(sheet: Sheet, rows: Index, request: Request) -> Draft:
    at_most(len(rows) - 1, MAX_EDGES, "edges", sheet.name)
    parts = _with_row_names(sheet, find_parts(sheet, rows, request))
    if not len(parts.body):
        raise InputError(f"{sheet.name} has a header and no edges. List one pair a row, like Lyon,Nice,120.")
    columns = sheet.columns(parts.body, parts.headings)
    ends = choose_ends(columns, request, sheet.name)
    _note_ends(sheet, parts, columns, ends, request)
    capacities = capacity_columns(columns, ends)
    weight = choose_weight(columns, (*ends, *capacities), request, sheet.name)
    body, unnamed = _named_rows(sheet, parts, ends, request)
    _check_widths(sheet, parts, body, weight, request)
    codes, players = _players(sheet, body, ends)
    check_parts(sheet, parts, (ends[0].position, ends[1].position), players, request)
    locate = sheet.locator(body)
    if weight is None:
        weights = ones(len(body))
    else:
        weights = sheet.numbers(sheet.grid.places(body, weight.position), single(locate), "weight", request)
    _explain_unnamed(sheet, unnamed, body, weight, weights, players, request)
    if (sheet.grid.flags & PADDED).any():
        request.notes.append("spaces around cells ignored")
    listing = Listing(players, codes[: len(body)], codes[len(body) :], weights, locate)
    _note_total_as_edge(listing, request)
    return Draft(sheet.name, listing, _capacities(sheet, body, capacities, listing), side_names(ends))


def side_names(ends: Sequence[Column]) -> tuple[str, str]:
    first, second = (end.heading for end in ends)
    return (first, second) if first and second and first != second else ("source", "target")


def capacity_columns(columns: Sequence[Column], ends: Sequence[Column]) -> list[Column]:
    """The columns headed like source_capacity and target_capacity, if both are there."""
    found = [
        [column for column in columns if column.key in (f"{end.key}capacity", f"capacity{end.key}")] for end in ends
    ]
    return [matches[0] for matches in found] if all(found) else []


def _with_row_names(sheet: Sheet, parts: Parts) -> Parts:
    """R writes a number before each row, and no heading above those."""
    count = len(parts.body)
    if parts.headings and count > 1 and sheet.grid.widths[parts.body[0]] == len(parts.headings) + 1:
        numbers = sheet.grid.column(parts.body, 0).ratios().numerators
        if (sheet.grid.widths[parts.body] > len(parts.headings)).all() and (numbers == np.arange(1, count + 1)).all():
            if sheet.separator != ",":  # there, the one cell too many may come from a decimal comma
                return replace(parts, headings=["", *parts.headings])
    return parts


def _note_ends(sheet: Sheet, parts: Parts, columns: list[Column], ends: Sequence[Column], request: Request) -> None:
    if parts.headings is None:
        words = [column for column in columns if column.sample and not column.numeric]
        if sheet.separator == " " and len(words) > 2 and request.columns is None:
            raise InputError(
                f"{sheet.place(parts.body[0])} or a later one has more than two words that could be names. "
                "Put names with spaces in double quotes, or give --columns."
            )
        request.notes.append(f"no header, so {sheet.line(parts.body[0])} is an edge")
    request.notes.append(f"players from {ends[0]} and {ends[1]}")


def _named_rows(sheet: Sheet, parts: Parts, ends: Sequence[Column], request: Request) -> tuple[Index, list[int]]:
    """The rows that name two players, and the others. A repeat of the header is neither."""
    body, grid = parts.body, sheet.grid
    one, other = (grid.column(body, end.position) for end in ends)
    unnamed = one.empty() | other.empty()
    last = [one[len(body) - 1], other[len(body) - 1]]
    if names_total(last[0]) and (is_missing(last[1]) or names_total(last[1]) or last[1].lower() == "all"):
        # "Total,-,13" is a sum, unless these are players that other rows know.
        unnamed[-1] |= (
            len(body) > 1
            and last[1].lower() not in ("x", "na")
            and len(one.find(last[0])) == 1
            and not len(other.take(slice(-1)).find(last[0]))
        )
    dropped = unnamed.copy()
    if parts.headings:
        again = [at for at in one.find(ends[0].heading or "").tolist() if grid.row(body[at]) == parts.headings]
        sheet.note_left_out(body[again].tolist(), "repeated header", request)
        dropped[again] = True
    if dropped.all():
        raise _incomplete(sheet, body[0])
    return (body[~dropped], body[unnamed].tolist()) if dropped.any() else (body, [])


def _check_widths(sheet: Sheet, parts: Parts, body: Index, weight: Column | None, request: Request) -> None:
    """A separator inside a name or number shifts the cells after it, and leaves one too many."""
    if parts.headings is None or parts.header is None:
        return
    grid, count = sheet.grid, len(parts.headings)
    wide = body[grid.widths[body] > count]
    ends_in_weight = weight is not None and weight.position == count - 1 and sheet.separator != " "
    remarks = ends_in_weight or sheet.separator is None
    shifted = wide[grid.column(wide, count).begin_with(b"0123456789")] if remarks else wide
    if sheet.separator is None and weight is not None:
        shifted = wide[:0]
    if sheet.separator == "," and weight is not None and not len(shifted):
        longer = body[grid.fields[body] > max(grid.fields[parts.header], count)]
        shifted = longer[grid.column(longer, weight.position + 1).begin_with(b"0123456789")]
    if len(shifted):
        raise InputError(
            f"{sheet.place(shifted[0])} has more cells than the header's {count}. Give each column a heading, "
            "and put a name or number that holds the separator in double quotes."
        )
    if len(wide):
        request.notes.append(f"cells without a heading not used, from {sheet.line(wide[0])}")


def _players(sheet: Sheet, body: Index, ends: Sequence[Column]) -> tuple[Index, list[str]]:
    one, other = (sheet.grid.column(body, end.position) for end in ends)
    codes, cells = one.joined(other).intern()
    names = sheet.names(cells)
    if names is not cells and len(set(names)) < len(names):  # one name, with and without its apostrophe
        number = {name: code for code, name in enumerate(dict.fromkeys(names))}
        return np.array([number[name] for name in names])[codes], list(number)
    return codes, names


def _explain_unnamed(
    sheet: Sheet,
    rows: list[int],
    body: Index,
    weight: Column | None,
    weights: Vector,
    players: list[str],
    request: Request,
) -> None:
    """A row without two players must be a total, units below the header, or a remark below the table."""
    known = set(players) if rows else set()
    found: dict[str, list[int]] = {"total": [], "row of units": [], "remark": []}
    for row in rows:
        cells = sheet.grid.row(row)
        words = [cell for cell in cells if cell and not is_number(cell)]
        has_number = len(words) < len(cells) - cells.count("")
        if known.intersection(words):
            raise _incomplete(sheet, row)
        if any(map(names_total, words)) or (not words and _is_sum(sheet, row, weight, weights, request)):
            found["total"].append(row)
        elif row < body[0] and not has_number and not cells[0]:
            found["row of units"].append(row)
        elif row > body[-1] and not has_number and len(words) == 1 and " " in words[0]:
            found["remark"].append(row)
        else:
            raise _incomplete(sheet, row)
    for thing, its_rows in found.items():
        sheet.note_left_out(its_rows, thing, request)


def _is_sum(sheet: Sheet, row: int, weight: Column | None, weights: Vector, request: Request) -> bool:
    places = None if weight is None else sheet.grid.places(np.array([row]), weight.position)
    if places is None or sheet.grid.cells.take(places).empty()[0]:
        return False
    total = sheet.numbers(places, lambda _: sheet.place(row), "total", replace(request, notes=[]))[0]
    return abs(total - weights.total()) * 10**12 <= abs(total)  # a spreadsheet sums in floating point


def _incomplete(sheet: Sheet, row: int) -> InputError:
    return InputError(f"{sheet.place(row)}: a player is missing. Name both players, or delete the {sheet.unit}.")


def _note_total_as_edge(listing: Listing, request: Request) -> None:
    names = [str(listing.players[end[-1]]) for end in (listing.one, listing.other)]
    weights = listing.weights
    if names_total(" ".join(names)) and 2 * weights[len(weights) - 1] == weights.total():
        request.notes.append(
            f"{names[0]}–{names[1]} read as an edge, though its {text(weights.total() / 2)} is the total of the others"
        )


def _capacities(sheet: Sheet, body: Index, columns: list[Column], listing: Listing) -> dict[str, int] | None:
    if not columns:
        return None
    codes, cells = (
        sheet.grid.column(body, columns[0].position).joined(sheet.grid.column(body, columns[1].position)).intern()
    )
    owners = np.concatenate((listing.one, listing.other)).astype(np.int64)
    entries = np.sort(np.unique(owners * len(cells) + codes, return_index=True)[1])
    return stored_capacities(
        [listing.players[owner] for owner in owners[entries].tolist()],
        [cells[code] for code in codes[entries].tolist()],
        lambda at: sheet.place(body[entries[at] % len(body)]),
    )
