"""Between the forms of a result: as the library holds it, as the checker does, and as JSON.

All have the same fields under the same names, so one walk over their types serves each direction.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import UnionType
from typing import Any, Union, get_args, get_origin

from matchcore.exact import Vector
from matchcore.proof import saved
from matchcore.proof.graph import NamedGraph
from matchcore.proof.kinds import KINDS
from matchcore.proof.reading import alternatives, fields_of

Convert = Callable[[Any, Any], Any]  # of a value that is not None, and its result's game


@dataclass(frozen=True, eq=False)
class Direction:
    leaves: Mapping[object, Convert]  # by type; any other that is neither a container nor a record stays as it is
    record: Callable[[type], Convert]
    key: Callable[[Any], Any] = lambda player: player
    made: dict[object, Convert] = field(default_factory=dict)


def converter(hint: Any, way: Direction) -> Convert:
    if hint not in way.made:
        way.made[hint] = _converter(hint, way)
    return way.made[hint]


def _converter(hint: Any, way: Direction) -> Convert:
    origin, inner = get_origin(hint), get_args(hint)
    if hint in way.leaves:
        return way.leaves[hint]
    if origin in (Union, UnionType):
        ways = {each: converter(each, way) for each in alternatives(hint)}
        first = next(iter(ways.values()))
        return first if len(ways) == 1 else lambda content, game: ways[type(content)](content, game)
    if origin is tuple:
        entry = converter(inner[0], way)
        return lambda content, game: tuple([entry(each, game) for each in content])
    if origin is Mapping:
        entry = converter(inner[1], way)
        return lambda content, game: {way.key(player): entry(each, game) for player, each in content.items()}
    is_record = hasattr(hint, "__match_args__") and hint is not Vector and not issubclass(hint, NamedGraph)
    return way.record(hint) if is_record else lambda content, _: content


def field_converter(hints: Mapping[str, Any], way: Direction) -> Callable[[Any, Any], dict[str, Any]]:
    """A function that gives these fields of a record, converted."""
    steps = [(name, converter(hint, way)) for name, hint in hints.items()]
    return lambda record, game: {
        name: None if (content := getattr(record, name, None)) is None else step(content, game) for name, step in steps
    }


def hints_of(record: type) -> dict[str, Any]:
    return {name: each.annotation for name, each in fields_of(record).items()}


def _saved_record(form: type) -> Convert:
    converted = field_converter(hints_of(form), _SAVING)
    return lambda record, game: (
        record if type(record) is form else form(**converted(record, getattr(record, "game", game)))
    )


_SAVING = Direction(
    {
        saved.Players: lambda players, game: game.parties.locate(players),
        saved.Pairs: lambda pairs, _: pairs.edges,
        saved.Flows: lambda flows, _: flows.trade,
        saved.Split: lambda amounts, _: amounts.vector,
    },
    _saved_record,
)


def saved_form(record: Any, form: type | None = None, game: Any = None) -> Any:
    """A result as the checker takes it; or one of its parts, given that part's `form` and its game."""
    return converter(form or KINDS[record.kind].form, _SAVING)(record, game)
