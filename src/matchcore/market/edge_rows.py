"""Edges as they are given to `Game`: one Python object each."""

import math
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, exact, text
from matchcore.market.assemble import list_positions
from matchcore.market.layers import is_null
from matchcore.market.periods import period_label
from matchcore.market.terms import EVERY_PERIOD, ListedTerms
from matchcore.proof.quantities import NO_LIMIT

WAYS_IN = "Read a file with matchcore.read(path), a graph with Game.from_networkx, and a frame with Game.from_frame."


class NumberedEdges(NamedTuple):
    players: list[Hashable]
    one: Index  # each edge's ends, as places among the players
    other: Index
    weights: Vector
    terms: ListedTerms | None


def numbered_edges(edges: Any, players: Iterable[Hashable], with_terms: bool) -> NumberedEdges:
    """`with_terms`, a limit and a period may follow the weight."""
    number = {player: position for position, player in enumerate(dict.fromkeys(players))}
    ends: list[int] = []
    weights: list[Fraction | int] = []
    terms: dict[int, tuple[Fraction | int, str]] = {}
    for row, edge in enumerate(_rows(edges)):
        try:
            if isinstance(edge, str | bytes) or not 2 <= len(edge) <= (5 if with_terms else 3):
                raise TypeError
            weight = edge[2] if len(edge) > 2 else 1
            weights.append(weight if type(weight) is int else exact(weight))
            ends += number.setdefault(edge[0], len(number)), number.setdefault(edge[1], len(number))
            if len(edge) > 3:
                terms[row] = _limit_and_period(*edge[3:])
        except InputError as error:
            raise type(error)(f"{list_positions([row])}: {error}") from None
        except (TypeError, KeyError):
            more = " A limit and a period may follow" + f" only with {option('quantities')}" * (not with_terms) + "."
            raise InputError(
                f"{list_positions([row])} is {edge!r}. Give (player, player, weight), with hashable players."
                + more * (isinstance(edge, tuple | list) and len(edge) > 3)
            ) from None
    pairs = np.array(ends, dtype=np.int32)
    return NumberedEdges(list(number), pairs[0::2], pairs[1::2], Vector.of(weights), _terms(terms, len(weights)))


def _limit_and_period(limit: object, period: object = None) -> tuple[Fraction | int, str]:
    label = "" if is_null(period) else period_label(period)
    if is_null(limit) or limit == math.inf:
        return NO_LIMIT, label
    if (amount := exact(limit)) < 0:
        raise InputError(f"the limit is {text(amount)}. Give 0 or more, or None for no limit.")
    return amount, label


def _terms(given: Mapping[int, tuple[Fraction | int, str]], count: int) -> ListedTerms | None:
    if not given:
        return None
    limits, periods = zip(*(given.get(row, (NO_LIMIT, "")) for row in range(count)), strict=True)
    labels = list(filter(None, dict.fromkeys(periods)))
    place = {label: at for at, label in enumerate(labels)}
    return ListedTerms(Vector.of(limits), np.array([place.get(period, EVERY_PERIOD) for period in periods]), labels)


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
