"""A result's text, taken apart for HTML. Pages thus say just what the terminal says, with every caveat."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple


class Passage(NamedTuple):
    words: str
    aligned: bool  # a table or list, whose spaces matter


def passages(text: str) -> Iterator[Passage]:
    for paragraph in text.split("\n\n"):
        for aligned, lines in groupby(filter(None, paragraph.split("\n")), lambda line: line.startswith("  ")):
            yield Passage(("\n" if aligned else " ").join(lines), aligned)


def sentences(text: str) -> list[Passage]:
    """The text without its tables, and without the lines that introduce them."""
    plain = re.sub(r"(?m)^\S.*:(?=\n+  )", "", text)
    return [passage for passage in passages(plain) if not passage.aligned]
