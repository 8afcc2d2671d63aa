"""Arrays of exact numbers.

An `Ints` array is int64 while its entries are small and holds Python integers (dtype object) beyond that.
The functions here choose between the two before an operation could overflow.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matchcore.errors import LimitError
from matchcore.exact.scalars import decimal_places, decimal_texts, ratio_text

Ints = NDArray[Any]
Index = NDArray[np.signedinteger[Any]]

# Sixteen entries below this bound can be added without overflow.
SMALL = 1 << 59
MAX_DENOMINATOR_DIGITS = 900
_MAX_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS


def magnitude(values: Ints) -> int:
    """The largest absolute value; 0 for an empty array."""
    if values.size < 64:
        return max(map(abs, values.tolist()), default=0)
    return max(int(values.max()), -int(values.min()))


def fitted(values: Ints, bound: int | None = None) -> Ints:
    """The same entries, in a type with room for results up to `bound` (by default, for themselves)."""
    if bound is None and values.dtype == object and magnitude(values[:32]) >= SMALL:
        return values  # a few wide entries settle it, and spare a slow pass over the rest
    bound = magnitude(values) if bound is None else bound
    return values.astype(np.int64 if bound < SMALL else object, copy=False)


def integers(values: Sequence[int]) -> Ints:
    """An array of Python integers of any size."""
    try:
        return fitted(np.array(values, dtype=np.int64))
    except OverflowError:
        return np.array(values, dtype=object)


def times(values: Ints, factor: int) -> Ints:
    """values · factor."""
    return fitted(values, max(magnitude(values), 1) * max(abs(factor), 1)) * factor


def products(values: Ints, factors: Ints) -> Ints:
    """Entry by entry."""
    bound = max(magnitude(values), 1) * max(magnitude(factors), 1)
    return fitted(values, bound) * fitted(factors, bound)


def total(values: Ints) -> int:
    """The sum of all entries."""
    if values.size < 64 or values.dtype == object:
        return int(sum(values.tolist()))
    wide = values.astype(np.int64, copy=False)
    return (int((wide >> 32).sum()) << 32) + int((wide & 0xFFFFFFFF).sum())


def dot(left: Ints, right: Ints) -> int:
    """The scalar product."""
    return total(products(left, right))


def sum_by(groups: Index, values: Ints, count: int) -> Ints:
    """For each of `count` groups, the sum of the values that belong to it."""
    bound = magnitude(values)
    if bound * values.size >= SMALL:
        bound *= int(np.bincount(groups).max())
    values = fitted(values, bound)
    sums = np.zeros(count, dtype=values.dtype)
    np.add.at(sums, groups, values)
    return sums


def bounded_lcm(denominators: Iterable[int]) -> int:
    """The least common denominator of numbers from a user. Raises `LimitError` as soon as it is too long."""
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common > _MAX_DENOMINATOR:
            raise LimitError(
                f"The numbers' common denominator has more than {MAX_DENOMINATOR_DIGITS} digits. "
                "Round them to a common unit."
            )
    return common


@dataclass(frozen=True, eq=False)
class Vector:
    """Fractions over one positive denominator, not always in lowest terms."""

    numerators: Ints
    denominator: int = 1

    @staticmethod
    def of(numbers: Iterable[Fraction | int]) -> "Vector":
        """The given numbers over their least common denominator."""
        listed = list(numbers)
        common = bounded_lcm({number.denominator for number in listed})
        return Vector(integers([number.numerator * (common // number.denominator) for number in listed]), common)

    @staticmethod
    def zeros(count: int) -> "Vector":
        return Vector(np.zeros(count, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, position: int) -> Fraction:
        return Fraction(int(self.numerators[position]), self.denominator)

    def __iter__(self) -> Iterator[Fraction]:
        return (Fraction(numerator, self.denominator) for numerator in self.numerators.tolist())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Vector):
            return NotImplemented
        left, right, _ = aligned(self, other)
        return np.array_equal(left, right)

    def __add__(self, other: "Vector") -> "Vector":
        left, right, common = aligned(self, other)
        return Vector(fitted(left + right), common)

    def __neg__(self) -> "Vector":
        return Vector(-self.numerators, self.denominator)

    def __sub__(self, other: "Vector") -> "Vector":
        return self + -other

    def over(self, denominator: int) -> Ints:
        """The numerators over a multiple of this vector's denominator."""
        if denominator == self.denominator:
            return self.numerators
        return times(self.numerators, denominator // self.denominator)

    def take(self, positions: Index | NDArray[np.bool_] | slice) -> "Vector":
        return Vector(self.numerators[positions], self.denominator)

    def replaced(self, positions: Index, new: "Vector") -> "Vector":
        """A copy with new numbers at these positions, in lowest terms."""
        old, given, common = aligned(self, new)
        numerators = old.astype(np.result_type(old, given))
        numerators[positions] = given
        return Vector(numerators, common).reduced()

    def scaled(self, factor: Fraction | int) -> "Vector":
        return Vector(times(self.numerators, factor.numerator), self.denominator * factor.denominator)

    def reduced(self) -> "Vector":
        """The same numbers over the least denominator."""
        divisor = self.denominator
        if divisor > 1:
            divisor = math.gcd(divisor, *self.numerators[:64].tolist())
        if divisor > 1 and len(self) > 64:
            divisor = math.gcd(divisor, int(np.gcd.reduce(self.numerators)))
        if divisor == 1:
            return Vector(fitted(self.numerators), self.denominator)
        numerators = self.numerators if divisor < SMALL else self.numerators.astype(object)
        return Vector(fitted(numerators // divisor), self.denominator // divisor)

    def total(self) -> Fraction:
        return Fraction(total(self.numerators), self.denominator)

    def magnitude(self) -> Fraction:
        return Fraction(magnitude(self.numerators), self.denominator)

    def dot(self, other: "Vector") -> Fraction:
        return Fraction(dot(self.numerators, other.numerators), self.denominator * other.denominator)

    def texts(self) -> list[str]:
        """Each number as `text` writes it."""
        places = decimal_places(self.denominator)
        if places is not None:
            return decimal_texts(self.over(10**places).tolist(), places)
        numerators = self.numerators if self.denominator < SMALL else self.numerators.astype(object)
        divisors = np.gcd(numerators, np.full(len(self), self.denominator, dtype=numerators.dtype))
        # Few divisors occur, so each one's denominator is spelled once.
        below = {divisor: self.denominator // divisor for divisor in set(divisors.tolist())}
        ends = {divisor: f"/{rest}" for divisor, rest in below.items() if decimal_places(rest) is None}
        return [
            str(above) + ends[divisor] if divisor in ends else ratio_text(above, below[divisor])
            for above, divisor in zip((numerators // divisors).tolist(), divisors.tolist(), strict=True)
        ]

    def largest(self, count: int) -> Index:
        """The places of the largest entries, largest first. Of equal ones the earlier comes first."""
        places = np.arange(len(self))
        if 0 < count < len(self):
            with suppress(OverflowError):  # NumPy narrows the field where the entries fit its integers
                narrow = self.numerators.astype(np.int64, copy=False)
                bar = np.sort(narrow)[-count]
                places = np.append(np.flatnonzero(narrow > bar), np.flatnonzero(narrow == bar)[:count])
        entries = self.numerators[places].tolist()
        return places[heapq.nlargest(count, range(len(entries)), key=entries.__getitem__)]


def aligned(*vectors: Vector) -> tuple[Any, ...]:
    """The numerators of each vector over their least common denominator, and last that denominator."""
    common = math.lcm(*[vector.denominator for vector in vectors])
    return *[vector.over(common) for vector in vectors], common


def joined(parts: Sequence[Vector]) -> Vector:
    """One vector after another."""
    common = math.lcm(*[part.denominator for part in parts])
    return Vector(np.concatenate([part.over(common) for part in parts]), common)


def indicator(count: int, places: Index | int, sign: int = 1) -> Vector:
    """`sign` at these places, and 0 at the others."""
    entries = np.zeros(count, dtype=np.int64)
    entries[places] = sign
    return Vector(entries)


def independent_rows(rows: Iterable[Sequence[int]]) -> Iterator[int]:
    """The places of the rows that are linearly independent of those before them, by Bareiss's elimination."""
    pivots: list[tuple[int, Sequence[int]]] = []
    for place, row in enumerate(rows):
        divisor = 1
        for column, pivot in pivots:
            lead, factor = pivot[column], row[column]
            if factor or lead != divisor:
                row = [(lead * mine - factor * theirs) // divisor for mine, theirs in zip(row, pivot, strict=True)]
            divisor = lead
        if any(row):
            pivots.append((next(column for column, entry in enumerate(row) if entry), row))
            yield place
