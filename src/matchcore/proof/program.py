"""Check a result that matchcore saved as JSON, in exact arithmetic and with no solver.

The exit status is 0 if its proof holds, 1 if not, and 2 if the file cannot be read as a result.
"""

import argparse
import bz2
import gzip
import json
import lzma
import re
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from matchcore.errors import ProofError
from matchcore.proof.json_values import FREE_UNPACKED_BYTES, MAX_PACKING, json_of
from matchcore.proof.kinds import checked
from matchcore.proof.reading import read_saved
from matchcore.proof.refusals import expect
from matchcore.proof.saved import FORMAT


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", metavar="RESULT", help="the file, or - for standard input")
    parser.add_argument("--strict", action="store_true", help="exit with 1 unless every claim is proved")
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")
    asked = parser.parse_args(arguments)
    try:
        unproved = checked(read_saved(json_of(_content(asked.result), asked.result, quick=True), asked.result))
        valid, message = True, f"Taken on trust: {', '.join(unproved)}." if unproved else "Every claim is proved."
    except ProofError as error:
        valid, unproved, message = False, (), ascii(str(error))[1:-1]  # it may quote the file
    except Exception as error:  # each packer has its own, and Python's status for one is that of a failed proof
        print(f"This file cannot be checked. {ascii(str(error))[1:-1]}", file=sys.stderr)
        return 2
    status, printed = outcome(valid, unproved, message, strict=asked.strict, as_json=asked.json)
    print(printed)
    return status


def outcome(valid: bool, unproved: tuple[str, ...], message: str, *, strict: bool, as_json: bool) -> tuple[int, str]:
    """The exit status, and what to print."""
    facts = {"valid": valid, "proved": valid and not unproved, "unproved": unproved, "message": message}
    words = f"{'Valid' if valid else 'Not valid'}. {message}" + "\nSo it fails --strict." * bool(strict and unproved)
    printed = json.dumps({"format": FORMAT, "kind": "verify", **facts}) if as_json else words
    return 0 if facts["proved" if strict else "valid"] else 1, printed


def _content(path: str) -> bytes:
    content = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    if opener := _OPENERS.get(content[:2]):
        most = max(FREE_UNPACKED_BYTES, MAX_PACKING * len(content))
        content = opener(BytesIO(content)).read(most + 1)
        expect(len(content) <= most, path, "unpacked first, as it grows so much")
    return content


def _only_member(packed: BytesIO) -> IO[bytes]:
    """Folders and hidden files do not count."""
    archive = zipfile.ZipFile(packed)
    members = [member for member in archive.infolist() if not re.search(r"/$|(^|/)\.[^/]*$", member.filename)]
    expect([member.compress_type for member in members] in ([0], [8]), "A zip archive", "of one deflated file")
    return archive.open(members[0])


_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open, b"PK": _only_member}
