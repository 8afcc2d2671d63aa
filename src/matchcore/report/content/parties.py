"""The tables with a row for each party: payoffs and bills."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from matchcore.exact import Index, Vector
from matchcore.market import Player
from matchcore.proof.claims.equal_profit import costs_alone
from matchcore.report.content.columns import Column, ReportTable, amounts, evened, quantities
from matchcore.report.content.gathered import Content
from matchcore.report.figures.scene import Scene
from matchcore.report.text.layout import name
from matchcore.report.trading import amounts_traded
from matchcore.results import Finding, Solution

_MOST_PARTNERS, _FEW_PARTNERS = 12, 4  # with quantities, nearly all may trade with all
_OF_OWNERS = (
    "Alone is what an owner earns from pairs of its own players, and it gains the rest of its payoff by joining. "
    "Earned is half of each pair of each of its players."
)


def payoff_heading(content: Content) -> str:
    is_proposal = isinstance(content.result, Finding) and not content.charge
    return "Proposed" if is_proposal else "Estimate" if content.scene.estimated else "Payoff"


def payoffs_table(content: Content, chosen: Index) -> ReportTable:
    scene, game = content.scene, content.scene.game
    columns = [
        Column(scene.role.title(), [game.names[at] for at in chosen.tolist()]),
        *evened(_amounts(content, chosen), content.places, apart=("Unrounded", "Earned")),
        *_sizes(content, chosen),
        Column("Partners", list(_partners(scene, chosen, _MOST_PARTNERS if content.flows is None else _FEW_PARTNERS))),
    ]
    if len(scene.mark.players):
        remark = "in the conflict" if getattr(content.result, "conflict", None) and not scene.owned else "would leave"
        columns.append(Column("Remark", [remark * each for each in np.isin(chosen, scene.mark.players).tolist()]))
    about = [f"What each {scene.role} gets of the total."] if scene.owned is None else [_OF_OWNERS]
    if content.subsidy:
        about.append("The payoffs include the subsidy.")
    elif getattr(content.result, "subsidized_payoffs", None) is not None:
        about.append("With subsidy is the stable split that a subsidy would allow.")
    if content.ranges is not None:
        about.append(f"Least and most are the ends of each {scene.role}'s range over all stable splits.")
    if len(chosen) < game.graph.n:
        marked = len(scene.mark.players)
        about.append("Marked players come first, then the best paid." if marked else "The best paid come first.")
    return ReportTable(f"{scene.role.title()}s", columns, game.graph.n, " ".join(about))


def bills_table(content: Content, chosen: Index) -> ReportTable | None:
    if content.accounts.bills is None:
        return None
    game, role = content.result.game, content.scene.role
    before, bills = costs_alone(game, content.alone).take(chosen), content.accounts.bills.vector.take(chosen)
    saved = before - bills
    shares = [part / whole if whole > 0 else None for part, whole in zip(saved, before, strict=True)]
    columns = [
        Column(role.title(), [game.parties.names[at] for at in chosen.tolist()]),
        *evened([amounts("Cost alone", before), amounts("Saving", saved), amounts("Bill", bills)], content.places),
        Column("Share saved", shares, "share"),
    ]
    about = f"What each {role} would pay alone, and what it pays in this split."
    about += " An owner's cost alone already counts the pairs of its own players." * (game.ownership is not None)
    about += " Savings and bills are estimates." * content.scene.estimated
    return ReportTable("Bills", columns, len(content.order), about)


def _sizes(content: Content, chosen: Index) -> Iterator[Column]:
    scene = content.scene
    if content.flows is not None:
        yield from (quantities(verb.title(), each.take(chosen)) for verb, each in amounts_traded(content.flows).items())
    if scene.owned is not None:
        yield Column("Players", np.bincount(scene.owned.party_of)[chosen].tolist(), "count")
    elif content.flows is None:
        yield Column("Capacity", scene.game.graph.capacity[chosen].tolist(), "count")


def _amounts(content: Content, chosen: Index) -> Iterator[Column]:
    for heading, vector in _splits(content):
        yield amounts(heading, vector.take(chosen))
    result, parties = content.result, content.result.game.parties
    if isinstance(result, Solution) and result.estimate is not None:
        yield from _ends(("Interval from", "Interval to"), result.estimate.intervals, parties.labels(chosen))
    if content.ranges is not None:
        yield from _ends(("Least", "Most"), content.ranges.ranges, parties.labels(chosen))


def _splits(content: Content) -> Iterator[tuple[str, Vector]]:
    result, accounts, payoffs = content.split, content.accounts, content.split.payoffs.vector
    yield payoff_heading(content), payoffs
    others = {"subsidized_payoffs": "With subsidy", "target": "Target", "unrounded_payoffs": "Unrounded"}
    for field, heading in others.items():
        other = getattr(result, field, None)
        if other is not None and not (field == "unrounded_payoffs" and other.vector == payoffs):
            yield heading, other.vector
    if accounts.alone is not None:
        yield "Alone", content.alone
        yield "Gains by joining", payoffs - content.alone
    for heading, other in (("Earned", accounts.earned), ("Credit", accounts.credits)):
        if other is not None:
            yield heading, other.vector
    if stable := stable_alternative(content):
        yield stable


def stable_alternative(content: Content) -> tuple[str, Vector] | None:
    """Beside a proposal that fails: a stable split, and its heading."""
    result, solution = content.result, content.solution
    if isinstance(result, Finding) and result.repair is not None:
        return "Nearest stable", result.repair.payoffs.vector
    if solution is not None and solution.in_core:
        return "Nearest stable" if solution.rule == "nearest" else "A stable split", solution.payoffs.vector
    return None


def _ends(
    headings: tuple[str, str], intervals: Mapping[Player, tuple[Fraction, Fraction]], players: Sequence[Player]
) -> Iterator[Column]:
    for end, heading in enumerate(headings):
        yield amounts(heading, [intervals[each][end] if each in intervals else None for each in players], summed=False)


def _partners(scene: Scene, chosen: Index, most: int) -> Iterator[str]:
    graph, matching = scene.game.graph, np.asarray([] if scene.matching is None else scene.matching, dtype=np.int64)
    near = np.concatenate((graph.head[matching], graph.tail[matching]))
    order = np.argsort(near, kind="stable")
    far = np.concatenate((graph.tail[matching], graph.head[matching]))[order]
    starts, stops = (np.searchsorted(near[order], chosen + step).tolist() for step in (0, 1))
    for start, stop in zip(starts, stops, strict=True):
        names = ", ".join(name(scene.game.names[player]) for player in far[start:stop][:most].tolist())
        more = stop - start - most
        yield names + f" and {more:,} more" * (more > 0) or "–"
