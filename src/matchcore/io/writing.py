"""A game, or any tables, as the content of a file."""

import json
import os
from collections.abc import Iterable, Iterator
from importlib import import_module

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Vector, joined
from matchcore.files import PathLike, format_named
from matchcore.io.formats import ARROW_FORMATS, GRAPH_FORMATS
from matchcore.io.game_json import game_to_json
from matchcore.io.output import OutputTable, csv_text, utf8, xlsx_bytes
from matchcore.io.spelling import is_no_name
from matchcore.market import DEFAULT_CAPACITY, Game, owner_names

_ATTRIBUTED = ("graphml", "gexf", "gml")
_WRITTEN_GRAPHS = (*_ATTRIBUTED, "pajek", "dimacs", "net", "mtx", "edge")
GAME_FORMATS = ("csv", "tsv", "xlsx", "json", *_WRITTEN_GRAPHS, *ARROW_FORMATS)
TABLE_FORMATS = ("csv", "tsv", "xlsx", *ARROW_FORMATS)


def game_format(path: PathLike, format: str | None = None) -> str:
    """The format that is given, or else that of the extension."""
    chosen = format_named(os.fspath(path).lower().removesuffix(".gz"), format)
    if chosen not in GAME_FORMATS:
        fault = f"{path}: its extension names" if format is None else f"{format!r} is"
        raise InputError(f"{fault} no format for a game. Use one of {', '.join(GAME_FORMATS)}.")
    return chosen


def game_bytes(game: Game, format: str) -> bytes:
    if format == "json":
        fields = (f'  "{key}": {_compact(entry)}' for key, entry in game_to_json(game).items())
        return utf8("{\n" + ",\n".join(fields) + "\n}\n")
    if game.supply is not None:
        raise InputError(f"The format {format} cannot keep the game's quantities. Write JSON instead.")
    if "" in game.names or b"\0" in utf8("".join(game.names)):
        raise InputError(f"A name is empty or holds a NUL, which {format} cannot keep. Write JSON instead.")
    _refuse_losing_layers(game, format)
    if format in TABLE_FORMATS:
        return table_bytes([edge_table(game)], format)
    return utf8("\n".join((*import_module(f"matchcore.io.graphs.{GRAPH_FORMATS[format]}").write(game), "")))


def _layers(game: Game) -> list[str]:
    return ["owner"] * (game.ownership is not None) + ["cost"] * (game.player_costs is not None)


def _refuse_losing_layers(game: Game, format: str) -> None:
    if _layers(game) and format not in (*TABLE_FORMATS, *_ATTRIBUTED):
        lost = " and ".join(f"{what}s" for what in _layers(game))
        raise InputError(f"The format {format} cannot keep the game's {lost}. Write JSON instead, or CSV or GraphML.")
    for name in () if game.ownership is None else game.parties.names:
        if is_no_name(name) or "\0" in name:
            raise InputError(f"The format {format} cannot keep the owner's name {name!r}. Write JSON instead.")


def notes_on_reading(game: Game, format: str) -> Iterator[str]:
    """What a reader of the written game must be told, where the file does not say it."""
    if game.from_joint_costs:
        yield f"Its weights are what the pairs save, so leave out {option('joint_costs', True)} to read it."
    if format != "json" and (layers := _layers(game)):
        in_table = format in TABLE_FORMATS
        options = (option(f"{what}s", (f"source_{what}", f"target_{what}") if in_table else what) for what in layers)
        yield f"To read it back in full, give {' '.join(options)}"


def table_bytes(tables: Iterable[OutputTable], format: str) -> bytes:
    """A workbook holds all the tables, and any other format the first."""
    if format == "xlsx":
        return xlsx_bytes(tables)
    first = next(iter(tables))
    if format in ARROW_FORMATS:
        from matchcore.io.tables.arrow import arrow_bytes

        return arrow_bytes(first, format)
    return utf8(csv_text(first, "," if format == "csv" else "\t"))


def _compact(entry: object) -> str:
    return json.dumps(entry, ensure_ascii=False, separators=(",", ":"))


def edge_table(game: Game) -> OutputTable:
    """One edge a row. A player without edges gets a loop of weight 0.

    Unusual capacities, owners and costs get two more columns each.
    """
    graph = game.graph
    alone = np.flatnonzero(graph.degrees(np.arange(graph.m)) == 0)
    one, other = np.concatenate((graph.tail, alone)), np.concatenate((graph.head, alone))
    if game.first_side is not None:
        turned = np.isin(other, game.locate(game.first_side))
        one, other = np.where(turned, other, one), np.where(turned, one, other)
    weights = joined([graph.weights, Vector.zeros(len(alone))])
    source, target = (list(map(game.names.__getitem__, ends.tolist())) for ends in (one, other))
    columns: dict[str, list[str] | Vector] = {"source": source, "target": target, "weight": weights}
    if (graph.capacity != DEFAULT_CAPACITY).any():
        capacity = graph.capacity.astype(np.int64)
        columns |= {"source_capacity": Vector(capacity[one]), "target_capacity": Vector(capacity[other])}
    ends = {"source": one, "target": other}
    if game.ownership is not None:
        owners = owner_names(game)
        columns |= {f"{end}_owner": list(map(owners.__getitem__, at.tolist())) for end, at in ends.items()}
    if game.player_costs is not None:
        columns |= {f"{end}_cost": game.player_costs.take(at) for end, at in ends.items()}
    return OutputTable("edges", columns)
