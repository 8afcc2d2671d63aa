"""JSON in pieces of bounded size, and long arrays with no Python object for each entry."""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from matchcore.exact import Index, Vector
from matchcore.io.output import utf8
from matchcore.kernel.text import Texts, rows_of

RUN = 8192  # entries in a piece
SHORT = 256  # up to this many entries are quicker as plain lists, which are written along with their neighbours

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


def rows_json(count: int, form: str, columns: Callable[[slice], Sequence[Texts]]) -> object:
    """A list or object of `count` rows of text, of which `columns` builds each run only when it is written.

    `form` is the JSON of one row alone, such as `[["%s","%s"]]` for a list of pairs or `{"%s":"%s"}` for an object.
    """

    def pieces() -> Iterator[bytes]:
        yield form[0].encode()
        for start in range(0, count, RUN):
            yield b"," * bool(start)
            yield rows_of(form[1:-1], columns(slice(start, start + RUN)))
        yield form[-1].encode()

    return json.loads(b"".join(pieces())) if count <= SHORT else pieces()


def escaped(texts: Sequence[str]) -> Texts:
    """The texts as they stand between the quotes of JSON."""
    together = "".join(texts)
    utf8(together)  # refuses what is no character
    is_plain = together.isprintable() and '"' not in together and "\\" not in together
    return Texts.of(texts if is_plain else [_encoder.encode(text)[1:-1] for text in texts])


def positions_json(positions: Index) -> object:
    """A list of integers."""
    if len(positions) <= SHORT:
        return positions.tolist()
    return rows_json(len(positions), "[%s]", lambda run: [number_texts(Vector(positions), run)])


def numbers_json(vector: Vector) -> object:
    """A list of exact strings."""
    if len(vector) <= SHORT:
        return vector.texts()
    return rows_json(len(vector), '["%s"]', lambda run: [number_texts(vector, run)])


def number_texts(vector: Vector, run: slice) -> Texts:
    return Texts.spelling(vector.take(run))


def _plain(content: object) -> bytes:
    return utf8(_encoder.encode(content))
