"""Where a frame that is a matrix has the labels of its rows: in its index, in its first column, or nowhere."""

import math
import re
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

from matchcore.errors import InputError
from matchcore.io.draft import Request
from matchcore.io.headings import names_identifier, names_party
from matchcore.market import is_null

_SEEN = 30
_CHOICES = "If it holds labels, cast it to text. If it holds weights, give rows= and columns=."


def row_labels(frame: Any, series: list[Any], request: Request) -> tuple[list[Hashable] | None, bool]:
    """The labels, if it has any, and whether they are its first column."""
    index = getattr(frame, "index", None)
    is_range = index is None or type(index).__name__ == "RangeIndex"
    if is_range and has_text_first(series):
        return series[0].to_list(), True
    # pandas keeps any evenly spaced whole numbers as a range, also those that `set_index` or `pivot` was given.
    counts_rows = index is None or (is_range and index.name is None and (index.start, index.step) == (0, 1))
    # Numbering the rows from 1, or slicing them, does not part them from the columns.
    is_renumbered = is_range and not counts_rows and frame.index.name is None
    is_plain = list(frame.columns) == list(range(len(series)))
    is_renumbered = is_renumbered and (is_plain or _is_one_set(series, frame.columns))
    if not counts_rows and not is_renumbered:
        return list(frame.index.tolist()), False
    if counts_rows and _has_ids_first(series, list(map(str, frame.columns)), request):
        request.warn(f"the first column, {frame.columns[0]!r}, is read as labels. {_CHOICES}")
        return list(map(int, series[0].to_list())), True
    return None, False


def has_text_first(series: list[Any]) -> bool:
    return bool(series) and all(isinstance(cell, str) for cell in series[0].to_list())


def _corner(series: list[Any]) -> list[list[Any]]:
    """The first entries of the first columns, with 0 for a null or infinity."""
    heads = (cells.head(_SEEN).to_list() for cells in series[:_SEEN])
    return [[0 if is_null(cell) or cell == math.inf else cell for cell in cells] for cells in heads]


def _is_one_set(series: list[Any], headings: Any) -> bool:
    """Whether it is square under headings in words, and either symmetric or empty on the diagonal."""
    if not series or len(series[0]) != len(series):
        return False
    corner = _corner(series)
    is_symmetric = all(corner[one][other] == corner[other][one] for one in range(len(corner)) for other in range(one))
    is_worded = all(isinstance(heading, str) and not heading.isdigit() for heading in headings)
    return is_worded and ((is_symmetric and len(corner) > 2) or not any(cells[at] for at, cells in enumerate(corner)))


def _has_ids_first(series: list[Any], headings: list[str], request: Request) -> bool:
    """Whether a first column of distinct whole numbers labels the rows, as after a pivot. Nothing marks it as such."""
    first = series[0].to_list() if len(series) > 1 else []
    are_whole = all(type(cell) is int or (type(cell) is float and cell.is_integer()) for cell in first)
    if not first or not are_whole or len(set(first)) < len(first) or _is_one_set(series, headings):
        return False
    stems = [re.sub(r"\d+", "", heading) for heading in headings]
    if stems[0] == stems[1] and (stems[0] != headings[0] or len(set(stems)) == 1):
        return False  # headed like its neighbour: job1, job2
    if names_party(headings[0]) or names_identifier(headings[0]) or (len(stems) > 2 and len(set(stems[1:])) == 1):
        return True
    corner = _corner(series)
    others = {cell for cells in corner[1:] for cell in cells if isinstance(cell, int | float)}
    counts = len(first) > 1 and first[0] in (0, 1) and all(low + 1 == high for low, high in pairwise(first))
    if counts and not others <= {0, *first}:  # else it may be one ranking among others
        return True
    # As weights of one set of players, unequal triangles would be refused for a reason that hides this one.
    is_lopsided = len(first) == len(series) and not (request.duplicates or request.two_sided)
    is_lopsided = is_lopsided and any(0 != corner[0][at] != cells[0] != 0 for at, cells in enumerate(corner))
    if is_lopsided or (len(first) > 1 and others and min(first) > 10 * max(others)):
        raise InputError(f"The matrix: its first column, {headings[0]!r}, could hold labels or weights. {_CHOICES}")
    request.warn(f"the first column, {headings[0]!r}, is read as weights. {_CHOICES}")
    return False
