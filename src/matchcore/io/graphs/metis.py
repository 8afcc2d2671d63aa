"""METIS and Chaco: a line "n m [format [weights]]", and then one line for each player that lists its neighbours."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector
from matchcore.io.draft import Draft, Request, either
from matchcore.io.graphs import numbered
from matchcore.io.graphs.numbered import Lines
from matchcore.io.numerals import ones, read_vector
from matchcore.io.source import Source
from matchcore.kernel.text import MARKED
from matchcore.market import Listing

_EXTENSIONS = ("graph", "metis", "mgraph")
# The format's three digits say whether a line has a size, weights of the player, and a weight after each neighbour.
_HEADER = re.compile(r"(\d{1,18}) (\d{1,18})(?: 0*([01]{1,3})(?: (\d{1,6}))?)?", re.ASCII)
_FIRST_LINE = re.compile(rb"(?:\s*+%[^\r\n]*+)*+\s*+([^\r\n]*+)")


class _Header(NamedTuple):
    players: int
    edges: int
    leading: int  # numbers about the player itself, before its neighbours
    weighted: bool


def fits(source: Source, content: bytes) -> bool:
    """Whether to read as METIS a file that has no other mark. A list of edges can begin in the same way."""
    header, is_named = _header(content), source.extension in _EXTENSIONS
    if header is None:
        return False
    ends = max(content.count(b"\n"), content.count(b"\r"))
    if not is_named and not header.players - 1 <= ends <= 2 * header.players + content.count(b"%") + 100:
        return False
    try:
        lines = Lines.of(content, source.name, "%")
    except InputError:
        return False
    widths = np.unique(lines.widths[1:])
    is_even = len(widths) == 1 and widths[0] > 1
    could_list_edges = is_even and (lines.widths[0] == widths[0] or header.edges == len(lines) - 1)
    if is_named and len(lines) == 1:
        return not header.edges
    if is_named:
        words = header.players * header.leading + 2 * header.edges * (1 + header.weighted)
        return not could_list_edges or (header.players >= len(lines) - 1 and words == lines.widths[1:].sum())
    try:
        read(source.name, content, Request())
    except InputError:
        return False
    if could_list_edges and header.players > 3:  # a triangle is the same either way
        raise InputError(
            f"{source.name} could list each player's neighbours, as METIS does, or one pair a line. "
            f"Give {either('format', 'metis', 'txt')}."
        )
    return header.edges > 0


def read(name: str, content: bytes, request: Request) -> Draft:
    header = _header(content)
    if header is None:
        raise _not_metis(f'{name} must begin with a line like "10 15": its players and edges.')
    lines = Lines.of(content, name, "%")
    count = numbered.declared_players(str(header.players), content, lines.locate([0]))
    owners, lines = _owners(lines), lines[1:]
    if len(lines) and owners[-1] >= count:
        where = lines.locate([int(np.searchsorted(owners, count))])
        raise _not_metis(f"{where} is one more than the {count:,} players declared, counting empty lines.")
    step, listed = 1 + header.weighted, lines.widths - header.leading
    lines.refuse((listed < 0) | (listed % step != 0), " lacks a number that the first line calls for. Add it.")
    words, row = lines.all_words()
    place = np.arange(len(row)) - (np.cumsum(lines.widths) - lines.widths)[row] - header.leading
    at = np.flatnonzero((place >= 0) & (place % step == 0))
    each = lines[row[at]]
    one, other = owners[row[at]], numbered.player_numbers(words.take(at), count, each.locate)
    weights = read_vector(words.take(at + 1), each.locate, "weight") if header.weighted else ones(len(at))
    kept = _listed_once(one, other, weights, count, each)
    if len(kept) != header.edges and 2 * len(kept) != header.edges:  # some programs count each edge both ways
        raise numbered.miscounted(name, header.edges, len(kept), "edges")
    request.note("METIS: each line lists a player's neighbours")
    if header.leading:
        request.note("the players' own sizes and weights not used")
    if request.weight != "none":
        numbered.no_columns(name, request)
    listing = Listing(numbered.numerals(count), one, other, weights, each.locate).take(kept)
    if not header.weighted or request.weight is not None:
        listing = replace(listing, weights=numbered.unweighted(len(kept), request))
    return Draft(name, listing, undirected=True)


def _not_metis(fault: str) -> InputError:
    return InputError(f"{fault} If the file lists one pair a line, give {option('format', 'txt')}.")


def _header(content: bytes) -> _Header | None:
    first = _FIRST_LINE.match(content)
    header = first and _HEADER.fullmatch(" ".join(first[1][:100].decode(errors="replace").split()))
    if not header:
        return None
    sized, has_own, weighted = (digit == "1" for digit in (header[3] or "").zfill(3))
    return _Header(int(header[1]), int(header[2]), sized + has_own * (int(header[4] or 0) or 1), weighted)


def _owners(lines: Lines) -> Index:
    """The player of each row below the first. An empty line is a player with no neighbours; a comment is none."""
    grid = lines.grid
    counted = (grid.lines - np.cumsum(grid.flags & MARKED != 0))[lines.rows]
    return np.asarray(counted[1:] - counted[0] - 1)


def _listed_once(one: Index, other: Index, weights: Vector, count: int, lines: Lines) -> Index:
    """One entry of each edge. The format lists it at both of its ends, with the same weight."""
    keys, mirrored = one.astype(np.int64) * count + other, other.astype(np.int64) * count + one
    order, mirrored_order = np.argsort(keys, kind="stable"), np.argsort(mirrored, kind="stable")
    unequal = weights.numerators[order] != weights.numerators[mirrored_order]
    if (wrong := np.flatnonzero((keys[order] != mirrored[mirrored_order]) | unequal)).size:
        first, second = int(order[wrong[0]]), int(mirrored_order[wrong[0]])
        at = first if keys[first] <= mirrored[second] else second
        raise _not_metis(
            f"{lines.locate([at])}: player {one[at] + 1} lists {other[at] + 1}, which does not list it back with the "
            "same weight. Check that the file is whole."
        )
    return np.flatnonzero(one <= other)
