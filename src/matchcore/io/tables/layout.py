"""Whether a table is a matrix or a list of edges, and where a matrix has its labels."""

from dataclasses import dataclass, replace

from matchcore.errors import InputError
from matchcore.exact import Index
from matchcore.io.draft import LAYOUTS, Request, either
from matchcore.io.headings import known_ends, names_second_player, names_total, names_weight
from matchcore.io.inside import column_pairs
from matchcore.io.spelling import is_infinite, is_label, is_missing, is_number, is_word
from matchcore.io.tables.header import HEAD_ROWS, is_usual_header
from matchcore.io.tables.sheet import Sheet
from matchcore.market import folded

_TITLE_ROWS = 12
_SEEN_COLUMNS = 24
# An unlabelled block of numbers this wide is a matrix. A narrower one may be edges with times or other figures.
_WIDE = 6


@dataclass(frozen=True)
class MatrixBlock:
    """Where a matrix lies in its table."""

    above: Index
    body: Index
    below: Index
    first_column: int  # of the numbers
    label_column: int | None = None
    headings: list[str] | None = None  # from `first_column` on
    remarks: tuple[str, ...] = ()  # the headings of columns of text, to the right of the numbers


def find_matrix(sheet: Sheet, rows: Index, request: Request) -> MatrixBlock | None:
    """The matrix, or None if the table lists edges."""
    forced = request.layout == "matrix"
    if not forced and (
        request.layout or request.weight is not None or request.columns is not None or column_pairs(request)
    ):
        return None
    end = _end_of_table(sheet, rows)
    head = [sheet.grid.row(row, _SEEN_COLUMNS) for row in rows[: min(end, HEAD_ROWS)].tolist()]
    for top, cells in enumerate(head[:_TITLE_ROWS]):
        table = _PossibleMatrix(sheet, rows, top, end, head[top:], request)
        if request.header is not False and (block := table.labelled()):
            return block
        if sheet.headed:
            break
        if not forced and is_usual_header(cells, head[top + 1 :], sheet.separator):
            return None
        if table.begins_numbers():
            under_header = top and len(head[top - 1]) >= len(cells) > 1 and head[top - 1].count("") < 2
            if not under_header and (block := table.unlabelled()):
                return block
            break
        is_sentence = sheet.separator == " " and sheet.gap_after(rows[top])
        if len(cells) - cells.count("") > 2 and any(map(is_number, cells)) and not is_sentence:
            break  # data, which must not pass for the title of a matrix further down
    if forced:
        raise InputError(
            f"{sheet.name} holds no matrix that can be made out. Put labels in the first row and column, "
            "and only numbers in the rest."
        )
    return None


def _end_of_table(sheet: Sheet, rows: Index) -> int:
    """How many rows are left without the remarks below the table. A row's label with no entries is no remark."""
    end = len(rows)
    while end > 1 and len(last := sheet.grid.row(rows[end - 1], 2)) == 1 and " " in last[0] and is_word(last[0]):
        if len(rows) - end >= _TITLE_ROWS or len(sheet.grid.cells.find(last[0])) > 1:
            break
        end -= 1
    return end


