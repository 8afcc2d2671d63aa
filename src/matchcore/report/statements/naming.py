"""A file name for each party: one that stays in its folder, and is no other party's on any file system."""

import hashlib
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from matchcore.work import heeding

EXTENSION = ".html"
_LONGEST = 40  # letters. At four bytes each, and with a full digest, they fit the 255 bytes of a file's name
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)?")  # Windows' own, whatever the extension; or nothing at all


def file_names(names: Sequence[str]) -> list[str]:
    """The letters and digits of each name. Where those would not do, a digest of the whole name follows.

    >>> file_names(["Zürich", "../Roy, Inc.", "Ann", "ANN", "CON"])
    ['Zürich.html', 'Roy_Inc.html', 'Ann~17239b6e.html', 'ANN~c63cbc59.html', 'CON~a3dbc4b6.html']
    """
    stems = [_stem(name) for name in heeding(names, "naming the statements")]
    chosen = list(stems)
    for digits in (8, 64):
        keys = list(map(folded, chosen))
        counts = Counter(keys)
        for at, key in enumerate(keys):
            if counts[key] > 1 or _DEVICE.fullmatch(key):
                digest = hashlib.sha256(names[at].encode("utf-8", "surrogatepass")).hexdigest()
                chosen[at] = f"{stems[at] or 'party'}~{digest[:digits]}"
    return [stem + EXTENSION for stem in chosen]


def folded(file_name: str) -> str:
    """The same for any two names that a file system may take for one, by case or by the form of their letters."""
    if file_name.isascii():
        return file_name.lower()
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", file_name).upper().casefold())
    return "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))


def _stem(name: str) -> str:
    words = ("".join(letters) for kept, letters in groupby(unicodedata.normalize("NFKC", name), _is_kept) if kept)
    return "_".join(words).lstrip("-_")[:_LONGEST]


def _is_kept(letter: str) -> bool:
    if letter.isascii():
        return letter.isalnum() or letter == "-"
    is_filler = letter in "\u115f\u1160"  # letters by category, which show as nothing and which file systems skip
    is_letter = unicodedata.category(letter)[0] in "LMN" and not is_filler
    return is_letter and bool(letter.encode(sys.getfilesystemencoding(), "ignore"))
