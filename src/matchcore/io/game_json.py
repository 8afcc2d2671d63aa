"""matchcore's own game file, which every saved result embeds. game.schema.json describes it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector
from matchcore.io.limits import MAX_EDGES, MAX_PLAYERS, at_most
from matchcore.io.numerals import exact_vector
from matchcore.market import Capacity, Game, Listing

FORMAT = 1
_FIELDS = {"$schema", "format", "kind", "players", "capacity", "first_side", "edges"}


def game_to_json(
    game: Game,
    places: Callable[[Index], object] = np.ndarray.tolist,
    numbers: Callable[[Vector], object] = Vector.texts,
) -> dict[str, Any]:
    """The game as plain lists and dicts. Edges are three parallel lists, and name players by their place."""
    graph = game.graph
    uniform = graph.capacity.min() == graph.capacity.max()
    sides = {} if game.first_side is None else {"first_side": places(game.locate(game.first_side))}
    return {
        "format": FORMAT,
        "kind": "game",
        "players": list(game.names),
        "capacity": int(graph.capacity[0]) if uniform else places(graph.capacity),
        **sides,
        "edges": {"source": places(graph.tail), "target": places(graph.head), "weight": numbers(graph.weights)},
    }


def game_from_json(document: object, where: str = "The game") -> Game:
    """The inverse of `game_to_json`, for a document from anyone. `where` begins any message."""
    listing, capacity = listing_from_json(document, where)
    return listing.game(capacity)


def listing_from_json(document: object, where: str) -> tuple[Listing, Capacity]:
    if not isinstance(document, dict) or document.get("kind") != "game":
        raise _damaged(where, "kind", '"game"')
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise _damaged(where, "format", "a version number")
    if version > FORMAT:
        raise InputError(f"{where}: the game has format {version}, and this matchcore reads {FORMAT}. Upgrade it.")
    if unknown := sorted(document.keys() - _FIELDS):
        raise InputError(f"{where}: a game has no field {unknown[0]!r}. Check the spelling.")
    names, edges = document.get("players"), document.get("edges")
    if not isinstance(names, list) or set(map(type, names)) != {str} or len(set(names)) < len(names):
        raise _damaged(where, "players", "a list of different names")
    if not isinstance(edges, dict) or edges.keys() != {"source", "target", "weight"}:
        raise _damaged(where, "edges", 'an object with the lists "source", "target" and "weight"')
    one, other = (_places(edges[end], len(names), where, end) for end in ("source", "target"))
    if not isinstance(edges["weight"], list) or not len(one) == len(other) == len(edges["weight"]):
        raise _damaged(where, "edges", "three lists of one length")
    at_most(len(names), MAX_PLAYERS, "players", where)
    at_most(len(one), MAX_EDGES, "edges", where)
    listing = Listing(
        names,
        one,
        other,
        exact_vector(edges["weight"], f'{where}, "weight"'),
        lambda rows: f"{where}, edges {' and '.join(str(row + 1) for row in rows)}",
        _first_side(document["first_side"], len(names), one, other, where) if "first_side" in document else None,
    )
    return listing, _capacity(document.get("capacity"), names, where)


def _places(listed: object, count: int, where: str, field: str) -> Index:
    if isinstance(listed, list) and set(map(type, listed)) <= {int}:
        try:
            places = np.array(listed, dtype=np.int32)
        except OverflowError:
            places = np.array([-1])
        if ((places >= 0) & (places < count)).all():
            return places
    raise _damaged(where, field, f"a list of places among the players, from 0 to {count - 1}")


def _first_side(listed: object, count: int, one: Index, other: Index, where: str) -> Index:
    is_first = np.zeros(count, dtype=np.bool_)
    is_first[_places(listed, count, where, "first_side")] = True
    if (is_first[one] == is_first[other]).any():
        raise _damaged(where, "first_side", "a list that holds exactly one end of each edge")
    return np.flatnonzero(is_first)


def _capacity(stored: object, names: list[str], where: str) -> Capacity:
    if type(stored) is int:
        return stored
    if not isinstance(stored, list) or len(stored) != len(names) or set(map(type, stored)) != {int}:
        raise _damaged(where, "capacity", "a whole number, or a list of one for each player")
    return dict(zip(names, stored, strict=True))


def _damaged(where: str, field: str, wanted: str) -> InputError:
    return InputError(f'{where}: "{field}" must be {wanted}. Correct it, or write the file again.')
