"""The folder of statements. It gets a whole new set in place of the old one, and nothing else in it is touched."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from matchcore.errors import InputError
from matchcore.files import PathLike
from matchcore.report.statements.naming import EXTENSION, folded
from matchcore.work import heeding

# A statement begins with this and a digest of its name and its text. By that a later run knows what it may replace.
_SEAL = b"<!-- matchcore statement "
_ELSEWHERE = "Move it away, or choose another folder."


def require_folder(folder: PathLike) -> None:
    """That there is one, or that it can be made."""
    if not os.fspath(folder) or os.fspath(folder) == "-":
        raise InputError("The statements need a folder. Give its name.")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder. Name a folder for the statements.")
    if not os.path.isdir(Path(folder).parent):
        raise InputError(f"{folder}: the folder {Path(folder).parent} does not exist. Create it first.")


@contextmanager
def replacing_statements(folder: PathLike, names: Sequence[str], pages: Iterable[bytes]) -> Iterator[None]:
    """Writes the pages aside. If the block then ends well, they take the place of all earlier statements."""
    place, is_new = Path(folder), not os.path.lexists(folder)
    try:
        place.mkdir(exist_ok=True)
        earlier = _earlier(place, names)
        drafts = Path(tempfile.mkdtemp(".part", ".matchcore-", place))
        try:
            for name, page in zip(names, pages, strict=True):
                with open(drafts / name, "xb") as stream:
                    stream.write(_seal(name, page) + page)
            yield
            # All go before any comes, so that even an interruption leaves no mix of old and new.
            for number, path in enumerate(earlier):
                os.replace(path, drafts / str(number))  # far quicker than deleting, which can wait
            for name in names:
                os.replace(drafts / name, place / name)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror or error}. Choose another place.") from None
    finally:
        if is_new:
            with suppress(OSError):
                place.rmdir()  # only if it stayed empty


def _seal(name: str, page: bytes) -> bytes:
    return _SEAL + hashlib.sha256(folded(name).encode(errors="replace") + page).hexdigest().encode() + b" -->\n"


def _earlier(folder: Path, names: Sequence[str]) -> list[str]:
    """The statements in the folder that are as they were written. Refuses whatever else would be lost or mislead."""
    wanted, found = set(map(folded, names)), []
    for entry in heeding(list(os.scandir(folder)), "reading the folder of statements"):
        is_page = entry.name.lower().endswith(EXTENSION) and entry.is_file(follow_symlinks=False)
        if is_page and (sealed := _sealed(entry.path)):
            if sealed[0] != _seal(entry.name, sealed[1]):
                raise InputError(
                    f"{entry.path} is an earlier statement that has been changed or renamed, "
                    f"and would pass for a current one. {_ELSEWHERE}"
                )
            found.append(entry.path)
        elif folded(entry.name) in wanted:
            raise InputError(f"{entry.path} is no statement of matchcore's, and has the name of one. {_ELSEWHERE}")
    return found


def _sealed(path: str) -> tuple[bytes, bytes] | None:
    """The seal and the rest, of a file that has one."""
    with suppress(PermissionError), open(path, "rb") as stream:
        if stream.read(len(_SEAL)) == _SEAL:
            return _SEAL + stream.readline(), stream.read()
    return None
