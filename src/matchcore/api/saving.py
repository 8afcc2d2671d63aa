"""`matchcore.write`: saving anything, in the format of the file's extension."""

import gzip
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from matchcore.errors import InputError
from matchcore.files import PathLike, format_named, write_whole
from matchcore.io.formats import ARROW_FORMATS
from matchcore.io.writing import TABLE_FORMATS, game_bytes, game_format
from matchcore.market import Game

if TYPE_CHECKING:
    from matchcore.research.coalitions import CoalitionTable
    from matchcore.results import Result


def write(thing: "Game | Result | CoalitionTable", path: PathLike, *, format: str | None = None) -> None:
    """Save a game or a result in the `format`, by default that of the extension. The file is whole, or not written.

    A game can be .csv, .tsv, .xlsx, .parquet, .arrow, .json, .graphml, .gexf, .gml, .net, .mtx or .edge, each also
    with .gz, and reads back as the same game. A result can be .json, which holds its proof, or one of those tables.
    Either can be a page, .html, or a figure: .svg, .png, .pdf or .tex. What `research.coalition_table` returns can be
    .csv, .tsv, .xlsx, .parquet, .json, .m or .R.

    >>> import tempfile, matchcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(Game([("a", "b", "1/3"), ("b", "c", 2)], capacity=1), f"{folder}/game.gml")
    ...     matchcore.read(f"{folder}/game.gml")
    <Game: 3 players, 2 edges, capacity 1>
    """
    if isinstance(thing, Game) and format_named(path, format) not in _PICTURES:
        content = game_bytes(thing, game_format(path, format))
        write_whole(path, [gzip.compress(content, 6, mtime=0) if os.fspath(path).lower().endswith(".gz") else content])
        return
    from matchcore.results import Result

    if isinstance(thing, Game | Result):
        chosen = result_format(path, format)
        _WRITERS[chosen](thing, path, chosen)
        return
    from matchcore.io.coalition_files import coalition_bytes, coalition_format
    from matchcore.research.coalitions import CoalitionTable

    if not isinstance(thing, CoalitionTable):
        raise InputError(f"write takes a game or a result, and then a path, not a {type(thing).__name__}.")
    write_whole(path, [coalition_bytes(thing, coalition_format(path, format))])


def result_format(path: PathLike, format: str | None = None) -> str:
    """The format that is given, or else that of the extension, if a result can be saved in it."""
    chosen = format_named(path, format)
    if chosen not in _WRITERS:
        fault = f"{path}: its extension names" if format is None else f"{format!r} is"
        raise InputError(f"{fault} no format for a result. Use one of .{', .'.join(_WRITERS)}.")
    if chosen in ARROW_FORMATS:  # a missing library is better known before the work
        from matchcore.io.tables.arrow import library

        library()
    return chosen


def _json(result: "Result", path: PathLike, _format: str) -> None:
    from matchcore.io.result_json import result_bytes

    write_whole(path, result_bytes(result))


def _tables(result: "Result", path: PathLike, format: str) -> None:
    from matchcore.io.result_files import result_table_bytes

    write_whole(path, [result_table_bytes(result, format)])


def _page(subject: "Game | Result", path: PathLike, _format: str) -> None:
    from matchcore.api.reports import save_report

    save_report(subject, path)


def _figure(subject: "Game | Result", path: PathLike, format: str) -> None:
    """The core for its list of vertices, where it fits a plane, and else the network."""
    from matchcore.api.figures import draw, figure_format, save_figure

    flat = not isinstance(subject, Game) and subject.kind == "vertices" and 2 <= subject.game.parties.graph.n <= 3
    flat = flat and not getattr(subject, "subsidy", None)  # the polygon is of the core without one
    extension = figure_format(path, format)
    save_figure(draw(subject, core=flat), path, extension)


# Each saves a result at a path, in a format. Those of pictures also take a game.
_Writers = dict[str, Callable[[Any, PathLike, str], None]]
_PICTURES: _Writers = {"html": _page, **dict.fromkeys(("svg", "png", "pdf", "tex"), _figure)}
_WRITERS: _Writers = {"json": _json, **dict.fromkeys(TABLE_FORMATS, _tables), **_PICTURES}
