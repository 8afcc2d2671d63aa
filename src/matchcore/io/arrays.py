"""Games from matrices in memory: nested lists, NumPy arrays, SciPy sparse matrices and frames."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.draft import Draft, Request
from matchcore.io.frame_labels import has_text_first, row_labels
from matchcore.io.frames import array_of, columns_of
from matchcore.io.limits import MAX_PLAYERS, at_most
from matchcore.io.margins import labelled_draft
from matchcore.io.matrices import Entries, Labels, matrix_draft, numbered_draft
from matchcore.io.objects import weights_of
from matchcore.market import is_null

_NAME = "The matrix"
_NO_MATRIX = f"{_NAME} must have two dimensions, rows of one length, and real numbers."
_are_null = np.vectorize(is_null, otypes=[np.bool_])


class _Nonzeros(NamedTuple):
    shape: tuple[int, int]
    rows: Index
    columns: Index
    values: NDArray[Any]


def array_draft(matrix: Any, rows: Labels | None, columns: Labels | None, request: Request) -> Draft:
    if not hasattr(matrix, "columns"):
        cells = _sparse_cells(matrix) if hasattr(matrix, "tocoo") else _dense_cells(matrix, request)
    elif rows is None and columns is None:
        return _frame_draft(matrix, request)
    else:
        series = columns_of(matrix)
        is_labelled = has_text_first(series) and len(series) > len(_listed(rows if columns is None else columns))
        cells = _frame_cells(series[1:] if is_labelled else series, len(matrix), request)
    at_most(max(cells.shape), MAX_PLAYERS, "players", _NAME)
    if rows is None and columns is None:
        return _unlabelled(cells, request)
    rows, columns = _listed(columns if rows is None else rows), _listed(rows if columns is None else columns)
    if (len(rows), len(columns)) != cells.shape:
        raise InputError(f"{_NAME} is {cells.shape[0]} × {cells.shape[1]}. Give as many labels in rows= and columns=.")
    draft_of = labelled_draft if request.from_margins else matrix_draft
    return draft_of(_NAME, _entries(cells, rows == columns, request), rows, columns, request)


def _unlabelled(cells: _Nonzeros, request: Request) -> Draft:
    entries = _entries(cells, cells.shape[0] == cells.shape[1], request)
    return numbered_draft(_NAME, entries, cells.shape, request, first=0)


def _frame_draft(frame: Any, request: Request) -> Draft:
    series, columns = columns_of(frame), _listed(frame.columns)
    rows, is_first = row_labels(frame, series, request)
    cells, columns = _frame_cells(series[is_first:], len(frame), request), columns[is_first:]
    if rows is None and columns == list(range(len(columns))):
        return _unlabelled(cells, request)
    if rows is None and len(frame) == len(columns):
        rows = columns
    elif rows is None:
        rows = _listed(frame.index) if hasattr(frame, "index") else [f"row:{row}" for row in range(len(frame))]
    return labelled_draft(_NAME, _entries(cells, rows == columns, request), rows, columns, request)


def _listed(labels: Any) -> list[Hashable]:
    return list(labels.tolist() if hasattr(labels, "tolist") else labels)


def _entries(cells: _Nonzeros, is_square: bool, request: Request) -> Entries:
    """Infinity forbids a pair. NaN may only stand on the diagonal of one set of players, where it would be a loop."""
    _, row, column, values = cells
    if values.dtype.kind in "fO":
        floats = values
        if values.dtype.kind == "O":
            floats = np.array([float(cell) if isinstance(cell, float | np.floating) else 0 for cell in values.tolist()])
        loops = (row == column) & (is_square and not request.two_sided)
        request.note_count(int((np.isinf(floats) & ~loops).sum()), "infinite cell", "taken as no edge")
        kept = ~np.isinf(floats) & ~(np.isnan(floats) & loops)
        row, column, values = row[kept], column[kept], values[kept]

    def locate(entries: Sequence[int]) -> str:
        return f"{_NAME} at {' and '.join(f'[{row[at]}, {column[at]}]' for at in entries)}"

    weights, currency = weights_of(values, locate, request)
    return Entries(row, column, weights, locate, currency)


def _sparse_cells(matrix: Any) -> _Nonzeros:
    if len(matrix.shape) != 2:
        raise InputError(_NO_MATRIX)
    listed = matrix.tocoo(copy=True)
    listed.sum_duplicates()  # which is what repeated entries mean to SciPy
    return _Nonzeros(listed.shape, listed.row, listed.col, listed.data)


def _dense_cells(matrix: Any, request: Request) -> _Nonzeros:
    """None and masked entries are no edges. Lists keep their entries as they are, so that no integer is rounded."""
    if isinstance(matrix, np.ma.MaskedArray):
        matrix = matrix.filled(0)
    try:
        array = np.asarray(matrix) if hasattr(matrix, "__array__") else np.array(matrix, dtype=object)
    except ValueError:
        raise InputError(_NO_MATRIX) from None
    if array.ndim != 2 or array.dtype.kind not in "biufOU":
        raise InputError(_NO_MATRIX)
    row, column = np.nonzero(~_are_null(array) if request.from_margins else array)  # a margin of 0 is not missing
    return _Nonzeros((array.shape[0], array.shape[1]), row, column, array[row, column])


def _frame_cells(series: list[Any], height: int, request: Request) -> _Nonzeros:
    """A null is no edge, as `pivot` leaves it."""
    array = np.zeros((height, len(series)), dtype=object)
    for at, cells in enumerate(series):
        array[:, at] = [None if is_null(cell) else cell for cell in array_of(cells, request)]
    return _dense_cells(array, request)
