"""A table with one edge a row."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector
from matchcore.io.columns import Columns, ColumnSample, Ends, choose_ends, choose_weight, names_pair, offer_columns
from matchcore.io.draft import Draft, Request, stored_capacities
from matchcore.io.edge_terms import TermColumns
from matchcore.io.glimpse import see_roles
from matchcore.io.incomplete import complete_rows, incomplete
from matchcore.io.inside import EndColumns
from matchcore.io.limits import MAX_EDGES, at_most
from matchcore.io.numerals import ones
from matchcore.io.spelling import which
from matchcore.io.statements import Statements
from matchcore.io.tables.footer import ends_in_total, explain_unnamed
from matchcore.io.tables.header import ListParts, check_parts, find_parts
from matchcore.io.tables.layer_cells import stated_in
from matchcore.io.tables.sheet import Sheet
from matchcore.kernel.text import PADDED, Mask
from matchcore.market import ListedTerms, Listing, OrderedNames


def read_edge_list(sheet: Sheet, rows: Index, request: Request) -> Draft:
    at_most(len(rows) - 1, MAX_EDGES, "edges", sheet.name)
    parts = _with_row_names(sheet, find_parts(sheet, rows, request))
    if not len(parts.body):
        raise InputError(f"{sheet.name} has a header and no edges. List one pair a row, like Lyon,Nice,120.")
    columns = sheet.columns(parts.body, parts.headings)
    offer_columns("columns", columns, columns)
    inside = EndColumns(columns, request, sheet.name)
    terms = TermColumns(columns, request, sheet.name)
    ends = choose_ends(terms.others(inside.others(columns)), request, sheet.name)
    _note_ends(sheet, parts, columns, ends, request)
    capacities = capacity_columns(columns, ends)
    weight = choose_weight(columns, (*ends, *capacities, *inside.taken, *terms.taken), request, sheet.name)
    roles = zip((*ends, weight), ("Player", "Partner", "Weight"), strict=True)
    see_roles({column.position: role for column, role in roles if column is not None})
    body, unnamed = _named_rows(sheet, parts, ends, request)
    _check_widths(sheet, parts, body, weight, request)
    weights, currency, unweighted = ones(len(body)), None, body[:0]
    if weight is not None:
        if request.skip_incomplete:
            body, unweighted = _weighted_rows(sheet, body, weight, request)
        places = sheet.grid.places(body, weight.position)
        try:
            weights, currency = sheet.numbers(places, sheet.locator(body), "weight", request)
        except InputError:
            _weighted_rows(sheet, body, weight, request)  # a missing weight has a refusal of its own
            raise
        if ends_in_total(sheet, body, ends, weights, request):
            body, weights = body[:-1], Vector(weights.numerators[:-1], weights.denominator)
    codes, players = _players(sheet, body, ends)
    check_parts(sheet, parts, (ends[0].position, ends[1].position), players, request)
    listing = Listing(players, codes[: len(body)], codes[len(body) :], weights, sheet.locator(body), currency=currency)
    listing = replace(listing, terms=_terms(sheet, body, terms, request))
    skipped = [*explain_unnamed(sheet, unnamed, body, weight, listing, request), *unweighted.tolist()]
    sheet.note_left_out(sorted(skipped), "incomplete row", request)
    if parts.headings is None and weight is None:
        _warn_of_counts(sheet, players, codes, body, request)
    if (sheet.grid.flags & PADDED).any():
        request.note("spaces around cells ignored")
    undirected = request.mutual and _undirected(sheet, body, columns)
    stated = [_stated(sheet, body, what, pair, listing, request) for what, pair in inside.of(ends).items()]
    stored = _capacities(sheet, body, capacities, listing)
    return Draft(sheet.name, listing, stored, side_names(ends), undirected, stated=stated)


def side_names(ends: Ends) -> tuple[str, str]:
    first, second = (end.heading for end in ends)
    return (first, second) if first and second and first != second else ("source", "target")


def capacity_columns(columns: Columns, ends: Ends) -> list[ColumnSample]:
    """The columns headed like source_capacity and target_capacity, if both are there."""
    keys = [(f"{end.key}capacity", f"capacity{end.key}") for end in ends]
    found = [[column for column in columns if column.key in either] for either in keys]
    return [matches[0] for matches in found] if all(found) else []


def _with_row_names(sheet: Sheet, parts: ListParts) -> ListParts:
    """R writes a number before each row, and no heading above those."""
    count, widths = len(parts.body), sheet.grid.widths
    # Between commas, the one cell too many may come from a decimal comma.
    if not parts.headings or count < 2 or sheet.separator == "," or widths[parts.body[0]] != len(parts.headings) + 1:
        return parts
    numbered = sheet.grid.column(parts.body, 0).ratios().numerators == np.arange(1, count + 1)
    if numbered.all() and (widths[parts.body] > len(parts.headings)).all():
        return replace(parts, headings=["", *parts.headings])
    return parts


def _note_ends(sheet: Sheet, parts: ListParts, columns: Columns, ends: Ends, request: Request) -> None:
    if parts.headings is None:
        words = [column for column in columns if column.sample and not column.numeric]
        if sheet.separator == " " and len(words) > 2 and request.columns is None:
            raise InputError(
                f"{sheet.place(parts.body[0])} or a later one has more than two words that could be names. "
                f"Put names with spaces in double quotes, or give {option('columns')}."
            )
        request.note(f"no header, so {sheet.line(parts.body[0])} is an edge")
    has_row_labels = columns[0].lacks_heading and columns[0].sample and not columns[0].numeric
    is_guessed = request.columns is None and request.layout is None and not names_pair(ends)
    if has_row_labels and is_guessed and all(end.numeric for end in ends):
        raise InputError(
            f"{sheet.name} has labelled rows of numbers, as a matrix does, and other columns too. For a matrix, delete "
            f"those. For a list of edges, give {option('layout', 'edges')}."
        )
    request.note(f"players from {ends[0]} and {ends[1]}")


def _named_rows(sheet: Sheet, parts: ListParts, ends: Ends, request: Request) -> tuple[Index, list[int]]:
    """The rows that name two players, and the others. A repeat of the header is neither."""
    body, grid = parts.body, sheet.grid
    one, other = (grid.column(body, end.position) for end in ends)
    unnamed = one.empty() | other.empty()
    dropped = unnamed.copy()
    if parts.headings:
        again = [at for at in one.find(ends[0].heading).tolist() if grid.row(body[at]) == parts.headings]
        sheet.note_left_out(body[again].tolist(), "repeated header", request)
        dropped[again] = True
    if dropped.all():
        raise incomplete(sheet.place(body[0]), all_are=request.skip_incomplete)
    return (body[~dropped], body[unnamed].tolist()) if dropped.any() else (body, [])


def _weighted_rows(sheet: Sheet, body: Index, weight: ColumnSample, request: Request) -> tuple[Index, Index]:
    """The rows that have a weight, and the others."""
    cells, unnamed = sheet.grid.column(body, weight.position), np.zeros(len(body), dtype=np.bool_)
    kept = complete_rows(unnamed, cells, sheet.locator(body), replace(request, notes=[]))
    return (body, body[:0]) if len(kept) == len(body) else (body[kept], np.delete(body, kept))


def _undirected(sheet: Sheet, body: Index, columns: Columns) -> Mask:
    """Gephi's tables say of each edge, under Type, whether it has a direction."""
    marked = np.zeros(len(body), dtype=np.bool_)
    for cells in (sheet.grid.column(body, column.position) for column in columns if column.key == "type"):
        marked |= which(cells, lambda cell: cell.lower() in ("undirected", "mutual"))
    return marked


