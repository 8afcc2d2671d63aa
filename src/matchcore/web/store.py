"""The temporary folder. A file in it is named by its digest, so no text of a request ever becomes part of a path."""

import hashlib
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from matchcore.errors import InputError
from matchcore.io.source import RenamedPath
from matchcore.report.plain import harmless

_REFERENCE = re.compile(r"([0-9a-f]{32})/(.+)", re.DOTALL)
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Store:
    """A page refers to a file as DIGEST/NAME. The name is only what the file is called."""

    folder: Path

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A place to write a file, which goes unless it is kept."""
        path = self.folder / f"draft-{secrets.token_hex(8)}"
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def keep(self, draft: Path, name: str) -> str:
        with draft.open("rb") as stream:
            path = self.folder / hashlib.file_digest(stream, "sha256").hexdigest()[:32]
        if not path.exists():
            draft.replace(path)
        return f"{path.name}/{plain_name(name)}"

    def add(self, content: bytes, name: str) -> str:
        with self.draft() as path:
            path.write_bytes(content)
            return self.keep(path, name)

    def find(self, reference: str) -> RenamedPath:
        parts = _REFERENCE.fullmatch(reference)
        if parts is None or not (path := self.folder / parts[1]).is_file():
            raise InputError(f"The page has no file {name_in(reference)!r}. Bring it again.")
        return RenamedPath(str(path), name_in(reference))


def name_in(reference: str) -> str:
    return plain_name(reference.partition("/")[2])


def plain_name(name: str) -> str:
    return harmless(re.split(r"[/\\]", name)[-1]).replace("\\", "_")[-_LONGEST_NAME:] or "file"
