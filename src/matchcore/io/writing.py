"""`matchcore.write`: a game or a result, in the format of the file's extension."""

import gzip
import json
import os
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Vector
from matchcore.io.formats import ARROW_FORMATS
from matchcore.io.game_json import game_to_json
from matchcore.io.output import PathLike, Table, csv_text, refuse_overwrite, utf8, write_bytes, xlsx_bytes
from matchcore.market import DEFAULT_CAPACITY, Game

if TYPE_CHECKING:
    from matchcore.results import Result

_GRAPH_WRITERS = {
    **{name: name for name in ("graphml", "gexf", "gml", "pajek", "dimacs")},
    "net": "pajek",
    "mtx": "matrix_market",
    "edge": "dimacs",
}
GAME_FORMATS = ("csv", "tsv", "xlsx", "json", *_GRAPH_WRITERS, *ARROW_FORMATS)
_PICTURED = (".html", ".svg", ".png", ".pdf", ".tex")  # their writers take a game as well as a result


def write(thing: "Game | Result", path: PathLike) -> None:
    """Save a game or a result in the format of the extension. The file is written whole, or not at all.

    A game can be .csv, .tsv, .xlsx, .parquet, .arrow, .json, .graphml, .gexf, .gml, .net, .mtx or .edge, each also
    with .gz, and reads back as the same game. A result can be .json, which holds its proof, or one of those tables.
    Either can be a page, .html, or a figure: .svg, .png, .pdf or .tex.

    >>> import tempfile, matchcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(Game([("a", "b", "1/3"), ("b", "c", 2)], capacity=1), f"{folder}/game.gml")
    ...     matchcore.read(f"{folder}/game.gml")
    <Game: 3 players, 2 edges, capacity 1>
    """
    if isinstance(thing, Game) and os.path.splitext(path)[1].lower() not in _PICTURED:
        write_game(thing, path)
        return
    from matchcore.io.result_files import writer_for
    from matchcore.results import Result

    if not isinstance(thing, Game | Result):
        raise InputError(f"write takes a game or a result, and then a path, not a {type(thing).__name__}.")
    writer_for(path)(thing, path)


def write_game(game: Game, path: PathLike, *, format: str | None = None, inputs: Iterable[PathLike] = ()) -> None:
    refuse_overwrite(path, inputs)
    content = game_bytes(game, format_for(path, format))
    write_bytes(path, gzip.compress(content, 6, mtime=0) if os.fspath(path).lower().endswith(".gz") else content)


def format_for(path: PathLike, format: str | None = None) -> str:
    """The format that is given, or else that of the extension."""
    extension = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
    chosen = (extension if format is None else format).lower().lstrip(".")
    if chosen not in GAME_FORMATS:
        fault = f"{path}: its extension names" if format is None else f"{format!r} is"
        raise InputError(f"{fault} no format for a game. Use one of {', '.join(GAME_FORMATS)}.")
    return chosen


def game_bytes(game: Game, format: str) -> bytes:
    if format == "json":
        fields = (f'  "{key}": {_compact(entry)}' for key, entry in game_to_json(game).items())
        return utf8("{\n" + ",\n".join(fields) + "\n}\n")
    if "" in game.names or b"\0" in utf8("".join(game.names)):
        raise InputError(f"A name is empty or holds a NUL, which {format} cannot keep. Write JSON instead.")
    if format == "xlsx":
        return xlsx_bytes([edge_table(game)])
    if format in ARROW_FORMATS:
        from matchcore.io.tables.arrow import arrow_bytes

        return arrow_bytes(edge_table(game), format)
    if format in ("csv", "tsv"):
        return utf8(csv_text(edge_table(game), "," if format == "csv" else "\t"))
    return utf8("\n".join((*import_module(f"matchcore.io.graphs.{_GRAPH_WRITERS[format]}").write(game), "")))


def _compact(entry: object) -> str:
    return json.dumps(entry, ensure_ascii=False, separators=(",", ":"))


def edge_table(game: Game) -> Table:
    """One edge a row. A player without edges gets a loop of weight 0, and unusual capacities get two more columns."""
    graph = game.graph
    alone = np.flatnonzero(graph.degrees(np.arange(graph.m)) == 0)
    one, other = np.concatenate((graph.tail, alone)), np.concatenate((graph.head, alone))
    if game.first_side is not None:
        turned = np.isin(other, game.locate(game.first_side))
        one, other = np.where(turned, other, one), np.where(turned, one, other)
    weights = Vector(np.append(graph.weights.numerators, np.zeros_like(alone)), graph.weights.denominator)
    source, target = (list(map(game.names.__getitem__, ends.tolist())) for ends in (one, other))
    columns: dict[str, list[str] | Vector] = {"source": source, "target": target, "weight": weights}
    if (graph.capacity != DEFAULT_CAPACITY).any():
        capacity = graph.capacity.astype(np.int64)
        columns |= {"source_capacity": Vector(capacity[one]), "target_capacity": Vector(capacity[other])}
    return Table("edges", columns)
