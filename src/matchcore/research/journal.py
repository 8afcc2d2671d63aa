"""The file from which a stopped sweep resumes: a line of JSON that names the sweep, then one a finished chunk."""

import hashlib
import inspect
import json
import os
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from matchcore.errors import InputError
from matchcore.files import PathLike
from matchcore.research.outcomes import Tally, from_json, to_json
from matchcore.research.sources import Games
from matchcore.version import __version__

FORMAT = 1
_SECONDS_BETWEEN_SYNCS = 5
_CONSTANT = int | float | str | Fraction | range


class Journal:
    """Finished chunks by number. A line counts once it ends, so a stop at any moment leaves a file that can resume."""

    def __init__(self, path: PathLike, kind: str, function: Callable[..., Any], games: Games) -> None:
        self.path = Path(path)
        self.finished: dict[int, Tally] = {}
        heading = {
            "format": FORMAT,
            "kind": kind,
            "matchcore": __version__,
            "games": games.description(),
            "count": games.count,
            "function": hashlib.sha256(ascii(_identity(function, set())).encode()).hexdigest()[:16],
        }
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"{path} is not a regular file, so no sweep can resume from it. Name another file.")
        try:
            self._stream = self.path.open("a+b")
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
        self._synced = time.monotonic()
        try:
            self._resume(heading)
        except BaseException:
            self._stream.close()
            raise

    def record(self, number: int, tally: Tally) -> None:
        self._stream.write(_line({"chunk": number, "tally": [[to_json(each), tally[each]] for each in tally]}))
        self._stream.flush()
        if time.monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
            os.fsync(self._stream.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        self._stream.close()

    def _resume(self, heading: dict[str, object]) -> None:
        self._stream.seek(0)
        expected = _line(heading)
        first = self._stream.readline(len(expected) + 2**20)
        if first != expected and expected.startswith(first):  # a new file, or one cut off in its first line
            self._stream.write(expected[len(first) :])
            self._stream.flush()
            return
        self._require_same_sweep(first, heading)
        for number, line in enumerate(iter(self._stream.readline, b""), 2):
            if not line.endswith(b"\n"):
                self._stream.truncate(self._stream.tell() - len(line))
                break
            if line.isspace():
                continue
            try:
                self._read_chunk(json.loads(line))
            except (ValueError, TypeError, KeyError, ZeroDivisionError, RecursionError):
                raise InputError(
                    f"{self.path}, line {number} is damaged. Delete that line, and its games will be done again."
                ) from None

    def _require_same_sweep(self, line: bytes, heading: dict[str, object]) -> None:
        try:
            saved = json.loads(line)
            other = [field for field in heading if saved[field] != heading[field]]
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(f"{self.path}, line 1: this is not the file of a sweep. Name another file.") from None
        if other:
            was, now = saved[other[0]], heading[other[0]]
            change = "the function has changed" if other[0] == "function" else f"{other[0]}: {was!r}, now {now!r}"
            raise InputError(f"{self.path} belongs to another sweep ({change}). Delete it, or name another file.")

    def _read_chunk(self, entry: dict[str, Any]) -> None:
        tally = Tally({from_json(outcome): count for outcome, count in entry["tally"]})
        if type(entry["chunk"]) is not int or not all(type(count) is int and count > 0 for count in tally.values()):
            raise ValueError
        self.finished[entry["chunk"]] = tally


def _line(entry: dict[str, object]) -> bytes:
    return json.dumps(entry).encode() + b"\n"


def _identity(thing: object, seen: set[object]) -> object:
    """What can be seen of a function's meaning, alike in every process: its code, and the plain values it names."""
    if isinstance(thing, partial):
        thing = thing.func, thing.args, sorted(thing.keywords.items())
    elif inspect.isfunction(thing) and thing not in seen:
        seen.add(thing)
        thing = thing.__code__, _named_by(thing), thing.__defaults__, sorted((thing.__kwdefaults__ or {}).items())
    elif isinstance(thing, CodeType):
        thing = thing.co_code, thing.co_names, thing.co_consts
    if isinstance(thing, tuple | list):
        return [_identity(each, seen) for each in thing]
    if isinstance(thing, frozenset):
        return sorted(map(repr, thing))
    return thing if isinstance(thing, _CONSTANT | bytes | None) else type(thing).__qualname__


def _named_by(function: FunctionType) -> list[object]:
    """The constants that a function takes from around it, and the functions of its own module that it calls."""
    around = [cell.cell_contents for cell in function.__closure__ or ()]
    around += [function.__globals__.get(name) for name in _names(function.__code__)]
    return [
        each
        for each in around
        if isinstance(each, _CONSTANT | tuple) or (inspect.isfunction(each) and each.__module__ == function.__module__)
    ]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
