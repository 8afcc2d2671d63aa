"""Matrix Market, in coordinate and array form."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError
from matchcore.game import Game
from matchcore.io.draft import Draft, Request, single
from matchcore.io.graphs import numbered
from matchcore.io.graphs.network import edges_of
from matchcore.io.graphs.numbered import Lines
from matchcore.io.limits import check_declared
from matchcore.io.matrices import Entries, numbered_draft
from matchcore.io.numerals import vector_of
from matchcore.io.source import Source

_BANNER = re.compile(rb"\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\w+)[ \t]+([\w-]+)", re.IGNORECASE)


def read(source: Source, content: bytes, request: Request) -> Draft:
    name, banner = source.name, _BANNER.match(content)
    if banner is None:
        raise InputError(f'{name} must begin like "%%MatrixMarket matrix coordinate real symmetric". Add that line.')
    form, field, symmetry = (word.decode().lower() for word in banner.groups())
    if field not in ("real", "double", "integer", "pattern") or symmetry not in ("general", "symmetric"):
        raise InputError(
            f"{name} is a {field} {symmetry} matrix. Give a real, integer or pattern one that is not skew."
        )
    lines = Lines.of(content, name, "%#")
    if not len(lines) or len(sizes := lines.words(0)) != (2 if form == "array" else 3):
        raise InputError(f"{name} has no line with the size of the matrix. Check that the file is whole.")
    where = lines.locate([0])
    rows, columns, *declared = (numbered.count_of(word, where) for word in sizes)
    check_declared(rows if rows == columns else rows + columns, len(content), where)
    if symmetry == "symmetric" and rows != columns:
        raise InputError(f"{where}: a symmetric matrix must be square. Correct its size, or call it general.")
    if form == "array":
        entries = _array(lines[1:], rows, columns, symmetry == "symmetric")
    else:
        entries = _coordinates(lines[1:], rows, columns, declared[0], field == "pattern", request)
        request = replace(request, weight=None)
    if symmetry == "symmetric" and (request.two_sided or request.mutual):
        entries = _mirrored(entries)
    draft = numbered_draft(name, entries, (rows, columns), request)
    return draft if request.two_sided else numbered.with_comments(draft, content)


def _coordinates(lines: Lines, rows: int, columns: int, declared: int, pattern: bool, request: Request) -> Entries:
    lines.expect(declared, "entries")
    if request.weight is None and len(lines) and (lines.widths.max() > 2) == pattern:
        raise InputError(
            f"{lines.locate([0])} does not fit the kind of matrix in line 1. Correct one, or give --weight."
        )
    return Entries(lines.players(0, rows), lines.players(1, columns), lines.weights(2, request), lines.locate)


def _array(lines: Lines, rows: int, columns: int, symmetric: bool) -> Entries:
    """Entries come column by column; of a symmetric matrix, only the lower triangle."""
    words, line = lines.all_words()
    expected = rows * (rows + 1) // 2 if symmetric else rows * columns
    if len(words) != expected:
        raise InputError(
            f"{lines.name} declares {expected:,} entries and lists {len(words):,}. Check that it is whole."
        )
    column, row = np.triu_indices(rows) if symmetric else np.divmod(np.arange(expected), max(rows, 1))
    locate = lines[line].locate
    return Entries(row, column, vector_of(words, single(locate), "weight"), locate)


def _mirrored(entries: Entries) -> Entries:
    count = len(entries.rows)
    origin = np.concatenate((np.arange(count), np.flatnonzero(entries.rows != entries.columns)))
    rows = np.concatenate((entries.rows, entries.columns[origin[count:]]))
    columns = np.concatenate((entries.columns, entries.rows[origin[count:]]))
    return Entries(rows, columns, entries.values.take(origin), lambda some: entries.locate(origin[list(some)].tolist()))


def write(game: Game) -> Iterator[str]:
    yield "%%MatrixMarket matrix coordinate real symmetric"
    yield from numbered.player_comments(game, "%", numbered.is_own_number)
    yield f"{game.graph.n} {game.graph.n} {game.graph.m}"
    for one, other, weight in edges_of(game):
        yield f"{other + 1} {one + 1} {weight}"
