"""JSON in pieces of bounded size, and long arrays with no Python object for each entry."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import orjson

from matchcore.exact import Index, Vector, magnitude, times
from matchcore.exact.scalars import decimal_places
from matchcore.io.output import utf8

RUN = 8192  # entries in a piece
SHORT = 256  # up to this many entries are quicker as plain lists, which are written along with their neighbours
# orjson crashes where an allocation fails. It gets only runs of numbers, under 32 bytes each, in a buffer that doubles.
_ROOM_FOR_ORJSON = 8 * 32 * RUN

_encoder = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":"))


def json_pieces(content: object) -> Iterator[bytes]:
    """Compact JSON in UTF-8. An iterator inside `content` stands for a value, and gives that value's own pieces."""
    if isinstance(content, Iterator):
        yield from content
    elif isinstance(content, dict | list | tuple):
        is_object = isinstance(content, dict)
        entries = iter(content.items() if isinstance(content, dict) else content)
        yield b"{" if is_object else b"["
        for start in range(0, len(content), RUN):
            yield b"," * bool(start)
            yield from _run_pieces(dict(islice(entries, RUN)) if is_object else list(islice(entries, RUN)))
        yield b"}" if is_object else b"]"
    else:
        yield _plain(content)


def _run_pieces(run: dict[str, object] | list[object]) -> Iterator[bytes]:
    try:
        yield _plain(run)[1:-1]
    except TypeError:  # an iterator is among the entries
        for place, entry in enumerate(run):
            yield b"," * bool(place) + (_plain(entry) + b":" if isinstance(run, dict) else b"")
            yield from json_pieces(run[str(entry)] if isinstance(run, dict) else entry)


def rows_json(count: int, form: str, columns: Callable[[slice], Sequence[Sequence[str]]]) -> object:
    """A list or object of `count` rows of text, of which `columns` builds each run only when it is written.

    `form` is the JSON of one row alone, such as `[["%s","%s"]]` for a list of pairs or `{"%s":"%s"}` for an object.
    """

    def filled(run: slice) -> str:
        texts = columns(run)
        cells = [""] * (len(texts) * len(texts[0]))
        for place, column in enumerate(texts):
            cells[place :: len(texts)] = _escaped(column)
        return form[0] + ",".join([form[1:-1]] * len(texts[0])) % tuple(cells) + form[-1]

    return json.loads(filled(slice(None))) if count <= SHORT else _joined(utf8(filled(run)) for run in _runs(count))


def _escaped(texts: Sequence[str]) -> Sequence[str]:
    together = "".join(texts)
    if together.isprintable() and '"' not in together and "\\" not in together:
        return texts
    return [_encoder.encode(text)[1:-1] for text in texts]


def positions_json(positions: Index) -> object:
    """A list of integers."""
    count = len(positions)
    return positions.tolist() if count <= SHORT else _joined(_listed(positions[run]) for run in _runs(count))


def numbers_json(vector: Vector) -> object:
    """A list of exact strings."""
    count = len(vector)
    return vector.texts() if count <= SHORT else _joined(_spelled(_part(vector, run)) for run in _runs(count))


def number_texts(vector: Vector, run: slice) -> list[str]:
    """`Vector.texts` for one run, faster."""
    bare = _bare(part := _part(vector, run))
    return part.texts() if bare is None else bare.decode().split(",")


def _runs(count: int) -> Iterable[slice]:
    return (slice(start, start + RUN) for start in range(0, count, RUN))


def _part(vector: Vector, run: slice) -> Vector:
    return Vector(vector.numerators[run], vector.denominator)


def _joined(parts: Iterator[bytes]) -> Iterator[bytes]:
    """One list from one or more lists, none of them empty; or one object from objects."""
    first = next(parts)
    yield first[:-1]
    yield from (b"," + part[1:-1] for part in parts)
    yield first[-1:]


def _plain(content: object) -> bytes:
    return utf8(_encoder.encode(content))


def _listed(array: np.ndarray) -> bytes:
    contiguous = np.ascontiguousarray(array)
    np.empty(_ROOM_FOR_ORJSON, dtype=np.uint8)  # raises MemoryError, or leaves that much free
    return orjson.dumps(contiguous, option=orjson.OPT_SERIALIZE_NUMPY)


def _spelled(vector: Vector) -> bytes:
    bare = _bare(vector)
    return b'["' + ('","'.join(vector.texts()).encode() if bare is None else bare.replace(b",", b'","')) + b'"]'


def _bare(vector: Vector) -> bytes | None:
    """The numbers between commas, where orjson spells them exactly."""
    places = decimal_places(vector.denominator)
    if places is None or places > 4 or not len(vector) or vector.numerators.dtype == object:
        return None
    if not places:
        return _listed(vector.numerators)[1:-1]
    if magnitude(scaled := times(vector.numerators, 10**places // vector.denominator)) >= 10**15:
        return None
    # A decimal of up to 15 digits is the shortest spelling of its nearest double, and from 0.0001 to 10^15
    # that is written with no exponent. So this is exact.
    return (_listed(scaled / 10**places)[1:-1] + b",").replace(b".0,", b",")[:-1]
