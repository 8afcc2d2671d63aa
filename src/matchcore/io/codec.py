"""The JSON form of a result, derived from the type hints of its class. A new class or field needs no code here."""

import inspect
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import is_dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from matchcore.errors import InputError, LimitError
from matchcore.io.codec_leaves import LEAVES, Codec, Place
from matchcore.market import Game
from matchcore.proof.certificates import Cover
from matchcore.results import Result
from matchcore.results.kinds import result_class

# Every edge's weight is scaled to a cover's common denominator, so this bounds the memory for each edge.
MAX_COVER_DIGITS = 2_000


@cache
def codec_for(hint: Any) -> Codec:
    if hint in LEAVES:
        return LEAVES[hint]
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _union(arguments)
    if origin is Literal:
        return _choice(arguments)
    if origin is tuple:
        return _sequence(codec_for(arguments[0])) if arguments[-1] is ... else _row(list(map(codec_for, arguments)))
    if origin in (Mapping, dict):
        return _mapping(*map(codec_for, arguments))
    if isinstance(hint, type) and issubclass(hint, Result):
        return _inner_result(hint)
    if is_dataclass(hint) or hasattr(hint, "_fields"):
        return record(hint)
    raise TypeError(f"A result's field has the type {hint}, which has no JSON form.")


def record(kind: Any) -> Codec:
    """An object with the fields of a dataclass or named tuple. A result's game is not among them."""
    return _record(kind)


@cache
def _record(kind: Any) -> Codec:
    hints, is_result = get_type_hints(kind), issubclass(kind, Result)
    members = inspect.signature(kind).parameters
    names = sorted((name for name in members if not (is_result and name == "game")), key="certificate".__eq__)
    codecs = {name: codec_for(hints[name]) for name in names}
    needed = [name for name in names if members[name].default is inspect.Parameter.empty]

    def write(content: Any, game: Game) -> dict[str, Any]:
        given = (name for name in names if not (getattr(content, name) is None is members[name].default))
        return {name: codecs[name].write(getattr(content, name), game) for name in given}

    def read(stored: Any, place: Place) -> Any:
        place.expect(isinstance(stored, dict), "an object")
        if unknown := sorted(stored.keys() - codecs.keys()):  # it could be a claim that nothing checks
            raise InputError(f"{place} has an unknown field {unknown[0][:60]!r}. Remove it, or upgrade matchcore.")
        for name in needed:
            place.expect(name in stored, f'an object with the field "{name}"')
        given = {name: codecs[name].read(entry, place.at(name)) for name, entry in stored.items()}
        built = kind(game=place.game, **given) if is_result else kind(**given)
        if isinstance(built, Cover):
            _admit_cover(built, place)
        return built

    properties = {name: codec.schema for name, codec in codecs.items()}
    return Codec(write, read, {"type": "object", "properties": properties, "required": needed})


def _admit_cover(cover: Cover, place: Place) -> None:
    parts = (cover.prices, cover.shares, *(nest.weights for nest in cover.nests))
    if math.lcm(*{part.denominator for part in parts}).bit_length() > MAX_COVER_DIGITS * math.log2(10):
        raise LimitError(f"{place} has a denominator of over {MAX_COVER_DIGITS:,} digits. Save the result again.")


def write_result(result: Result, outer: Game | None) -> dict[str, Any]:
    """A result's kind and fields, and its game unless that is the game of the result that holds it."""
    stored = {"kind": result.kind, **record(type(result)).write(result, result.game)}
    return stored if result.game is outer else stored | {"game": LEAVES[Game].write(result.game, result.game)}


def class_of(stored: Mapping[str, Any], where: object) -> type[Result]:
    try:
        return result_class(stored.get("kind"))
    except InputError as error:
        raise InputError(f"{where} is not a result. {error}") from None


def read_fields(stored: Mapping[str, Any], place: Place) -> Result:
    fields = {name: entry for name, entry in stored.items() if name not in ("kind", "game")}
    result: Result = record(class_of(stored, place)).read(fields, place)
    return result


def _inner_result(base: type[Result]) -> Codec:
    def read(stored: Any, place: Place) -> Result:
        place.expect(isinstance(stored, dict) and issubclass(class_of(stored, place), base), f"a {base.__name__}")
        if "game" in stored:
            place = replace(place, game=LEAVES[Game].read(stored["game"], place.at("game")))
        return read_fields(stored, place)

    return Codec(write_result, read, {"type": "object", "required": ["kind"], "description": "Another result."})


def _union(hints: tuple[Any, ...]) -> Codec:
    """None, or the first of the alternatives that fits."""
    optional = NoneType in hints
    *earlier, last = (hint for hint in hints if hint is not NoneType)

    def write(content: Any, game: Game) -> Any:
        if content is None:
            return None
        fitting = (hint for hint in earlier if isinstance(content, get_origin(hint) or hint))
        return codec_for(next(fitting, last)).write(content, game)

    def read(stored: Any, place: Place) -> Any:
        if stored is None and optional:
            return None
        for hint in earlier:
            with suppress(InputError):
                return codec_for(hint).read(stored, place)
        return codec_for(last).read(stored, place)

    schemas = [codec_for(hint).schema for hint in (*earlier, last)]
    return Codec(write, read, {"anyOf": schemas + [{"type": "null"}] * optional})


def _choice(choices: tuple[Any, ...]) -> Codec:
    def read(stored: Any, place: Place) -> Any:
        known = any(type(stored) is type(choice) and stored == choice for choice in choices)
        place.expect(known, f"one of {', '.join(map(str, choices))}")
        return stored

    return Codec(lambda content, _: content, read, {"enum": list(choices)})


def _sequence(entry: Codec) -> Codec:
    def read(stored: Any, place: Place) -> tuple[Any, ...]:
        place.expect(isinstance(stored, list), "a list")
        return tuple(entry.read(each, place.at(position)) for position, each in enumerate(stored))

    schema = {"type": "array", "items": entry.schema}
    return Codec(lambda content, game: [entry.write(each, game) for each in content], read, schema)


def _row(entries: list[Codec]) -> Codec:
    def write(content: Any, game: Game) -> list[Any]:
        return [entry.write(each, game) for entry, each in zip(entries, content, strict=True)]

    def read(stored: Any, place: Place) -> tuple[Any, ...]:
        place.expect(isinstance(stored, list) and len(stored) == len(entries), f"a list of {len(entries)}")
        return tuple(entry.read(stored[position], place.at(position)) for position, entry in enumerate(entries))

    schemas = [entry.schema for entry in entries]
    return Codec(write, read, {"type": "array", "prefixItems": schemas, "minItems": len(entries), "items": False})


def _mapping(key: Codec, entry: Codec) -> Codec:
    def write(content: Any, game: Game) -> dict[str, Any]:
        return {key.write(name, game): entry.write(each, game) for name, each in content.items()}

    def read(stored: Any, place: Place) -> dict[Any, Any]:
        place.expect(isinstance(stored, dict), "an object")
        return {key.read(name, place): entry.read(each, place.at(name)) for name, each in stored.items()}

    return Codec(write, read, {"type": "object", "additionalProperties": entry.schema})
