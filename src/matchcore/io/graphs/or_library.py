"""OR-Library's assignment problems: n, and then either n² costs, wrapped anyhow, or lines of "row column cost"."""

import os
import re
from dataclasses import replace

import numpy as np

from matchcore.errors import InputError, option
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs.numbered import Lines, declared_players, entries_at, listed_matrix
from matchcore.io.matrices import numbered_draft


def fits(name: str, content: bytes, request: Request) -> bool:
    """Whether to read it so, though a list of edges or a matrix of one set may also begin with its size."""
    size = re.match(rb"\s*(\d{1,9})[ \t]*[\r\n]", content)
    start = re.sub(rb"(?i)inf(inity)?", b"", content[:100_000])[:50_000] if size else b""
    if size is None or not re.fullmatch(rb"[\d\s.eE+-]*+", start):
        return False
    count, lines = int(size[1]), Lines.of(content, name, "#%")[1:]
    widths = lines.widths
    if published := _published_as(name):
        return published == "assignp" or widths.sum() == count**2 or not (widths == 3).all()
    if count < 2 or widths.sum() != count**2 or (widths == np.arange(2, len(lines) + 2)).all():
        return False
    numerators, denominators, _ = lines.all_words()[0].ratios()
    square = (numerators / denominators).reshape(count, count)
    is_one_set = bool((square == square.T).all() or not square.diagonal().any())
    if (widths == widths[0]).all() and widths[0] in (2, 3):
        if is_one_set or numerators.reshape(len(lines), -1)[:, :2].max() <= count:
            return False
    elif (widths == count).all():
        return not is_one_set and request.duplicates is None
    elif not is_one_set or request.two_sided:
        return True
    raise InputError(
        f"{name} could hold the {count} × {count} costs of an assignment problem, or pairs within one set of "
        f"players. Give {option('format', 'orlib')} for the first. For the second, delete the first line and put "
        "each pair, or each row of the matrix, on a line of its own."
    )


def read(name: str, content: bytes, request: Request) -> Draft:
    lines = Lines.of(content, name, "#%")
    if not len(lines) or lines.widths[0] != 1:
        raise InputError(f"{name} must begin with the number of rows, alone in its line. Add it.")
    count, lines = declared_players(lines.words(0)[0], content, lines.locate([0])), lines[1:]
    is_sparse = _published_as(name) == "assignp" or lines.widths.sum() != count**2
    if is_sparse and len(lines) and (lines.widths == 3).all():
        entries = entries_at(lines.players(0, count), lines.players(1, count), lines.column(2), lines, request)
    else:
        entries = listed_matrix(lines, (count, count), request)
    request.warn_of_costs("the costs of an OR-Library assignment problem")
    return numbered_draft(name, entries, (count, count), replace(request, two_sided=True))


def _published_as(name: str) -> str | None:
    """The library calls its files assign100, and the sparse ones assignp800."""
    named = re.match(r"(assignp?)\d+\b", os.path.basename(name))
    return named[1] if named else None
