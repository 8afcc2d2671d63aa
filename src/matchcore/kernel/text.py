"""Millions of short texts in one buffer: split from a file, numbered, read and written, with no object for each."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchcore.exact import Index, Vector
from matchcore.kernel import _text

Mask = NDArray[np.bool_]

# How a text is written: as no plain number; like 12 or 1/3; like 0.25; or like 1.234, which might mean 1234.
OTHER, POINTLESS, DECIMAL, DOUBTFUL = range(4)
# A row's flags: it begins with a comment mark; has a quote that encloses no whole cell; had spaces around a cell.
MARKED, STRAY_QUOTE, PADDED = 1, 2, 4
_SPELLED_DENOMINATORS = 1 << 60  # the limit of cpp/text/writing.hpp


class Ratios(NamedTuple):
    """Each text's value and form. One of form OTHER has 0/1."""

    numerators: NDArray[np.int64]
    denominators: NDArray[np.int64]
    forms: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Texts:
    buffer: NDArray[np.uint8]  # UTF-8
    spans: NDArray[np.uint64]  # each text's start, plus its length times 2³²

    @staticmethod
    def of(strings: Sequence[str]) -> "Texts":
        joined = "".join(strings)
        pieces = strings if joined.isascii() else (string.encode(errors="surrogatepass") for string in strings)
        lengths = np.fromiter(map(len, pieces), dtype=np.uint64, count=len(strings))
        buffer = np.frombuffer(joined.encode(errors="surrogatepass") + b" ", dtype=np.uint8)
        return Texts(buffer, (np.cumsum(lengths) - lengths) | (lengths << np.uint64(32)))

    @staticmethod
    def spelling(numbers: Vector) -> "Texts":
        """`Vector.texts`, faster where the numbers fit 64 bits."""
        if numbers.denominator < _SPELLED_DENOMINATORS:
            with suppress(OverflowError):
                return Texts(*_text.spell(np.ascontiguousarray(numbers.numerators, np.int64), numbers.denominator))
        return Texts.of(numbers.texts())

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, position: int) -> str:
        return self.take(slice(position, position + 1)).tolist()[0]

    def take(self, positions: Index | Mask | slice) -> "Texts":
        return Texts(self.buffer, np.ascontiguousarray(self.spans[positions]))

    def joined(self, other: "Texts") -> "Texts":
        """These texts and then others of the same buffer."""
        return Texts(self.buffer, np.concatenate((self.spans, other.spans)))

    def tolist(self) -> list[str]:
        return _text.strings(self.buffer, self.spans)

    def intern(self) -> tuple[Index, list[str]]:
        """Each text's place among the distinct ones, and those: by code point, or by size if all are numerals."""
        codes, distinct = _text.intern(self.buffer, self.spans)
        return codes, _text.strings(self.buffer, distinct)

    def ratios(self) -> Ratios:
        return Ratios(*_text.ratios(self.buffer, self.spans))

    def empty(self) -> Mask:
        return self.spans < 1 << 32

    def begin_with(self, letters: bytes) -> Mask:
        """Which texts begin with one of these ASCII letters."""
        wanted = np.zeros(256, dtype=np.bool_)
        wanted[list(letters)] = True
        return wanted[self.buffer[self.spans.astype(np.uint32)]] & ~self.empty()

    def find(self, text: str) -> Index:
        """The positions of this text."""
        letters = text.encode(errors="surrogatepass")
        found = np.flatnonzero(self.spans >> np.uint64(32) == len(letters))
        for offset, letter in enumerate(letters):
            if not len(found):
                break
            found = found[self.buffer[self.spans[found].astype(np.uint32) + offset] == letter]
        return found


@dataclass(frozen=True, eq=False)
class TextGrid:
    """Rows of cells. No row is empty, or ends in an empty cell."""

    cells: Texts  # row after row, and then one empty cell that stands in for those that short rows lack
    firsts: Index  # row r holds the cells firsts[r] … firsts[r + 1] − 1
    fields: Index  # how many cells each row was written with
    lines: Index
    flags: NDArray[np.uint8]
    unclosed_line: int = 0  # where a quote opens that never closes; the rows end there
    too_many: bool = False

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def widths(self) -> Index:
        return np.diff(self.firsts)

    def row(self, row: int, most: int = 1 << 31) -> list[str]:
        first = int(self.firsts[row])
        return self.cells.take(slice(first, first + min(most, int(self.widths[row])))).tolist()

    def places(self, rows: Index, column: int) -> Index | slice:
        """Where in `cells` these rows, which increase, have this column."""
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            widths = self.widths[rows[0] : rows[-1] + 1]
            if column < widths.min() == widths.max():
                return slice(int(self.firsts[rows[0]]) + column, int(self.firsts[rows[-1] + 1]), int(widths[0]))
        return np.where(column < self.widths[rows], self.firsts[rows] + column, len(self.cells) - 1)

    def column(self, rows: Index, column: int) -> Texts:
        return self.cells.take(self.places(rows, column))

    def two_columns(self, rows: Index, one: int, other: int) -> Texts:
        """One column, and then the other."""
        return self.column(rows, one).joined(self.column(rows, other))


def rows_of(form: str, columns: Sequence[Texts]) -> bytes:
    """`form` once for each row, between commas, with that row's texts in place of each `%s`."""
    return _text.rows(form.split("%s"), [(column.buffer, column.spans) for column in columns])


def split(
    content: bytes, separator: str, *, max_cells: int, quotes: bool = True, marks: str = "", first_line: int = 1
) -> TextGrid:
    """UTF-8 text as cells, without the spaces around them. A space as separator means any run of spaces and tabs."""
    buffer = np.empty(len(content) + 1, dtype=np.uint8)  # one more, so that an empty last cell starts inside it
    buffer[:-1], buffer[-1] = np.frombuffer(content, dtype=np.uint8), 0
    spans, *counts, flags, unclosed, too_many = _text.split(
        buffer[:-1], separator, quotes, marks, first_line, max_cells
    )
    firsts, fields, lines = (column.view(np.int32) for column in counts)
    return TextGrid(Texts(buffer, spans), firsts, fields, lines, flags, unclosed, too_many)
