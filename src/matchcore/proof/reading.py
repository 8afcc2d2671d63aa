"""From the JSON of a result to its saved form. The type of each field in `saved` says how it is read."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, cast, get_args, get_origin

import numpy as np

from matchcore.errors import LimitError, ProofError
from matchcore.exact import Index, Vector
from matchcore.proof import rows, saved
from matchcore.proof.certificates import Cover, Trade
from matchcore.proof.claims.trade import runs_from_head
from matchcore.proof.game_reading import read_game
from matchcore.proof.graph import NamedGraph
from matchcore.proof.json_values import Numbers, all_are, index_of, plain, vector_of
from matchcore.proof.kinds import KINDS
from matchcore.proof.quantities import Quantities
from matchcore.proof.refusals import expect, require
from matchcore.proof.remedies import ForbidProof

# Checking adds fractions, so many unrelated denominators would make a small file cost hours. Every edge's weight is
# scaled to the denominator of a cover, or of all gains, so that limit bounds the memory for each edge.
MAX_COMMON_DIGITS, MAX_COVER_DIGITS = 20_000, 2_000


class Place(NamedTuple):
    """Where in a file a value is being read, and the game that its names refer to."""

    source: str
    path: str
    game: NamedGraph
    common: list[int]  # of all denominators so far; shared by a file's places

    def at(self, key: str | int) -> "Place":
        step = f"[{key}]" if isinstance(key, int) else f".{key[:60]}"
        return Place(self.source, (self.path + step).lstrip("."), self.game, self.common)

    def __str__(self) -> str:
        return f'{self.source}, "{self.path}"' if self.path else self.source


def read_saved(document: Any, source: str) -> Any:
    """The record of `saved` that the document's kind names. Nothing is proved yet."""
    version: Any = document.get("format") if isinstance(document, dict) else None
    expect(type(version) is int and version >= 1, source, 'a result saved with -o FILE.json, with a "format" number')
    expect(version <= saved.FORMAT, f'{source}, "format"', f"at most {saved.FORMAT}. Upgrade matchcore for a later one")
    kind = str(document.get("kind"))
    expect(kind in KINDS, f"{source} is not a result: its kind", f"one of {', '.join(KINDS)}")
    place = Place(source, "", read_game(document.get("game"), f'{source}, "game"'), [1])
    return _read(KINDS[kind].form, {name: document[name] for name in document if name not in ("format", "game")}, place)


@cache
def fields_of(record: type) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(record).parameters


def alternatives(union: Any) -> list[Any]:
    return [each for each in get_args(union) if each is not NoneType]


def _read(hint: Any, stored: Any, place: Place) -> Any:
    if hint in _LEAVES:
        return _LEAVES[hint](stored if hint in (Vector, Index, saved.Split) else plain(stored, place), place)
    origin, inner = get_origin(hint), get_args(hint)
    if NoneType in inner and stored is None:
        return None
    if origin in (Union, UnionType):  # of two records, the second is told by having all the fields that are stored
        first, *others = alternatives(hint)
        fitting = (each for each in others if isinstance(stored, dict) and stored.keys() == fields_of(each).keys())
        return _read(next(fitting, first), stored, place)
    stored = plain(stored, place)
    if origin is Literal or hint in _PLAIN:
        expect(type(stored) is hint or stored in inner, place, _PLAIN.get(hint) or f"one of {', '.join(inner)}")
        return stored
    if origin is tuple:
        expect(isinstance(stored, list) and (... in inner or len(stored) == len(inner)), place, "a list of its parts")
        return tuple(_read(inner[0], each, place.at(number)) for number, each in enumerate(stored))
    expect(isinstance(stored, dict), place, "an object")
    if origin is Mapping:
        _players(list(stored), place)
        return {name: _read(inner[1], each, place.at(name)) for name, each in stored.items()}
    return _record(hint, dict(stored), place)


def _record(record: type, stored: dict[str, Any], place: Place) -> Any:
    fields, given = fields_of(record), {}
    if "game" in fields:  # a result inside another has its game, unless it holds its own
        kinds = [kind for kind in KINDS if KINDS[kind].form is record]
        expect(stored.get("kind") in kinds, place, f"a result of the kind {kinds[0]}")
        if "game" in stored:
            place = place._replace(game=read_game(stored.pop("game"), str(place.at("game"))))
        given["game"] = place.game
    for name, entry in stored.items():  # an unknown one could be a claim that nothing checks
        expect(name in fields, place, f"free of the unknown field {name[:60]!r}, or read by a later matchcore")
        given[name] = _read(fields[name].annotation, entry, place.at(name))
    for name, field in fields.items():
        expect(name in given or field.default is not field.empty, place, f'an object with the field "{name}"')
    built = record(**given)
    if isinstance(built, Cover):
        parts = (built.prices, built.shares, *(nest.weights for nest in built.nests))
        _admit(math.lcm(*{part.denominator for part in parts}), MAX_COVER_DIGITS, place)
    if isinstance(built, ForbidProof):
        _admit(math.lcm(*{gain.changes.denominator for gain in built.gains}), MAX_COVER_DIGITS, place)
    return built


