"""TNTP, the format of road networks: links with several figures each, or the trips between zones."""

import re
from fractions import Fraction

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, exact, text
from matchcore.io.columns import choose_weight, columns_under
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.numbered import Lines, count_of, declared_players, no_columns, numerals, player_numbers
from matchcore.io.headings import known_ends
from matchcore.io.numerals import ones, read_vector
from matchcore.kernel.text import MARKED, Texts
from matchcore.market import Listing

_TAG = re.compile(rb"<([A-Za-z ]+)>[ \t]*([^\s~]*)")
_LINK = ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"]
_PLAINER = bytes.maketrans(b":;~<", b"  %%")  # comments and tags get the usual mark


def read(name: str, content: bytes, request: Request) -> Draft:
    tags = {tag[1].decode().upper(): tag[2].decode() for tag in _TAG.finditer(content)}
    lines = Lines.of(content.translate(_PLAINER), name, "%")
    if not tags or not len(lines):
        raise InputError(
            f"{name} holds no links or trips below lines like <NUMBER OF ZONES>. Give a _net or _trips file."
        )
    origins = lines.column(0).begin_with(b"Oo")
    if origins.any():
        return _trips(lines, np.flatnonzero(origins), tags, content, request)
    if "NUMBER OF LINKS" in tags:
        lines.expect(count_of(tags["NUMBER OF LINKS"], f"{name}, <NUMBER OF LINKS>"), "links")
    if (uneven := lines.widths != lines.widths[0]).any():
        raise InputError(f"{lines.locate([0, int(uneven.argmax())])} differ in their number of figures. Fill them in.")
    headings = _headings(lines, content)
    one, other = known_ends(headings or []) or (0, 1)
    columns = columns_under(headings, [lines[:30].column(at).tolist() for at in range(lines.widths[0])])
    chosen = choose_weight([column for column in columns if column.position not in (one, other)], (), request, name)
    weights = ones(len(lines)) if chosen is None else lines.numbers(chosen.position)
    ends = lines.column(one).joined(lines.column(other))
    players, codes = _players(ends, lines[np.tile(np.arange(len(lines)), 2)], tags, "NODES", content)
    return Draft(name, Listing(players, codes[: len(lines)], codes[len(lines) :], weights, lines.locate))


def _headings(lines: Lines, content: bytes) -> list[str] | None:
    """Those of the last comment above the links, if it has one for each column; else the format's own."""
    width, grid = int(lines.widths[0]), lines.grid
    if lines.rows[0] and grid.flags[lines.rows[0] - 1] & MARKED:
        number = int(grid.lines[lines.rows[0] - 1])
        comment = re.split(rb"\r\n?|\n", content, maxsplit=number)[number - 1].translate(None, b":;").decode().strip()
        for gap in (r"\t", r"\s\s+", r"\s+"):
            headings = [each.strip() for each in re.split(gap, comment[1:]) if each.strip()]
            if len(headings) == width and comment.startswith("~"):
                return headings
    return _LINK if width == len(_LINK) else None


def _players(ends: Texts, lines: Lines, tags: dict[str, str], kind: str, content: bytes) -> tuple[list[str], Index]:
    """The players 1 … n that are declared; or those that occur, where a file keeps the numbers of its source."""
    count = declared_players(tags.get(f"NUMBER OF {kind}", "0"), content, f"{lines.name}, <NUMBER OF {kind}>")
    numbers = player_numbers(ends, 2**31 - 1, lines.locate, first=0)
    if numbers.min(initial=1) >= 1 and numbers.max(initial=0) <= count:
        return numerals(count), numbers - 1
    distinct, codes = np.unique(numbers, return_inverse=True)
    if 0 < count < len(distinct):
        raise InputError(f"{lines.name} declares {count:,} {kind.lower()} and names {len(distinct):,}. Correct one.")
    return list(map(str, distinct.tolist())), codes


def _trips(lines: Lines, origins: Index, tags: dict[str, str], content: bytes, request: Request) -> Draft:
    """Each line "Origin 1" is followed by entries like "2 : 100.0;"."""
    no_columns(lines.name, request)
    wrong = lines.widths % 2 == 1
    wrong[origins] = lines.widths[origins] != 2
    wrong[: origins[0]] = True
    lines.refuse(wrong, ' is not like "Origin 1" or "2 : 100.0;". Correct it.')
    listed = np.setdiff1d(np.arange(len(lines)), origins)
    words, row = lines[listed].all_words()
    rows = listed[row[0::2]]
    heads = origins[np.searchsorted(origins, rows) - 1]
    ends = lines.column(1).take(heads).joined(words.take(slice(0, None, 2)))
    players, codes = _players(ends, lines[np.concatenate((heads, rows))], tags, "ZONES", content)
    trips = read_vector(words.take(slice(1, None, 2)), lines[rows].locate, "number of trips")
    _check_total(trips, tags.get("TOTAL OD FLOW"), lines.name, request)
    request.note("weights are the trips between zones")
    listing = Listing(players, codes[: len(rows)], codes[len(rows) :], trips, lines[rows].locate)
    return Draft(lines.name, listing.take(np.flatnonzero(trips.numerators)))  # as in a matrix, 0 is no entry


def _check_total(trips: Vector, written: str | None, name: str, request: Request) -> None:
    """Entries are often rounded, so only a large gap shows that some are lost."""
    try:
        stated, summed = exact(written or trips.total()), trips.total()
    except InputError as error:
        raise InputError(f"{name}, <TOTAL OD FLOW>: {error}") from None
    if abs(stated - summed) > stated * Fraction(1, 100):
        raise InputError(
            f"{name} declares {written} trips and lists {text(summed)}. Check that it is whole, or delete that line."
        )
    if abs(stated - summed) > stated * Fraction(1, 10**6):
        request.note(f"the trips sum to {text(summed)}, not to the declared {written}")
