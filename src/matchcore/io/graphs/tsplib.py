"""TSPLIB: all pairs or the listed ones, with weights that are given or computed from coordinates."""

import re
from collections.abc import Callable
from functools import partial
from string import ascii_letters

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import InputError, LimitError
from matchcore.exact import Index, Vector
from matchcore.io.draft import Draft, Request
from matchcore.io.graphs import numbered
from matchcore.io.graphs.numbered import Lines
from matchcore.io.limits import MAX_COMPUTED_EDGES, at_most
from matchcore.io.matrices import Entries, numbered_draft
from matchcore.io.spelling import is_infinite, which

_Floats = NDArray[np.float64]
_BLOCK = 1 << 14  # distances computed at a time
# The keywords that are read, or that only describe the file or how to draw it.
_UNDERSTOOD = {
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION"),
    *("EDGE_DATA_FORMAT", "EDGE_DATA_SECTION", "NODE_COORD_TYPE", "NODE_COORD_SECTION"),
    *("DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"),
}
_FORCED = "lists edges that must be used, and in a game no pair is forced"
_REFUSED = {
    "FIXED_EDGES_SECTION": _FORCED,
    "FIXED_EDGES": _FORCED,
    "SCALE": "changes the distances in a way that TSPLIB does not define",
}
_TRIANGLE = re.compile(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)")


def read(name: str, content: bytes, request: Request) -> Draft:
    numbered.no_columns(name, request)
    fields, sections = _parts(Lines.of(content, name, "#%"), request)
    count = numbered.declared_players(fields.get("DIMENSION", ""), content, f"{name}, DIMENSION")
    _check_keywords(fields, name, request)
    pairs = _pairs(fields, sections, count, name)
    kind = fields.get("EDGE_WEIGHT_TYPE", "").upper()
    if not kind and pairs is not None and sections.keys().isdisjoint(("EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION")):
        entries = Entries(*pairs, numbered.unweighted(len(pairs[0]), request), lambda _: name)
        return numbered_draft(name, entries, (count, count), request)
    needed = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    if not re.fullmatch(r"EXPLICIT|(EUC|MAN|MAX|CEIL)(_[23]D)?|ATT|GEO", kind):
        raise InputError(f"{name}: EDGE_WEIGHT_TYPE is {kind!r}. Give EXPLICIT, or EUC, MAN, MAX, CEIL, ATT or GEO.")
    if needed not in sections:
        raise InputError(f"{name} has no {needed}. Check that the file is whole.")
    if kind == "EXPLICIT":
        layout = fields.get("EDGE_WEIGHT_FORMAT", "").upper()
        entries = _listed(sections[needed], count, layout, request)
        if pairs is not None:
            is_directed = layout == "FULL_MATRIX" and fields.get("TYPE", "").upper().startswith("A")
            entries = _among(entries, pairs, count, is_directed)
    elif "EDGE_WEIGHT_SECTION" in sections:
        raise InputError(f"{name} lists weights, but its EDGE_WEIGHT_TYPE is {kind}. Make that EXPLICIT, or drop them.")
    else:
        entries = _computed(sections[needed], count, kind, pairs)
        request.note(f"weights are the {kind} distances")
    request.warn_of_costs("the distances of a TSPLIB file")
    return numbered_draft(name, entries, (count, count), request)


def _parts(lines: Lines, request: Request) -> tuple[dict[str, str], dict[str, Lines]]:
    """The value of each keyword, and the lines of each section."""
    firsts = lines.column(0)
    worded = np.flatnonzero(firsts.begin_with(ascii_letters.encode()) & ~which(firsts, is_infinite)).tolist()
    fields: dict[str, str] = {}
    sections = {}
    for at, end in zip(worded, [*worded[1:], len(lines)], strict=False):
        keyword, rest = [*re.split(r"\s*:\s*|\s+", " ".join(lines.words(at)), maxsplit=1), ""][:2]
        keyword = keyword.upper()
        if keyword == "EOF":
            if at + 1 < len(lines):
                request.note(f"what follows EOF not used, from line {lines.grid.lines[lines.rows[at + 1]]}")
            break
        is_section = keyword.endswith("_SECTION")
        if keyword not in ("COMMENT", "NAME") and keyword in fields and (is_section or fields[keyword] != rest):
            raise InputError(f"{lines.locate([at])}: {keyword} occurs a second time. Keep one.")
        if is_section and rest:
            raise InputError(f"{lines.locate([at])}: {keyword} must stand alone. Put its data on the lines below.")
        fields[keyword] = rest
        if is_section:
            sections[keyword] = lines[at + 1 : end]
    return fields, sections


def _check_keywords(fields: dict[str, str], name: str, request: Request) -> None:
    if (kind := fields.get("TYPE", "").upper().partition(" ")[0]) in ("SOP", "TOUR"):
        raise InputError(f"{name} is of the TYPE {kind}, which holds an order and not only weights. Give a TSP file.")
    for keyword, meaning in _REFUSED.items():
        if keyword in fields:
            raise InputError(f"{name}: {keyword} {meaning}. Remove it to read the rest.")
    request.note_unused([keyword for keyword in fields if keyword not in _UNDERSTOOD])