def _admit(denominator: int, digits: int, place: Place) -> int:
    if denominator.bit_length() > digits * math.log2(10):
        raise LimitError(f"{place}: the numbers' common denominator has over {digits:,} digits. Save the result again.")
    return denominator


def _vector(stored: Any, place: Place) -> Vector:
    vector = vector_of(stored, place)
    place.common[0] = _admit(math.lcm(place.common[0], vector.denominator), MAX_COMMON_DIGITS, place)
    return vector


def _players(stored: Any, place: Place, among: NamedGraph | None = None) -> Index:
    """By default among the parties."""
    expect(all_are(stored, str), place, "made of players' names, as text")
    try:
        return (among or place.game.parties).locate(stored)
    except KeyError as name:
        raise ProofError(f"The proof fails: {place} names {name}, who is not in the game.") from None


def _split(stored: Any, place: Place) -> Vector:
    names = place.game.parties.names
    if isinstance(stored, Numbers) and len(stored) == len(names) and stored.keys == '"'.join(names):
        return _vector(replace(stored, keys=None), place)
    stored = plain(stored, place)
    expect(isinstance(stored, dict), place, "an object that maps names to numbers")
    require(len(_players(list(stored), place)) == len(names), f"{place} leaves out a player")
    return _vector(list(map(stored.get, names)), place)


def _pairs(stored: Any, place: Place) -> Index:
    expect(all_are(stored, list) and set(map(len, stored)) <= {2}, place, "a list of pairs of names")
    ends = _players([name for pair in stored for name in pair], place, place.game)
    edges = np.sort(place.game.graph.edges_between(ends[0::2], ends[1::2]))
    require((edges >= 0).all(), f"{place} holds a pair that is no edge of the game")
    require(np.diff(edges).all(), f"{place} lists a pair twice")
    return edges


def _columns(row: type, stored: Any, place: Place) -> list[list[Any]]:
    fields = fields_of(row).keys()
    shaped = all_are(stored, dict) and all(each.keys() == fields for each in stored)
    expect(shaped, place, f"a list of objects with {', '.join(fields)}")
    return [[each[name] for each in stored] for name in fields]


def _transfers(stored: Any, place: Place) -> saved.Transfers:
    sources, targets, amounts = _columns(rows.Transfer, stored, place)
    return saved.Transfers(_players(sources, place), _players(targets, place), _vector(amounts, place))


def _contracts(stored: Any, place: Place) -> saved.Contracts:
    (sources, targets, first, second), graph = _columns(rows.Contract, stored, place), place.game.graph
    edges = _pairs(list(map(list, zip(sources, targets, strict=True))), place)
    ends = [list(place.game.labels(players[edges])) for players in (graph.tail, graph.head)]
    expect(ends == [sources, targets], place, "in the order of the matching")
    return saved.Contracts(edges, _vector(first, place), _vector(second, place))


def _flows(stored: Any, place: Place) -> Trade:
    (sources, targets, amounts, labels), game = _columns(rows.Flow, stored, place), place.game
    require(game.supply, f"{place} needs a game with quantities")
    known = cast(Quantities, game.supply).periods or (None,)
    number = dict(zip(known, range(len(known)), strict=True))
    expect(all_are(labels, str, NoneType) and number.keys() >= set(labels), place, "in periods of the game")
    one, other = (_players(ends, place, game) for ends in (sources, targets))
    edges, periods = game.graph.edges_between(one, other), np.fromiter(map(number.__getitem__, labels), np.int64)
    require((edges >= 0).all(), f"{place} holds a flow along no edge of the game")
    trade = Trade(periods, edges, _vector(amounts, place))
    require(np.array_equal(runs_from_head(game, trade), one > other), f"{place} holds a flow the wrong way round")
    return trade


_PLAIN = {bool: "true or false", int: "a whole number", str: "text"}
_LEAVES: dict[object, Callable[[Any, Place], object]] = {
    Fraction: lambda stored, place: _vector([stored], place)[0],
    Vector: _vector,
    Index: index_of,
    rows.Player: lambda stored, place: place.game.parties.labels(_players([stored], place))[0],
    rows.Anyone: lambda stored, place: _read(str, stored, place),
    saved.Players: _players,
    saved.Pairs: _pairs,
    saved.Split: _split,
    saved.Contracts: _contracts,
    saved.Flows: _flows,
    saved.Transfers: _transfers,
}
