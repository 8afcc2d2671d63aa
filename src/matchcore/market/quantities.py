"""Quantities as they are given: each player needs one in each period, and nobody else may have any."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from matchcore.errors import InputError, option
from matchcore.exact import Index, Vector, exact, integers, text
from matchcore.hooks import conveniences
from matchcore.market.assemble import by_player_name, short, some
from matchcore.market.layers import PlayerTable, is_null
from matchcore.market.periods import period_labels

KEEP_OR_REMOVE = "Check the spelling, or remove its quantities. To keep it without partners, give it an edge to itself."


@dataclass(frozen=True)
class QuantityTable:
    names: Sequence[str]  # distinct
    periods: tuple[str, ...] | None  # distinct
    amounts: Vector  # period after period, for each of `names`
    source: str = "the quantities"
    place: Callable[[int], str] | None = None  # where one of `amounts` stands in a file
    notes: Sequence[str] = ()

    def of(self, names: Sequence[str], net: bool, first_edge: Callable[[str], str]) -> Vector:
        """The amounts with these players in this order. `first_edge` begins a message on a player that has none."""
        if not net and self.amounts.numerators.min(initial=0) < 0:
            at = int(np.argmax(self.amounts.numerators < 0))
            period, player = divmod(at, len(self.names))
            whose = _whose(self.names[player], self.periods[period] if self.periods else None)
            raise InputError(
                f"{self._start(at, f'the quantity of {whose}')} is {text(self.amounts[at])}. If a positive quantity "
                f"is a surplus and a negative one a need, give {option('net', True)}. Otherwise give 0 or more."
            )
        amounts = self.amounts.numerators
        if tuple(names) != tuple(self.names):
            amounts = amounts.reshape(-1, len(self.names))[:, self._columns(names, first_edge)].ravel()
        return short(Vector(amounts, self.amounts.denominator).reduced(), "quantities")

    def _columns(self, names: Sequence[str], first_edge: Callable[[str], str]) -> Index:
        column = dict(zip(self.names, range(len(self.names)), strict=True))
        unknown = sorted(column.keys() - names, key=column.__getitem__)
        if missing := [name for name in names if name not in column]:
            hint = f" It has {some(unknown)}, which the game has not: check the spelling." if unknown else ""
            start = first_edge(missing[0])
            raise InputError(
                f"{start}{'no' if start else 'No'} quantity is given for {some(missing)} in {self.source}.{hint} "
                "Give one for every player, 0 if need be."
            )
        if unknown:
            raise InputError(
                f"{self._start(column[unknown[0]], 'a quantity')} is given for {some(unknown)}, not in the game. "
                + KEEP_OR_REMOVE
            )
        return np.fromiter(map(column.__getitem__, names), np.int64, len(names))

    def _start(self, at: int, words: str) -> str:
        return f"{self.place(at)}: {words}" if self.place else words[0].upper() + words[1:]


def _whose(name: str, period: str | None) -> str:
    return f"{name!r} in the period {period!r}" if period else repr(name)


def quantity_table(given: PlayerTable, players: Sequence[Hashable]) -> QuantityTable:
    """The game's players help to make out a file or frame."""
    if isinstance(given, Mapping):
        return table_of_mapping(given)
    table: QuantityTable = conveniences().quantities(given, list(map(str, players)))
    return table


def table_of_mapping(given: Mapping[Any, Any]) -> QuantityTable:
    """From each player to a number, to a mapping from periods to numbers, or to a sequence of numbers."""
    names = list(by_player_name(given, list(map(str, given)), "quantity"))
    if not names:
        raise InputError(f"{option('quantities')} is empty. Give a quantity for every player, 0 if need be.")
    entries = list(given.values())
    is_series = list(map(has_periods, entries))
    if not any(is_series):
        return QuantityTable(names, None, _numbers(entries, names, None))
    if not all(is_series):
        single, series = names[is_series.index(False)], names[is_series.index(True)]
        raise InputError(f"{series!r} has quantities by period, and {single!r} has not. Give each one in every period.")
    labels_of = cache(period_labels)  # most players have the same periods
    by_period = [_by_period(name, entry, labels_of) for name, entry in zip(names, entries, strict=True)]
    periods = tuple(dict.fromkeys(period for own in by_period for period in own))
    if not periods:
        raise InputError(f"{option('quantities')} has no periods. Give every player a quantity in at least one.")
    cells = [own.get(period) for period in periods for own in by_period]
    return QuantityTable(names, periods, _numbers(cells, names, periods))


def has_periods(entry: Any) -> bool:
    return not isinstance(entry, str | bytes) and np.iterable(entry)


def _by_period(name: str, entry: Any, labels_of: Callable[[Any], list[str]]) -> dict[str, Any]:
    amounts = [amount for _, amount in entry.items()] if hasattr(entry, "items") else list(entry)
    labels = labels_of(tuple(entry.keys()) if hasattr(entry, "items") else range(len(amounts)))
    labelled = dict(zip(labels, amounts, strict=True))
    if len(labelled) < len(amounts) or "" in labelled:
        raise InputError(f"A period of {name!r} has no label, or the same as another. Give each period its own.")
    return labelled


def _numbers(cells: list[Any], names: Sequence[str], periods: Sequence[str] | None) -> Vector:
    """Readings recur, so each float is read once, as the decimal that it prints as."""
    if set(map(type, cells)) == {int}:
        return Vector(integers(cells))
    code: dict[object, int] = {}
    codes: list[int] = []
    numbers: list[Fraction] = []
    for at, cell in enumerate(cells):
        key = (type(cell), cell) if isinstance(cell, float | np.floating) else at
        codes.append(code.setdefault(key, len(code)))
        try:
            if len(code) > len(numbers):
                numbers.append(_number(cell))
        except InputError as error:
            whose = _whose(names[at % len(names)], periods[at // len(names)] if periods else None)
            raise type(error)(f"The quantity of {whose}: {error}") from None
    return Vector.of(numbers).take(np.array(codes))


def _number(cell: object) -> Fraction:
    if is_null(cell):
        raise InputError("it is missing. Give it, as 0 if that is meant.")
    return exact(cell)
