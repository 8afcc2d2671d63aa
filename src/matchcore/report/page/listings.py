"""The page's tables: players, contracts and conflicting claims."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from matchcore.exact import Index
from matchcore.market import Player
from matchcore.report.amounts import places_for
from matchcore.report.display_tables import DisplayCell, DisplayColumn, DisplayTable, display_of, numbers, words
from matchcore.report.figures.scene import Scene
from matchcore.report.page.content import PageContent
from matchcore.report.prose import sentences
from matchcore.report.text.accounts import cost_alone
from matchcore.report.text.parts import claimant, conflict_of
from matchcore.results import Finding, Solution, Table, pairs_table

MOST_ROWS = 10_000
FIRST_ROWS = 25  # are in view at first
_MOST_PARTNERS = 12

Amounts = list[Fraction | None]


def listings(content: PageContent) -> list[DisplayTable]:
    result = content.result
    if not isinstance(result, Solution | Finding):
        return [display_of(table, MOST_ROWS) for table in result.tables() if len(table)]
    displays = [_players(content)]
    if result.game.ownership is None:
        displays.append(_contracts(content))
    elif isinstance(result, Solution):
        paid = (
            dict(zip(("from", "to", "amount"), result.transfers.columns().values(), strict=True))
            if result.transfers
            else {}
        )
        displays.append(display_of(Table("transfers", paid, ("from", "to")), MOST_ROWS))
        displays.append(display_of(pairs_table("matched_pairs", result.matching), MOST_ROWS))
    return [display for display in displays if display.length]


def claims(content: PageContent) -> DisplayTable | None:
    solution = content.result if isinstance(content.result, Solution) else content.solution
    if solution is None or (conflict := solution.conflict) is None:
        return None
    groups = conflict.groups[:MOST_ROWS]
    shares = numbers("Counted", (claim.share for claim in groups))
    counted = [
        DisplayCell(f"× {claim.share}", cell.rank) if claim.share.denominator < 1000 else cell
        for claim, cell in zip(groups, shares.cells, strict=True)
    ]
    columns = [
        words("Group" if solution.alone else "Group, by its pairs", map(claimant, groups)),
        numbers("Claim", (claim.earns for claim in groups)),
        DisplayColumn("Counted", counted, numeric=True),
    ]
    about = " ".join(each.words for each in sentences(conflict_of(conflict))).removeprefix("The conflict: ")
    return DisplayTable("The conflict", columns, len(conflict.groups), about)


def _players(content: PageContent) -> DisplayTable:
    scene, game = content.scene, content.scene.game
    chosen = content.order[:MOST_ROWS] if game.graph.n > FIRST_ROWS else np.arange(game.graph.n)
    amounts = dict(_amounts(content, chosen))
    places = {heading: places_for(each for each in column if each is not None) for heading, column in amounts.items()}
    shared = max(
        content.places, *(count for heading, count in places.items() if heading not in ("Unrounded", "Earned"))
    )
    columns = [
        words(scene.role.title(), game.labels(chosen)),
        *(numbers(heading, column, max(shared, places[heading])) for heading, column in amounts.items()),
        numbers("Capacity", game.graph.capacity[chosen].tolist())
        if scene.owned is None
        else numbers("Players", np.bincount(scene.owned.party_of)[chosen].tolist()),
        words("Partners", _partners(scene, chosen)),
    ]
    if len(scene.mark.players):
        remark = "in the conflict" if getattr(content.result, "conflict", None) and not scene.owned else "would leave"
        columns.append(words("Remark", (remark * bool(each) for each in np.isin(chosen, scene.mark.players))))
    about = f"Least and most are the ends of each {scene.role}'s range over all stable splits. " * (
        content.ranges is not None
    )
    if game.graph.n > MOST_ROWS:
        marked_first = "Marked players come first, then the best paid."
        about += marked_first if len(scene.mark.players) else "The best paid come first."
    return DisplayTable(f"{scene.role.title()}s", columns, game.graph.n, about.strip())


def _amounts(content: PageContent, chosen: Index) -> Iterator[tuple[str, Amounts]]:
    result, solution = content.result, content.solution
    paid = "Proposed" if isinstance(result, Finding) else "Estimate" if content.scene.estimated else "Payoff"
    headings = {"subsidized_payoffs": "With subsidy", "target": "Target", "unrounded_payoffs": "Unrounded"}
    headings |= {"alone": "Alone", "earned": "Earned", "credits": "Credit"}
    for name, heading in {"payoffs": paid, **headings}.items():
        amounts = getattr(result, name, None)
        if amounts is not None and not (name == "unrounded_payoffs" and amounts.vector == content.scene.payoffs):
            yield heading, list(amounts.vector.take(chosen))
    if isinstance(result, Solution) and result.bills is not None:
        yield "Cost alone", list(cost_alone(result).take(chosen))
        yield "Bill", list(result.bills.vector.take(chosen))
    if isinstance(result, Solution) and result.estimate is not None:
        yield from _ends(
            ("Interval from", "Interval to"), result.estimate.intervals, result.game.parties.labels(chosen)
        )
    if isinstance(result, Finding) and result.repair is not None:
        yield "Nearest stable", list(result.repair.payoffs.vector.take(chosen))
    if solution is not None and solution.in_core:
        heading = "Nearest stable" if solution.rule == "nearest" else "A stable split"
        yield heading, list(solution.payoffs.vector.take(chosen))
    if content.ranges is not None:
        yield from _ends(("Least", "Most"), content.ranges.ranges, result.game.parties.labels(chosen))
    if content.side_payments is not None:
        yield "Side payment", [amount or None for amount in content.side_payments.vector.take(chosen)]


def _ends(
    headings: tuple[str, str], intervals: Mapping[Player, tuple[Fraction, Fraction]], players: Sequence[Player]
) -> Iterator[tuple[str, Amounts]]:
    for end, heading in enumerate(headings):
        yield heading, [intervals[player][end] if player in intervals else None for player in players]


def _partners(scene: Scene, chosen: Index) -> Iterator[str]:
    graph, matching = scene.game.graph, np.asarray([] if scene.matching is None else scene.matching, dtype=np.int64)
    near = np.concatenate((graph.head[matching], graph.tail[matching]))
    order = np.argsort(near, kind="stable")
    far = np.concatenate((graph.tail[matching], graph.head[matching]))[order]
    starts, stops = (np.searchsorted(near[order], chosen + step).tolist() for step in (0, 1))
    for start, stop in zip(starts, stops, strict=True):
        names = ", ".join(scene.game.names[player] for player in far[start:stop][:_MOST_PARTNERS].tolist())
        more = stop - start - _MOST_PARTNERS
        yield names + f" and {more:,} more" * (more > 0) or "–"


def _contracts(content: PageContent) -> DisplayTable:
    game, graph, signed = content.scene.game, content.scene.game.graph, content.contracts
    matching = np.asarray([] if content.scene.matching is None else content.scene.matching, dtype=np.int64)
    chosen = np.arange(len(matching))
    if graph.n > FIRST_ROWS:  # in the order of the players' table
        standing = np.argsort(content.order)
        first = np.minimum(standing[graph.tail[matching]], standing[graph.head[matching]])
        chosen = np.argsort(first, kind="stable")[:MOST_ROWS]
    edges = matching[chosen]
    one, other = words("Partner", game.labels(graph.tail[edges])), words("Partner", game.labels(graph.head[edges]))
    if signed is None:
        about = "There are no contracts for payoffs that do not add up to what these pairs earn."
        columns = [one, other, numbers("Pair earns", graph.weights.take(edges))]
        return DisplayTable("Matched pairs", columns, len(matching), about)
    amounts = [list(signed.source_shares.take(chosen)), list(signed.target_shares.take(chosen))]
    places = max(content.places, places_for([*amounts[0], *amounts[1]]))
    gets, other_gets = (numbers("Gets", shares, places) for shares in amounts)
    about = "Each pair shares what it earns. A player's shares add up to its payoff"
    if content.side_payments is not None:
        about += " only with its side payment, drawn from a common pot or, if negative, paid into it"
    columns = [one, gets, other, other_gets, numbers("Pair earns", graph.weights.take(edges), places)]
    return DisplayTable("Contracts", columns, len(matching), f"{about}.")
