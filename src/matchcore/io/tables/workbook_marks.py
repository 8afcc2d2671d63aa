"""What a sheet says beside its values: merged and hidden cells, currencies, and formulas that have no value.

The library that reads the values gives an empty cell or a 0 for such a formula, and says nothing of the rest.
Rows and columns count from 1.
"""

import posixpath
import re
from dataclasses import dataclass, field, replace
from io import BytesIO, StringIO
from itertools import product
from zipfile import ZipFile

from matchcore.io.markup import XmlWalker
from matchcore.io.tables.number_formats import FIRST_OWN_FORMAT, sign_in, signs_by_style
from matchcore.market.currencies import is_currency

Cell = tuple[int, int]  # row, column

_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_TRUE = ("1", "true")
_STYLES = "xl/styles.xml"
_MARKED_XLSX = (b"hidden=", b't="e"', b"f>", b"mergeCell")
_MARKED_ODS = (b"visibility=", b"formula=", b"rows-spanned=", b'"error"', b'"currency"')


@dataclass
class SheetMarks:
    merged: list[tuple[range, int]] = field(default_factory=list)  # the rows and the first column of each
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    failed: list[Cell] = field(default_factory=list)
    unsaved: list[Cell] = field(default_factory=list)
    doubtful: list[Cell] = field(default_factory=list)  # formulas whose saved 0 may stand for no value
    emptied: list[Cell] = field(default_factory=list)  # formulas that give nothing, or were not worked out
    signs: dict[Cell, str] = field(default_factory=dict)  # of the cells that are formatted as money


def address(cell: Cell) -> str:
    """As a spreadsheet shows it.

    >>> address((5, 3)), address((1, 27))
    ('C5', 'AA1')
    """
    row, column = cell
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def marks_of(content: bytes, title: str, name: str) -> SheetMarks | None:
    """The marks of one sheet, or None in a kind of workbook where they cannot be seen."""
    if not content.startswith(b"PK"):
        return _xls_marks(content, title)
    with ZipFile(BytesIO(content)) as archive:
        parts = archive.namelist()
        if "xl/workbook.xml" in parts:
            return _xlsx_marks(archive, title, name)
        if "content.xml" in parts:
            return _walked(_Ods(name, title), archive.read("content.xml"), _MARKED_ODS)
    return None


def _xls_marks(content: bytes, title: str) -> SheetMarks:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": StringIO()}
    book = xlrd.open_workbook(file_contents=content, **options)
    sheet = book.sheet_by_name(title)
    written = {key: each.format_str for key, each in book.format_map.items() if key >= FIRST_OWN_FORMAT}
    signs = [sign_in(written.get(style.format_key) or "") for style in book.xf_list]
    marks = SheetMarks(
        [(range(top + 1, end + 1), left + 1) for top, end, left, _ in sheet.merged_cells],
        [range(row + 1, row + 2) for row, about in sheet.rowinfo_map.items() if about.hidden],
        [range(column + 1, column + 2) for column, about in sheet.colinfo_map.items() if about.hidden],
    )
    for row in range(sheet.nrows):
        for column, (kind, held) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True), 1):
            if kind == xlrd.XL_CELL_ERROR:
                marks.failed.append((row + 1, column))
            elif kind == xlrd.XL_CELL_TEXT and not held:
                marks.emptied.append((row + 1, column))
            elif kind == xlrd.XL_CELL_NUMBER and (sign := signs[sheet.cell_xf_index(row, column - 1)]):
                marks.signs[row + 1, column] = sign
    return marks


def _xlsx_marks(archive: ZipFile, title: str, name: str) -> SheetMarks:
    book, links = _Elements(name, "workbook"), _Elements(name, "Relationships")
    book.walk(archive.read("xl/workbook.xml"))
    links.walk(archive.read("xl/_rels/workbook.xml.rels"))
    link = next(sheet["id"] for sheet in book.found["sheet"] if sheet["name"] == title)
    target = next(each["Target"] for each in links.found["Relationship"] if each["Id"] == link)
    # A program that cannot work formulas out stores 0 for each, and asks the spreadsheet to do it on opening.
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.found.get("calcPr", ()))
    part = posixpath.normpath(posixpath.join("/xl", target))[1:]
    signs = signs_by_style(archive.read(_STYLES), name) if _STYLES in archive.namelist() else {}
    walker = _Xlsx(name, is_stale, signs)
    marks = _walked(walker, archive.read(part), _MARKED_XLSX + (b' s="',) * bool(signs))
    return marks if walker.has_results else replace(marks, unsaved=marks.unsaved + marks.doubtful, doubtful=[])


def _walked(walker: "_Xlsx | _Ods", content: bytes, traces: tuple[bytes, ...]) -> SheetMarks:
    if any(trace in content for trace in traces):  # most large sheets have none, and are spared a second reading
        walker.walk(content)
    return walker.marks


