"""The workbook's one chart: a bar for each of a few parties, and among many for each band of amounts."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from matchcore.exact import Vector
from matchcore.report.amounts import money, places_for, round_steps, with_cents
from matchcore.report.content.columns import Column, ReportTable, amounts, evened
from matchcore.report.content.gathered import Content
from matchcore.report.content.parties import bills_table, payoff_heading
from matchcore.report.plain import harmless
from matchcore.report.workbook.cells import BLUE, PALE_BLUE, Cells, shown_as

MOST_BARS = 20
ROW_POINTS = 16.5
_BANDS = 12
_LONGEST_LABEL = 24
_LEAST_ROWS = 11


def chart_table(content: Content) -> ReportTable:
    """What the chart shows: labels, and one or two columns that add up to a bar."""
    payoffs, role, parties = content.split.payoffs.vector, content.scene.role, content.result.game.parties
    if len(payoffs) > MOST_BARS:
        return _bands(payoffs, payoff_heading(content), role)
    bills = content.accounts.bills
    order = (payoffs if bills is None else bills.vector).largest(len(payoffs))
    if billed := bills_table(content, order):
        by_heading = {column.heading: column for column in billed.columns}
        title, columns = f"What each {role} pays and saves", [by_heading["Bill"], by_heading["Saving"]]
    elif content.accounts.alone is not None:
        joining = amounts("Gains by joining", (payoffs - content.alone).take(order))
        title, columns = f"What each {role} gets", [amounts("Alone", content.alone.take(order)), joining]
    else:
        title, columns = f"What each {role} gets", [amounts(payoff_heading(content), payoffs.take(order))]
    labels = Column(role.title(), [_label(parties.names[at]) for at in order.tolist()])
    return ReportTable(title, [labels, *evened(columns, content.places)], len(order))


def _label(name: str) -> str:
    shown = harmless(name)
    return shown if len(shown) <= _LONGEST_LABEL else f"{shown[: _LONGEST_LABEL - 9]}…{shown[-8:]}"


def _bands(payoffs: Vector, heading: str, role: str) -> ReportTable:
    """Those who get just nothing, such as the unmatched, have a bar of their own."""
    paid = payoffs.take(np.flatnonzero(payoffs.numerators))
    rows = [("nothing", len(payoffs) - len(paid))] * (len(paid) < len(payoffs))
    if len(paid):
        low, high = (Fraction(int(end), paid.denominator) for end in (paid.numerators.min(), paid.numerators.max()))
        ticks = round_steps(low, high, _BANDS)
        step, places = ticks[1] - ticks[0], with_cents(places_for(ticks))
        scaled = paid.scaled(1 / step)
        counts = Counter(-(-numerator // scaled.denominator) for numerator in scaled.numerators.tolist())
        rows += [
            (f"over {money((band - 1) * step, places)}, up to {money(band * step, places)}", counts[band])
            for band in range(min(counts), max(counts) + 1)
        ]
    labels, counted = zip(*rows, strict=True)
    columns = [Column(heading, labels), Column(f"{role.title()}s", counted, "count")]
    return ReportTable(f"How many {role}s get how much", columns, len(rows))


def write_chart(cells: Cells, sheet: Any, top: int, table: ReportTable, pixels: list[int]) -> int:
    """The table from row `top` on, and its chart in the columns that it leaves. Returns how many rows they take."""
    labels, *series = table.columns
    shown = [shown_as(each.kind, each.places, max(map(abs, each.cells))) for each in series]
    rows = max(table.length + 3, _LEAST_ROWS)
    for row in range(rows):
        sheet.set_row(top + row, ROW_POINTS)
        for place, column in enumerate(table.columns if row <= table.length else ()):
            if not row:
                cells.text(sheet, top, place, column.heading, "head", right=place > 0)
            elif not place:
                cells.text(sheet, top + row, 0, labels.cells[row - 1])  # type: ignore[arg-type]
            else:
                cells.number(sheet, top + row, place, column.cells[row - 1], shown[place - 1])
        if row > table.length:  # or the row would not be written, nor its height
            cells.text(sheet, top + row, 0, "")
    chart = cells.book.add_chart({"type": "bar", "subtype": "stacked"})
    for place, (column, colour) in enumerate(zip(series, (BLUE, PALE_BLUE), strict=False), 1):
        chart.add_series(
            {
                "name": column.heading,
                "categories": [sheet.name, top + 1, 0, top + table.length, 0],
                # Simple viewers draw from these copies. A space keeps a name like 007 from being a number.
                "categories_data": [f"{label} ".translate({0xFFFE: "?", 0xFFFF: "?"}) for label in labels.cells],
                "values": [sheet.name, top + 1, place, top + table.length, place],
                "values_data": list(map(float, column.cells)),
                "fill": {"color": colour},
                "gap": 50,
            }
        )
    chart.set_title({"none": True})
    chart.set_legend({"position": "bottom"})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_y_axis({"reverse": True, "interval_unit": 1, "label_position": "low", "major_tick_mark": "none"})
    grid = {"visible": True, "line": {"color": "#E1E5EA"}}
    chart.set_x_axis({"num_format": "General", "major_gridlines": grid, "line": {"none": True}})
    chart.set_size({"width": sum(pixels[len(table.columns) :]) - 16, "height": int(rows * ROW_POINTS * 4 / 3) - 4})
    sheet.insert_chart(top, len(table.columns), chart, {"x_offset": 12, "description": table.title})
    return rows
