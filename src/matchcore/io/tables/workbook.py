"""xlsx, xls and ods workbooks."""

import json
import os
import re
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np

from matchcore.assemble import some
from matchcore.errors import InputError, LimitError
from matchcore.io.draft import Request, folded
from matchcore.io.limits import MAX_SHEET_CELLS, workbook_memory
from matchcore.io.output import VERBATIM
from matchcore.io.source import Source
from matchcore.io.tables.sheet import Sheet
from matchcore.kernel.text import MARKED, PADDED, Grid, Texts

_ERROR_CELL = re.compile(rb'<c [^<>]*t="e"|value-type="error"')
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


@dataclass(frozen=True)
class Page:
    """One sheet as the workbook holds it."""

    title: str
    visible: bool
    first_row: int
    rows: list[list[object]]

    @property
    def is_table(self) -> bool:
        return any(sum(cell != "" for cell in row) > 1 for row in self.rows)


class Workbook:
    def __init__(self, source: Source, request: Request) -> None:
        self.name = source.name
        self.pages = _pages(source)
        self.verbatim = False
        with suppress(Exception), zipfile.ZipFile(BytesIO(source.content)) as archive:  # xls is no archive
            self._inspect(archive, request)

    def _inspect(self, archive: zipfile.ZipFile, request: Request) -> None:
        for part in archive.infolist():
            if part.filename == "docProps/custom.xml":
                self.verbatim = VERBATIM.encode() in archive.open(part).read(part.file_size)
            elif part.filename.startswith(("xl/worksheets/", "content.xml")):
                content = archive.open(part).read(part.file_size)
                failed = (b't="e"' in content or b'"error"' in content) and _ERROR_CELL.search(content)
                if failed or _FORMULA_WITHOUT_VALUE.search(content):
                    note = "formulas that show an error, such as #N/A, or nothing count as empty cells"
                    request.notes.extend([note] * (note not in request.notes))

    def tables(self) -> list[Page]:
        """The visible sheets that hold more than a column of text."""
        visible = [page for page in self.pages if page.visible and page.rows]
        if not visible:
            raise InputError(f"{self.name} is empty. Fill in a sheet, or name a hidden one with --sheet.")
        return [page for page in visible if page.is_table] or visible[:1]

    def page(self, wanted: str | int) -> Page | None:
        """The sheet of this name, or else at this position from 1."""
        found = [page for page in self.pages if isinstance(wanted, str) and folded(page.title) == folded(wanted)]
        found = [page for page in found if page.title == wanted] or found
        found = found or [page for position, page in enumerate(self.pages, 1) if str(position) == str(wanted)]
        return found[0] if found else None

    def ambiguous(self, pages: Sequence[Page]) -> InputError:
        return InputError(
            f"{self.name} has the sheets {some([page.title for page in pages])}. Choose one with --sheet."
        )

    def sheet(self, page: Page, request: Request) -> Sheet:
        several = len(self.pages) > 1
        if several:
            request.notes.append(f"sheet {page.title!r}")
        return _sheet(page, f"{self.name}, sheet {page.title!r}" if several else self.name, self.verbatim)


def workbook_sheet(source: Source, request: Request) -> Sheet:
    """The sheet that holds the game."""
    book = Workbook(source, request)
    if request.sheet is not None:
        page = book.page(request.sheet)
        if page is None:
            raise book.ambiguous(book.pages)
        return book.sheet(page, request)
    pages = book.tables()
    # Sheets of two columns beside a wider one are most often its capacities, or notes.
    pages = (
        [page for page in pages if folded(page.title) == "edges"]
        or [page for page in pages if len(page.rows[0]) > 2]
        or pages
    )
    if len(pages) > 1:
        raise book.ambiguous(pages)
    return book.sheet(pages[0], request)


def _pages(source: Source) -> list[Page]:
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(workbook_memory(len(source.content))), str(MAX_SHEET_CELLS)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "RUST_BACKTRACE": "0"}
    run = subprocess.run(command, input=source.content, capture_output=True, env=environment, check=False)
    if run.returncode:
        complaint = run.stderr.decode(errors="replace").strip()
        if run.returncode < 0 or re.search("memory|capacity overflow|limit exceeded", complaint, re.IGNORECASE):
            raise LimitError(
                f"{source.name} spans more cells than a workbook of its size may, and at most {MAX_SHEET_CELLS:,}. "
                "Delete stray cells far from the table, or save it as CSV."
            )
        reason = complaint.rpartition("\n")[2].partition(": ")[2][:200]
        raise InputError(
            f"{source.name} cannot be read as a workbook ({reason}). Save it again, with no password and no "
            "stray cells far from the table."
        )
    return [Page(*page) for page in json.loads(run.stdout)]


def _sheet(page: Page, name: str, verbatim: bool) -> Sheet:
    cells: list[str] = []
    typed: list[bool] = []
    firsts, lines, flags = [0], [], []
    for line, row in enumerate(page.rows, page.first_row):
        written = [cell if isinstance(cell, str) else str(cell).removesuffix(".0") for cell in row]
        texts = written if verbatim else [cell.strip() for cell in written]
        padded = texts != written
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            cells += texts
            typed += [type(cell) in (int, float) for cell in row[: len(texts)]]
            firsts.append(len(cells))
            lines.append(line)
            flags.append(PADDED * padded + MARKED * (not verbatim and texts[0].startswith(("# ", "% ", "// "))))
    starts = np.array(firsts)
    grid = Grid(Texts.of([*cells, ""]), starts, np.diff(starts), np.array(lines), np.array(flags, dtype=np.uint8))
    return Sheet(name, grid, None, np.array([*typed, False]))
