"""The JSON Schema of results, from the types of their saved form."""

from collections.abc import Mapping
from fractions import Fraction
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from matchcore.exact import Index, Vector
from matchcore.proof import rows, saved
from matchcore.proof.kinds import KINDS
from matchcore.proof.reading import fields_of

_GAME = {"type": "object", "description": "A game, in the format of a game file."}
_PLAIN = {bool: "boolean", int: "integer", str: "string", NoneType: "null"}
_WRITTEN_AS: dict[object, object] = {
    Vector: tuple[Fraction, ...],
    Index: tuple[int, ...],
    rows.Player: str,
    rows.Anyone: str,
    saved.Players: tuple[str, ...],
    saved.Pairs: tuple[tuple[str, str], ...],
    saved.Split: Mapping[str, Fraction],
    saved.Contracts: tuple[rows.Contract, ...],
    saved.Flows: tuple[rows.Flow, ...],
    saved.Transfers: tuple[rows.Transfer, ...],
}


def result_schema() -> dict[str, Any]:
    """A JSON Schema for saved results of every kind."""
    cases = [{"if": {"properties": {"kind": {"const": kind}}}, "then": _record(KINDS[kind].form)} for kind in KINDS]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A result of matchcore",
        "type": "object",
        "properties": {"format": {"const": saved.FORMAT}, "kind": {"enum": list(KINDS)}, "game": _GAME},
        "required": ["format", "kind", "game"],
        "allOf": cases,
    }


def _record(form: type) -> dict[str, Any]:
    fields = {name: each for name, each in fields_of(form).items() if name not in ("kind", "game")}
    needed = [name for name, each in fields.items() if each.default is each.empty]
    return {"type": "object", "properties": {name: _of(fields[name].annotation) for name in fields}, "required": needed}


def _of(hint: Any) -> dict[str, Any]:
    hint = _WRITTEN_AS.get(hint, hint)
    origin, inner = get_origin(hint), get_args(hint)
    if hint is Fraction:
        return {"type": "string", "pattern": r"^-?[0-9]+([./][0-9]+)?$"}
    if hint in _PLAIN or origin is Literal:
        return {"enum": list(inner)} if inner else {"type": _PLAIN[hint]}
    if origin in (Union, UnionType):
        return {"anyOf": list(map(_of, inner))}
    if origin is tuple:
        length = {} if ... in inner else {"minItems": len(inner), "maxItems": len(inner)}
        return {"type": "array", "items": _of(inner[0]), **length}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _of(inner[1])}
    another = {"type": "object", "required": ["kind"], "description": "Another result."}
    return another if "game" in fields_of(hint) else _record(hint)
