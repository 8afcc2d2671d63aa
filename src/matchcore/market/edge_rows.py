"""Edges as they are given to `Game`: one Python object each."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Vector, exact
from matchcore.market.assemble import list_positions

WAYS_IN = "Read a file with matchcore.read(path), a graph with Game.from_networkx, and a frame with Game.from_frame."


def numbered_edges(edges: Any, players: Iterable[Hashable]) -> tuple[list[Hashable], Index, Index, Vector]:
    """All players, each edge's two ends as places among them, and its weight."""
    number = {player: position for position, player in enumerate(dict.fromkeys(players))}
    ends: list[int] = []
    weights: list[Fraction | int] = []
    for row, edge in enumerate(_rows(edges)):
        try:
            if isinstance(edge, str | bytes) or len(edge) not in (2, 3):
                raise TypeError
            weight = edge[2] if len(edge) == 3 else 1
            weights.append(weight if type(weight) is int else exact(weight))
            ends += number.setdefault(edge[0], len(number)), number.setdefault(edge[1], len(number))
        except InputError as error:
            raise type(error)(f"{list_positions([row])}: {error}") from None
        except (TypeError, KeyError):
            raise InputError(
                f"{list_positions([row])} is {edge!r}. Give (player, player, weight), with hashable players."
            ) from None
    pairs = np.array(ends, dtype=np.int32)
    return list(number), pairs[0::2], pairs[1::2], Vector.of(weights)


def _rows(edges: Any) -> Iterable[Any]:
    """The listed edges. Iterating over a mapping or a graph would lose its weights."""
    if isinstance(edges, Mapping) and not any(isinstance(weight, Mapping) for weight in edges.values()):
        pairs = all(isinstance(pair, tuple | frozenset) and len(pair) == 2 for pair in edges)
        if pairs:
            return ((*pair, weight) for pair, weight in edges.items())
    is_other = isinstance(edges, Mapping | str | bytes) or hasattr(edges, "adj") or hasattr(edges, "columns")
    if is_other or not isinstance(edges, Iterable):
        raise InputError(f"A {type(edges).__name__} is no list of (player, player, weight). {WAYS_IN}")
    return edges
