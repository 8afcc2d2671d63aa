"""Prints the sheets of the workbook on standard input as JSON. Run as a script, under a cap on memory.

A few bytes of a workbook can claim billions of cells, and the library that reads it aborts its whole process when
memory runs out. So it gets a process of its own, which imports nothing of matchcore.
"""

import json
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta
from io import BytesIO


def _cap_memory(size: int) -> None:
    if sys.platform == "win32":
        return
    with suppress(ImportError, ValueError, OSError):  # not every system has the cap, and a lower one may hold already
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1]))


def _plain(cell: object) -> object:
    """A date as text. A duration or a time of day as its microseconds, and the text of the latter."""
    if isinstance(cell, time):
        length = datetime.combine(datetime.min, cell) - datetime.min
        return {"length": length // timedelta.resolution, "clock": str(cell)}
    return {"length": cell // timedelta.resolution, "clock": ""} if isinstance(cell, timedelta) else str(cell)


def _main(memory: int, max_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content = BytesIO(sys.stdin.buffer.read())
    _cap_memory(memory)
    book = CalamineWorkbook.from_filelike(content)
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            max_cells -= sheet.height * sheet.width
            if max_cells < 0:
                raise MemoryError
            top, left = sheet.start or (0, 0)
            sheets.append([about.name, about.visible == SheetVisibleEnum.Visible, top + 1, left + 1, sheet.to_python()])
    sys.stdout.write(json.dumps(sheets, default=_plain))


if __name__ == "__main__":
    _main(int(sys.argv[1]), int(sys.argv[2]))
