"""Matrix Market, in coordinate and array form."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError, option
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs import numbered
from matchcore.io.graphs.decimals import edges_of
from matchcore.io.graphs.numbered import Lines
from matchcore.io.limits import check_declared
from matchcore.io.matrices import Entries, numbered_draft
from matchcore.market import Game

_BANNER = re.compile(rb"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+([\w-]+)[ \t]+([\w-]+)", re.I)
_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")
_TWO_SIDES = re.compile(rb"(?:\s*+%[^\r\n]*+)*?\s*+%[ \t]*bip\s")  # kept from a KONECT file that was converted


def read(name: str, content: bytes, request: Request) -> Draft:
    banner = _BANNER.match(content)
    if banner is None:
        raise InputError(f'{name} must begin like "%%MatrixMarket matrix coordinate real symmetric". Add that line.')
    form, field, symmetry = (word.decode().lower() for word in banner.groups())
    if field not in _FIELDS or symmetry not in ("general", "symmetric", "hermitian"):
        raise InputError(
            f"{name} is a {field} {symmetry} matrix. Give a real, integer or pattern one that is not skew."
        )
    symmetric = symmetry != "general"  # a real matrix that is Hermitian is symmetric
    where, (rows, columns, *declared), lines = _sizes(Lines.of(content, name, "%#"), 2 if form == "array" else 3)
    check_declared(rows if rows == columns else rows + columns, len(content), where)
    if symmetric and rows != columns:
        raise InputError(f"{where}: a symmetric matrix must be square. Correct its size, or call it general.")
    if form == "array":
        entries = _array(lines, rows, columns, symmetric, request)
    else:
        entries = _coordinates(lines, rows, columns, declared[0], field == "pattern", request)
    if symmetric and (request.two_sided or request.mutual):
        entries = _mirrored(entries)
    two_sided = request.two_sided or (not symmetric and bool(_TWO_SIDES.match(content)))
    weight = request.weight if form == "array" else None
    draft = numbered_draft(name, entries, (rows, columns), replace(request, weight=weight, two_sided=two_sided))
    return draft if two_sided else numbered.with_comments(draft, content, request)


def _sizes(lines: Lines, count: int) -> tuple[str, list[int], Lines]:
    """Where the sizes stand, what they are, and the lines of entries. Some collections put the sizes in a comment."""
    if len(lines) and count == 3 and lines.words(0)[2:] != [str(len(lines) - 1)]:
        comment = lines.rows[0] - 1
        words = " ".join(lines.grid.row(comment, 5)).lstrip("% ").split()
        if len(words) == 3 and all(word.isdecimal() and len(word) < 19 for word in words):
            sizes = list(map(int, words))
            if sizes[0] == len(lines) != sizes[2]:  # the entries are counted first, as KONECT does
                sizes = [*sizes[1:], sizes[0]]
            if sizes[2] == len(lines) or lines.widths[0] == 2:
                return f"{lines.name}, line {lines.grid.lines[comment]}", sizes, lines
    if not len(lines) or lines.widths[0] != count:
        raise InputError(f"{lines.name} has no line with the size of the matrix. Check that the file is whole.")
    return lines.locate([0]), [numbered.count_of(word, lines.locate([0])) for word in lines.words(0)], lines[1:]


def _coordinates(lines: Lines, rows: int, columns: int, declared: int, pattern: bool, request: Request) -> Entries:
    lines.expect(declared, "entries")
    if request.weight is None and len(lines) and (lines.widths.max() > 2) == pattern:
        advice = f"Correct one, or give {option('weight')}."
        raise InputError(f"{lines.locate([0])} does not fit the kind of matrix in line 1. {advice}")
    places = lines.players(0, rows), lines.players(1, columns)
    if request.weight is None and lines.widths.max(initial=0) == 3:
        return numbered.entries_at(*places, lines.column(2), lines, request)
    return Entries(*places, lines.weights(2, request), lines.locate)


def _array(lines: Lines, rows: int, columns: int, symmetric: bool, request: Request) -> Entries:
    """Entries come column by column; of a symmetric matrix, only the lower triangle."""
    if symmetric:
        turned = numbered.listed_entries(lines, rows * (rows + 1) // 2, lambda: np.triu_indices(rows), request)
    else:
        turned = numbered.listed_matrix(lines, (columns, rows), request)
    return replace(turned, rows=turned.columns, columns=turned.rows)


def _mirrored(entries: Entries) -> Entries:
    count = len(entries.rows)
    origin = np.concatenate((np.arange(count), np.flatnonzero(entries.rows != entries.columns)))
    rows = np.concatenate((entries.rows, entries.columns[origin[count:]]))
    columns = np.concatenate((entries.columns, entries.rows[origin[count:]]))
    return replace(entries.take(origin), rows=rows, columns=columns)


def write(game: Game) -> Iterator[str]:
    yield "%%MatrixMarket matrix coordinate real symmetric"
    yield from numbered.comments(game, "%")
    yield f"{game.graph.n} {game.graph.n} {game.graph.m}"
    for edge in edges_of(game):
        yield f"{edge.other + 1} {edge.one + 1} {edge.weight}"
