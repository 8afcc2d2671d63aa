"""Many written numbers as one exact vector."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from matchcore.errors import InputError
from matchcore.exact import Index, Ints, Vector, exact, fitted
from matchcore.exact.arrays import SMALL, bounded_lcm
from matchcore.kernel.text import OTHER, Mask, Ratios, Texts
from matchcore.market import Locate


class Amounts(NamedTuple):
    values: Vector
    currency: str | None = None  # the sign that they carried


def exact_vector(numbers: Sequence[object], where: str) -> Vector:
    """Numbers as JSON holds them: exact text or integers. `where` begins any message."""
    kinds = set(map(type, numbers))
    if kinds - {str, int}:
        odd = next(number for number in numbers if type(number) not in (str, int))
        raise InputError(f'{where}: {odd!r:.60} is not a number. Write it like "12", "0.25" or "1/3".')
    written = list(map(str, numbers)) if int in kinds else numbers
    vector = read_vector(Texts.of(written), lambda _: where)  # type: ignore[arg-type]
    return Vector(vector.numerators, vector.denominator)


def read_vector(texts: Texts, locate: Locate, what: str = "number") -> Vector:
    """The values of texts that are written as `exact` reads them."""
    return completed(texts, texts.ratios(), locate, what)


def completed(texts: Texts, ratios: Ratios, locate: Locate, what: str) -> Vector:
    """The vector of `ratios`, with the texts that are too long or odd for the kernel read one by one."""
    rest = np.flatnonzero(ratios.forms == OTHER)
    known: dict[str, Fraction] = {}
    cells = texts.take(rest).tolist()
    for position, cell in zip(rest.tolist(), cells, strict=True):
        if cell not in known:
            try:
                if not cell.strip():
                    raise InputError(f"the {what} is missing. Fill it in, with 0 if that is meant.")
                known[cell] = exact(cell)
            except InputError as error:
                raise type(error)(f"{locate([position])}: {error}") from None
    try:
        return _over_one_denominator(ratios, rest, Vector.of(map(known.__getitem__, cells)))
    except InputError as error:
        raise type(error)(f"{locate([len(texts) - 1])} or before: {error}") from None


def _over_one_denominator(ratios: Ratios, positions: Index, others: Vector) -> Vector:
    numerators, denominators, _ = ratios
    if not len(others) and denominators.min(initial=1 << 62) >= denominators.max(initial=1):
        return Vector(fitted(numerators), int(denominators.max(initial=1)))
    distinct = np.unique(denominators)
    units = Vector.of(Fraction(1, denominator) for denominator in (*distinct.tolist(), others.denominator))
    which = np.searchsorted(distinct, denominators)
    factors, inserted = units.numerators, others.over(units.denominator)
    # The largest factors seldom meet, so a bound from floats spares most files the slow, wide integers.
    narrow = object not in (factors.dtype, inserted.dtype)
    if narrow and np.abs(numerators * factors.astype(np.float64)[which]).max() < SMALL / 2:
        scaled = numerators * factors[which]
        scaled[positions] = inserted
        return Vector(scaled, units.denominator)
    numerators = numerators.copy()
    numerators[positions], which[positions] = 1, len(factors) + np.arange(len(positions))
    return _DeferredVector(numerators, which, np.concatenate((factors, inserted)).astype(object), units.denominator)


class _DeferredVector(Vector):
    """Wide numerators, multiplied out only when they are needed.

    By then a game has sorted its edges, so the integer objects lie in memory in the order of all later passes.
    """

    def __init__(self, short: Ints, which: Index, factors: Ints, denominator: int) -> None:
        self._short, self._which, self._factors = short, which, factors
        vars(self)["denominator"] = denominator

    @cached_property
    def numerators(self) -> Ints:
        return fitted(self._short * self._factors[self._which])

    def __len__(self) -> int:
        return len(self._short)

    def take(self, positions: Index | Mask | slice) -> Vector:
        return _DeferredVector(self._short[positions], self._which[positions], self._factors, self.denominator)


def patched(vector: Vector, positions: Index, patch: Vector) -> Vector:
    """`Vector.replaced`, within the limit on denominators."""
    bounded_lcm((vector.denominator, patch.denominator))
    return vector.replaced(positions, patch)


def ones(count: int) -> Vector:
    return Vector(np.ones(count, dtype=np.int64))
