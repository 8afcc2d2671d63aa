"""TSPLIB: a complete graph, with its weights listed or computed from coordinates. They count as gains."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError, LimitError
from matchcore.exact import Index, Vector
from matchcore.io.draft import Draft, Request, single
from matchcore.io.graphs import numbered
from matchcore.io.graphs.numbered import Lines
from matchcore.io.limits import MAX_COMPUTED_EDGES, at_most
from matchcore.io.matrices import Entries, numbered_draft
from matchcore.io.numerals import vector_of
from matchcore.io.source import Source

_Floats = NDArray[np.float64]
_LETTERS = bytes([*range(ord("A"), ord("Z") + 1), *range(ord("a"), ord("z") + 1)])
# For each layout of a triangle: whether its rows grow (else they shrink), and how far off the diagonal it stays.
# One triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (False, 1),
    "LOWER_COL": (False, 1),
    "UPPER_DIAG_ROW": (False, 0),
    "LOWER_DIAG_COL": (False, 0),
    "LOWER_ROW": (True, 1),
    "UPPER_COL": (True, 1),
    "LOWER_DIAG_ROW": (True, 0),
    "UPPER_DIAG_COL": (True, 0),
}


def read(source: Source, content: bytes, request: Request) -> Draft:
    name = source.name
    numbered.no_columns(name, request)
    fields, sections = _parts(Lines.of(content, name, "#%"))
    count = numbered.declared_players(fields.get("DIMENSION", ""), content, f"{name}, DIMENSION")
    kind = fields.get("EDGE_WEIGHT_TYPE", "").upper()
    needed = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    if kind != "EXPLICIT" and kind.partition("_")[0] not in _DISTANCES:
        raise InputError(f"{name}: EDGE_WEIGHT_TYPE is {kind!r}. Give EXPLICIT, or EUC, MAN, MAX, CEIL, ATT or GEO.")
    if needed not in sections:
        raise InputError(f"{name} has no {needed}. Check that the file is whole.")
    if kind == "EXPLICIT":
        entries = _listed(sections[needed], count, fields.get("EDGE_WEIGHT_FORMAT", "").upper())
    else:
        entries = _computed(sections[needed], count, kind)
        request.notes.append(f"weights are the {kind} distances")
    return numbered_draft(name, entries, (count, count), request)


def _parts(lines: Lines) -> tuple[dict[str, str], dict[str, Lines]]:
    """The value of each keyword, and the lines below it."""
    worded = np.flatnonzero(lines.column(0).begin_with(_LETTERS)).tolist()
    fields, sections = {}, {}
    for at, end in zip(worded, [*worded[1:], len(lines)], strict=False):
        keyword, rest = [*re.split(r"\s*:\s*|\s+", " ".join(lines.words(at)), maxsplit=1), ""][:2]
        fields[keyword.upper()], sections[keyword.upper()] = rest, lines[at + 1 : end]
    return fields, sections


def _listed(lines: Lines, count: int, layout: str) -> Entries:
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(f"{lines.name}: EDGE_WEIGHT_FORMAT is {layout!r}. Give FULL_MATRIX, UPPER_ROW or the like.")
    words, line = lines.all_words()
    grows, gap = _TRIANGLES.get(layout, (False, 0))
    expected = count * count if layout == "FULL_MATRIX" else (count - gap) * (count - gap + 1) // 2
    if len(words) != expected:
        raise InputError(f"{lines.name} needs {expected:,} weights and lists {len(words):,}. Check that it is whole.")
    if layout == "FULL_MATRIX":
        row, column = np.divmod(np.arange(expected), max(count, 1))
    else:
        row, column = np.tril_indices(count, -gap) if grows else np.triu_indices(count, gap)
    locate = lines[line].locate
    return Entries(row, column, vector_of(words, single(locate), "weight"), locate)


def _computed(lines: Lines, count: int, kind: str) -> Entries:
    """The format defines each distance as an integer that is rounded from double precision."""
    at_most(count * (count - 1) // 2, MAX_COMPUTED_EDGES, "pairs of cities", lines.name)
    lines.expect(count, "cities")
    cities = lines.players(0, count)
    dimensions = 3 if kind.endswith("3D") else 2
    if len(np.unique(cities)) < count or (lines.widths != dimensions + 1).any():
        raise InputError(f"{lines.name}: list each city once, with its number and {dimensions} coordinates.")
    points = np.empty((count, dimensions))
    for axis in range(dimensions):
        values = list(vector_of(lines.column(axis + 1), single(lines.locate), "coordinate"))
        if max(map(abs, values), default=0) > 10**14:
            raise LimitError(f"{lines.name}: a coordinate is above 10^14. Use another unit.")
        points[cities, axis] = values
    distance = _DISTANCES[kind.partition("_")[0]]
    rows = [distance(points[city], points[city + 1 :]).astype(np.int64) for city in range(count)]
    one, other = (ends.astype(np.int32) for ends in np.triu_indices(count, 1))
    weights: Index = np.concatenate(rows) if rows else np.zeros(0, dtype=np.int64)
    return Entries(one, other, Vector(weights), lambda _: lines.name)


def _squares(point: _Floats, others: _Floats) -> _Floats:
    return np.asarray(((others - point) ** 2).sum(axis=1))


def _geographical(point: _Floats, others: _Floats) -> _Floats:
    """Coordinates are degrees and minutes, as DDD.MM. The values of π and the earth's radius are the format's."""
    here, there = (3.141592 * (np.trunc(each) + 5 * (each - np.trunc(each)) / 3) / 180 for each in (point, others))
    across, apart, summed = np.cos([here[1] - there[:, 1], here[0] - there[:, 0], here[0] + there[:, 0]])
    angle = np.arccos(np.clip(0.5 * ((1 + across) * apart - (1 - across) * summed), -1, 1))
    return np.asarray(6378.388 * angle + 1)


# Each value is then cut to its whole part.
_DISTANCES: dict[str, Callable[[_Floats, _Floats], _Floats]] = {
    "EUC": lambda point, others: np.sqrt(_squares(point, others)) + 0.5,
    "CEIL": lambda point, others: np.ceil(np.sqrt(_squares(point, others))),
    "ATT": lambda point, others: np.ceil(np.sqrt(_squares(point, others) / 10)),
    "MAN": lambda point, others: np.abs(others - point).sum(axis=1) + 0.5,
    "MAX": lambda point, others: np.abs(others - point).max(axis=1) + 0.5,
    "GEO": _geographical,
}
