"""Pajek's .net files. A line without a weight weighs 1, as the format defines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from matchcore.assemble import counted
from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.game import Game, Listing
from matchcore.io.draft import Draft, Request, locator, single
from matchcore.io.encoding import line_at
from matchcore.io.graphs import numbered
from matchcore.io.graphs.network import distinct_names, edges_of, valid_side
from matchcore.io.graphs.numbered import Lines
from matchcore.io.numerals import joined, ones, patched, vector_of
from matchcore.io.source import Source
from matchcore.kernel.text import OTHER

_HEADING = re.compile(rb"\*([A-Za-z]*)([^\r\n]*)")
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))')
# What may follow the two players in place of a weight: how to draw the line.
_DRAWING = {"c", "p", "w", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font", "h1", "h2", "a1", "k1"}


class _Section(NamedTuple):
    kind: str
    words: list[str]
    line: int
    content: bytes


class _Part(NamedTuple):
    one: Index
    other: Index
    weights: Vector
    lines: Index


def read(source: Source, content: bytes, request: Request) -> Draft:
    name = source.name
    numbered.no_columns(name, request)
    sections = [section for section in _sections(content) if section.kind != "network"]
    if not sections or sections[0].kind != "vertices" or not sections[0].words:
        raise InputError(f'{name} must begin with a line like "*Vertices 10". Add it, or give --format.')
    where = f"{name}, line {sections[0].line}"
    count = numbered.declared_players(sections[0].words[0], content, where)
    first_mode = numbered.count_of(sections[0].words[1], where) if len(sections[0].words) > 1 else None
    if first_mode is not None and first_mode > count:
        raise InputError(f"{where}: the first set has more vertices than the whole. Correct the line.")
    if len(sections) == 1:
        raise InputError(f"{name} has no *Edges, *Arcs or *Matrix. Check that the file is whole.")
    parts = [_part(section, name, count, first_mode, request) for section in sections[1:]]
    one, other, lines = (np.concatenate([getattr(part, key) for part in parts]) for key in ("one", "other", "lines"))
    side = None if first_mode is None else valid_side(np.arange(count) < first_mode, one, other)
    players = distinct_names(numbered.numerals(count), _labels(sections[0], name, count), request)
    weights = joined([part.weights for part in parts])
    listing = Listing(players, one, other, weights, locator(name, "line", lines.__getitem__), side)
    return numbered.with_comments(Draft(name, listing), content)


def _sections(content: bytes) -> Iterator[_Section]:
    headings = [
        heading
        for heading in _HEADING.finditer(content)
        if _begins_line(content[max(0, heading.start() - 80) : heading.start()])
    ]
    line = counted_to = 0
    for at, heading in enumerate(headings):
        line += line_at(content[counted_to : heading.start()], len(content)) - bool(at)
        counted_to = heading.start()
        end = headings[at + 1].start() if at + 1 < len(headings) else len(content)
        yield _Section(heading[1].decode().lower(), heading[2].decode().split(), line, content[heading.end() : end])


def _begins_line(before: bytes) -> bool:
    return before.rstrip(b" \t")[-1:] in (b"", b"\n", b"\r")


def _labels(section: _Section, name: str, count: int) -> list[str]:
    labels: dict[int, str] = {}
    for line, text in enumerate(section.content.splitlines(), section.line):
        if (vertex := _VERTEX.match(text.decode())) and not vertex[1].startswith(("%", "#")):
            number = numbered.count_of(vertex[1], f"{name}, line {line}")
            if not 0 < number <= count or number in labels:
                raise InputError(f"{name}, line {line}: number the vertices from 1 to {count}, each once.")
            labels[number] = vertex[2] or vertex[3] or ""
    return [labels.get(number, "") for number in range(1, count + 1)]


def _part(section: _Section, name: str, count: int, first_mode: int | None, request: Request) -> _Part:
    lines = Lines.of(section.content, name, "%#", first_line=section.line)
    if section.kind in ("edges", "arcs"):
        if len(lines) and lines.words(0)[0].endswith(":"):
            raise InputError(f"{lines.locate([0])}: the file has several relations. Keep one, without its number.")
        ends = lines.players(0, count), lines.players(1, count)
        return _Part(*ends, _weights(lines, request), lines.grid.lines[lines.rows])
    words, row = lines.all_words()
    each = lines[row]
    if section.kind in ("edgeslist", "arcslist"):
        players = numbered.player_numbers(words, count, each.locate)
        later = np.flatnonzero(row[1:] == row[:-1]) + 1
        return _Part(
            lines.players(0, count)[row[later]], players[later], ones(len(later)), lines.grid.lines[each.rows[later]]
        )
    if section.kind != "matrix":
        raise InputError(f"{name}, line {section.line}: *{section.kind} is no part of one network. Remove that part.")
    height, width = (count, count) if first_mode is None else (first_mode, count - first_mode)
    if len(words) != height * width:
        raise InputError(
            f"{name}, line {section.line}: the matrix needs {height * width:,} entries. Check that it is whole."
        )
    values = vector_of(words, single(each.locate), "weight")
    kept = np.flatnonzero(values.numerators)
    one, other = np.divmod(kept, max(width, 1))
    return _Part(one, other + (first_mode or 0), values.take(kept), lines.grid.lines[each.rows[kept]])


def _weights(lines: Lines, request: Request) -> Vector:
    words = lines.column(2)
    odd = np.flatnonzero(words.ratios().forms == OTHER)
    codes, distinct = words.take(odd).intern()
    lacking = odd[np.array([not word or word in _DRAWING for word in distinct], dtype=np.bool_)[codes]]
    if not len(lacking):
        return vector_of(words, single(lines.locate), "weight")
    request.notes.append(f"{counted(len(lacking), 'edge')} with the default weight 1")
    given = np.setdiff1d(np.arange(len(lines)), lacking)
    return patched(ones(len(lines)), given, vector_of(words.take(given), single(lines[given].locate), "weight"))


def write(game: Game) -> Iterator[str]:
    labels = [re.sub(r'[\0-\x1f"\\]', "_", name) for name in game.names]
    intact = tuple(labels) == game.names
    yield from numbered.player_comments(game, "%", lambda _number, _name: intact)
    yield f"*Vertices {len(labels)}"
    for number, label in enumerate(labels, 1):
        yield f'{number} "{label}"'
    yield "*Edges"
    for one, other, weight in edges_of(game):
        yield f"{one + 1} {other + 1} {weight}"
