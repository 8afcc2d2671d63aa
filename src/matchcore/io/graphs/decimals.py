"""Weights such as 1/3 in formats whose numbers are decimals: a rounded one for all, and the exact one beside it."""

from collections.abc import Iterator
from decimal import Context
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from matchcore.exact import Index, Vector, decimal_places
from matchcore.io.draft import Request
from matchcore.io.numerals import patched
from matchcore.market import Game

EXACT = "exact_weight"  # the attribute of an edge, in formats that have attributes
_DIGITS = Context(prec=17)
_RESAVED = Fraction(1, 10**15)  # how far a program that holds the decimal as a double may move it


class DecimalEdge(NamedTuple):
    one: int
    other: int
    weight: str  # a decimal
    exact: str | None  # if the decimal is rounded


def edges_of(game: Game) -> Iterator[DecimalEdge]:
    graph = game.graph
    for one, other, weight in zip(graph.tail.tolist(), graph.head.tolist(), graph.weights.texts(), strict=True):
        if "/" in weight:
            yield DecimalEdge(one, other, f"{_DIGITS.divide(*map(int, weight.split('/'))):f}", weight)
        else:
            yield DecimalEdge(one, other, weight, None)


def fractional_edges(game: Game) -> Iterator[DecimalEdge]:
    if decimal_places(game.graph.weights.denominator) is None:
        yield from (edge for edge in edges_of(game) if edge.exact)


def restored(weights: Vector, places: Index, exact: Vector, request: Request) -> Vector:
    """The weights with their exact values at these places. A decimal that someone has changed since stays."""
    fits = [abs(shown - value) <= value * _RESAVED for shown, value in zip(weights.take(places), exact, strict=True)]
    request.note_count(fits.count(False), "weight", "read as edited, not as the exact fraction saved beside it")
    kept = np.flatnonzero(fits)
    return patched(weights, places[kept], exact.take(kept))