@dataclass(frozen=True)
class _PossibleMatrix:
    """The table from one row on."""

    sheet: Sheet
    rows: Index
    top: int
    end: int
    head: list[list[str]]
    request: Request

    @property
    def forced(self) -> bool:
        return self.request.layout == "matrix"

    @property
    def margin(self) -> int:
        """How many columns are empty on the left."""
        return min(next((at for at, cell in enumerate(row) if cell), len(row)) for row in self.head)

    def block(self, first: int, label: int | None = None, headings: list[str] | None = None) -> MatrixBlock:
        start = self.top + (headings is not None)
        above, body, below = self.rows[: self.top], self.rows[start : self.end], self.rows[self.end :]
        return MatrixBlock(above, body, below, first, label, headings)

    def unclear(self, question: str) -> InputError:
        return InputError(f"{self.sheet.place(self.rows[self.top])}: {question}")

    def labelled(self) -> MatrixBlock | None:
        """The matrix whose column labels are in the top row."""
        if len(self.head) < 2 or len(self.head[0]) < 2:
            return None
        grid, body = self.sheet.grid, self.rows[self.top + 1 : self.end]
        headings, margin = grid.row(self.rows[self.top]), self.margin
        width = int(grid.widths[body].max())
        if width > len(headings) + 1 or (len(body) > 2 * len(headings) + 2 and known_ends(headings[:_SEEN_COLUMNS])):
            return None
        if len(body) <= 2 * len(headings) + 2 and (square := self._square(body, headings, margin, width)):
            return square
        if not self.forced and known_ends(headings[:_SEEN_COLUMNS]):
            return None
        return self._unlabelled_rows(body, headings, margin, width) or self._market(body, headings, margin, width)

    def _square(self, body: Index, headings: list[str], margin: int, width: int) -> MatrixBlock | None:
        """Most labels of the rows recur as those of the columns."""
        keys = list(map(folded, headings))
        for label in range(margin, margin + 3):
            labels = self.sheet.grid.column(body, label).tolist()
            known = set(map(folded, labels)) - {""}
            is_first = label == margin and keys[label] in known and len(keys) <= len(body) + label
            cornerless = is_first and (width > len(keys) or set(keys[label:]) == known)
            columns = headings[label + (not cornerless) :]
            shared = len(known & set(map(folded, columns)))
            if shared < 2 or 2 * shared < max(len(body), len(columns)):
                continue
            first = label + 1
            while not cornerless and columns and folded(columns[0]) not in known and self._is_text(first):
                first, columns = first + 1, columns[1:]
            count = len(columns)
            while folded(columns[count - 1]) not in known and self._holds_remarks(body, first + count - 1):
                count -= 1
            if self._is_text(first) or not _mostly_numbers([row[first : first + count] for row in self.head[1:]]):
                continue
            if not any(map(is_label, columns)) and not self._numerals_are_labels(headings[:first], labels, first):
                continue
            return replace(self.block(first, label, columns[:count]), remarks=tuple(columns[count:]))
        return None

    def _holds_remarks(self, body: Index, column: int) -> bool:
        """One number would make it a player's column, whose words are to be reported."""
        cells = self.sheet.grid.column(body, column).tolist()
        return any(map(is_word, cells)) and not any(cell[:1].isdigit() or is_number(cell) for cell in cells)

    def _is_text(self, column: int) -> bool:
        return 2 * sum(is_word(row[column]) for row in self.head[1:] if column < len(row)) >= len(self.head)

    def _numerals_are_labels(self, corner: list[str], labels: list[str], first: int) -> bool:
        """The first row of any symmetric matrix equals its first column, so that alone does not make them labels."""
        if self.request.header or (any(corner) and not any(map(is_number, corner))):
            return True
        if any(corner) or len(set(labels)) < len(labels) or "" in labels:
            return False
        diagonal = [row[first + at] for at, row in enumerate(self.head[1:]) if first + at < len(row)]
        if any(diagonal) or _count_up(labels):
            return True
        raise self.unclear(
            f"the first row and column could be labels or weights. Give {either('header', True, False)}."
        )

    def _unlabelled_rows(self, body: Index, headings: list[str], margin: int, width: int) -> MatrixBlock | None:
        """Headings over as many rows of numbers, with nothing on the diagonal."""
        columns = headings[margin:]
        fits = self.forced or (len(columns) == len(body) and not any(map(names_weight, columns)))
        if not fits or width > len(headings) or not all(columns):
            return None
        numbers = [row[margin:] for row in self.head[1:]]
        named = all(map(is_label, columns)) or self.request.header
        if not named or any(is_word(row[0]) for row in numbers if row) or not _mostly_numbers(numbers):
            return None
        shaped = _has_empty_diagonal(numbers) and (len(columns) > 3 or _is_symmetric(numbers))
        if shaped and len(columns) == len(body):
            return self.block(margin, None, columns)
        if self.forced:
            raise self.unclear(
                "the first column could hold labels or weights. Give the labels a column with no heading."
            )
        return None

    def _market(self, body: Index, headings: list[str], margin: int, width: int) -> MatrixBlock | None:
        """Rows and columns with labels of their own."""
        cornerless = width > len(headings) and bool(headings[margin])
        corner, columns = ("", headings[margin:]) if cornerless else (headings[margin], headings[margin + 1 :])
        below = [row[margin + 1 :] for row in self.head[1:]]
        labels = [row[margin] if margin < len(row) else "" for row in self.head[1:]]
        words = all(map(is_label, labels))
        # Under an empty corner, a word among the entries is a bad entry, to be reported, and not a second header.
        second_header = any(map(is_word, below[0])) and (corner or not words or not any(map(is_number, below[0])))
        if not columns or not all(columns) or second_header or not _mostly_numbers(below):
            return None
        if not all(labels[:-1]) or self._is_text(margin + 1) or (cornerless and not (words and is_label(columns[0]))):
            return None
        block = self.block(margin + 1, margin, columns)
        if self.request.header and self.forced:
            return block
        if not any(map(is_label, columns)):
            return block if not corner and (words or _count_up(columns)) else None
        if self.forced:
            return block
        if len(set(labels)) < len(labels) or any(map(names_weight, columns)):
            return None
        if (len(columns) < 2 and (corner or not words)) or (corner and names_second_player(columns)):
            return None
        if not corner and not (len(columns) <= 3 and _count_up(labels)):
            return block
        if corner and not words:
            return None
        if corner and (len(columns) > 2 or any(map(names_total, columns))):
            return block
        raise self.unclear(f"this could be a list of edges or a matrix. Give {either('layout', *LAYOUTS)}.")

    def begins_numbers(self) -> bool:
        """Whether the top row is the first of the data, and no title."""
        first = [cell for cell in self.head[0] if cell]
        if len(first) == 1:
            return is_number(first[0]) and [len(row) for row in self.head[1:3]] == [2, 3]
        is_wide = len(self.head[0]) >= len(self.head[-1]) - 1
        return is_wide and any(map(is_number, first)) and not any(map(is_word, first[1:]))

    def unlabelled(self) -> MatrixBlock | None:
        """The matrix that has no row of headings."""
        count, widths = self.end - self.top, self.sheet.grid.widths[self.rows[self.top : self.end]]
        width = int(widths.max())
        margin = self.margin if width != count and self.sheet.separator in (None, "|") else 0
        numbers = [row[margin:] for row in self.head]
        if any(is_word(row[0]) for row in numbers if row):
            return self._rows_labelled_only(margin, width - margin - 1 == count)
        if not _mostly_numbers(numbers):
            return None
        square, width = width - margin == count, width - margin
        shaped = _has_empty_diagonal(numbers), _is_symmetric(numbers)
        gaps = any(len(row) < 2 or not all(row[:2]) for row in numbers[:-1])
        fractions = any(not cell.removesuffix(".0").lstrip("-").isdigit() for row in numbers for cell in row[:2])
        if self.forced or (square and width > 2 and (all(shaped) or (gaps and shaped[0]))):
            return self.block(margin)
        if width > 3 and (square or fractions or gaps or self.request.two_sided or width >= _WIDE):
            if square and width < _WIDE and not (any(shaped) or fractions or gaps or self.request.two_sided):
                return None
            return self.block(margin)
        columns = ([row[at] for row in numbers if at < len(row)] for at in (0, 1))
        both_fractional = all(any("." in cell and not cell.endswith(".0") for cell in cells) for cells in columns)
        if both_fractional or (square and (all(shaped) or (width == 3 and any(shaped)))):
            raise self.unclear(f"this could be a list of edges or a matrix. Give {either('layout', *LAYOUTS)}.")
        return None

    def _rows_labelled_only(self, margin: int, square: bool) -> MatrixBlock | None:
        numbers = [row[margin + 1 :] for row in self.head]
        if square and len(numbers) > 2 and _has_empty_diagonal(numbers) and _is_symmetric(numbers):
            return self.block(margin + 1, margin)
        if self.forced and self.request.header is None:
            raise self.unclear(f"this row could hold labels or weights. Give {either('header', True, False)}.")
        return self.block(margin + 1, margin) if self.forced else None


def _mostly_numbers(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows for cell in row if cell]
    return 5 * sum(map(is_word, cells)) <= len(cells)


def _count_up(labels: list[str]) -> bool:
    return any(labels == list(map(str, range(first, first + len(labels)))) for first in (0, 1))


def _has_empty_diagonal(numbers: list[list[str]]) -> bool:
    diagonal = [row[at] for at, row in enumerate(numbers) if at < len(row)]
    return all(is_missing(cell) or is_infinite(cell) or not cell.strip("0.,e+") for cell in diagonal)


def _is_symmetric(numbers: list[list[str]]) -> bool:
    """Whether the corner that is seen is symmetric, or one triangle."""
    size = min(len(numbers), _SEEN_COLUMNS - 1)
    full = [[cell if cell.strip("0.,e+") else "" for cell in row] + [""] * size for row in numbers]
    pairs = [(full[row][column], full[column][row]) for row in range(size) for column in range(row)]
    return all(low == high for low, high in pairs) or any(not any(side) for side in zip(*pairs, strict=True))
