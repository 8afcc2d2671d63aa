"""KONECT: a line like "% bip posweighted", perhaps a line of counts, and then "from to [weight [time]]"."""

import re
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Vector, sum_by
from matchcore.io.draft import Draft, Request, as_two_sides
from matchcore.io.graphs.attributed import TIMES_NOT_USED
from matchcore.io.graphs.numbered import Lines
from matchcore.io.headings import known_ends
from matchcore.io.incomplete import complete_rows
from matchcore.market import Listing

_HEADER = re.compile(
    rb"(?:\s*+%[^\r\n]*+)*?\s*+%[ \t]*(sym|asym|bip)\b[ \t]*(\w*)[^\r\n]*+"
    rb"(?:\s*+%[ \t]*(\d{1,18})(?:[ \t]+\d+){0,2}[ \t,]*(?![^\r\n]))?"
)
_WITH_COMMAS = re.compile(rb"(?:\s*+%[^\r\n]*+)*+\s*+\d+,")  # as copies in other collections part the two players
_COUNTED = ("unweighted", "positive")  # the third number, where there is one, says how often the edge occurs
_WEIGHTED = ("posweighted", "signed", "weighted", "multiposweighted", "multisigned", "multiweighted")


def read(name: str, content: bytes, request: Request) -> Draft:
    header = _HEADER.match(content)
    if header is None:
        as_table = option("format", "txt")
        raise InputError(f'{name} must begin with a line like "% sym posweighted". Add it, or give {as_table}.')
    shape, kind = header[1].decode(), header[2].decode()
    if kind == "dynamic":
        raise InputError(f"{name} records edges that come and go, and no weights. List those of one moment instead.")
    if kind not in ("", *_COUNTED, *_WEIGHTED):
        raise InputError(f"{name}, line 1: {kind!r} is no kind of KONECT weights. Give posweighted, or another.")
    listed = Lines.of(content.replace(b",", b" ") if _WITH_COMMAS.match(content) else content, name, "%#")
    listed = listed[bool(len(listed) and known_ends(listed.words(0))) :]
    needed = listed.column(2) if kind in _WEIGHTED and request.weight is None else None
    lines = listed[complete_rows(listed.widths < 2, needed, listed.locate, request)]
    weights = _weights(lines, kind, request)
    if header[3] and int(header[3]) > max(len(listed), weights.total() if kind == "positive" else 0):
        listed.expect(int(header[3]), "edges")
    codes, players = lines.column(0).joined(lines.column(1)).intern()
    listing = Listing(players, codes[: len(lines)], codes[len(lines) :], weights, lines.locate)
    if kind == "positive" and request.duplicates is None and request.weight is None:
        listing = _repeats_added(listing, shape == "sym", request)
    draft = Draft(name, listing, undirected=shape != "asym")
    if shape != "bip":
        return draft
    request.note("two sides, as 'bip' declares")
    return as_two_sides(draft, request.notes)


def _weights(lines: Lines, kind: str, request: Request) -> Vector:
    if request.weight is not None or lines.widths.max(initial=0) < 3:
        return lines.weights(2, request)
    if lines.widths.max() > 3:
        request.note(TIMES_NOT_USED)
    return lines.weights_or_one(2, lines.widths > 2) if kind in _COUNTED else lines.numbers(2)


def _repeats_added(listing: Listing, unordered: bool, request: Request) -> Listing:
    """An edge weighs as much as it occurs often, whether that is given as a number or by repeating its line."""
    one, other = listing.one.astype(np.int64), listing.other.astype(np.int64)
    if unordered:
        one, other = np.minimum(one, other), np.maximum(one, other)
    _, firsts, groups = np.unique(one * len(listing.players) + other, return_index=True, return_inverse=True)
    request.note_count(len(one) - len(firsts), "repeated edge", "added up, as 'positive' declares")
    sums = Vector(sum_by(groups, listing.weights.numerators, len(firsts)), listing.weights.denominator)
    return replace(listing.take(firsts), weights=sums)
