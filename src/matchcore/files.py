"""Writing a file: all or nothing, and never over an input."""

import os
import secrets
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from matchcore.errors import InputError

PathLike = str | os.PathLike[str]

_OPEN_FILES = "/proc/self/fd"


def format_named(path: PathLike, format: str | None = None) -> str:
    """The format that is given, or else the extension: in lower case, and without a point."""
    return (Path(path).suffix if format is None else format).lower().lstrip(".")


def refuse_overwrite(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Raise `InputError` if `path` is one of the inputs under any name. The input "-" is standard input."""
    for source in inputs:
        with suppress(OSError):
            status = os.fstat(0) if source == "-" else os.stat(source)
            if stat.S_ISREG(status.st_mode) and os.path.samestat(status, os.stat(path)):
                raise InputError(f"{path} is also an input, and would be lost. Write to another file.")


def write_whole(path: PathLike, pieces: Iterable[bytes]) -> None:
    """The pieces replace `path` only once all of them are made and written."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as stream:  # a pipe or device cannot be replaced
                stream.writelines(pieces)
        else:
            _replace(Path(os.path.realpath(path)), pieces)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}. Choose another place.") from None


def _replace(target: Path, pieces: Iterable[bytes]) -> None:
    draft = target.with_name(f".matchcore-{secrets.token_hex(6)}.part")
    try:
        unnamed = _unnamed_file(target.parent)
        with unnamed or open(draft, "xb") as stream:
            if target.exists():
                open(target, "ab").close()  # renaming would get around a file's being read-only
                os.chmod(stream.fileno() if unnamed else draft, stat.S_IMODE(target.stat().st_mode))
            stream.writelines(pieces)
            stream.flush()
            os.fsync(stream.fileno())
            if unnamed:
                # The path is absolute, so `src_dir_fd` only selects the system call that follows links.
                os.link(f"{_OPEN_FILES}/{stream.fileno()}", draft, src_dir_fd=stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _unnamed_file(folder: Path) -> BinaryIO | None:
    """A file that vanishes with its process, however that ends. Most file systems of Linux have them."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir(_OPEN_FILES):
        with suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None