def _warn_of_counts(sheet: Sheet, players: list[str], ends: Index, body: Index, request: Request) -> None:
    """Above pairs of numerals, a line with the numbers of players and edges looks like one more pair."""
    declared, edges = (players[code] for code in ends[:: len(body)].tolist())
    if len(body) > 3 and edges == str(len(body) - 1) and "".join(players).isdecimal():
        highest = players[np.delete(ends, [0, len(body)]).max()]  # numerals are in order of size
        if Decimal(highest) <= Decimal(declared) <= 2 * len(body):
            request.warn(
                f"{sheet.line(body[0])} is read as an edge, but could be the numbers of players and edges. "
                f"If it is, give {option('header', True)}."
            )


def _check_widths(sheet: Sheet, parts: ListParts, body: Index, weight: ColumnSample | None, request: Request) -> None:
    """A separator inside a name or number shifts the cells after it, and leaves one too many."""
    if parts.headings is None or parts.header is None:
        return
    grid, count = sheet.grid, len(parts.headings)
    wide = body[grid.widths[body] > count]
    shifted = wide
    if weight is not None and sheet.separator is None:  # a workbook's cells do not shift
        shifted = wide[:0]
    elif weight is not None and weight.position == count - 1 and sheet.separator != " ":  # words here are a remark
        shifted = wide[grid.column(wide, count).begin_with(b"0123456789")]
    if sheet.separator == "," and weight is not None and not len(shifted):
        longer = body[grid.fields[body] > max(grid.fields[parts.header], count)]
        shifted = longer[grid.column(longer, weight.position + 1).begin_with(b"0123456789")]
    if len(shifted):
        raise InputError(
            f"{sheet.place(shifted[0])} has more cells than the header's {count}. Give each column a heading, "
            "and put a name or number that holds the separator in double quotes."
        )
    if len(wide):
        request.note(f"cells without a heading not used, from {sheet.line(wide[0])}")


def _players(sheet: Sheet, body: Index, ends: Ends) -> tuple[Index, list[str]]:
    both = sheet.grid.two_columns(body, ends[0].position, ends[1].position)
    sheet.refuse_unsaved(both)
    codes, cells = both.intern()
    names = sheet.names(cells)
    if names is not cells and len(set(names)) < len(names):  # one name, with and without its apostrophe
        number = {name: code for code, name in enumerate(dict.fromkeys(names))}
        return np.array([number[name] for name in names])[codes], list(number)
    return codes, OrderedNames(names) if names is cells else names


def _terms(sheet: Sheet, body: Index, terms: TermColumns, request: Request) -> ListedTerms | None:
    return terms.read(
        lambda column: sheet.grid.column(body, column.position),
        sheet.locator(body),
        lambda column, at, where: (
            sheet.numbers(sheet.places(body[at], column.position), where, "limit", request).values
        ),
    )


def _stated(sheet: Sheet, body: Index, what: str, pair: Ends, listing: Listing, request: Request) -> Statements:
    cells = np.column_stack([sheet.places(body, column.position) for column in pair]).ravel()
    players = np.column_stack((listing.one, listing.other)).ravel()
    return replace(stated_in(sheet, cells, what, players, sheet.locator(body.repeat(2)), request), by_ends=True)


def _capacities(sheet: Sheet, body: Index, columns: Columns, listing: Listing) -> dict[str, int] | None:
    if not columns:
        return None
    codes, cells = sheet.grid.two_columns(body, columns[0].position, columns[1].position).intern()
    owners = np.concatenate((listing.one, listing.other)).astype(np.int64)
    entries = np.sort(np.unique(owners * len(cells) + codes, return_index=True)[1])
    return stored_capacities(
        [listing.players[owner] for owner in owners[entries].tolist()],
        [cells[code] for code in codes[entries].tolist()],
        sheet.locator(body[entries % len(body)]),
    )
