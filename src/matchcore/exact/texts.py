"""Many written numbers as one vector, with NumPy alone. The result is that of `exact` on each, only sooner."""

import re

import numpy as np

from matchcore.exact.arrays import Vector, bounded_lcm, fitted, products
from matchcore.exact.scalars import exact

# Integers, decimals and fractions as `text` writes them, each followed by a comma.
_PLAIN = re.compile(rb"(?:-?+[0-9]{1,400}+(?:\.[0-9]{1,400}+|/[1-9][0-9]{0,400}+)?+,)*+")
_FEW, _NARROW = 12, 18  # numbers that are quicker one by one; letters that cannot overflow 64 bits


def parsed(texts: list[str]) -> Vector:
    """
    >>> parsed(["-0.5", "1/3", "7"] * 5).texts()[:3]
    ['-0.5', '1/3', '7']
    """
    joined = ",".join(texts).encode(errors="replace") + b","
    if len(texts) < _FEW or joined.count(b",") != len(texts) or not _PLAIN.fullmatch(joined):
        return Vector.of(map(exact, texts))
    letters = np.frombuffer(joined, dtype=np.uint8)
    commas, points, slashes = (np.flatnonzero(letters == mark) for mark in b",./")
    digits = joined[:-1].replace(b".", b"").replace(b"/", b",")
    if np.diff(commas, prepend=-1).max() <= _NARROW + 1:
        parts = np.fromstring(digits, dtype=np.int64, sep=",")
    else:
        parts = np.array(list(map(int, digits.split(b","))), dtype=object)
    if not len(points) and not len(slashes):
        return Vector(fitted(parts))
    decimals, fractions = np.searchsorted(commas, points), np.searchsorted(commas, slashes)
    below = fractions + np.arange(1, len(fractions) + 1)  # where the parts hold a denominator
    denominators = np.ones(len(texts), dtype=parts.dtype)
    denominators[fractions] = parts[below]
    denominators[decimals] = 10 ** (commas[decimals] - points - 1).astype(parts.dtype)
    common = bounded_lcm(set(denominators.tolist()))
    return Vector(fitted(products(np.delete(parts, below), common // fitted(denominators, common))), common)
