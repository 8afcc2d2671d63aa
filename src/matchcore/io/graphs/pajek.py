"""Pajek's networks (.net) and projects (.paj). A line without a weight weighs 1, as the format defines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, joined
from matchcore.exact.arrays import bounded_lcm
from matchcore.io.draft import Draft, Request, locator
from matchcore.io.encoding import line_at
from matchcore.io.graphs import numbered
from matchcore.io.graphs.attributed import TIMES_NOT_USED, distinct_names, meant_part, valid_side
from matchcore.io.graphs.decimals import edges_of
from matchcore.io.graphs.numbered import Lines
from matchcore.io.numerals import ones
from matchcore.io.spelling import which
from matchcore.kernel.text import Mask
from matchcore.market import Game, Listing, folded

_HEADING = re.compile(rb"\*([A-Za-z]*)([^\r\n]*)")
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))')
_RELATION = re.compile(r'\s*:\s*0*(\d+)\s*(?:"(.*?)"|(\S*))')
# What may follow the two players in place of a weight: how to draw the line.
_DRAWING = {"c", "p", "w", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font", "h1", "h2", "a1", "k1"}
# What a project holds beside networks. Each has a *Vertices of its own.
_ABOUT_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")
_UNNUMBERED = "0"  # the relation of lines that name none


class _Section(NamedTuple):
    kind: str
    rest: str  # of its heading
    line: int
    content: bytes


class _RelationLines(NamedTuple):
    """The lines of one section that belong to one relation."""

    section: _Section
    relation: str
    lines: Lines
    first: int  # the column of the first player


class _Edges(NamedTuple):
    one: Index
    other: Index
    lines: Index
    undirected: Mask
    weights: Vector


def read(name: str, content: bytes, request: Request) -> Draft:
    numbered.no_columns(name, request)
    sections = _network(list(_sections(content)), name, request)
    if not sections or sections[0].kind != "vertices" or not (sizes := sections[0].rest.split()):
        raise InputError(f'{name} must begin with a line like "*Vertices 10". Add it, or give {option("format")}.')
    where = f"{name}, line {sections[0].line}"
    count = numbered.declared_players(sizes[0], content, where)
    first_mode = numbered.count_of(sizes[1], where) if len(sizes) > 1 else None
    if first_mode is not None and first_mode > count:
        raise InputError(f"{where}: the first set has more vertices than the whole. Correct the line.")
    if len(sections) == 1:
        raise InputError(f"{name} has no *Edges, *Arcs or *Matrix. Check that the file is whole.")
    parts = [_edges(block, count, first_mode, request) for block in _relation(sections[1:], name, request)]
    one, other, lines, undirected = map(np.concatenate, zip(*(part[:4] for part in parts), strict=True))
    side = None if first_mode is None else valid_side(np.arange(count) < first_mode, one, other)
    players = distinct_names(numbered.numerals(count), _labels(sections[0], name, count), request)
    bounded_lcm(part.weights.denominator for part in parts)  # each section was held to the limit only by itself
    weights = joined([part.weights for part in parts])
    listing = Listing(players, one, other, weights, locator(name, "line", lines.__getitem__), side)
    return numbered.with_comments(Draft(name, listing, undirected=undirected), content, request)


def _sections(content: bytes) -> Iterator[_Section]:
    stars = _HEADING.finditer(content)
    headings = [star for star in stars if _begins_line(content[max(0, star.start() - 80) : star.start()])]
    starts, line = [0, *(heading.start() for heading in headings), len(content)], 1
    for at, heading in enumerate(headings):
        line += line_at(content[starts[at] : heading.start()], len(content)) - 1
        yield _Section(heading[1].decode().lower(), heading[2].decode(), line, content[heading.end() : starts[at + 2]])


def _begins_line(before: bytes) -> bool:
    return before.rstrip(b" \t")[-1:] in (b"", b"\n", b"\r")


def _network(sections: list[_Section], name: str, request: Request) -> list[_Section]:
    """The sections of the one network that is meant."""
    networks: list[tuple[str, list[_Section]]] = [("", [])]
    current, others = networks[0][1], []
    for section in sections:
        if section.kind == "network":
            networks.append((section.rest.strip().strip('"'), current := []))
        elif section.kind in _ABOUT_VERTICES:
            others.append(f"*{section.kind.title()}{section.rest}".strip())
            current = []
        elif others and section.kind != "vertices" and current is not networks[-1][1]:
            raise InputError(f"{name}, line {section.line}: *{section.kind} is in no network. Put a *Network above.")
        else:
            current.append(section)
    networks = [network for network in networks if network[1]] or networks[:1]
    request.note_unused(others)
    if len(networks) == 1:
        if request.sheet is not None and folded(str(request.sheet)) not in ("1", folded(networks[0][0])):
            request.note(f"{option('sheet')} not used, since the file has one network")
        return networks[0][1]
    titles = [(str(number), title) for number, (title, _) in enumerate(networks, 1)]
    at = meant_part(titles, request.sheet, name, "network", "sheet")
    request.note(f"network {titles[at][1] or at + 1!r}")
    return networks[at][1]


def _relation(sections: list[_Section], name: str, request: Request) -> list[_RelationLines]:
    """The lines of the relation that is meant. Its number is in a heading, *Arcs :2 "owes", or begins a line, 2:."""
    titles: dict[str, str] = {}
    blocks = []
    are_matrices = all(section.kind == "matrix" for section in sections)  # and so each a whole relation
    for position, section in enumerate(sections, 1):
        if section.kind not in ("edges", "arcs", "edgeslist", "arcslist", "matrix"):
            raise InputError(f"{name}, line {section.line}: *{section.kind} is no part of a network. Remove that part.")
        heading = _RELATION.match(section.rest)
        relation, title = (heading[1], heading[2] or heading[3]) if heading else (_UNNUMBERED, "")
        if not heading and (title := "".join(re.findall(r'^\s*"(.+?)"', section.rest))):
            relation = next((number for number in titles if titles[number] == title), str(len(titles) + 1))
        elif not heading and are_matrices:
            relation = str(position)
        if title:
            titles[relation] = title
        lines = Lines.of(section.content, name, "%#", first_line=section.line)
        is_marked = which(lines.column(0), lambda word: word[-1] == ":" and word[:-1].isdecimal())
        if section.kind not in ("edges", "arcs"):
            lines.refuse(is_marked, ": number this relation in the heading, like :1.")
        blocks.append(_RelationLines(section, relation, lines[~is_marked], 0))
        marked = lines[is_marked]
        codes, marks = marked.column(0).intern()
        order = np.argsort(codes, kind="stable")
        for mark, rows in zip(marks, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=False):
            blocks.append(_RelationLines(section, mark[:-1].lstrip("0") or _UNNUMBERED, marked[rows], 1))
    blocks = [block for block in blocks if len(block.lines) or block.section.kind == "matrix"] or blocks[:1]
    relations = [(number, titles.get(number, "")) for number in dict.fromkeys(block.relation for block in blocks)]
    number, title = relations[meant_part(relations, request.relation, name, "relation", "relation")]
    if len(relations) > 1:
        request.note(f"relation {title or number!r}")
    return [block for block in blocks if block.relation == number]


def _labels(section: _Section, name: str, count: int) -> list[str]:
    labels: dict[int, str] = {}
    for line, text in enumerate(section.content.splitlines(), section.line):
        if (vertex := _VERTEX.match(text.decode())) and not vertex[1].startswith(("%", "#")):
            number = numbered.count_of(vertex[1], f"{name}, line {line}")
            if not 0 < number <= count or number in labels:
                raise InputError(f"{name}, line {line}: number the vertices from 1 to {count}, each once.")
            labels[number] = vertex[2] or vertex[3] or ""
    return [labels.get(number, "") for number in range(1, count + 1)]


def _edges(block: _RelationLines, count: int, first_mode: int | None, request: Request) -> _Edges:
    section, _, lines, first = block
    if section.kind in ("edges", "arcs"):
        one, other = lines.players(first, count), lines.players(first + 1, count)
        weights, rows = _weights(lines, first + 2, request), lines.rows
    elif section.kind == "matrix":
        shape = (count, count) if first_mode is None else (first_mode, count - first_mode)
        entries = numbered.listed_matrix(lines, shape, request)
        kept = np.flatnonzero(entries.values.numerators)
        one, other, weights = entries.rows[kept], entries.columns[kept] + (first_mode or 0), entries.values.take(kept)
        rows = np.repeat(lines.rows, lines.widths)[kept]
    else:
        words, row = lines.all_words()
        players = numbered.player_numbers(words, count, lines[row].locate)
        later = np.flatnonzero(row[1:] == row[:-1]) + 1
        one, other = lines.players(0, count)[row[later]], players[later]
        weights, rows = ones(len(later)), lines.rows[row[later]]
    return _Edges(one, other, lines.grid.lines[rows], np.full(len(one), section.kind.startswith("edges")), weights)


def _weights(lines: Lines, column: int, request: Request) -> Vector:
    words = lines.column(column)
    is_timed = words.begin_with(b"[").any() or lines.column(column + 1).begin_with(b"[").any()
    if is_timed and TIMES_NOT_USED not in request.notes:
        request.note(TIMES_NOT_USED)
    lacking = which(words, lambda word: not word or word in _DRAWING or word.startswith("["))
    request.note_count(int(lacking.sum()), "edge", "with the default weight 1")
    return lines.weights_or_one(column, ~lacking)


def write(game: Game) -> Iterator[str]:
    labels = [re.sub(r'[\0-\x1f"\\]', "_", name) for name in game.names]
    yield from numbered.comments(game, "%", keeps_names=tuple(labels) == game.names)
    yield f"*Vertices {len(labels)}"
    for number, label in enumerate(labels, 1):
        yield f'{number} "{label}"'
    yield "*Edges"
    for edge in edges_of(game):
        yield f"{edge.one + 1} {edge.other + 1} {edge.weight}"
