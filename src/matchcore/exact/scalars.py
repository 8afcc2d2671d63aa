"""One exact number, from what users write and back to text."""

import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

import numpy as np

from matchcore.errors import InputError, LimitError

Number = int | float | str | Fraction | Decimal

MAX_DIGITS = 1000
MAX_EXPONENT = 400

_WRITTEN = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)


def exact(number: object) -> Fraction:
    """The exact value of an integer, fraction, decimal or their text. A float means its shortest decimal.

    >>> exact(0.1) + exact("1/5") == exact("3e-1")
    True
    """
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, np.bool_):
        return Fraction(int(number))
    written = str(number).strip() if isinstance(number, str | float | Decimal | np.floating) else ""
    if len(written) > 2 * MAX_DIGITS + 2 or max(map(len, written.lstrip("+-").split("/"))) > MAX_DIGITS:
        raise LimitError(f"{written[:20]}… has more than {MAX_DIGITS} digits. Round it.")
    match = _WRITTEN.fullmatch(written)
    if not match:
        raise InputError(f"{number!r} is not a finite number. Write it like 12, 0.25, 1e-3 or 1/3.")
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT:
        raise LimitError(f"The exponent of {written[:40]} is beyond ±{MAX_EXPONENT}. Use another unit.")
    try:
        return Fraction(written)
    except ZeroDivisionError:
        raise InputError(f"{written} divides by zero. Correct its denominator.") from None


@lru_cache(maxsize=256)
def decimal_places(denominator: int) -> int | None:
    """How many places a decimal needs for this denominator, or None if it never ends or is too long."""
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 and max(twos, fives) <= MAX_EXPONENT else None


def decimal_texts(scaled: Iterable[int], places: int) -> list[str]:
    """`text` for these multiples of 10^−places."""
    if not places:
        return list(map(str, scaled))
    padded = (str(number).zfill(places + 1 + (number < 0)) for number in scaled)
    return [f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".") for digits in padded]


def ratio_text(numerator: int, denominator: int) -> str:
    """`text` for a fraction that is already in lowest terms."""
    places = decimal_places(denominator)
    if places is None:
        return f"{numerator}/{denominator}"
    return decimal_texts([numerator * (10**places // denominator)], places)[0]


def text(number: Fraction | int) -> str:
    """A decimal where it ends, else n/d.

    >>> text(Fraction(13, 2)), text(Fraction(1, 3))
    ('6.5', '1/3')
    """
    return ratio_text(number.numerator, number.denominator)
