"""From a path to its bytes: standard input, and files packed with gzip, bzip2, xz or zip."""

import os
import re
import sys
from dataclasses import dataclass
from io import BytesIO
from pathlib import PurePosixPath
from typing import IO, TYPE_CHECKING

from matchcore.errors import InputError, LimitError
from matchcore.io.encoding import to_utf8
from matchcore.io.limits import MAX_BYTES, at_most, unpacked_limit, within_memory
from matchcore.proof.json_values import FREE_UNPACKED_BYTES

if TYPE_CHECKING:
    from zipfile import ZipFile

_BLOCK = 1 << 22
_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_PACKED_NAME = re.compile(r"\.(gz|bz2|xz|zip)$", re.IGNORECASE)
_HIDDEN = re.compile(r"^__MACOSX/|(^|/)\.[^/]*\Z")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class Source:
    name: str  # for messages
    content: bytes
    extension: str = ""  # of the unpacked file, in lower case and without the dot

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @property
    def is_parquet(self) -> bool:
        return self.content.startswith(b"PAR1\x15")  # a name such as PAR1 may begin a CSV file

    @property
    def is_arrow(self) -> bool:
        """Parquet, or Arrow as a file, a stream or in the first Feather format."""
        return self.is_parquet or self.content.startswith((b"ARROW1\0\0", b"\xff\xff\xff\xff", b"FEA1\0\0\0\0"))

    def utf8(self, encoding: str | None = None, notes: list[str] | None = None) -> bytes:
        """The text in UTF-8, whatever it was saved in."""
        return to_utf8(self.content, self.name, encoding, [] if notes is None else notes)


@dataclass(frozen=True)
class RenamedPath:
    """A file that messages call by another name, as an upload goes by the name that it came with.

    Of a side table, the page may also have picked the `sheet` and the `column` of its entries.
    """

    path: str
    name: str
    sheet: str = ""
    column: str = ""

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return self.name


def load(path: str | os.PathLike[str]) -> Source:
    """The file, or standard input for "-", unpacked. What packs it is told from its first bytes."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, not an object of type {type(path).__name__}.")
    name = _name_of(path)
    with within_memory(name):
        source = Source(name, content_of(path), extension_of(name))
        limit = unpacked_limit(len(source.content))
        for _ in range(3):
            try:
                unpacked = _unpacked(source, limit)
            except (InputError, MemoryError):
                raise
            except Exception as error:  # each packer has errors of its own for a damaged or encrypted file
                raise InputError(f"{source.name} cannot be unpacked: {error}. Check that the file is whole.") from None
            if unpacked is None:
                return source
            source = unpacked
    raise InputError(f"{name} is an archive within archives. Unpack it first.")


def extension_of(name: str) -> str:
    return os.path.splitext(_PACKED_NAME.sub("", name))[1][1:].lower()


def _name_of(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else path.name if isinstance(path, RenamedPath) else os.fspath(path)


def content_of(path: str | os.PathLike[str]) -> bytes:
    """As it is stored, packed or not."""
    name = _name_of(path)
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("Standard input is closed. Give a file.")
            return _to_end(sys.stdin.buffer, name)
        with open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            at_most(size, MAX_BYTES, "bytes", name)
            return stream.read() if size else _to_end(stream, name)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}. Check the path.") from None


def _to_end(stream: IO[bytes], name: str) -> bytes:
    content = BytesIO()
    while block := stream.read(_BLOCK):
        at_most(content.tell() + len(block), MAX_BYTES, "bytes or more", name)
        content.write(block)
    return content.getvalue()


def _unpacked(source: Source, limit: int) -> Source | None:
    if source.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        import zipfile

        with zipfile.ZipFile(BytesIO(source.content)) as archive:
            return _only_member(archive, source, limit)
    for module, magic in _PACKERS.items():
        if re.match(magic, source.content):
            with __import__(module).open(BytesIO(source.content)) as stream:
                return Source(source.name, _bounded(stream, limit, source.name), source.extension)
    return None


def _only_member(archive: "ZipFile", source: Source, limit: int) -> Source | None:
    """The one data file of a zip archive, or None if the archive is a workbook."""
    members = archive.infolist()
    if sum(member.file_size for member in members) > limit:
        raise _too_large(source.name, limit)
    if any(member.compress_type not in (0, 8) for member in members):  # the others cannot be unpacked bit by bit
        raise InputError(f"{source.name} is packed by a method other than deflate. Unpack it first.")
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return None
    files = [member for member in members if not member.is_dir() and not _HIDDEN.search(member.filename)]
    if len(files) > 1:
        # A download often comes with a description beside its data.
        stem = os.path.basename(source.name)[:-4]
        described = re.compile(rf"(readme|licen[cs]e|{re.escape(stem)}\.txt$)", re.IGNORECASE)
        files = [member for member in files if not described.match(PurePosixPath(member.filename).name)] or files
    if len(files) != 1:
        listed = ", ".join(repr(member.filename) for member in files[:5]) or "no file"
        raise InputError(f"{source.name} holds {listed}{', …' * (len(files) > 5)}. Unpack it, and give one file.")
    name = files[0].filename
    with archive.open(files[0]) as stream:
        return Source(f"{source.name} ({name})", _bounded(stream, limit, source.name), extension_of(name))


def _bounded(stream: IO[bytes], limit: int, name: str) -> bytes:
    content = stream.read(FREE_UNPACKED_BYTES + 1)
    if (size := len(content)) <= FREE_UNPACKED_BYTES:
        return content
    del content
    # Measured without being kept, so that a refusal needs little memory.
    while size <= limit and (block := stream.read(_BLOCK)):
        size += len(block)
    if size > limit:
        raise _too_large(name, limit)
    stream.seek(0)
    return stream.read(size)


def _too_large(name: str, limit: int) -> LimitError:
    return LimitError(
        f"{name} unpacks to more than {limit:,} bytes, the limit for an archive of its size. "
        "If you trust it, unpack it first."
    )
