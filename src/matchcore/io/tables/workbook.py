"""xlsx, xls and ods workbooks."""

import json
import os
import re
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from matchcore.errors import InputError, LimitError, option
from matchcore.io.draft import Request
from matchcore.io.limits import MAX_SHEET_CELLS, workbook_memory
from matchcore.io.output import VERBATIM
from matchcore.io.source import Source
from matchcore.io.tables.sheet import Sheet
from matchcore.io.tables.workbook_cells import Page, sheet_of
from matchcore.io.tables.workbook_marks import Marks, marks_of
from matchcore.market import folded, some


class Workbook:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.content = source.content
        self.pages = _pages(source)
        self.verbatim = False
        with suppress(Exception), zipfile.ZipFile(BytesIO(source.content)) as archive:  # xls is no archive
            self.verbatim = VERBATIM.encode() in archive.read("docProps/custom.xml")

    def tables(self) -> list[Page]:
        """The visible sheets that hold more than a column of text."""
        visible = [page for page in self.pages if page.visible and page.rows]
        if not visible:
            raise InputError(f"{self.name} is empty. Fill in a sheet, or name a hidden one with {option('sheet')}.")
        return [page for page in visible if page.headings] or visible[:1]

    def page(self, wanted: str | int) -> Page | None:
        """The sheet of this name, or else at this position from 1."""
        found = [page for page in self.pages if isinstance(wanted, str) and folded(page.title) == folded(wanted)]
        found = [page for page in found if page.title == wanted] or found
        found = found or [page for position, page in enumerate(self.pages, 1) if str(position) == str(wanted)]
        return found[0] if found else None

    def ambiguous(self, pages: Sequence[Page]) -> InputError:
        titles = some([page.title for page in pages])
        return InputError(f"{self.name} has the sheets {titles}. Choose one with {option('sheet')}.")

    def sheet(self, page: Page, request: Request) -> Sheet:
        several = len(self.pages) > 1
        if several:
            request.note(f"sheet {page.title!r}")
        name = f"{self.name}, sheet {page.title!r}" if several else self.name
        return sheet_of(page, self._marks(page, request), name, self.verbatim, request)

    def _marks(self, page: Page, request: Request) -> Marks:
        try:
            marks = marks_of(self.content, page.title, self.name)
        except MemoryError:
            raise
        except Exception:  # the values could be read, and each library has errors of its own for the rest
            marks = None
        if marks is None:
            request.warn("hidden rows, merged cells and failed formulas could not be looked for. Save it as xlsx.")
        return marks or Marks()


def workbook_sheet(source: Source, request: Request) -> Sheet:
    """The sheet that holds the game."""
    book = Workbook(source)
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
    pages = json.loads(run.stdout)
    may_have_times = b'{"length"' in run.stdout or b"PT" in run.stdout  # most are spared a look at each cell
    return [Page(title, seen, top, left, rows, may_have_times) for title, seen, top, left, rows in pages]
