"""The ways out of an empty core, and the lists that go with them."""

from collections.abc import Iterator
from fractions import Fraction

from matchcore.report.content.columns import Column, Fact, ReportTable, amounts
from matchcore.report.content.payments import named
from matchcore.report.text.layout import names
from matchcore.report.text.remedy import ways_out
from matchcore.results import Remedy

_MOST_NAMES = 40  # of a team. So many fit a cell, however long they are


def priced_ways(remedy: Remedy) -> list[Fact]:
    """Each way with its price as a number. That of a list is the value which it loses."""
    lost = "" if remedy.exclude is None or remedy.value_without is None else remedy.value - remedy.value_without
    prices = remedy.subsidy, remedy.fee, remedy.levy, "" if remedy.forbid is None else Fraction(0), lost
    return [
        Fact(
            way.name, price, words=f"{way.price[:1].upper()}{way.price[1:]}. {way.words}", is_share=way.field == "levy"
        )
        for way, price in zip(ways_out(remedy), prices, strict=False)
    ]


def remedy_tables(remedy: Remedy, most: int | None = None) -> Iterator[ReportTable]:
    game = remedy.game
    if remedy.top_ups:
        shown = remedy.top_ups[:most]
        teams = Column("Team", [names(each.players, _MOST_NAMES) for each in shown])
        columns = [teams, amounts("Top-up", [each.amount for each in shown])]
        yield ReportTable("Top-ups", columns, len(remedy.top_ups), "Who gets the subsidy. The others need none.")
    if remedy.forbid:
        graph, edges = game.graph, remedy.forbid.edges[:most]
        columns = [
            named("Player", game, graph.tail[edges]),
            named("Partner", game, graph.head[edges]),
            amounts("Would earn", graph.weights.take(edges), summed=False),
        ]
        about = "If these pairs are not on offer, a stable split exists, and the total stays the same."
        yield ReportTable("Pairs to forbid", columns, len(remedy.forbid), about)
    if remedy.exclude:
        role = game.parties.role
        columns = [Column(role.title(), list(map(str, remedy.exclude[:most])))]
        about = f"Without these {role}s, the others have a stable split."
        yield ReportTable(f"{role.title()}s to leave out", columns, len(remedy.exclude), about)
