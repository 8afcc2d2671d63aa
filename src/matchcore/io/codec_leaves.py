"""The JSON form of each type that results are built from: how it is written, how it is read, and its schema."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from matchcore.errors import InputError, LimitError, ProofError
from matchcore.exact import Index, Vector, exact, text
from matchcore.io.game_json import game_from_json, game_to_json
from matchcore.io.json_arrays import number_texts, numbers_json, positions_json, rows_json
from matchcore.io.numerals import exact_vector
from matchcore.io.output import utf8
from matchcore.market import Game, PerPlayer, Player, some
from matchcore.proof.certificates import require
from matchcore.results import Contracts, Pairs

# Checking a proof adds fractions, so many unrelated denominators would make a small file cost hours.
MAX_COMMON_DIGITS = 20_000


@dataclass(frozen=True)
class Place:
    """Where in a file a value is being read, and the game that its names refer to."""

    source: str
    game: Game
    path: str = ""
    common: list[int] = field(default_factory=lambda: [1])  # of all denominators so far; shared by a file's places

    def at(self, key: str | int) -> "Place":
        step = f"[{key}]" if isinstance(key, int) else f".{key[:60]}"
        return replace(self, path=(self.path + step).lstrip("."))

    def __str__(self) -> str:
        return f'{self.source}, "{self.path}"' if self.path else self.source

    def expect(self, holds: object, wanted: str) -> None:
        if not holds:
            raise InputError(f"{self} must be {wanted}. The file is damaged: save the result again.")

    def admit(self, denominator: int) -> None:
        self.common[0] = math.lcm(self.common[0], denominator)
        if self.common[0].bit_length() > MAX_COMMON_DIGITS * math.log2(10):
            raise LimitError(
                f"{self}: the file's numbers have a common denominator of over {MAX_COMMON_DIGITS:,} digits. "
                "Save the result again."
            )

    def locate(self, names: list[Any]) -> Index:
        """The places of these players in the game."""
        self.expect(_all_are(names, str), "made of players' names, as text")
        try:
            return np.fromiter(map(self.game.positions.__getitem__, names), np.int64, len(names))
        except KeyError as unknown:
            raise failure(f"{self} names {some([unknown.args[0]])}, who is not in the game") from None


@dataclass(frozen=True)
class Codec:
    """`write` prepares a value for `json_pieces`, given its result's game. `read` checks and converts parsed JSON."""

    write: Callable[[Any, Game], Any]
    read: Callable[[Any, Place], Any]
    schema: dict[str, Any]


def failure(reason: str) -> ProofError:
    return ProofError(f"The proof fails: {reason}.")


def _all_are(stored: object, *types: type) -> bool:
    return isinstance(stored, list) and set(map(type, stored)) <= set(types)


def _plain(kind: type, name: str, wanted: str) -> Codec:
    def read(stored: object, place: Place) -> object:
        place.expect(type(stored) is kind, wanted)
        return stored

    return Codec(lambda content, _: kind(content), read, {"type": name})


def _read_fraction(stored: object, place: Place) -> Fraction:
    place.expect(type(stored) in (str, int), 'a number, such as "2.5" or "1/3"')
    try:
        number = exact(stored)
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
    place.admit(number.denominator)
    return number


def _read_float(stored: Any, place: Place) -> float:
    try:
        number = float(stored) if type(stored) in (str, int) else math.nan
    except (ValueError, OverflowError):
        number = math.nan
    place.expect(not math.isnan(number), "a number")
    return number


def _read_vector(stored: Any, place: Place) -> Vector:
    place.expect(_all_are(stored, str, int), 'made of numbers, such as "2.5" or "1/3"')
    vector = exact_vector(stored, str(place))
    place.admit(vector.denominator)
    return vector


def _read_index(stored: Any, place: Place) -> Index:
    fits = _all_are(stored, int) and min(stored, default=0) >= -(2**31) and max(stored, default=0) < 2**31
    place.expect(fits, "a list of positions")
    return np.array(stored, dtype=np.int64)


def _read_per_player(stored: Any, place: Place) -> PerPlayer:
    place.expect(isinstance(stored, dict), "an object that maps names to numbers")
    players = place.locate(list(stored))
    require(len(players) == place.game.graph.n, f"{place} leaves out a player")
    return PerPlayer(place.game, _read_vector(list(stored.values()), place).take(np.argsort(players)))


