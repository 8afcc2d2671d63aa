"""The sheets after the first: a table under a frozen header, with its totals as formulas."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_range, xl_rowcol_to_cell

from matchcore.errors import LimitError
from matchcore.exact import Vector
from matchcore.report.amounts import places_for, with_cents
from matchcore.report.content.columns import Column, Fact, ReportTable
from matchcore.report.plain import harmless, width
from matchcore.report.workbook.cells import INSTEAD, Cells, Shown, height_of, shown_as
from matchcore.work import progress

MOST_ROWS = 1_048_576 - 3  # a sheet's, less the header, the total and the gap above it
_WIDEST = 48  # characters. Longer text wraps
_UPRIGHT = 100  # characters that fit a page which is not turned
_NOTES = 80
_MARGINS = 4
_ROWS_A_STEP = 2048


def require_rows(count: int, what: str) -> None:
    if count > MOST_ROWS:
        raise LimitError(f"A sheet has room for {MOST_ROWS:,} {what}, not {count:,}. Report on a part, {INSTEAD}")


def set_up(sheet: Any, widths: Sequence[float]) -> None:
    """The first row stays in view and heads every printed page, and all columns print on one."""
    for place, characters in enumerate(widths):
        sheet.set_column(place, place, characters)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(0.6, 0.6, 0.9, 0.8)
    sheet.set_header("&L&B&14&A", {"margin": 0.5})
    sheet.set_footer("&RPage &P of &N")
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # a name such as 007 is meant as text
    if sum(widths) > _UPRIGHT:
        sheet.set_landscape()


def write_table(cells: Cells, sheet: Any, table: ReportTable) -> dict[str, str]:
    """Returns where the total of each column stands, by its heading."""
    require_rows(table.length, "rows")
    sums = [None if column.kind == "words" else _sums(column) for column in table.columns]
    shown = [
        each and shown_as(column.kind, column.places, each[1]) for column, each in zip(table.columns, sums, strict=True)
    ]
    set_up(sheet, [_width(column, look) for column, look in zip(table.columns, shown, strict=True)])
    _write_header(cells, sheet, ((column.heading, column.kind != "words") for column in table.columns))
    one_line = height_of("", _WIDEST)
    for row, entries in enumerate(zip(*(column.cells for column in table.columns), strict=True), 1):
        if row % _ROWS_A_STEP == 1:
            progress(f"writing the sheet {sheet.name}", row, table.length)
        height = one_line
        for place, (entry, look) in enumerate(zip(entries, shown, strict=True)):
            if look is None:
                if len(entry) > _WIDEST // 2 and (needed := height_of(entry, _WIDEST)) > height:
                    sheet.set_row(row, height := needed)
                cells.text(sheet, row, place, entry)
            elif entry is not None:
                cells.number(sheet, row, place, entry, look)
    if not table.length:
        return {}
    sheet.autofilter(0, 0, table.length, len(shown) - 1)
    if not any(column.summed for column in table.columns):
        return {}
    sheet.set_row(table.length + 1, 4)  # sorting leaves alone what lies beyond an empty row
    cells.text(sheet, table.length + 1, 0, "")
    row, totals = table.length + 2, {}
    for place, (column, look, summed) in enumerate(zip(table.columns, shown, sums, strict=True)):
        if look and summed and column.summed:
            formula = f"SUM({xl_range(1, place, table.length, place)})"
            if summed[1] and not summed[0]:  # or what cancels would leave the dust of floating point
                formula = f"ROUND({formula},{column.places})"
            cells.number(sheet, row, place, summed[0], replace(look, style="total"), f"={formula}")
            totals[column.heading] = f"={quote_sheetname(sheet.name)}!{xl_rowcol_to_cell(row, place)}"
        else:
            cells.text(sheet, row, place, "Total" * (place == 0), "total")
    return totals


def write_facts(cells: Cells, sheet: Any, headings: Sequence[str], facts: Sequence[Fact], places: int) -> None:
    """A row for each: its meaning, its figure, and its words."""
    set_up(sheet, [max(width(fact.meaning) for fact in facts) + _MARGINS, 22, _NOTES])
    _write_header(cells, sheet, zip(headings, (False, True, False), strict=True))
    for row, fact in enumerate(facts, 1):
        sheet.set_row(row, height_of(fact.words, _NOTES))
        cells.text(sheet, row, 0, fact.meaning, "figure")
        write_figure(cells, sheet, row, fact, places)
        cells.text(sheet, row, 2, fact.words)


def write_figure(cells: Cells, sheet: Any, row: int, fact: Fact, places: int, formula: str = "") -> None:
    """In the second column. An amount has at least these places."""
    if isinstance(fact.figure, str):
        cells.text(sheet, row, 1, fact.figure, "figure", right=True)
    else:
        own = with_cents(max(places, places_for([Fraction(fact.figure)]))) if fact.kind == "amount" else 0
        shown = shown_as(fact.kind, own, abs(Fraction(fact.figure)), "figure")
        cells.number(sheet, row, 1, fact.figure, shown, formula)


def _write_header(cells: Cells, sheet: Any, headings: Iterable[tuple[str, bool]]) -> None:
    sheet.set_row(0, 30)  # with room for filter buttons under the headings
    for place, (heading, is_numeric) in enumerate(headings):
        cells.text(sheet, 0, place, heading, "head", right=is_numeric)


def _sums(column: Column) -> tuple[Fraction, Fraction]:
    """The total, and a bound on every figure that the column shows or meets on the way to it."""
    if isinstance(column.cells, Vector):
        return column.cells.total(), Vector(np.abs(column.cells.numerators), column.cells.denominator).total()
    present = [cell for cell in column.cells if cell is not None]
    if not column.summed:
        return Fraction(0), max(map(abs, present), default=Fraction(0))
    return sum(present, Fraction(0)), sum(map(abs, present), Fraction(0))


def _width(column: Column, shown: Shown | None) -> int:
    needed = shown.width if shown else max((width(harmless(cell)) for cell in column.cells), default=0)  # type: ignore[arg-type]
    return max(min(needed + needed // 8, _WIDEST), len(column.heading)) + _MARGINS
