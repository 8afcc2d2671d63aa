"""Tables as CSV and as workbooks, with names that stay text in a spreadsheet."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from matchcore.errors import InputError, LimitError
from matchcore.exact import Vector
from matchcore.work import heeding

# The custom property by which the reader knows that spaces around a workbook's names are meant.
VERBATIM = "matchcore verbatim"
_SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767
_SHEET_DIGITS = 15
_WRITING = "writing the table"

# What a spreadsheet would run, and what `plain_cell` would otherwise take for an escape.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NEEDS_QUOTES = re.compile(r"""[,;|"\t\r\n]|^[\s#%/\ufeff]|\s$""")


@dataclass(frozen=True)
class OutputTable:
    """Columns of equal length under their headings. A `Vector` is a column of numbers; any other holds text."""

    title: str
    columns: Mapping[str, Sequence[str] | Vector]


def utf8(content: str) -> bytes:
    try:
        return content.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"A name holds {content[error.start]!r}, which is no character. Correct it.") from None


def safe_cell(name: str) -> str:
    """The text with an apostrophe before it, if a spreadsheet would take it for a formula.

    >>> safe_cell("=SUM(A1)"), plain_cell(safe_cell("'=1"))
    ("'=SUM(A1)", "'=1")
    """
    return "'" + name if _FORMULA.match(name) else name


def plain_cell(cell: str) -> str:
    """The inverse of `safe_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(table: OutputTable, separator: str = ",") -> str:
    """The table as CSV. Its text is safe in a spreadsheet, and reads back as it was."""
    columns = [_csv_column(column) for column in table.columns.values()]
    rows = map(separator.join, zip(*columns, strict=True))
    return "\n".join((separator.join(_csv_column(list(table.columns))), *rows, ""))


def _csv_column(column: Sequence[str] | Vector) -> list[str]:
    if isinstance(column, Vector):
        return column.texts()
    written = {name: _quoted(safe_cell(name)) for name in heeding(set(column), _WRITING)}
    return list(map(written.__getitem__, column))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def xlsx_bytes(tables: Iterable[OutputTable]) -> bytes:
    """A workbook with one sheet a table. A number that a spreadsheet would round is stored as its exact text."""
    import xlsxwriter

    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_custom_property(VERBATIM, True)
        bold, right = book.add_format({"bold": True}), book.add_format({"align": "right"})
        for table in tables:
            sheet = book.add_worksheet(table.title)
            sheet.freeze_panes(1, 0)
            for place, (heading, column) in enumerate(table.columns.items()):
                if len(column) >= _SHEET_ROWS:
                    raise LimitError(f"A sheet holds {_SHEET_ROWS - 1:,} rows, not {len(column):,}. Write CSV or JSON.")
                sheet.write_string(0, place, heading, bold)
                _write_column(sheet, place, column, right)
                cells = column.take(slice(100)).texts() if isinstance(column, Vector) else column[:100]
                sheet.set_column(place, place, min(60, 3 + max(map(len, (heading, *cells)))))
    return content.getvalue()


def _write_column(sheet: Any, place: int, column: Sequence[str] | Vector, right: Any) -> None:
    if isinstance(column, Vector):
        for row, number in heeding(enumerate(column.texts(), 1), _WRITING):
            if "/" in number or len(number.lstrip("-0.").replace(".", "")) > _SHEET_DIGITS or len(number) > 300:
                sheet.write_string(row, place, number, right)
            else:
                sheet.write_number(row, place, float(number))
        return
    for row, name in heeding(enumerate(column, 1), _WRITING):
        if len(utf8(name)) > _CELL_LENGTH:
            raise LimitError(f"{name[:20]!r}… is too long for a cell of a workbook. Write CSV or JSON.")
        if name.startswith("<r>") and name.endswith("</r>"):
            # XlsxWriter would take this for its own rich-text markup, and copy it into the sheet unescaped.
            sheet.write_rich_string(row, place, name[:1], name[1:2], name[2:])
        elif name:
            sheet.write_string(row, place, name)
