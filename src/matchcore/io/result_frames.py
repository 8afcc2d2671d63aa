"""A result's tables as pandas or polars frames. Neither library is needed for anything else."""

from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from typing import Any

from matchcore.errors import InputError
from matchcore.exact import Vector
from matchcore.results import Result


def frame_of(result: Result, name: str | None, library: str, exact: bool) -> Any:
    tables = {table.name: table for table in result.tables()}
    name = next(iter(tables)) if name is None else name
    if name not in tables:
        raise InputError(f"This result has no table {name!r}. Choose one of: {', '.join(tables)}.")
    if library not in ("pandas", "polars"):
        raise InputError(f'Frames are not made with {library!r}. Give library="pandas" or "polars".')
    try:
        module = import_module(library)
    except ImportError:
        raise InputError(f"A frame needs {library}. Install it: pip install {library}") from None
    columns = {heading: list(cells) if exact else _floats(cells) for heading, cells in tables[name].columns.items()}
    if library == "pandas":
        return module.DataFrame(columns)
    series = [module.Series(title, cells, dtype=_type(module, cells)) for title, cells in columns.items()]
    return module.DataFrame(series)


def _floats(cells: Sequence[Any] | Vector) -> list[Any]:
    try:
        if isinstance(cells, Vector):
            return [numerator / cells.denominator for numerator in cells.numerators.tolist()]
        return [float(cell) if isinstance(cell, Fraction) else cell for cell in cells]
    except OverflowError:
        raise InputError("A number is too large for a float. Leave exact=True.") from None


def _type(polars: Any, cells: list[Any]) -> Any:
    """Object, unless polars has a type that holds all cells as they are."""
    types = set(map(type, cells)) - {type(None)}
    return None if len(types) <= 1 and types <= {str, int, float, bool} else polars.Object
