"""Exact numbers where room is short: in figures and in the columns of a page. Whatever is rounded is marked."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction

from matchcore.exact import decimal_places, text
from matchcore.report.currency import signed

MOST_PLACES = 4
_LARGEST = 10**15


def short(amount: Fraction | int, longest: int = 9) -> str:
    """
    >>> short(Fraction(13, 2)), short(Fraction(1, 3)), short(Fraction(1000, 7)), short(10**30)
    ('6.5', '1/3', '≈ 142.86', '1e+30')
    """
    amount = Fraction(amount)
    if max(abs(amount.numerator), amount.denominator) < _LARGEST:
        exactly = text(amount)
        if len(exactly) <= (5 if "/" in exactly else longest) and len(exactly.partition(".")[2]) <= MOST_PLACES:
            return exactly
    if 1 <= abs(amount) < min(10**longest, _LARGEST):
        return fixed(amount, 2 if abs(amount) < 10 ** (longest - 4) else 0)
    context = Context(prec=4)
    rounded = context.normalize(context.divide(Decimal(amount.numerator), Decimal(amount.denominator)))
    return "≈ " * (Fraction(rounded) != amount) + f"{rounded:g}"


def places_for(amounts: Iterable[Fraction]) -> int:
    """How many decimal places suit a column of these numbers."""
    listed = list(amounts)
    needed = [decimal_places(denominator) for denominator in {amount.denominator for amount in listed}]
    ending = [places for places in needed if places is not None and places <= MOST_PLACES]
    if len(ending) == len(needed):
        return max(ending, default=0)
    return 2 if max(map(abs, listed)) >= 1 else MOST_PLACES


def fixed(amount: Fraction, places: int) -> str:
    """
    >>> fixed(Fraction(13, 2), 2), fixed(Fraction(-1, 3), 2), fixed(Fraction(1, 10**9), 2)
    ('6.50', '≈ -0.33', '1e-9')
    """
    scaled: Fraction = amount * 10**places
    units = round(scaled)
    if abs(amount) >= _LARGEST or 0 < abs(scaled) < 1:
        return short(amount)
    digits = str(abs(units)).rjust(places + 1, "0")
    written = f"{digits[:-places]}.{digits[-places:]}" if places else digits
    return "≈ " * (units != scaled) + "-" * (units < 0) + written


def with_cents(places: int) -> int:
    """Nobody writes €6.5."""
    return 2 if places == 1 and signed("0") != "0" else places


def money(amount: Fraction, places: int) -> str:
    """`fixed`, with the sign of the current currency."""
    return signed(fixed(amount, places))


def round_steps(low: Fraction, high: Fraction, steps: int = 6) -> list[Fraction]:
    """Round numbers, evenly spaced, that enclose these: the ticks of an axis. There are at most `steps` and two."""
    span = high - low or abs(high) or Fraction(1)
    power = Fraction(10) ** math.floor(math.log10(span.numerator) - math.log10(span.denominator) - 1)
    step = next(power * factor for factor in (1, 2, 5, 10, 20, 50) if span <= steps * power * factor)
    first = math.floor(low / step)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
