"""The tables of who works with whom and who pays whom: pairs, contracts and transfers."""

import numpy as np

from matchcore.exact import Index
from matchcore.market import Game
from matchcore.report.content.columns import Column, ReportTable, amounts, evened, quantities
from matchcore.report.content.gathered import Content
from matchcore.report.text.trade import over_periods

PAIR_EARNS, FROM_SUBSIDY = "Pair earns", "From the subsidy"


def named(heading: str, game: Game, players: Index) -> Column:
    return Column(heading, [game.names[at] for at in players.tolist()])


def pairs_title(game: Game) -> str:
    return "Matched pairs" if game.supply is None else "Pairs that trade"


def pairs_table(content: Content, chosen: Index) -> ReportTable:
    """`chosen` are places in the matching."""
    game, graph, signed = content.result.game, content.matching.game.graph, content.contracts
    edges = content.matching.edges[chosen]
    tail, head, earns = graph.tail[edges], graph.head[edges], amounts(PAIR_EARNS, graph.weights.take(edges))
    one, other = named("Player", game, tail), named("Partner", game, head)
    title = pairs_title(game)
    if game.ownership is not None:
        owner = named("Owner", game.parties, game.party_of[tail])
        columns = [one, owner, other, named("Partner's owner", game.parties, game.party_of[head]), earns]
        verb = "works" if game.supply is None else "trades"
        about = f"Who {verb} with whom. Each side's owner earns half of the pair."
    elif signed is None:
        columns = [one, other, earns]
        about = "There are no contracts for payoffs that do not add up to what these pairs earn."
    else:
        gets = amounts("Player gets", signed.source_shares.take(chosen))
        columns = [one, gets, other, amounts("Partner gets", signed.target_shares.take(chosen)), earns]
        extras = {"its side payment": content.side_payments, "its part of the subsidy": content.draws}
        only = " and ".join(words for words, extra in extras.items() if extra is not None)
        only = only and f" only with {only}"
        title, about = "Contracts", f"Each pair shares what it earns. A player's shares add up to its payoff{only}."
    if (flows := content.flows) is not None:
        columns.insert(-1, quantities("Amount traded", flows.traded.by_edge(flows.trade.amounts).take(edges)))
        about += f" The figures are totals{over_periods(game)}." * bool(over_periods(game))
    return ReportTable(title, evened(columns, content.places), len(content.matching), about)


def subsidy_table(content: Content, most: int | None = None) -> ReportTable | None:
    if content.draws is None:
        return None
    parties, paid = content.draws.game, np.flatnonzero(content.draws.vector.numerators)
    columns = [
        named(content.scene.role.title(), parties, paid[:most]),
        amounts(FROM_SUBSIDY, content.draws.vector.take(paid[:most])),
    ]
    about = "Who is paid from outside. The others need nothing."
    return ReportTable("Subsidy", evened(columns, content.places), len(paid), about)


def transfers_table(content: Content, most: int | None = None) -> ReportTable | None:
    """The owners' transfers, or the players' side payments. None where nobody owes anything."""
    if transfers := content.accounts.transfers:
        chosen = np.arange(len(transfers))[:most]
        columns = [
            named("From", transfers.owners, transfers.sources[chosen]),
            named("To", transfers.owners, transfers.targets[chosen]),
            amounts("Amount", transfers.amounts.take(chosen)),
        ]
        about = "These payments turn what each owner has earned into its payoff."
        about += " The subsidy comes on top." * (content.draws is not None)
        about += " Where money cannot move, the credits take their place." * (content.accounts.credits is not None)
        return ReportTable("Transfers", evened(columns, content.places), len(transfers), about)
    if content.side_payments is None:
        return None
    paying = np.flatnonzero(content.side_payments.vector.numerators)
    drawn = list(content.side_payments.vector.take(paying[:most]))
    columns = [
        named("Player", content.result.game, paying[:most]),
        amounts("Pays in", [-amount if amount < 0 else None for amount in drawn]),
        amounts("Draws", [amount if amount > 0 else None for amount in drawn]),
    ]
    about = (
        "Side payments. Shares alone do not make these payoffs, so some pay into a common pot, and some draw from it."
    )
    return ReportTable("Transfers", evened(columns, content.places), len(paying), about)
