"""Long arrays as JSON, with no Python object for each entry."""

import numpy as np
import orjson

from matchcore.exact import Index, Vector, magnitude, times
from matchcore.exact.scalars import decimal_places


def positions_json(positions: Index) -> orjson.Fragment:
    """A list of integers."""
    return orjson.Fragment(_listed(positions))


def numbers_json(vector: Vector) -> orjson.Fragment:
    """A list of exact strings."""
    return orjson.Fragment(_spelled(vector))


def number_texts(vector: Vector) -> list[str]:
    """`Vector.texts`, faster."""
    texts: list[str] = orjson.loads(_spelled(vector))
    return texts


def _listed(array: np.ndarray) -> bytes:
    return orjson.dumps(np.ascontiguousarray(array), option=orjson.OPT_SERIALIZE_NUMPY)


def _spelled(vector: Vector) -> bytes:
    places = decimal_places(vector.denominator)
    if places is None or places > 4 or not len(vector) or vector.numerators.dtype == object:
        return orjson.dumps(vector.texts())
    if not places:
        bare = _listed(vector.numerators)[1:-1]
    elif magnitude(scaled := times(vector.numerators, 10**places // vector.denominator)) < 10**15:
        # A decimal of up to 15 digits is the shortest spelling of its nearest double, and from 0.0001 to 10^15
        # that is written with no exponent. So this is exact.
        bare = (_listed(scaled / 10**places)[1:-1] + b",").replace(b".0,", b",")[:-1]
    else:
        return orjson.dumps(vector.texts())
    return b'["' + bare.replace(b",", b'","') + b'"]'
