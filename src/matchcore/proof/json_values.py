"""JSON from anyone, and its lists as arrays. Decimals stay text, as they were written."""

import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.exact import Index, Vector, exact, integers
from matchcore.exact.texts import between_commas
from matchcore.proof.refusals import expect

LONG = 200  # letters, from which numbers are quicker to read all at once
_LEADING_ZERO = re.compile(rb",-?0[0-9]")


@dataclass(frozen=True)
class NumberList:
    """A long JSON list of numbers, read with no Python object for each. All are in quotes, or all are integers."""

    text: str
    numbers: Vector

    def __len__(self) -> int:
        return len(self.numbers)


def plain(stored: Any) -> Any:
    return json.loads(stored.text) if isinstance(stored, NumberList) else stored


def json_of(content: bytes, name: str, *, number_lists: bool = False) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):  # a reader could be shown one value while another is proved
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{name}: the key {key!r} occurs twice in one object. Keep one.")
        return fields

    decoder: Any = json.JSONDecoder(parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    whole_value = decoder.scan_once

    def value(text: str, at: int) -> Any:
        """The value that starts here, and its end. Only an object that holds containers is taken field by field."""
        if text.startswith("{", at) and any(text.find(mark, at + 1, text.find("}", at)) > 0 for mark in "[{"):
            return decoder.parse_object((text, at + 1), True, value, None, without_repeats)
        end = text.find("]", at) + 1 if text.startswith("[", at) else at
        found = _number_list(text[at:end]) if end - at > LONG else None
        return (found, end) if found else whole_value(text, at)

    decoder.scan_once = value if number_lists else whole_value
    try:
        return decoder.decode(content.decode(json.detect_encoding(content), "surrogatepass"))
    except (json.JSONDecodeError, UnicodeError) as error:
        line, why = getattr(error, "lineno", 1), getattr(error, "msg", "it is not UTF-8")
        raise InputError(
            f"{name}, line {line}: this is not valid JSON ({why}). Check that the file is whole."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):  # Python's own limits
        raise LimitError(f"{name} has a number of thousands of digits, or is nested too deep. Correct it.") from None


def _number_list(text: str) -> NumberList | None:
    inside = text[1:-1].encode(errors="replace")
    if text[1] == '"' == text[-2]:
        bare = inside[1:-1].replace(b'","', b",")
        sound = len(inside) - len(bare) == 2 * (bare.count(b",") + 1)  # no comma was inside quotes
    else:
        bare, sound = inside, not (b"." in inside or b"/" in inside or _LEADING_ZERO.search(b"," + inside))
    with suppress(LimitError):  # it is met again, and reported with its place
        if sound and (numbers := between_commas(bare)):
            return NumberList(text, numbers)
    return None


def all_are(stored: object, *types: type) -> bool:
    return isinstance(stored, list) and set(map(type, stored)) <= set(types)


def index_of(stored: Any, where: object, low: int = -(2**31), high: int = 2**31 - 1) -> Index:
    listed = isinstance(stored, NumberList) and stored.text[1] != '"'
    places = stored.numbers.numerators if listed else integers(stored) if all_are(stored, int) else None
    fits = places is not None and low <= places.min(initial=high) and places.max(initial=low) <= high
    expect(fits, where, f"a list of whole numbers from {low} to {high}")
    return np.asarray(places)


def vector_of(stored: Any, where: object) -> Vector:
    if isinstance(stored, NumberList):
        return stored.numbers
    expect(all_are(stored, str, int), where, 'a number in each place, such as "2.5" or "1/3"')
    try:
        joined = ",".join(map(str, stored)).encode(errors="replace")
        found = between_commas(joined) if len(joined) > LONG else None
        return found if found and len(found) == len(stored) else Vector.of(map(exact, stored))
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None
