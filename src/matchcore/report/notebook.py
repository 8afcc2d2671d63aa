"""Games and results as a notebook shows them: a few sentences and short tables, in the notebook's own style."""

from html import escape

import numpy as np

from matchcore.exact import Index
from matchcore.market import Game, counted, game_size
from matchcore.report.currency import in_currency
from matchcore.report.display_tables import DisplayTable, display_of, money, numbers, words
from matchcore.report.plain import harmless
from matchcore.report.prose import sentences
from matchcore.report.text import render
from matchcore.report.text.trade import over_periods
from matchcore.report.trading import party_quantities
from matchcore.results import Result

MOST_ROWS = 20


def game_html(game: Game) -> str:
    graph = game.graph
    edges, players = np.arange(min(graph.m, MOST_ROWS)), np.arange(min(graph.n, MOST_ROWS))
    ends = [words("Source", game.labels(graph.tail[edges])), words("Target", game.labels(graph.head[edges]))]
    capacities = [words("Player", game.labels(players)), numbers("Capacity", graph.capacity[players].tolist())]
    supply, said = game.supply, f"A game of {game_size(game)}."
    with in_currency(game.currency):
        terms = [money("Weight" if supply is None else "Gain per unit", graph.weights.take(edges))]
    if supply is not None and supply.limits is not None:
        terms.append(numbers("Limit", (None if limit < 0 else limit for limit in supply.limits.take(edges))))
    if supply is not None and (dated := len(supply.dated.slots)):
        said += f" The table of edges leaves out {counted(dated, 'row')} for single periods."
        said += " An edge that has only such rows shows their greatest gain, and the limit 0."
    given = DisplayTable("Players", capacities, graph.n) if supply is None else _quantities(game, players)
    return _html([said, harmless("; ".join(game.notes))], [DisplayTable("Edges", [*ends, *terms], graph.m), given])


def _quantities(game: Game, players: Index) -> DisplayTable:
    totals = party_quantities(game, np.arange(game.graph.n))
    columns = [numbers(what.title(), amounts.take(players)) for what, amounts in totals.items()]
    return DisplayTable(f"Players{over_periods(game)}", [words("Player", game.labels(players)), *columns], game.graph.n)


def result_html(result: Result) -> str:
    tables = result.tables()
    shown = [table for table in tables if table.name != "summary"] or tables
    with in_currency(result.game.currency):
        said, displays = sentences(render(result)), [display_of(table, MOST_ROWS, result.game) for table in shown]
    return _html([each.words for each in said], displays)


def _html(paragraphs: list[str], displays: list[DisplayTable]) -> str:
    said = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs if paragraph)
    tables = "".join(_table(display) for display in displays if display.length)
    side_by_side = "display:flex;flex-wrap:wrap;gap:1em 2em;align-items:flex-start"
    # These classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{said}<div style="{side_by_side}">{tables}</div></div>'


def _table(display: DisplayTable) -> str:
    sides = [f'style="text-align:{"right" if column.numeric else "left"}"' for column in display.columns]
    rows = [
        "".join(f"<th {side}>{escape(each.heading)}</th>" for side, each in zip(sides, display.columns, strict=True))
    ]
    for cells in display.rows:
        titles = (f' title="{cell.exactly}"' * bool(cell.exactly) for cell in cells)
        parts = zip(sides, titles, cells, strict=True)
        rows.append("".join(f"<td {side}{title}>{escape(cell.words)}</td>" for side, title, cell in parts))
    if more := display.length - len(rows) + 1:
        rows.append(f'<td colspan="{len(sides)}">… and {counted(more, "more row")}</td>')
    head, *body = (f"<tr>{row}</tr>" for row in rows)
    caption = f"<caption>{escape(display.title)}</caption>"
    return f'<table style="margin:0">{caption}<thead>{head}</thead><tbody>{"".join(body)}</tbody></table>'
