"""A program's exact data as vectors, and the way to floats and back."""

import math
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Ints, Vector, fitted, integers, magnitude, sum_by
from matchcore.lp.outcomes import Floats

Data = int | Fraction | Vector | Ints


def spread(data: Data, count: int) -> Vector:
    """`count` exact numbers, from that many or from one."""
    if isinstance(data, np.ndarray):
        if data.dtype.kind not in "iubO":
            raise TypeError(f"A model takes exact numbers, not {data.dtype}.")
        data = Vector(fitted(data))
    elif not isinstance(data, Vector):
        return Vector(integers([int(data.numerator)]).repeat(count), int(data.denominator))
    if len(data) != count:
        raise ValueError(f"{len(data)} numbers were given for {count} places.")
    return data


def common_step(vector: Vector) -> Fraction:
    """The largest number of which all are whole multiples; 1 if all are 0."""
    return Fraction(math.gcd(*vector.numerators.tolist()), vector.denominator) or Fraction(1)


def product(targets: Index, sources: Index, coefficients: Vector, vector: Vector, count: int) -> Vector:
    """A sparse matrix times a vector: entry k adds coefficients[k]·vector[sources[k]] to place targets[k]."""
    bound = max(magnitude(coefficients.numerators), 1) * max(magnitude(vector.numerators), 1)
    terms = fitted(coefficients.numerators, bound) * fitted(vector.numerators, bound)[sources]
    return Vector(sum_by(targets, terms, count), coefficients.denominator * vector.denominator)


def exponent(number: Fraction) -> int:
    """log₂ of a positive number, to within 1."""
    return number.numerator.bit_length() - number.denominator.bit_length()


def floats(vector: Vector, shift: int = 0) -> Floats:
    """The numbers times 2^shift, as floats. Those too large for a float become ±2^1000."""
    numerators, denominator = vector.numerators, vector.denominator
    if numerators.dtype != object and denominator.bit_length() < 400 and abs(shift) < 400:
        return numerators.astype(np.float64) * (2.0**shift / denominator)
    up, down = max(shift, 0), denominator << max(-shift, 0)
    most = down << 1000
    return np.array([max(-most, min(most, entry << up)) / down for entry in numerators.tolist()], dtype=np.float64)


def reconstructed(values: Floats, shift: int, denominator: int) -> Vector | None:
    """A guess at the exact numbers values / 2^shift, as fractions over a small multiple of `denominator`."""
    if abs(shift) > 400 or denominator.bit_length() > 400:
        return None
    values = values * (denominator / 2.0**shift)
    top, multiple = float(np.abs(values).max(initial=1.0)), 1
    noise = max(top * 2e-13, 1e-9)
    while noise * multiple < 0.05:
        scaled = values * multiple
        whole = np.rint(scaled)
        apart = np.abs(scaled - whole)
        if apart.max(initial=0.0) <= noise * multiple:
            return Vector(whole.astype(np.int64), denominator * multiple)
        # Fractions with denominators up to q lie 1/q² apart, so only these can be told from noise.
        most = int((2 * noise * multiple) ** -0.5)
        factor = Fraction(float(apart.max())).limit_denominator(most).denominator
        if factor == 1:
            break
        multiple *= factor
    return None
