"""The sheet `Summary`: the verdict in words, the main figures, the chart, and how to read the other sheets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from matchcore.errors import option
from matchcore.market import game_size
from matchcore.report.content.gathered import Content
from matchcore.report.content.summary import summary_of
from matchcore.report.workbook.cells import BODY_POINTS, Cells, height_of
from matchcore.report.workbook.chart import chart_table, write_chart
from matchcore.report.workbook.sheets import set_up, write_figure

_WIDTHS = (30, 20, 18, 52)


@dataclass
class _Writer:
    """Goes down the sheet, a row at a time."""

    cells: Cells
    sheet: Any
    row: int = 0

    def paragraph(
        self, words: str, style: str = "plain", points: int = BODY_POINTS, extra: int = 0, label: str = ""
    ) -> None:
        """Across the sheet, or beside a `label`."""
        first = int(bool(label))
        self.sheet.set_row(self.row, height_of(words, sum(_WIDTHS[first:]), points, extra))
        self.sheet.merge_range(self.row, first, self.row, len(_WIDTHS) - 1, "", self.cells.format(style))
        self.cells.text(self.sheet, self.row, first, words, style)
        if label:
            self.cells.text(self.sheet, self.row, 0, label, "figure")
        self.row += 1

    def section(self, title: str) -> None:
        self.paragraph(title, "section", 13, extra=10)


def write_summary(
    cells: Cells, sheet: Any, content: Content, title: str, totals: Mapping[str, str], sheets: Mapping[str, str]
) -> None:
    """`totals` has a formula for each column's total, and `sheets` what each of the others holds."""
    summary, writer = summary_of(content), _Writer(cells, sheet)
    set_up(sheet, _WIDTHS)
    sheet.set_header("")
    sheet.set_portrait()
    sheet.fit_to_pages(1, 1)
    sheet.hide_gridlines(2)
    writer.paragraph(title, "title", 18)
    writer.paragraph(game_size(content.result.game), "muted")
    writer.paragraph(summary.verdict, "open" if summary.tone == "plain" else summary.tone, 14, extra=14)
    writer.row += 1
    for fact in summary.facts:
        cells.text(sheet, writer.row, 0, fact.meaning)
        write_figure(cells, sheet, writer.row, fact, content.places, totals.get(fact.total_of, ""))
        writer.row += 1
    writer.section("The reasons")
    for words in filter(None, (*(passage.words for passage in summary.reasons), content.on_remedy)):
        writer.paragraph(words)
    charted = chart_table(content)
    writer.section(charted.title)
    writer.row += write_chart(cells, sheet, writer.row, charted, [7 * each + 5 for each in _WIDTHS])
    writer.section("The other sheets")
    for name, about in sheets.items():
        writer.paragraph(about, label=name)
    writer.section("On the figures")
    writer.paragraph(_on_numbers(content, cells.rounded))


def _on_numbers(content: Content, rounded: bool) -> str:
    estimates = "The payoffs are estimates, and so is every amount that follows from them. " * content.scene.estimated
    if not rounded:
        return f"{estimates}No figure in these cells is rounded."
    whole = getattr(content.result, "rounding", False) is None
    return (
        f"{estimates}A figure marked ≈ is shown rounded, and its cell holds the exact fraction to 15 digits. "
        "Totals add the cells, so the figures shown may miss them in the last digit."
        + f" For payoffs in whole cents, use {option('unit', '0.01')}."
        * whole
    )
