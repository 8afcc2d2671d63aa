"""A result as a JSON file, which holds its game and its certificate. docs/results.md describes it."""

import json
from collections.abc import Iterator
from typing import Any

from matchcore.errors import InputError, LimitError
from matchcore.io import codec
from matchcore.io.codec_leaves import LEAVES, Place, failure
from matchcore.io.game_json import game_from_json
from matchcore.io.json_arrays import json_pieces
from matchcore.io.limits import within_memory
from matchcore.io.output import PathLike
from matchcore.io.safe_json import parse_json
from matchcore.io.source import load
from matchcore.market import Game
from matchcore.results import Result, verify
from matchcore.results.kinds import KINDS, result_class
from matchcore.work import progress

FORMAT = 1


def result_to_json(result: Result) -> dict[str, Any]:
    """The result as plain data."""
    document: dict[str, Any] = json.loads(b"".join(result_bytes(result)))
    return document


def result_bytes(result: Result) -> Iterator[bytes]:
    """The JSON file in pieces: UTF-8, with one field a line. The answer comes first, then certificate and game."""
    fields = codec.write_result(result, None)
    yield b'{\n"format": %d' % FORMAT
    for name, content in fields.items():
        yield f',\n"{name}": '.encode()
        yield from json_pieces(content)
    yield b"\n}\n"


def read_result(path: PathLike) -> Result:
    """The result that was saved as JSON at `path`, with its proof checked again. Its players are names.

    A malformed file raises `InputError`, and one whose proof fails `ProofError`.

    >>> import matchcore as mc
    >>> mc.write(mc.solve(mc.Game([("a", "b", 6)])), "result.json")
    >>> mc.read_result("result.json").payoffs
    {'a': 3, 'b': 3}
    """
    progress("reading the result")
    with within_memory(str(path)):
        source = load(path)
        return result_from_json(parse_json(source), source.name)


def result_from_json(document: object, where: str = "The result") -> Result:
    """The inverse of `result_to_json`, for a document from anyone. The result is verified."""
    if not isinstance(document, dict) or type(document.get("format")) is not int or document["format"] < 1:
        raise InputError(f'{where} is not a result: it has no "format" number. Save one with -o FILE.json.')
    if document["format"] > FORMAT:
        raise InputError(f"{where} has a newer format than {FORMAT}, which this matchcore reads. Upgrade it.")
    codec.class_of(document, where)
    stored = {name: entry for name, entry in document.items() if name != "format"}
    result = codec.read_fields(stored, Place(where, game_from_json(stored.get("game"), f'{where}, "game"')))
    progress("checking the proof")
    try:
        verify(result)
    except LimitError:
        raise
    except (ArithmeticError, AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
        # Parts of the right types can still disagree in size or meaning. A check that cannot finish proves nothing.
        raise failure(f"the result's parts do not fit together ({str(error)[:200].rstrip('.')})") from error
    return result


def result_schema() -> dict[str, Any]:
    """A JSON Schema for results of every kind."""
    kinds = {kind: codec.record(result_class(kind)).schema for kind in KINDS}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A result of matchcore",
        "type": "object",
        "properties": {"format": {"const": FORMAT}, "kind": {"enum": list(kinds)}, "game": LEAVES[Game].schema},
        "required": ["format", "kind", "game"],
        "allOf": [{"if": {"properties": {"kind": {"const": kind}}}, "then": fields} for kind, fields in kinds.items()],
    }