def _unprefixed(attributes: dict[str, str]) -> dict[str, str]:
    return {key.rpartition(":")[2]: held for key, held in attributes.items()}


def _cell(written: str) -> Cell:
    letters, row = _ADDRESS.findall(written)[0]
    return int(row), sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


class _Elements(XmlWalker):
    """The attributes of all elements, by tag."""

    def __init__(self, name: str, root: str) -> None:
        super().__init__(name, root)
        self.found: dict[str, list[dict[str, str]]] = {}

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        self.found.setdefault(tag, []).append(_unprefixed(attributes))


class _Xlsx(XmlWalker):
    def __init__(self, name: str, is_stale: bool, signs: dict[str, str]) -> None:
        super().__init__(name, "worksheet")
        self.marks = SheetMarks()
        self.is_stale = is_stale
        self.signs = signs  # by style
        self.has_results = False  # whether any formula has a value other than 0
        self.row = 0
        self.last, self.since = "", 0  # the row's last cell that gave its address, and how many cells have followed
        self.kind = ""  # of the open cell
        self.has_formula = False
        self.saved: str | None = None

    @property
    def cell(self) -> Cell:
        return self.row, self.since + (_cell(self.last)[1] if self.last else 0)

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self.last, self.since = (attributes["r"], 0) if "r" in attributes else (self.last, self.since + 1)
            self.kind, self.has_formula, self.saved = attributes.get("t", "n"), False, None
            if sign := self.signs.get(attributes.get("s", "")):
                self.marks.signs[self.cell] = sign
        elif tag == "f":
            self.has_formula = True
        elif tag == "row":
            self.row, self.last, self.since = int(attributes.get("r", self.row + 1)), "", 0
            if attributes.get("hidden") in _TRUE:
                self.marks.hidden_rows.append(range(self.row, self.row + 1))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self.marks.hidden_columns.append(range(int(attributes["min"]), int(attributes["max"]) + 1))
        elif tag == "mergeCell":
            (top, left), (bottom, _) = (_cell(attributes["ref"].split(":")[corner]) for corner in (0, -1))
            self.marks.merged.append((range(top, bottom + 1), left))

    def closed(self, tag: str, text: list[str]) -> None:
        if tag in ("v", "is"):
            self.saved = "".join(text)
        elif tag == "c" and self.kind == "e":
            self.marks.failed.append(self.cell)
        elif tag == "c" and self.has_formula:
            if self.is_stale and self.saved == "0" and self.kind == "n":
                self.marks.doubtful.append(self.cell)
            elif self.saved:
                self.has_results = True
            elif self.saved == "" and self.kind in ("str", "inlineStr"):
                self.marks.emptied.append(self.cell)
            else:
                self.marks.unsaved.append(self.cell)


class _Ods(XmlWalker):
    def __init__(self, name: str, title: str) -> None:
        super().__init__(name, "document-content")
        self.marks = SheetMarks()
        self.title = title
        self.inside = False
        self.rows = range(1, 1)  # of the open row, which may be repeated
        self.next_column = 1
        self.valueless: Cell | None = None  # the open cell, if it has a formula and so far shows nothing

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table" and self.path[-1] == "spreadsheet":
            self.inside = _unprefixed(attributes).get("name") == self.title
        elif self.inside and tag == "p" and self.valueless:
            self.marks.emptied.append(self.valueless)
            self.valueless = None
        elif self.inside and tag in ("table-row", "table-column", "table-cell", "covered-table-cell"):
            self._place(tag, _unprefixed(attributes), "error" in attributes.values())

    def _place(self, tag: str, about: dict[str, str], has_failed: bool) -> None:
        is_hidden = about.get("visibility", "visible") != "visible"
        if tag == "table-row":
            self.rows = range(self.rows.stop, self.rows.stop + int(about.get("number-rows-repeated", 1)))
            self.next_column = 1
            self.marks.hidden_rows += [self.rows] * is_hidden
            return
        columns = range(self.next_column, self.next_column + int(about.get("number-columns-repeated", 1)))
        self.next_column, cell = columns.stop, (self.rows.start, columns.start)
        self.marks.hidden_columns += [columns] * is_hidden
        if (spanned := int(about.get("number-rows-spanned", 1))) > 1:
            self.marks.merged.append((range(cell[0], cell[0] + spanned), cell[1]))
        if "value" in about and is_currency(code := about.get("currency", "")):
            self.marks.signs |= dict.fromkeys(product(self.rows, columns), code)
        if has_failed and about.get("value-type") in ("error", "string"):
            self.marks.failed.append(cell)
        elif "formula" in about and not any(key.endswith("value") for key in about):
            self.valueless = cell if about.get("value-type") != "string" else None

    def closed(self, tag: str, text: list[str]) -> None:
        if tag == "table-cell" and self.valueless:
            self.marks.unsaved.append(self.valueless)
            self.valueless = None
