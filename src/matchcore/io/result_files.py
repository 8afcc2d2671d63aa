"""Writing a result in the format that a file's extension names."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any

from matchcore.errors import InputError
from matchcore.exact import Vector, exact, text
from matchcore.io import output
from matchcore.io.output import PathLike
from matchcore.results import Result, Table

# extension: "module:function", a function of (result, path) that writes all or nothing.
WRITERS = {
    ".json": "matchcore.io.result_files:write_json",
    ".csv": "matchcore.io.result_files:write_csv",
    ".tsv": "matchcore.io.result_files:write_tsv",
    ".xlsx": "matchcore.io.result_files:write_xlsx",
    **dict.fromkeys((".parquet", ".arrow", ".feather"), "matchcore.io.result_files:write_arrow"),
    ".html": "matchcore.report.page.writing:write_report",
    **dict.fromkeys((".svg", ".png", ".pdf", ".tex"), "matchcore.report.figures.figure:write_figure"),
}


def write_result(result: Result, path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
    output.refuse_overwrite(path, inputs)
    writer_for(path)(result, path)


def writer_for(path: PathLike) -> Callable[[Any, PathLike], None]:
    extension = Path(path).suffix.lower()
    if extension not in WRITERS:
        raise InputError(f"{path}: its extension names no format for a result. Use one of {', '.join(WRITERS)}.")
    if WRITERS[extension].endswith("write_arrow"):  # a missing library is better known before the work
        from matchcore.io.tables.arrow import library

        library()
    module, _, function = WRITERS[extension].partition(":")
    writer: Callable[[Any, PathLike], None] = getattr(import_module(module), function)
    return writer


def write_json(result: Result, path: PathLike) -> None:
    from matchcore.io.result_json import result_bytes

    with output.atomic(path) as stream:
        stream.writelines(result_bytes(result))


def write_csv(result: Result, path: PathLike) -> None:
    output.write_text(path, output.csv_text(_cells(result.tables()[0])))


def write_tsv(result: Result, path: PathLike) -> None:
    output.write_text(path, output.csv_text(_cells(result.tables()[0]), "\t"))


def write_xlsx(result: Result, path: PathLike) -> None:
    output.write_bytes(path, output.xlsx_bytes(map(_cells, result.tables())))


def write_arrow(result: Result, path: PathLike) -> None:
    from matchcore.io.tables.arrow import arrow_bytes

    output.write_bytes(path, arrow_bytes(_cells(result.tables()[0]), Path(path).suffix.lower()[1:]))


def _cells(table: Table) -> output.Table:
    """The table with each column as numbers or as text."""
    columns = {
        heading: cells
        if isinstance(cells, Vector)
        else list(map(str, cells))
        if heading in table.labels
        else _column(cells)
        for heading, cells in table.columns.items()
    }
    return output.Table(table.name[:31], columns)  # the longest name of a sheet


def _column(cells: Sequence[Any]) -> Vector | list[str]:
    if all(type(cell) in (int, Fraction) or (isinstance(cell, float) and math.isfinite(cell)) for cell in cells):
        return Vector.of(map(exact, cells))
    return list(map(_text, cells))


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None else text(cell) if isinstance(cell, Fraction) else str(cell)