def _pairs(fields: dict[str, str], sections: dict[str, Lines], count: int, name: str) -> tuple[Index, Index] | None:
    """The only edges, if the graph is not complete. Each list of numbers ends with −1."""
    layout, lines = fields.get("EDGE_DATA_FORMAT", "").upper(), sections.get("EDGE_DATA_SECTION")
    if lines is None and not layout:
        return None
    if lines is None or layout not in ("EDGE_LIST", "ADJ_LIST"):
        raise InputError(f"{name} needs both an EDGE_DATA_SECTION and its EDGE_DATA_FORMAT: EDGE_LIST or ADJ_LIST.")
    words, line = lines.all_words()
    stops = words.find("-1")
    at = np.setdiff1d(np.arange(len(words)), stops)
    if not len(stops) or stops[-1] < len(words) - 1 or (layout == "EDGE_LIST" and (stops[0] < len(at) or len(at) % 2)):
        raise InputError(f"{name}: the EDGE_DATA_SECTION is no {layout} that ends with -1. Check that it is whole.")
    cities = numbered.player_numbers(words.take(at), count, lines[line[at]].locate)
    if layout == "EDGE_LIST":
        return cities[0::2], cities[1::2]
    lists = np.searchsorted(stops, at)
    heads = np.searchsorted(lists, lists)
    neighbours = np.flatnonzero(heads < np.arange(len(at)))
    return cities[heads[neighbours]], cities[neighbours]


def _among(entries: Entries, pairs: tuple[Index, Index], count: int, is_directed: bool) -> Entries:
    one, other = (ends.astype(np.int64) for ends in pairs)
    allowed = one * count + other if is_directed else np.concatenate((one * count + other, other * count + one))
    return entries.take(np.flatnonzero(np.isin(entries.rows * count + entries.columns, allowed)))


def _listed(lines: Lines, count: int, layout: str, request: Request) -> Entries:
    if layout == "FULL_MATRIX":
        return numbered.listed_matrix(lines, (count, count), request)
    if not (triangle := _TRIANGLE.fullmatch(layout)):
        raise InputError(f"{lines.name}: EDGE_WEIGHT_FORMAT is {layout!r}. Give FULL_MATRIX, UPPER_ROW or the like.")
    grows = (triangle[1] == "LOWER") == (triangle[3] == "ROW")  # one triangle by columns is the other by rows
    gap = 0 if triangle[2] else 1  # how far off the diagonal it stays
    places = partial(np.tril_indices, count, -gap) if grows else partial(np.triu_indices, count, gap)
    return numbered.listed_entries(lines, (count - gap) * (count - gap + 1) // 2, places, request)


def _computed(lines: Lines, count: int, kind: str, pairs: tuple[Index, Index] | None) -> Entries:
    """The format defines each distance as an integer that is rounded from double precision."""
    if pairs is None:
        at_most(count * (count - 1) // 2, MAX_COMPUTED_EDGES, "pairs of cities", lines.name)
    lines.expect(count, "cities")
    cities = lines.players(0, count)
    dimensions = 3 if kind.endswith("3D") else 2
    if len(np.unique(cities)) < count or (lines.widths != dimensions + 1).any():
        raise InputError(f"{lines.name}: list each city once, with its number and {dimensions} coordinates.")
    points = np.empty((count, dimensions))
    for axis in range(dimensions):
        values = list(lines.numbers(axis + 1, "coordinate"))
        if max(map(abs, values), default=0) > 10**14:
            raise LimitError(f"{lines.name}: a coordinate is above 10^14. Use another unit.")
        points[cities, axis] = values
    distance = _DISTANCES[kind.partition("_")[0]]
    one, other = pairs or (ends.astype(np.int32) for ends in np.triu_indices(count, 1))
    weights = np.zeros(len(one), dtype=np.int64)
    for start in range(0, len(one), _BLOCK):
        block = slice(start, start + _BLOCK)
        weights[block] = distance(points.take(one[block], axis=0), points.take(other[block], axis=0))
    return Entries(one, other, Vector(weights), lambda _: lines.name)


def _squares(points: _Floats, others: _Floats) -> _Floats:
    return np.asarray(((others - points) ** 2).sum(axis=1))


def _geographical(points: _Floats, others: _Floats) -> _Floats:
    """Coordinates are degrees and minutes, as DDD.MM. The values of π and the earth's radius are the format's."""
    here, there = (3.141592 * (np.trunc(each) + 5 * (each - np.trunc(each)) / 3) / 180 for each in (points, others))
    across, apart, summed = np.cos([here[:, 1] - there[:, 1], here[:, 0] - there[:, 0], here[:, 0] + there[:, 0]])
    angle = np.arccos(np.clip(0.5 * ((1 + across) * apart - (1 - across) * summed), -1, 1))
    return np.asarray(6378.388 * angle + 1)


# Each value is then cut to its whole part.
_DISTANCES: dict[str, Callable[[_Floats, _Floats], _Floats]] = {
    "EUC": lambda points, others: np.sqrt(_squares(points, others)) + 0.5,
    "CEIL": lambda points, others: np.ceil(np.sqrt(_squares(points, others))),
    "ATT": lambda points, others: np.ceil(np.sqrt(_squares(points, others) / 10)),
    "MAN": lambda points, others: np.abs(others - points).sum(axis=1) + 0.5,
    "MAX": lambda points, others: np.abs(others - points).max(axis=1) + 0.5,
    "GEO": _geographical,
}
