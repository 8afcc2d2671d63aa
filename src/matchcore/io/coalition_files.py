"""A table of coalition values in the formats of other tools. Every one of them names the order."""

import json

from matchcore.errors import InputError
from matchcore.exact import Vector, text
from matchcore.files import PathLike, format_named
from matchcore.io.output import OutputTable
from matchcore.io.writing import table_bytes
from matchcore.research.coalitions import ORDERS, CoalitionTable, members_in

_VALUES_A_LINE = 16
# How each language starts a comment, opens a vector, continues a line and closes the vector.
_SCRIPTS = {"m": ("%", "v = [", " ...", "];"), "r": ("#", "v <- c(", "", ")")}


def coalition_format(path: PathLike, format: str | None = None) -> str:
    chosen = format_named(path, format)
    if chosen not in ("csv", "tsv", "xlsx", "parquet", "json", *_SCRIPTS):
        fault = path if format is None else f"{format!r} is no format for this table"
        raise InputError(f"{fault}: coalitions are written as .csv, .tsv, .xlsx, .parquet, .json, .m or .R. Use one.")
    return chosen


def coalition_bytes(table: CoalitionTable, format: str) -> bytes:
    if format == "json":
        players, values = list(map(str, table.players)), list(map(text, table.values))
        document = {"format": 1, "kind": "coalitions", "order": table.order, "players": players, "values": values}
        return json.dumps(document).encode() + b"\n"
    return _script(table, *_SCRIPTS[format]) if format in _SCRIPTS else table_bytes([_rows(table)], format)


def _rows(table: CoalitionTable) -> OutputTable:
    members = members_in(table.order, len(table.players))
    return OutputTable(
        "coalitions",
        {
            f"position in {table.order} order": Vector.of(range(1, len(table.values) + 1)),
            "coalition": ["{" + " ".join(str(member + 1) for member in each) + "}" for each in members],
            "names": [" + ".join(map(str, coalition)) for coalition in table.coalitions()],
            "value": Vector.of(table.values),
        },
    )


def _script(table: CoalitionTable, comment: str, opening: str, line_end: str, closing: str) -> bytes:
    """Code that sets the vector v. Names appear only in comments, with line ends and all but ASCII spelled out."""
    lines = [f"{comment} The values of all non-empty coalitions, {ORDERS[table.order]}"]
    lines += [f"{comment} Player {number} is {str(player)!a}" for number, player in enumerate(table.players, 1)]
    values = list(map(text, table.values))
    rows = (", ".join(values[first : first + _VALUES_A_LINE]) for first in range(0, len(values), _VALUES_A_LINE))
    return "\n".join([*lines, opening + f",{line_end}\n  ".join(rows) + closing, ""]).encode()
