"""JSON from anyone, and its long lists as arrays. Decimals stay text, as they were written."""

import json
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.exact import Index, Vector
from matchcore.exact.texts import parsed
from matchcore.proof.refusals import expect


def json_of(content: bytes, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):  # a reader could be shown one value while another is proved
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{name}: the key {key!r} occurs twice in one object. Keep one.")
        return fields

    try:
        return json.loads(content, parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    except (json.JSONDecodeError, UnicodeError) as error:
        line, why = getattr(error, "lineno", 1), getattr(error, "msg", "it is not UTF-8")
        raise InputError(
            f"{name}, line {line}: this is not valid JSON ({why}). Check that the file is whole."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):  # Python's own limits
        raise LimitError(f"{name} has a number of thousands of digits, or is nested too deep. Correct it.") from None


def all_are(stored: object, *types: type) -> bool:
    return isinstance(stored, list) and set(map(type, stored)) <= set(types)


def index_of(stored: Any, where: object, low: int = -(2**31), high: int = 2**31 - 1) -> Index:
    places = None
    with suppress(OverflowError):
        places = np.array(stored, dtype=np.int64) if all_are(stored, int) else None
    fits = places is not None and ((places >= low) & (places <= high)).all()
    expect(fits, where, f"a list of whole numbers from {low} to {high}")
    return np.asarray(places)


def vector_of(stored: Any, where: object) -> Vector:
    texts = all_are(stored, str)
    expect(texts or all_are(stored, str, int), where, 'a number in each place, such as "2.5" or "1/3"')
    try:
        return parsed(stored if texts else list(map(str, stored)))
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None
