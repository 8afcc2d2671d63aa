"""CSV and its relatives: finding the separator, and splitting the text."""

import re

import numpy as np

from matchcore.errors import InputError, option
from matchcore.io.draft import Request
from matchcore.io.headings import known_ends
from matchcore.io.limits import MAX_CELLS, at_most
from matchcore.io.source import Source
from matchcore.io.spelling import is_number
from matchcore.io.tables.sheet import COMMENT_MARKS, Sheet
from matchcore.kernel.text import MARKED, STRAY_QUOTE, TextGrid, split

# In the order that settles a tie: a comma is more often part of a name or number than a semicolon or tab is.
_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space", ":": "colon"}
_DECLARED = re.compile(rb'"?sep=([\t -~])"?[ \t,;]*(?=[\r\n])', re.IGNORECASE)
_GAP = re.compile(rb"(?<=\S)  +(?=\S)")
_SAMPLE_BYTES = 1 << 16
_SAMPLE_ROWS = 60
_UNWANTED = (MARKED | STRAY_QUOTE, MARKED, 0)


def cells_of(
    content: bytes, name: str, separator: str, *, quotes: bool, marks: str = "", first_line: int = 1
) -> TextGrid:
    grid = split(content, separator, max_cells=MAX_CELLS, quotes=quotes, marks=marks, first_line=first_line)
    at_most(MAX_CELLS + grid.too_many, MAX_CELLS, "cells or more", name)
    if grid.unclosed_line:
        where = f"{name}, line {grid.unclosed_line}"
        raise InputError(f'{where}: a quote (") opens and does not close. Close or remove it.')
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
            request.note(f"split at {_SEPARATORS[separator]}s")
    return Sheet(source.name, cells_of(content, source.name, separator, quotes=True, marks=COMMENT_MARKS), separator)


def _named(given: str) -> str:
    separator = ({word: sign for sign, word in _SEPARATORS.items()} | {"\\t": "\t"}).get(given, given)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise InputError(f"{given!r} is no separator. Give {option('separator')} one ASCII sign, or tab or space.")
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
    scores = {separator: score for separator, score in scores.items() if any(score)}
    if len(scores) > 1:
        scores.pop(":", None)  # more often part of a time or name
    return max(scores, key=scores.__getitem__, default=",")


def _score(sample: bytes, separator: str) -> tuple[int, ...]:
    """The evidence for a separator: first from plain rows, then also from those with stray quotes, then from all."""
    if separator == " " and b"\t" in sample and _has_words_between_tabs(sample):
        return ()
    grid = split(sample, separator, max_cells=len(sample) + 1, marks=COMMENT_MARKS)
    rows = [np.flatnonzero(grid.flags & unwanted == 0)[:_SAMPLE_ROWS].tolist() for unwanted in _UNWANTED]
    signs = {row: _signs(grid.row(row, 2000), separator, row < 20) for row in set().union(*rows)}
    score: list[int] = []
    for chosen in rows:
        headers, weighted, numbered, parted = (sum(signs[row][at] for row in chosen) for at in range(4))
        score += headers > 0, weighted, numbered, 0 if numbered else parted
    return tuple(score)


def _signs(row: list[str], separator: str, early: bool) -> tuple[bool, ...]:
    """Whether the row is a usual header; has a weight; has any number after its first cell; has two cells."""
    if len(row) < 2 or _cut_wrongly(row, separator):
        return (False,) * 4
    weighted = any(map(is_number, [cell for cell in row[2:] if cell][:12]))
    numbered = weighted or is_number(row[1])
    return early and not numbered and separator != " " and bool(known_ends(row[:20])), weighted, numbered, True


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
    by_gaps, by_spaces = ({len(cut(line)) for line in lines} for cut in (_GAP.split, bytes.split))
    if len(lines) < 2 or len(by_gaps) > 1 or min(by_gaps) < 2 or b'"' in sample:
        return False
    return any(re.search(rb"[A-Za-z\x80-\xff] \S", line) for line in lines) and by_spaces != {3}
