"""A table that is a matrix of weights."""

from collections.abc import Sequence

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index
from matchcore.io.draft import Draft, Request
from matchcore.io.headings import names_cost, names_gain
from matchcore.io.margins import labelled_draft
from matchcore.io.matrices import Entries, numbered_draft
from matchcore.io.spelling import is_infinite, is_missing, is_number
from matchcore.io.tables.layout import MatrixBlock
from matchcore.io.tables.sheet import Sheet
from matchcore.kernel.text import OTHER, Mask, Texts
from matchcore.market import folded


def read_matrix(sheet: Sheet, block: MatrixBlock, request: Request) -> Draft:
    sheet.note_left_out(block.above.tolist(), "title", request)
    sheet.note_left_out(block.below.tolist(), "remark", request)
    _warn_of_costs(sheet, block, request)
    sheet.refuse_unsaved(Texts.of(block.headings or []))
    sheet.refuse_unsaved(sheet.grid.column(block.body, block.label_column or 0))
    widths = np.maximum(sheet.grid.widths[block.body] - block.first_column, 0)
    rows, columns = _labels(sheet, block, widths)
    if block.remarks:
        request.note_unused(block.remarks)
        widths = np.minimum(widths, len(columns))
    entries = _entries(sheet, block, widths, rows, columns, request)
    if rows is None:
        _check_shape(sheet, block, widths, entries)
        return numbered_draft(sheet.name, entries, (len(widths), int(widths.max())), request)
    _check_short_rows(sheet, block, widths, len(columns))
    is_guessed = request.layout is None and block.headings is not None and len(columns) in (2, 3)
    if is_guessed and "".join(rows).isdecimal() and not any(map(is_number, columns)):
        request.warn(
            "read as a matrix. If the first column only numbers the rows of a list of edges, "
            f"give {option('layout', 'edges')}."
        )
    return labelled_draft(sheet.name, entries, rows, columns, request)


def _warn_of_costs(sheet: Sheet, block: MatrixBlock, request: Request) -> None:
    """A title, or the corner, may say what the entries are."""
    said = [" ".join(sheet.grid.row(row, 12)).strip() for row in block.above.tolist()]
    if block.headings is not None and block.label_column is not None:
        corner = sheet.grid.row(block.body[0] - 1, block.first_column)
        said += [cell for cell in corner if cell not in block.headings]
    if any(map(names_cost, said)) and not any(map(names_gain, said)):
        request.warn_of_costs(f"the entries under {next(filter(names_cost, said))[:60]!r}")


def _labels(sheet: Sheet, block: MatrixBlock, widths: Index) -> tuple[list[str] | None, list[str]]:
    columns = sheet.names(block.headings or [])
    if block.headings is not None:
        if "" in columns:
            raise InputError(f"{sheet.name}: column {columns.index('') + 1} of the matrix has no label. Give it one.")
        if (too_long := widths > len(columns) + len(block.remarks)).any():
            row = block.body[too_long.argmax()]
            raise InputError(f"{sheet.place(row)} has more cells than there are labels above. Label each column.")
    if block.label_column is None:
        return columns or None, columns
    rows = sheet.names(sheet.grid.column(block.body, block.label_column).tolist())
    if "" in rows:
        raise InputError(f"{sheet.place(block.body[rows.index('')])}: the row has no label. Give it one, or delete it.")
    if block.headings is None:
        square = len(rows) == widths.max()
        columns = rows if square else [f"column:{at + 1}" for at in range(int(widths.max()))]
    return rows, columns


def _entries(
    sheet: Sheet, block: MatrixBlock, widths: Index, rows: list[str] | None, columns: list[str], request: Request
) -> Entries:
    grid = sheet.grid
    row = np.repeat(np.arange(len(widths), dtype=np.int32), widths)
    column = np.arange(len(row), dtype=np.int32) - (np.cumsum(widths) - widths).astype(np.int32)[row]
    places = (grid.firsts[block.body] + block.first_column)[row] + column
    cells = grid.cells.take(places)
    kept = ~cells.empty()
    odd = np.flatnonzero(kept & (cells.ratios().forms == OTHER))
    codes, distinct = cells.take(odd).intern()
    # Anything may stand on the diagonal: it would be a loop.
    diagonal = _on_diagonal(row[odd], column[odd], rows, columns, widths) & (not request.two_sided)
    missing = np.array([is_missing(cell) or is_infinite(cell) for cell in distinct], dtype=np.bool_)[codes] & ~diagonal
    if missing.any():
        example = distinct[codes[missing.argmax()]]
        request.note_count(int(missing.sum()), "cell", f"like {example!r} taken as no edge")
    kept[odd[missing | diagonal]] = False
    row, column, places = row[kept], column[kept], places[kept]

    def locate(entries: Sequence[int]) -> str:
        cells = (f"{sheet.line(block.body[row[at]])}, column {column[at] + block.first_column + 1}" for at in entries)
        return f"{sheet.name}, {' and '.join(cells)}"

    weights, currency = sheet.numbers(places, locate, "weight", request)
    return Entries(row, column, weights, locate, currency)


def _on_diagonal(row: Index, column: Index, rows: list[str] | None, columns: list[str], widths: Index) -> Mask:
    if rows is None:
        return np.asarray((row == column) & (len(widths) == widths.max()))
    place = {folded(label): at for at, label in enumerate(columns)}
    return np.asarray(np.array([place.get(folded(label), -1) for label in rows])[row] == column)


def _check_short_rows(sheet: Sheet, block: MatrixBlock, widths: Index, count: int) -> None:
    """Without empty cells to hold their places, only the rows of a lower triangle can be short."""
    written = sheet.grid.fields[block.body] - block.first_column
    short = written < count
    if sheet.separator is None or not short.any() or (np.diff(widths) == 1).all():
        return
    is_cut_off = short[-1] and not short[:-1].any() and written[-1] < count - 1
    if sheet.separator == " " or (np.diff(written) == -1).all() or is_cut_off:
        raise InputError(
            f"{sheet.place(block.body[short.argmax()])} has fewer than {count} entries, so their columns are unclear. "
            "Fill the row, with 0 for no edge."
        )


def _check_shape(sheet: Sheet, block: MatrixBlock, widths: Index, entries: Entries) -> None:
    """With neither labels nor all its cells, a matrix may have lost an empty row, or begin off the diagonal."""
    count, width = len(widths), int(widths.max())
    written = sheet.grid.fields[block.body] - block.first_column
    if len(entries.rows) == count * width:
        return
    loops = (entries.rows == entries.columns) & (entries.values.numerators != 0)
    filled = sheet.separator != " " and (written >= width).all() and (np.diff(sheet.grid.lines[block.body]) == 1).all()
    triangle = (entries.rows <= entries.columns).all() or (entries.rows >= entries.columns).all()
    if count == width and not loops.any():
        _check_short_rows(sheet, block, widths, width)
    elif triangle or not filled:
        raise InputError(
            f"{sheet.name}: the matrix has empty cells and no labels, so its shape is unclear. "
            "Label its rows and columns, or fill it with 0."
        )
