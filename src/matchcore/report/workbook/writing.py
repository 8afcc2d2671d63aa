"""Putting the workbook together."""

from collections.abc import Iterator
from io import BytesIO
from tempfile import TemporaryDirectory

import numpy as np
from xlsxwriter import Workbook

from matchcore.errors import advice
from matchcore.report.content.columns import Fact, ReportTable
from matchcore.report.content.gathered import Content
from matchcore.report.content.parties import bills_table, payoffs_table
from matchcore.report.content.payments import pairs_table, subsidy_table, transfers_table
from matchcore.report.content.remedies import priced_ways, remedy_tables
from matchcore.report.content.trade import trade_tables
from matchcore.report.text import proved
from matchcore.report.workbook.cells import Cells
from matchcore.report.workbook.first_sheet import write_summary
from matchcore.report.workbook.sheets import MOST_ROWS, write_facts, write_table
from matchcore.results import Solution
from matchcore.version import __version__
from matchcore.work import progress


def workbook(content: Content, title: str) -> bytes:
    """For a solution or a proposal."""
    saved = BytesIO()
    # Rows go to temporary files as they are written, so each sheet is filled from the top down.
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        Workbook(saved, {"constant_memory": True, "tmpdir": scratch}) as book,
    ):
        cells, first = Cells(book), book.add_worksheet("Summary")
        totals: dict[str, str] = {}
        sheets: dict[str, str] = {}

        def add(table: ReportTable) -> None:
            for heading, formula in write_table(cells, book.add_worksheet(table.title), table).items():
                totals.setdefault(heading, formula)
            sheets[table.title] = table.about

        for table in _tables(content):
            add(table)
        for long in trade_tables(content):
            if long.length <= MOST_ROWS:
                add(long.cut_to(MOST_ROWS))
            else:
                sheets[long.title] = _left_out(long.length)
        if content.remedy is not None and (remedies := priced_ways(content.remedy)):
            write_facts(
                cells, book.add_worksheet("Remedies"), ("Way out", "Price", "What to do"), remedies, content.places
            )
            sheets["Remedies"] = "The ways to a stable split, and the price of each. Any one of them is enough."
            for table in remedy_tables(content.remedy):
                add(table)
        write_facts(
            cells, book.add_worksheet("Input"), ("Item", "Value", "Note"), list(_input(content)), content.places
        )
        sheets["Input"] = "How the input was read, and what is proved."
        write_summary(cells, first, content, title, totals, sheets)
        progress("packing the workbook")
    return saved.getvalue()


def _tables(content: Content) -> Iterator[ReportTable]:
    parties = np.arange(len(content.order))
    if bills := bills_table(content, parties):
        yield bills
    yield payoffs_table(content, parties)._replace(title="Payoffs")
    yield pairs_table(content, np.arange(len(content.matching)))
    yield from filter(None, (transfers_table(content), subsidy_table(content)))


def _left_out(length: int) -> str:
    way = advice("the result's to_frame", "solve with -o result.json")
    return f"Left out: its {length:,} rows are more than the {MOST_ROWS:,} of a sheet. To get them, use {way}."


def _input(content: Content) -> Iterator[Fact]:
    result, game = content.result, content.result.game
    low, high = int(game.graph.capacity.min()), int(game.graph.capacity.max())
    if game.ownership is not None:
        yield Fact("Owners", game.parties.graph.n, words="They are the ones who can leave, and who are paid.")
    yield Fact("Players", game.graph.n)
    yield Fact("Possible pairs", game.graph.m)
    if game.supply is None:
        yield Fact("Capacity", low if low == high else f"{low} to {high}", words="How many partners a player can have.")
    else:
        yield Fact("Periods", game.supply.count, words="In each, a player can trade up to its quantity.")
    if content.charge:
        yield Fact("Rule", "none", words=f"The payoffs are those that hold under the {content.charge}.")
    elif not isinstance(result, Solution):
        yield Fact("Rule", "none", words="The payoffs are a proposal, checked as it stands.")
    else:
        yield Fact("Rule", result.rule)
        if result.rounding is None:
            yield Fact("Unit", "none", words="The payoffs are not rounded to whole units.")
        else:
            yield Fact("Unit", result.rounding.unit, words="The payoffs are rounded to whole multiples of it.")
    for place, note in enumerate(game.notes):
        yield Fact("" if place else "How it was read", "", words=note)
    yield Fact("What the proof shows", "", words=" ".join(proved(content.proof).split("\n")[1:]))
    yield Fact("Made by", f"matchcore {__version__}")