def _write_per_player(numbers: PerPlayer, _: Game) -> object:
    names = numbers.game.names
    return rows_json(len(names), '{"%s":"%s"}', lambda run: (names[run], number_texts(numbers.vector, run)))


def _ends(pairs: Pairs, run: slice) -> list[list[str]]:
    """The names of the sources, and those of the targets."""
    graph, name = pairs.game.graph, pairs.game.names.__getitem__
    return [list(map(name, ends[pairs.edges[run]].tolist())) for ends in (graph.tail, graph.head)]


def _write_pairs(pairs: Pairs, _: Game) -> object:
    return rows_json(len(pairs), '[["%s","%s"]]', partial(_ends, pairs))


def _read_pairs(stored: Any, place: Place) -> Pairs:
    place.expect(_all_are(stored, list) and set(map(len, stored)) <= {2}, "a list of pairs of names")
    ends = place.locate([name for pair in stored for name in pair])
    edges = place.game.graph.edges_between(ends[0::2], ends[1::2])
    if (edges < 0).any():
        raise failure(f"{place} holds the pair {stored[int(np.argmin(edges))]}, which is no edge of the game")
    edges.sort()
    require((edges[1:] > edges[:-1]).all(), f"{place} lists a pair twice")
    return Pairs(place.game, edges)


def _write_contracts(contracts: Contracts, _: Game) -> object:
    def columns(run: slice) -> list[list[str]]:
        shares = (number_texts(each, run) for each in (contracts.source_shares, contracts.target_shares))
        return [*_ends(contracts.pairs, run), *shares]

    return rows_json(len(contracts.pairs), "[{" + ",".join(f'"{name}":"%s"' for name in _CONTRACT) + "}]", columns)


def _read_contracts(stored: Any, place: Place) -> Contracts:
    shaped = _all_are(stored, dict) and all(each.keys() == _CONTRACT.keys() for each in stored)
    place.expect(shaped, f"a list of objects with {', '.join(_CONTRACT)}")
    sources, targets, first, second = ([each[name] for each in stored] for name in _CONTRACT)
    pairs = _read_pairs([list(pair) for pair in zip(sources, targets, strict=True)], place)
    in_order = _ends(pairs, slice(None)) == [sources, targets]
    place.expect(in_order, "in the order of the matching")
    return Contracts(pairs, _read_vector(first, place), _read_vector(second, place))


def _read_players(stored: Any, place: Place) -> tuple[Player, ...]:
    return place.game.labels(place.locate(stored))


def _write_game(game: Game, _: Game) -> object:
    utf8("".join(game.names))  # a name that cannot be written is refused before the first piece
    return game_to_json(game, positions_json, numbers_json)


def _array(items: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": items}


_NAME = {"type": "string"}
_NUMBER = {"type": "string", "pattern": r"^-?[0-9]+([./][0-9]+)?$"}
_PAIR = _array(_NAME) | {"minItems": 2, "maxItems": 2}
_CONTRACT = {"source": _NAME, "target": _NAME, "source_share": _NUMBER, "target_share": _NUMBER}

LEAVES: dict[object, Codec] = {
    bool: _plain(bool, "boolean", "true or false"),
    int: _plain(int, "integer", "a whole number"),
    str: _plain(str, "string", "text"),
    float: Codec(lambda number, _: repr(float(number)), _read_float, {"type": "string"}),
    Fraction: Codec(lambda number, _: text(number), _read_fraction, _NUMBER),
    Vector: Codec(lambda vector, _: numbers_json(vector), _read_vector, _array(_NUMBER)),
    Index: Codec(lambda positions, _: positions_json(positions), _read_index, _array({"type": "integer"})),
    Hashable: Codec(lambda player, _: str(player), lambda stored, place: _read_players([stored], place)[0], _NAME),
    tuple[Hashable, ...]: Codec(lambda players, _: list(map(str, players)), _read_players, _array(_NAME)),
    Pairs: Codec(_write_pairs, _read_pairs, _array(_PAIR)),
    Contracts: Codec(
        _write_contracts,
        _read_contracts,
        _array({"type": "object", "properties": _CONTRACT, "required": list(_CONTRACT)}),
    ),
    PerPlayer: Codec(_write_per_player, _read_per_player, {"type": "object", "additionalProperties": _NUMBER}),
    Game: Codec(
        _write_game,
        lambda stored, place: game_from_json(stored, str(place)),
        {"type": "object", "description": "A game, in the format of a game file."},
    ),
}
