"""CSV and its relatives: finding the separator, and splitting the text."""

import re

import numpy as np

from matchcore.errors import InputError
from matchcore.io.draft import Request
from matchcore.io.headings import known_ends
from matchcore.io.limits import MAX_CELLS, at_most
from matchcore.io.source import Source
from matchcore.io.spelling import is_number
from matchcore.io.tables.sheet import COMMENT_MARKS, Sheet
from matchcore.kernel.text import MARKED, STRAY_QUOTE, Grid, split

# In the order that settles a tie: a comma is more often part of a name or number than a semicolon or tab is.
_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space", ":": "colon"}
_DECLARED = re.compile(rb'"?sep=([\t -~])"?[ \t,;]*(?=[\r\n])', re.IGNORECASE)
_GAP = re.compile(rb"(?<=\S)  +(?=\S)")
_SAMPLE_BYTES = 1 << 16
_SAMPLE_ROWS = 60


def cells_of(content: bytes, name: str, separator: str, *, quotes: bool, marks: str = "", first_line: int = 1) -> Grid:
    grid = split(content, separator, max_cells=MAX_CELLS, quotes=quotes, marks=marks, first_line=first_line)
    at_most(MAX_CELLS + grid.too_many, MAX_CELLS, "cells or more", name)
    if grid.unclosed_line:
        raise InputError(
            f'{name}, line {grid.unclosed_line}: a quote (") opens and does not close. Close or remove it.'
        )
    return grid


def delimited_sheet(source: Source, content: bytes, request: Request) -> Sheet:
    separator = None if request.separator is None else _named(request.separator)
    if declared := _DECLARED.match(content):
        content, separator = content[declared.end() :], separator or declared[1].decode()
    if separator is None:
        sample = content[: max(_SAMPLE_BYTES, _after_lines(content, 8))]
        separator = _separator_of(sample)
        if separator == " " and _is_aligned(sample):
            content, separator = _GAP.sub(b"\t", content), "\t"
        elif separator != ("\t" if source.extension == "tsv" else ","):
            request.notes.append(f"split at {_SEPARATORS[separator]}s")
    return Sheet(source.name, cells_of(content, source.name, separator, quotes=True, marks=COMMENT_MARKS), separator)


def _named(given: str) -> str:
    separator = ({word: sign for sign, word in _SEPARATORS.items()} | {"\\t": "\t"}).get(given, given)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise InputError(f"{given!r} is no separator. Give --separator one ASCII sign, or tab or space.")
    return separator


def _after_lines(content: bytes, count: int) -> int:
    """Where the first few lines that are no comments end. Those of a wide matrix are long."""
    end = 0
    for line in re.finditer(rb"[^\r\n]+", content[: 1 << 22]):
        end, count = line.end(), count - (not line[0].startswith((b"#", b"%")))
        if not count:
            break
    return end


def _separator_of(sample: bytes) -> str:
    scores = {separator: _score(sample, separator) for separator in _SEPARATORS if separator.encode() in sample}
    best = max(scores, key=scores.__getitem__, default=",")
    if best == ":" and any(any(score) for separator, score in scores.items() if separator != ":"):
        best = max(scores.keys() - {":"}, key=lambda other: (scores[other], -list(_SEPARATORS).index(other)))
    return best if any(scores.get(best, ())) else ","


def _score(sample: bytes, separator: str) -> tuple[int, ...]:
    """Whether a usual header appears; how many rows have a weight; or any later number; or else two cells."""
    grid = split(sample, separator, max_cells=len(sample) + 1, marks=COMMENT_MARKS)
    flags = grid.flags & (MARKED | STRAY_QUOTE)
    for unwanted in (MARKED | STRAY_QUOTE, MARKED, 0):
        if len(chosen := np.flatnonzero(flags & unwanted == 0)):
            break
    rows = [grid.row(row, 2000) for row in chosen[:_SAMPLE_ROWS].tolist()]
    rows = [row for row in rows if len(row) > 1 and not _cut_wrongly(row, separator)]
    if separator == " " and b"\t" in sample and _has_words_between_tabs(sample):
        return (0, 0, 0, 0)
    header = separator != " " and any(known_ends(row[:20]) for row in rows[:10])
    weighted = sum(_has_number(row[2:]) for row in rows)
    numbered = sum(_has_number(row[1:]) for row in rows)
    return (header, weighted, numbered, 0 if numbered else len(rows))


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, [cell for cell in cells if cell][:12]))


def _cut_wrongly(row: list[str], separator: str) -> bool:
    """Whether the cells still hold what looks like the real separator."""
    if separator == " ":
        # "Depot 1,5" is a name and a number, but in "a b 1,5" the comma is part of a number.
        return any(re.search(r"[,;|](?! )", cell) and (len(row) < 3 or not is_number(cell)) for cell in row[:20])
    return all(cell.endswith((",", ";")) for cell in row[:-1]) or (separator == "," and "\t" in "".join(row[:20]))


def _has_words_between_tabs(sample: bytes) -> bool:
    lines = [line for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip() and not line.startswith((b"#", b"%"))]
    tabbed = [line for line in lines if b"\t" in line.strip()]
    return 2 * len(tabbed) > len(lines) and any(re.search(rb"[^\d\s.eE+-]", line) for line in tabbed)


def _is_aligned(sample: bytes) -> bool:
    """Whether wide gaps set the columns apart, and single spaces only the words of names."""
    lines = [line.strip() for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    by_gaps = {len(_GAP.split(line)) for line in lines}
    by_spaces = {len(line.split()) for line in lines}
    return (
        b'"' not in sample
        and len(by_gaps) == 1 < min(by_gaps)
        and by_gaps != by_spaces
        and len(lines) > 1
        and (len(by_spaces) > 1 or min(by_spaces) > 3)
    )
