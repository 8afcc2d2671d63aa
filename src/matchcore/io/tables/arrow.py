"""Parquet and Arrow files as tables, read and written by pyarrow."""

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError, LimitError
from matchcore.exact import Vector, decimal_places, magnitude
from matchcore.io.draft import LAYOUTS, Request, either
from matchcore.io.headings import known_ends, names_amount, names_bookkeeping, names_party
from matchcore.io.limits import MAX_BYTES, arrow_cells, at_most, unpacked_limit
from matchcore.io.output import OutputTable, utf8
from matchcore.io.source import Source
from matchcore.io.spelling import SECONDS
from matchcore.io.tables.sheet import Sheet, headed_sheet

_DECIMAL_DIGITS = 38  # the most that Arrow's usual decimal type holds
_PLACES = {"s": 0, "ms": 3, "us": 6, "ns": 9}


def library() -> Any:
    try:
        import pyarrow
    except ModuleNotFoundError:
        raise InputError(
            'Parquet and Arrow files need the extra "parquet". Install it in the clone with pip install ".[parquet]", '
            "or with pip install pyarrow."
        ) from None
    return pyarrow


def arrow_sheet(source: Source, request: Request) -> Sheet:
    """The file's columns under their names. Rows count from 1, and the names are row 0."""
    arrow = library()
    try:
        table = _table(source, arrow)
        table.validate(full=True)
        headings, columns, levels = _with_index_first(table, arrow)
        kinds = arrow.types.is_integer, arrow.types.is_floating, arrow.types.is_decimal
        numeric = [any(is_kind(column.type) for is_kind in kinds) for column in columns]
        if not any(headings) or not table.num_rows:
            raise InputError(f"{source.name} is empty. List one pair a row, like Lyon,Nice,120.")
        if levels == 1 and all(numeric) and _may_be_pivot(headings, request):
            raise InputError(f"{source.name} could be a list of edges or a matrix. Give {either('layout', *LAYOUTS)}.")
        if levels == 1 and request.layout == "matrix":
            headings[0] = ""  # as the corner above labels
        pool = _TextPool(source.name)
        spans = np.zeros((table.num_rows + 1, len(columns)), dtype=np.uint64)
        spans[0] = pool.spans(arrow.array(headings), arrow)
        for at, column in enumerate(columns):
            try:
                spans[1:, at] = np.concatenate([pool.spans(chunk, arrow) for chunk in column.chunks])
            except (arrow.ArrowNotImplementedError, arrow.ArrowInvalid):
                request.note(f"{headings[at]!r} holds neither text nor numbers, and counts as empty")
    except (InputError, MemoryError):
        raise
    except (arrow.ArrowException, OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        reason = str(error).partition("\n")[0][:200].rstrip(".")
        raise InputError(
            f"{source.name} cannot be read as Parquet or Arrow ({reason}). Check that it is whole, with standard types."
        ) from None
    return headed_sheet(source.name, pool.buffers, spans, numeric)


def _table(source: Source, arrow: Any) -> Any:
    """Sizes are checked as early as the format tells them, since a small file may unpack to any size."""
    import pyarrow.feather
    import pyarrow.parquet

    content, size = arrow.BufferReader(source.content), len(source.content)
    if source.content.startswith(b"FEA1"):  # which is never packed
        return pyarrow.feather.read_table(content, use_threads=False)
    if source.is_parquet:
        about = pyarrow.parquet.read_metadata(content)
        at_most(about.num_rows * about.num_columns, arrow_cells(size), "cells", source.name)
        _fits(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)), source)
        # As a dictionary, a long text takes its room once however many rows have it.
        texts = [at for at in range(about.num_columns) if about.schema.column(at).physical_type == "BYTE_ARRAY"]
        return pyarrow.parquet.ParquetFile(content, read_dictionary=texts).read(use_threads=False)
    is_file = source.content.startswith(b"ARROW1")
    reader = arrow.ipc.open_file(content) if is_file else arrow.ipc.open_stream(content)
    batches, cells, unpacked = [], 0, 0
    for batch in map(reader.get_batch, range(reader.num_record_batches)) if is_file else reader:
        batches.append(batch)
        cells, unpacked = cells + batch.num_rows * batch.num_columns, unpacked + batch.nbytes
        at_most(cells, arrow_cells(size), "cells or more", source.name)
        _fits(unpacked, source)
    return arrow.Table.from_batches(batches, reader.schema)


