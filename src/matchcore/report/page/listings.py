"""The page's tables: which rows it holds, and how their cells are written."""

import numpy as np

from matchcore.exact import Index
from matchcore.report.content.columns import Column, ReportTable, amounts
from matchcore.report.content.gathered import Content
from matchcore.report.content.parties import bills_table, payoffs_table
from matchcore.report.content.payments import pairs_table, subsidy_table, transfers_table
from matchcore.report.content.remedies import remedy_tables
from matchcore.report.content.trade import trade_tables
from matchcore.report.currency import signed
from matchcore.report.display_tables import DisplayCell, DisplayColumn, DisplayTable, display_of, numbers, words
from matchcore.report.prose import sentences
from matchcore.report.text.accounts import percent
from matchcore.report.text.parts import claimant, conflict_of
from matchcore.results import Finding, Remedy, Solution

MOST_ROWS = 10_000
TRADE_ROWS = 500  # of a table that goes period by period
FIRST_ROWS = 25  # are in view at first


def listings(content: Content) -> list[DisplayTable]:
    result = content.result
    if isinstance(result, Remedy):
        return []
    if not isinstance(result, Solution | Finding):
        return [
            display_of(table, TRADE_ROWS if "period" in table.columns else MOST_ROWS, result.game)
            for table in result.tables()
            if len(table)
        ]
    parties = listed_order(content)[:MOST_ROWS]
    tables = (
        payoffs_table(content, parties),
        bills_table(content, parties),
        pairs_table(content, _chosen_pairs(content)),
        transfers_table(content, MOST_ROWS),
        subsidy_table(content, MOST_ROWS),
        *(table.cut_to(TRADE_ROWS) for table in trade_tables(content)),
    )
    return [shown_table(table) for table in tables if table is not None and table.length]


def listed_order(content: Content) -> Index:
    """The parties by name while all are in view at once, and else those who matter most first."""
    return content.order if len(content.order) > FIRST_ROWS else np.arange(len(content.order))


def remedy_listings(content: Content) -> list[DisplayTable]:
    return [] if content.remedy is None else list(map(shown_table, remedy_tables(content.remedy, MOST_ROWS)))


def claims(content: Content, most: int = MOST_ROWS) -> DisplayTable | None:
    solution = content.solved
    if solution is None or (conflict := solution.conflict) is None:
        return None
    groups = conflict.groups[:most]
    shares = numbers("Counted", (claim.share for claim in groups))
    counted = [
        DisplayCell(f"× {claim.share}", cell.rank) if claim.share.denominator < 1000 else cell
        for claim, cell in zip(groups, shares.cells, strict=True)
    ]
    columns = [
        words("Group" if solution.alone else "Group, by its pairs", map(claimant, groups)),
        _column(amounts("Claim", [claim.earns for claim in groups])),
        DisplayColumn("Counted", counted, numeric=True),
    ]
    about = " ".join(each.words for each in sentences(conflict_of(conflict))).removeprefix("The conflict: ")
    about = about.replace("all owners", "All owners", about.startswith("all owners together"))
    return DisplayTable("The conflict", columns, len(conflict.groups), about)


def _chosen_pairs(content: Content) -> Index:
    """Places in the matching. Of a large game, in the order of the parties' table."""
    game, edges = content.result.game, content.matching.edges
    if game.graph.n <= FIRST_ROWS:
        return np.arange(len(edges))
    standing = np.argsort(content.order)[game.party_of]
    first = np.minimum(standing[game.graph.tail[edges]], standing[game.graph.head[edges]])
    return np.argsort(first, kind="stable")[:MOST_ROWS]


def shown_table(table: ReportTable) -> DisplayTable:
    return DisplayTable(table.title, list(map(_column, table.columns)), table.length, table.about)


def _column(column: Column) -> DisplayColumn:
    if column.kind == "words":
        return words(column.heading, column.cells)
    shown = numbers(column.heading, column.cells, column.places)
    if column.kind in ("count", "quantity"):
        return shown
    cells = (
        cell
        if entry is None
        else cell._replace(words=signed(cell.words) if column.kind == "amount" else percent(entry))
        for cell, entry in zip(shown.cells, column.cells, strict=True)
    )
    return DisplayColumn(column.heading, list(cells), numeric=True)
