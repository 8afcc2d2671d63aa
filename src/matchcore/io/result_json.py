"""A result as a JSON file, which holds its game and its certificate. docs/certificates.md specifies it."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from matchcore.exact import Index, Vector, text
from matchcore.files import PathLike
from matchcore.io.game_json import game_to_json
from matchcore.io.json_arrays import escaped, json_pieces, number_texts, numbers_json, positions_json, rows_json
from matchcore.io.limits import within_memory
from matchcore.io.source import load
from matchcore.kernel.text import Texts
from matchcore.market import Game
from matchcore.proof import reading, rows, saved
from matchcore.proof.certificates import Trade
from matchcore.proof.json_values import json_of
from matchcore.proof.quantities import Quantities
from matchcore.proof.saved import FORMAT
from matchcore.results import Flows, Result, saved_form, unproved_of
from matchcore.results.forms import Convert, Direction, converter, field_converter, hints_of
from matchcore.results.kinds import result_of
from matchcore.work import progress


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
        return result_from_json(json_of(source.utf8(), source.name, quick=True), source.name)


def result_from_json(document: object, where: str = "The result") -> Result:
    """The verified result in a document from anyone."""
    form = reading.read_saved(document, where)
    progress("checking the proof")
    unproved, result = unproved_of(form), result_of(form)
    vars(result)["unproved"] = unproved
    return result


def result_bytes(result: Result) -> Iterator[bytes]:
    """The JSON file in pieces: UTF-8, with one field a line. The answer comes first, then certificate and game."""
    form = saved_form(result)
    fields = converter(type(form), _WRITING)(form, None)
    yield b'{\n"format": %d' % FORMAT
    for name, content in fields.items():
        yield f',\n"{name}": '.encode()
        yield from json_pieces(content)
    yield b"\n}\n"


class _Named(NamedTuple):
    """The game that a record speaks of, and the names of its players and its parties as JSON spells them."""

    game: Game
    names: Texts
    parties: Texts

    @staticmethod
    def of(game: Game) -> "_Named":
        names = escaped(game.names)
        return _Named(game, names, names if game.ownership is None else escaped(game.parties.names))


def _record(form: type) -> Convert:
    """A field whose default is None is left out where it is None, and so is the game of the result around."""
    hints = hints_of(form)
    converted = field_converter({name: hints[name] for name in sorted(hints, key="certificate".__eq__)}, _WRITING)
    optional = {name for name, each in reading.fields_of(form).items() if each.default is None}

    def convert(record: Any, outer: _Named | None) -> dict[str, Any]:
        game = getattr(record, "game", None)
        # So a name that cannot be written is refused before the first piece.
        own = None if game is None or (outer and game is outer.game) else _Named.of(game)
        stored = converted(record, own or outer)
        stored.pop("game", None)
        if own:
            stored["game"] = game_to_json(own.game, positions_json, numbers_json)
            stored["game"]["players"] = _names(np.arange(len(own.names)), own.names)
        return {name: entry for name, entry in stored.items() if entry is not None or name not in optional}

    return convert


def _names(places: Index, names: Texts) -> object:
    return rows_json(len(places), '["%s"]', lambda run: [names.take(places[run])])


def _ends(named: _Named, edges: Index, run: slice) -> list[Texts]:
    """The names of the sources, and those of the targets."""
    return [named.names.take(ends[edges[run]]) for ends in (named.game.graph.tail, named.game.graph.head)]


def _split(amounts: Vector, named: _Named) -> object:
    return rows_json(len(amounts), '{"%s":"%s"}', lambda run: (named.parties.take(run), number_texts(amounts, run)))


def _contracts(signed: saved.Contracts, named: _Named) -> object:
    def columns(run: slice) -> list[Texts]:
        return [*_ends(named, signed.pairs, run), *(number_texts(shares, run) for shares in signed[1:])]

    return rows_json(len(signed.pairs), _pattern(rows.Contract), columns)


def _transfers(paid: saved.Transfers, named: _Named) -> object:
    def columns(run: slice) -> list[Texts]:
        return [*(named.parties.take(ends[run]) for ends in paid[:2]), number_texts(paid.amounts, run)]

    return rows_json(len(paid.amounts), _pattern(rows.Transfer), columns)


def _flows(trade: Trade, named: _Named) -> object:
    ends, periods = Flows(named.game, trade).ends(), cast(Quantities, named.game.supply).periods
    labels = None if periods is None else escaped(periods)

    def columns(run: slice) -> list[Texts]:
        texts = [*(named.names.take(players[run]) for players in ends), number_texts(trade.amounts, run)]
        return texts if labels is None else [*texts, labels.take(trade.periods[run])]

    pattern = _pattern(rows.Flow)
    return rows_json(len(trade.edges), pattern.replace('"%s"}', "null}") if labels is None else pattern, columns)


def _pattern(row: type) -> str:
    return "[{" + ",".join(f'"{name}":"%s"' for name in reading.fields_of(row)) + "}]"


_WRITING = Direction(
    {
        Fraction: lambda number, _: text(number),
        Vector: lambda vector, _: numbers_json(vector),
        Index: lambda positions, _: positions_json(positions),
        **dict.fromkeys((rows.Player, rows.Anyone), lambda player, _: str(player)),
        saved.Players: lambda parties, named: _names(parties, named.parties),
        saved.Pairs: lambda edges, named: rows_json(len(edges), '[["%s","%s"]]', partial(_ends, named, edges)),
        saved.Split: _split,
        saved.Contracts: _contracts,
        saved.Flows: _flows,
        saved.Transfers: _transfers,
    },
    _record,
    key=str,
)
