"""Many written numbers as one vector, with NumPy alone. The result is that of `exact` on each, only sooner."""

import numpy as np

from matchcore.exact.arrays import SMALL, Vector, bounded_lcm, fitted, joined, products

_COMMA, _MINUS, _POINT, _ZERO, _NINE = b",-.09"  # the codes run , - . / 0 … 9
_RUN = 1 << 17  # letters at a time, whose arrays stay in the cache
_NARROW, _LONGEST = 18, 400  # letters that cannot overflow 64 bits, and those that are within every limit of `exact`


def between_commas(written: bytes) -> Vector | None:
    """Integers, decimals and fractions as `text` writes them. None if anything else is there.

    >>> between_commas(b"-0.5,1/3,7").texts(), between_commas(b"1,,2"), between_commas(b"1/0")
    (['-0.5', '1/3', '7'], None, None)
    """
    runs, start = [], 0
    while start <= len(written):
        end = written.find(b",", start + _RUN) % (len(written) + 1)  # without one, the end
        if (run := _run(written[start:end])) is None:
            return None
        runs.append(run)
        start = end + 1
    bounded_lcm(run.denominator for run in runs)
    return joined(runs)


def _run(written: bytes) -> Vector | None:
    letters = np.frombuffer(b"," + written + b",", dtype=np.uint8)
    places = np.flatnonzero(letters < _ZERO)
    marks, steps = letters[places], np.diff(places)
    signs, inner = marks[1:] == _MINUS, np.flatnonzero(marks > _MINUS)
    if letters.max() > _NINE or marks.min() < _COMMA or steps.max() > _LONGEST:
        return None
    # Digits come before each mark but a sign, which follows a comma. A number has one point or slash at most.
    if ((steps == 1) != signs).any() or (marks[:-1][signs] != _COMMA).any() or (marks[inner + 1] != _COMMA).any():
        return None
    digits, narrow = written.replace(b".", b"").replace(b"/", b","), steps.max() <= _NARROW + 1
    is_point = marks[inner] == _POINT
    points = inner[is_point]
    if narrow and (steps[points - 1] + steps[points] <= _NARROW + 2).all():
        parts = np.fromstring(digits, dtype=np.int64, sep=",")
    else:
        parts = np.array(list(map(int, digits.split(b","))), dtype=object)
    if not len(inner):
        return Vector(fitted(parts))
    owners = np.cumsum(marks == _COMMA)[inner] - 1
    fractions = owners[~is_point]
    below = fractions + np.arange(1, len(fractions) + 1)  # where the parts hold a denominator
    denominators = np.ones(len(parts) - len(below), dtype=parts.dtype)
    denominators[fractions] = parts[below]
    denominators[owners[is_point]] = 10 ** (steps[points] - 1).astype(parts.dtype)
    if not denominators.all():
        return None
    common = bounded_lcm(set(denominators.tolist()))
    numerators, factors = np.delete(parts, below), common // fitted(denominators, common)
    fits = (np.abs(numerators) < SMALL // factors).all()  # the largest of both seldom meet
    return Vector(fitted(numerators * factors if fits else products(numerators, factors)), common)
