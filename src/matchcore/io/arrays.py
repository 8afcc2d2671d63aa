"""Games from matrices in memory: nested lists, NumPy arrays, SciPy sparse matrices and frames."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.draft import Draft, Request, single
from matchcore.io.limits import MAX_PLAYERS, at_most
from matchcore.io.matrices import Entries, matrix_draft, numbered_draft
from matchcore.io.objects import array_of, columns_of, is_null, weights_of

_NAME = "The matrix"
Labels = Sequence[Hashable] | None


class _Cells(NamedTuple):
    shape: tuple[int, int]
    rows: Index
    columns: Index
    values: NDArray[Any]


def array_draft(matrix: Any, rows: Labels, columns: Labels, request: Request) -> Draft:
    if hasattr(matrix, "columns"):
        own_rows, own_columns, cells = _frame_cells(matrix)
        rows, columns = (own_rows, own_columns) if rows is None and columns is None else (rows, columns)
    else:
        cells = _sparse_cells(matrix) if hasattr(matrix, "tocoo") else _dense_cells(matrix)
    at_most(max(cells.shape), MAX_PLAYERS, "players", _NAME)
    if rows is None and columns is None:
        one_set = cells.shape[0] == cells.shape[1] and not request.two_sided
        return numbered_draft(_NAME, _entries(cells, one_set), cells.shape, request, first=0)
    rows, columns = _listed(columns if rows is None else rows), _listed(rows if columns is None else columns)
    if (len(rows), len(columns)) != cells.shape:
        raise InputError(f"{_NAME} is {cells.shape[0]} × {cells.shape[1]}. Give as many labels in rows= and columns=.")
    return matrix_draft(_NAME, _entries(cells, rows == columns and not request.two_sided), rows, columns, request)


def _listed(labels: Any) -> list[Hashable]:
    return list(labels.tolist() if hasattr(labels, "tolist") else labels)


def _entries(cells: _Cells, one_set: bool) -> Entries:
    _, row, column, values = cells
    if one_set:  # NaN or infinity often stands on the diagonal, where it would be a loop
        diagonal = np.flatnonzero(row == column)
        odd = [
            at
            for at in diagonal.tolist()
            if isinstance(values[at], float | np.floating) and not np.isfinite(values[at])
        ]
        row, column, values = (np.delete(array, odd) for array in (row, column, values))

    def locate(entries: Sequence[int]) -> str:
        return f"{_NAME} at {' and '.join(f'[{row[at]}, {column[at]}]' for at in entries)}"

    return Entries(row, column, weights_of(values, single(locate)), locate)


def _sparse_cells(matrix: Any) -> _Cells:
    if len(matrix.shape) != 2:
        raise _not_a_matrix()
    listed = matrix.tocoo(copy=True)
    listed.sum_duplicates()  # which is what repeated entries mean to SciPy
    return _Cells(listed.shape, listed.row, listed.col, listed.data)


def _dense_cells(matrix: Any) -> _Cells:
    """None and masked entries are no edges. Lists keep their entries as they are, so that no integer is rounded."""
    if isinstance(matrix, np.ma.MaskedArray):
        matrix = matrix.filled(0)
    try:
        array = np.asarray(matrix) if hasattr(matrix, "__array__") else np.array(matrix, dtype=object)
    except ValueError:
        raise _not_a_matrix() from None
    if array.ndim != 2 or array.dtype.kind not in "biufOU":
        raise _not_a_matrix()
    row, column = np.nonzero(array)
    return _Cells((array.shape[0], array.shape[1]), row, column, array[row, column])


def _frame_cells(frame: Any) -> tuple[Labels, Labels, _Cells]:
    """A null is no edge, as `pivot` leaves it. The rows' labels are the index, or else a first column of text."""
    series, columns = columns_of(frame), _listed(frame.columns)
    rows = _listed(frame.index) if hasattr(frame, "index") else None
    counted = rows is None or type(frame.index).__name__ == "RangeIndex"
    if counted and series and all(isinstance(cell, str) for cell in series[0].to_list()):
        rows, series, columns = series[0].to_list(), series[1:], columns[1:]
    elif counted and columns == list(range(len(columns))):
        rows = None
    elif counted and len(frame) == len(columns):
        rows = columns
    elif rows is None:
        rows = [f"row:{row}" for row in range(len(frame))]
    array = np.zeros((len(frame), len(series)), dtype=object)
    for at, cells in enumerate(series):
        array[:, at] = [0 if is_null(cell) else cell for cell in array_of(cells)]
    return rows, None if rows is None else columns, _dense_cells(array)


def _not_a_matrix() -> InputError:
    return InputError(f"{_NAME} must have two dimensions, rows of one length, and real numbers.")
