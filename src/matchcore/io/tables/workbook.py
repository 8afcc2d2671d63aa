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
from matchcore.io.glimpse import offer
from matchcore.io.headings import is_named_for
from matchcore.io.limits import MAX_SHEET_CELLS, workbook_memory
from matchcore.io.output import VERBATIM
from matchcore.io.source import Source
from matchcore.io.tables.sheet import Sheet
from matchcore.io.tables.workbook_cells import Tab, sheet_of
from matchcore.io.tables.workbook_marks import SheetMarks, marks_of
from matchcore.market import folded, some


class Workbook:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.content = source.content
        self.tabs = _tabs(source)
        self.verbatim = False
        with suppress(Exception), zipfile.ZipFile(BytesIO(source.content)) as archive:  # xls is no archive
            self.verbatim = VERBATIM.encode() in archive.read("docProps/custom.xml")

    def tables(self) -> list[Tab]:
        """The visible sheets that hold more than a column of text."""
        visible = [tab for tab in self.tabs if tab.visible and tab.rows]
        if not visible:
            raise InputError(f"{self.name} is empty. Fill in a sheet, or name a hidden one with {option('sheet')}.")
        return [tab for tab in visible if tab.headings] or visible[:1]

    def tab(self, wanted: str | int) -> Tab | None:
        """The sheet of this name, or else at this position from 1."""
        found = [tab for tab in self.tabs if isinstance(wanted, str) and folded(tab.title) == folded(wanted)]
        found = [tab for tab in found if tab.title == wanted] or found
        found = found or [tab for position, tab in enumerate(self.tabs, 1) if str(position) == str(wanted)]
        return found[0] if found else None

    def ambiguous(self, tabs: Sequence[Tab]) -> InputError:
        offer("sheet", ((tab.title, tab.title) for tab in tabs))
        titles = some([tab.title for tab in tabs])
        return InputError(f"{self.name} has the sheets {titles}. Choose one with {option('sheet')}.")

    def name_of(self, tab: Tab) -> str:
        return f"{self.name}, sheet {tab.title!r}" if len(self.tabs) > 1 else self.name

    def sheet(self, tab: Tab, request: Request) -> Sheet:
        if len(self.tabs) > 1:
            request.note(f"sheet {tab.title!r}")
        name = self.name_of(tab)
        return sheet_of(tab, self._marks(tab, request), name, self.verbatim, request)

    def _marks(self, tab: Tab, request: Request) -> SheetMarks:
        try:
            marks = marks_of(self.content, tab.title, self.name)
        except MemoryError:
            raise
        except Exception:  # the values could be read, and each library has errors of its own for the rest
            marks = None
        if marks is None:
            request.warn("hidden rows, merged cells and failed formulas could not be looked for. Save it as xlsx.")
        return marks or SheetMarks()


def workbook_sheet(source: Source, request: Request) -> Sheet:
    """The sheet that holds the game."""
    book = Workbook(source)
    offer("sheet", ((tab.title, tab.title) for tab in book.tabs))
    if request.sheet is not None:
        if (tab := book.tab(request.sheet)) is None:
            raise book.ambiguous(book.tabs)
        return _chosen(book, tab, request)
    tabs = book.tables()
    if request.quantities is not None:
        tabs = [tab for tab in tabs if not is_named_for(tab.title, "quantity")] or tabs
    # Sheets of two columns beside a wider one are most often its capacities, or notes.
    wide = [tab for tab in tabs if len(tab.rows[0]) > 2]
    tabs = [tab for tab in tabs if folded(tab.title) == "edges"] or wide or tabs
    if len(tabs) > 1:
        raise book.ambiguous(tabs)
    return _chosen(book, tabs[0], request)


def _chosen(book: Workbook, tab: Tab, request: Request) -> Sheet:
    offer("other sheets", ((other.title, other.title) for other in book.tabs if other is not tab and other.visible))
    return book.sheet(tab, request)


def _tabs(source: Source) -> list[Tab]:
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
    tabs = json.loads(run.stdout)
    may_have_times = b'{"length"' in run.stdout or b"PT" in run.stdout  # most are spared a look at each cell
    return [Tab(title, seen, top, left, rows, may_have_times) for title, seen, top, left, rows in tabs]
