"""The currency sign that amounts carry in what people read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from matchcore.errors import InputError, option
from matchcore.proof.graph import LONGEST_SIGN, is_sign

_current: ContextVar[str] = ContextVar("currency", default="")
_START_OF_NUMBER = re.compile(r"(?:^|(?<=≈ ))([-+−]?)(?=\d)")


def valid_sign(sign: str) -> str:
    """The sign without spaces around it. The empty sign means none."""
    if not isinstance(sign, str) or not (is_sign(sign.strip(" ")) or not sign.strip(" ")):
        raise InputError(
            f"{sign!r:.40} is no currency sign. Give up to {LONGEST_SIGN} printable characters and no digits, "
            f"like {option('currency', 'CHF')}."
        )
    return sign.strip(" ")


@contextmanager
def in_currency(sign: str | None) -> Iterator[None]:
    """Amounts that are written in here carry this sign, or none."""
    token = _current.set("" if sign is None else valid_sign(sign))
    try:
        yield
    finally:
        _current.reset(token)


def signed(written: str) -> str:
    """An amount that is already written, with the current sign.

    >>> with in_currency("€"):
    ...     signed("-6.5"), signed("7/3 (≈ 2.33)")
    ('-€6.5', '€7/3 (≈ €2.33)')
    >>> with in_currency("CHF"):
    ...     signed("-6.5"), signed("≈ 2.33")
    ('CHF -6.5', '≈ CHF 2.33')
    """
    sign = _current.get()
    if not sign:
        return written
    is_word = sign[-1].isalpha() or sign[-1] in ".-/"  # which would run into the digits, or pass for part of them
    return _START_OF_NUMBER.sub(lambda start: f"{sign} {start[1]}" if is_word else start[1] + sign, written)
