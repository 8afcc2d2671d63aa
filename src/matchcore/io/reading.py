"""`matchcore.read`: from a file in any format to a game."""

import re
from collections.abc import Mapping, Sequence
from importlib import import_module
from os import PathLike
from typing import Any

from matchcore.assemble import whole_capacity
from matchcore.errors import InputError
from matchcore.game import Capacity, Game
from matchcore.io.draft import Draft, Request, arranged, finish
from matchcore.io.limits import within_memory
from matchcore.io.source import Source, load
from matchcore.io.tables.delimited import delimited_sheet
from matchcore.io.tables.edge_list import read_edge_list
from matchcore.io.tables.layout import find_matrix
from matchcore.io.tables.matrix import read_matrix
from matchcore.io.tables.sheet import Sheet, content_rows

# Each format or extension, and its module in io.graphs.
GRAPH_FORMATS = {
    **{name: name for name in ("graphml", "gexf", "gml", "pajek", "dimacs", "tsplib")},
    "json": "node_link",
    "net": "pajek",
    "mtx": "matrix_market",
    "edge": "dimacs",
    "tsp": "tsplib",
    "atsp": "tsplib",
    "wmd": "preflib",
}
_TABLE_FORMATS = ("csv", "tsv", "txt", "xlsx", "xls", "ods")

_PROLOGUE = rb"(?:\s*+(?><!--(?s:.*?)-->|<[?!][^>]*+>))*+\s*+<(?:\w+:)?"
# How a file of each format begins. This counts for more than its extension, which is often a mere .txt or .xml.
_SIGNATURES = {
    "graphml": _PROLOGUE + rb"graphml[\s>]",
    "gexf": _PROLOGUE + rb"gexf[\s>]",
    "node_link": rb'\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])',
    "matrix_market": rb"\s*%%?(?i:MatrixMarket)",
    "gml": rb"(?:\s*+(?:#|Creator\s|Version\s)[^\r\n]*+)*+\s*+graph\s*\[",
    "pajek": rb"(?:\s*+%[^\r\n]*+)*+\s*+\*(?i:vertices|network)\s",
    "dimacs": rb"(?:\s*+c(?:[ \t][^\r\n]*+)?(?=[\r\n]))*+\s*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s+[acen]\s",
    "tsplib": rb"(?:\s*+[A-Z_]+ *:[^\r\n]*+)*?\s*+DIMENSION *:",
    "preflib": rb"(?:\s*+#[^\r\n]*+)*?\s*+# DATA TYPE: wmd",
    "attribute_list": rb"(?:\s*+#[^\r\n]*+)*+\s*+[^\s{,;]+[ \t][^\s{]+[ \t]\{(?:'|\})",
}
_FOREIGN = {
    rb"%PDF-": "a PDF file",
    rb"PAR1": "a Parquet file",
    rb"\x93NUMPY": "a NumPy file",
    rb"SQLite format": "a database",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"(?s:.{257})ustar": "a tar archive",
    rb"\s*<(?i:!DOCTYPE html|html|table)": "a web page",
    rb"version https://git-lfs": "a Git LFS pointer, not the data itself",
    rb"\s*(?:strict\s+)?(?:di)?graph\s+\w*\s*\{": "a Graphviz file",
}


def read(
    path: str | PathLike[str],
    *,
    capacity: int | Mapping[Any, int] | str | PathLike[str] | None = None,
    default_capacity: int | None = None,
    weight: str | int | None = None,
    columns: Sequence[str | int] | None = None,
    duplicates: str | None = None,
    two_sided: bool = False,
    mutual: bool = False,
    sheet: str | int | None = None,
    format: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Game:
    """The game in a table, workbook or graph file, or on standard input for "-". Its `notes` say how it was read.

    `capacity` is a number, a mapping, or the path of a table; without it the file's own capacities count, or else 2.
    `weight` and the two `columns` of players are headings, or positions from 1. `duplicates` ("sum", "max" or "min")
    merges a pair listed with several weights, `mutual` keeps only pairs listed both ways, and `two_sided` keeps the
    two columns' players apart even where their names coincide. The other options settle what would otherwise be told
    from the file; an error names the one it needs. Time and memory grow in proportion to the file.

    >>> from importlib.resources import files
    >>> read(files("matchcore") / "data/hauliers.csv", capacity=1).notes[1:]
    ("players from 'source' and 'target'", "weights from 'weight'")
    """
    request = Request(
        weight, columns, duplicates, two_sided, mutual, sheet, layout, header, separator, decimal, encoding
    )
    with within_memory(str(path)):
        draft = arranged(_draft(load(path), format, request), request)
        return finish(draft, request, _capacity(capacity, draft, request), default_capacity)


def _draft(source: Source, format: str | None, request: Request) -> Draft:
    if format is not None and (format := format.lower().lstrip(".")) not in (*GRAPH_FORMATS, *_TABLE_FORMATS):
        known = ", ".join((*_TABLE_FORMATS, *GRAPH_FORMATS))
        raise InputError(f"{format!r} is no format that matchcore reads. Give --format one of {known}.")
    if source.is_workbook:
        from matchcore.io.tables.workbook import workbook_sheet

        return _table(workbook_sheet(source, request), request)
    for signature, kind in _FOREIGN.items():
        if format is None and re.match(signature, source.content[:1000]):
            raise InputError(f"{source.name} is {kind}. Save the data as CSV, xlsx or GraphML.")
    content = source.utf8(request.encoding, request.notes)
    if not content or content.isspace():
        raise InputError(f"{source.name} is empty. List one pair a row, like Lyon,Nice,120.")
    module = GRAPH_FORMATS.get(format) if format else _recognised(source, content)
    _note_idle_options(module, request)
    if module is None:
        return _table(delimited_sheet(source, content, request), request)
    draft: Draft = import_module(f"matchcore.io.graphs.{module}").read(source, content, request)
    return draft


def _note_idle_options(module: str | None, request: Request) -> None:
    """No error, since an option may be meant for a table of capacities or payoffs."""
    idle = ["sheet"] + (["layout", "header", "separator", "decimal"] if module else [])
    idle += ["columns"] if module not in (None, "node_link") else []
    if given := [f"--{name}" for name in idle if getattr(request, name) is not None]:
        request.notes.append(f"{', '.join(given)} not used for this kind of file")


def _recognised(source: Source, content: bytes) -> str | None:
    for module, signature in _SIGNATURES.items():
        if re.match(signature, content) and not (source.extension in ("csv", "tsv") and content.startswith(b"[[")):
            return module
    if source.extension == "edge" and not re.search(rb"(?<![^\r\n])[pe][ \t]", content):
        return None  # other collections use this extension for plain lists
    if content[:100].lstrip().startswith(b"<?xml") and source.extension not in GRAPH_FORMATS:
        raise InputError(f"{source.name} is XML, but neither GraphML nor GEXF. Save the data as one of those, or CSV.")
    return GRAPH_FORMATS.get(source.extension)


def _table(sheet: Sheet, request: Request) -> Draft:
    rows = content_rows(sheet, request)
    block = find_matrix(sheet, rows, request)
    return read_edge_list(sheet, rows, request) if block is None else read_matrix(sheet, block, request)


def _capacity(given: Any, draft: Draft, request: Request) -> Capacity | None:
    if isinstance(given, str) and re.fullmatch(r"[+-]?\d+(\.\d*)?", given):
        return whole_capacity(given)
    if not isinstance(given, str | PathLike):
        return given  # type: ignore[no-any-return]
    from matchcore.io.numbers_table import read_capacities

    return read_capacities(given, list(map(str, draft.listing.players)), request)