def _fits(unpacked: int, source: Source) -> None:
    if unpacked > (limit := unpacked_limit(len(source.content))):
        raise LimitError(
            f"{source.name} unpacks to more than {limit:,} bytes, the limit for a file of its size. "
            "If you trust it, save it without compression."
        )


def _with_index_first(table: Any, arrow: Any) -> tuple[list[str], list[Any], int]:
    """The headings and columns, and how many of them are the index of pandas, which stores it last or as a range.

    First, as in CSV, it can label rows or name players. Unnamed whole numbers are only the rows' old places.
    """
    headings, columns = list(table.column_names), list(table.columns)
    levels = (table.schema.pandas_metadata or {}).get("index_columns", [])
    index = []
    for level in levels:
        if isinstance(level, str) and level in headings:
            cells = columns.pop(headings.index(level))
            headings.remove(level)
            if not level.startswith("__index_level_"):
                index.append((level, cells))
            elif len(levels) > 1 or not arrow.types.is_integer(cells.type):
                index.append(("", cells))
        elif isinstance(level, dict) and level["name"] is not None:
            numbers = level["start"] + level["step"] * np.arange(table.num_rows)
            index.append((str(level["name"]), arrow.chunked_array([numbers])))
    return [*(heading for heading, _ in index), *headings], [*(cells for _, cells in index), *columns], len(index)


def _may_be_pivot(headings: list[str], request: Request) -> bool:
    """For numbers beside an index of numbers: whether nothing says that it lists edges."""
    is_open = request.layout is None and request.columns is None and request.weight is None
    is_said = names_bookkeeping(headings[0]) or any(names_amount(each) or names_party(each) for each in headings[1:])
    return is_open and len(headings) > 2 and not is_said and not known_ends(headings)


class _TextPool:
    """The texts of all columns, one after the other."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.buffers: list[NDArray[np.uint8]] = []
        self.size = 0

    def spans(self, cells: Any, arrow: Any) -> NDArray[np.uint64]:
        """Adds the cells as text, and returns where each lies. A null is empty."""
        if arrow.types.is_dictionary(cells.type):
            distinct = np.append(self.spans(cells.dictionary, arrow), np.uint64(0))
            return np.asarray(distinct[cells.indices.cast("int64").fill_null(-1).to_numpy()])
        if arrow.types.is_duration(cells.type):
            counts, places = cells.cast("int64").to_pylist(), _PLACES[cells.type.unit]
            cells = arrow.array([None if n is None else f"{Decimal(n).scaleb(-places):.9f}{SECONDS}" for n in counts])
        texts = cells.cast(arrow.large_string()).fill_null("")
        if not len(texts):
            return np.zeros(0, dtype=np.uint64)
        _, offsets, data = texts.buffers()
        ends = np.frombuffer(offsets, dtype=np.uint64)[texts.offset : texts.offset + len(texts) + 1]
        self.buffers.append(np.frombuffer(data or b"", dtype=np.uint8)[ends[0] : ends[-1]])
        starts, self.size = ends[:-1] - ends[0] + np.uint64(self.size), self.size + len(self.buffers[-1])
        at_most(self.size, MAX_BYTES, "bytes of text or more", self.name)
        return np.asarray(starts | (np.diff(ends) << np.uint64(32)))


def arrow_bytes(table: OutputTable, format: str) -> bytes:
    """A Parquet file, or for any other format an Arrow one."""
    arrow = library()
    import pyarrow.parquet

    content = arrow.BufferOutputStream()
    built = arrow.table({heading: _array(column, arrow) for heading, column in table.columns.items()})
    if format == "parquet":
        pyarrow.parquet.write_table(built, content)
    else:
        with arrow.ipc.new_file(content, built.schema) as writer:
            writer.write_table(built)
    return bytes(content.getvalue())


def _array(column: Any, arrow: Any) -> Any:
    """Numbers are integers or decimals where those hold them exactly, and else their exact text."""
    if not isinstance(column, Vector):
        utf8("".join(column))  # refuses what is no character
        return arrow.array(column, type=arrow.string())
    numbers = column.reduced()
    places = decimal_places(numbers.denominator)
    if places == 0 and magnitude(numbers.numerators) < 1 << 63:
        return arrow.array(numbers.numerators.astype(np.int64))
    texts = arrow.array(numbers.texts(), type=arrow.string())
    if places is None or max(magnitude(numbers.over(10**places)), 10**places) >= 10**_DECIMAL_DIGITS:
        return texts
    return texts.cast(arrow.decimal128(_DECIMAL_DIGITS, places))
