"""A result's tables as the content of a file."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from matchcore.exact import Vector, exact, text
from matchcore.io.output import OutputTable
from matchcore.io.writing import table_bytes
from matchcore.results import Result, Table


def result_table_bytes(result: Result, format: str) -> bytes:
    return table_bytes(map(_cells, result.tables()), format)


def _cells(table: Table) -> OutputTable:
    """The table with each column as numbers or as text."""
    columns = {heading: _column(cells, heading in table.labels) for heading, cells in table.columns.items()}
    return OutputTable(table.name[:31], columns)  # the longest name of a sheet


def _column(cells: Sequence[Any] | Vector, are_players: bool) -> Vector | list[str]:
    if isinstance(cells, Vector):
        return cells
    if are_players:
        return list(map(str, cells))
    if all(type(cell) in (int, Fraction) or (isinstance(cell, float) and math.isfinite(cell)) for cell in cells):
        return Vector.of(map(exact, cells))
    return list(map(_text, cells))


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None else text(cell) if isinstance(cell, Fraction) else str(cell)
