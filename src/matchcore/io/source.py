"""From a path to its bytes: standard input, archives and text encodings."""

import os
import sys
from dataclasses import dataclass

from matchcore.errors import InputError
from matchcore.io.limits import MAX_BYTES, at_most


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes

    def utf8(self) -> bytes:
        return self.content.removeprefix(b"\xef\xbb\xbf")


def load(path: str | os.PathLike[str]) -> Source:
    if path == "-":
        return Source("standard input", sys.stdin.buffer.read())
    try:
        at_most(os.path.getsize(path), MAX_BYTES, "bytes", str(path))
        with open(path, "rb") as stream:
            return Source(str(path), stream.read())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
