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

# An archive may always unpack to FREE_UNPACKED_BYTES, and beyond that to MAX_PACKING times its own size.
FREE_UNPACKED_BYTES = 64_000_000
MAX_PACKING = 100
LONG = 200  # letters, from which numbers are quicker to read all at once
_LEADING_ZERO = re.compile(rb",-?0[0-9]")


@dataclass(frozen=True)
class Numbers:
    """A long JSON list or object of numbers, read with no Python object for each. All are in quotes, or none is."""

    text: str
    vector: Vector
    keys: str | None  # of an object, with a quote between each two

    def __len__(self) -> int:
        return len(self.vector)


def plain(stored: Any, where: object) -> Any:
    return json_of(stored.text.encode(errors="surrogatepass"), str(where)) if isinstance(stored, Numbers) else stored


def json_of(content: bytes, name: str, *, quick: bool = False) -> Any:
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
        closing = {"[": "]", "{": "}"}.get(text[at : at + 1])
        end = text.find(closing, at) + 1 if closing else at
        found = _numbers(text[at:end]) if end - at > LONG else None
        return (found, end) if found else whole_value(text, at)

    decoder.scan_once = value if quick else whole_value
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


def _numbers(text: str) -> Numbers | None:
    """Only for what is certainly valid JSON, and as compact as matchcore writes it."""
    keys, count = None, None
    if text[0] == "{":
        # Without escapes, the count of quotes so far tells keys, values and what is around them apart.
        letters = np.frombuffer(text.encode(errors="surrogatepass"), dtype=np.uint8)
        part = np.cumsum(letters == ord('"'), dtype=np.uint8) & 3
        names, values, frame = (letters[chosen].tobytes() for chosen in (part == 1, part == 3, part & 1 == 0))
        keys, bare, count = names[1:].decode(errors="surrogatepass"), values[1:].replace(b'"', b","), values.count(b'"')
        sound = "\\" not in text and frame == b"{" + b'":",' * (count - 1) + b'":"}'
    elif text[1] == '"' == text[-2]:
        bare = text[2:-2].encode(errors="replace").replace(b'","', b",")
        count, sound = (len(text) - 2 - len(bare)) // 2, True  # two quotes went for each number
    else:
        bare = text[1:-1].encode(errors="replace")
        sound = not (b"." in bare or b"/" in bare or _LEADING_ZERO.search(b"," + bare))
    with suppress(LimitError):  # it is met again, and reported with its place
        if sound and (vector := between_commas(bare)) and count in (None, len(vector)):
            return Numbers(text, vector, keys)
    return None


def all_are(stored: object, *types: type) -> bool:
    return isinstance(stored, list) and set(map(type, stored)) <= set(types)


def index_of(stored: Any, where: object, low: int = -(2**31), high: int = 2**31 - 1) -> Index:
    listed = isinstance(stored, Numbers) and stored.text[1] != '"'
    places = stored.vector.numerators if listed else integers(stored) if all_are(stored, int) else None
    fits = places is not None and low <= places.min(initial=high) and places.max(initial=low) <= high
    expect(fits, where, f"a list of whole numbers from {low} to {high}")
    return np.asarray(places)


def vector_of(stored: Any, where: object) -> Vector:
    if isinstance(stored, Numbers) and stored.keys is None:
        return stored.vector
    expect(all_are(stored, str, int), where, 'a number in each place, such as "2.5" or "1/3"')
    try:
        joined = ",".join(map(str, stored)).encode(errors="replace")
        found = between_commas(joined) if len(joined) > LONG else None
        return found if found and len(found) == len(stored) else Vector.of(map(exact, stored))
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None
