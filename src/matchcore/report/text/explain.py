"""One player's place in the market, in words."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from matchcore.errors import option
from matchcore.market import counted
from matchcore.report.text.deal import unproved_in
from matchcore.report.text.layout import MOST_NAMES, name, names, number, table
from matchcore.report.text.parts import pairs, walk
from matchcore.results import Claim, Enforcement, Explanation, Pairs

_LONGEST_ROUTE = 12


def describe(result: Explanation) -> Iterator[str]:
    who, solution = name(result.player), result.certificate.solution
    yield _position(result)
    yield (
        f"Its marginal contribution is {number(result.marginal_contribution)}: the market earns "
        f"{number(result.value)} with {who}, and {number(result.value - result.marginal_contribution)} without."
    )
    if result.low is not None and result.high is not None:
        low, high = number(result.low.bound), number(result.high.bound)
        span = f"exactly {low}" if result.low.bound == result.high.bound else f"between {low} and {high}"
        yield f"In every stable split, {who} gets {span}."
        yield from _why_no_less(who, result.low)
        yield from _why_no_more(who, result.high)
    elif solution.subsidized_payoffs is not None and result.verdict == "empty-core":
        involved = solution.conflict is not None and result.player in solution.conflict.players
        yield (
            f"The core is empty, so {who} has no range. With the least subsidy, {number(solution.subsidy)}, "
            f"it gets {number(solution.subsidized_payoffs[result.player])} in a stable split.\n"
            + f"{who} is part of a conflict that empties the core. " * involved
            + "Run explain without a player to see why no split is stable."
        )
    elif result.verdict == "undecided":
        too_fine = solution.search is not None and solution.search.resolution is not None
        advice = "Round the weights to fewer digits" if too_fine else f"Allow more seconds with {option('time_limit')}"
        yield f"It has no range yet: whether any split is stable is undecided. {advice}."
    else:
        yield "Its range in the core is not computed: ranges need capacities up to 2, or partners of capacity 1."
    yield unproved_in(solution)


def _position(result: Explanation) -> str:
    who, solution = name(result.player), result.certificate.solution
    split = f"the {result.rule} split" + (" (an estimate)" if solution.estimate is not None else "")
    if solution.rounding is not None:
        split += f", in units of {number(solution.rounding.unit)}"
    standing = {True: "stable", False: "not stable", None: "not shown to be stable"}[solution.in_core]
    partners = f"works with {names(result.partners)}" if result.partners else "has no partner in the best matching"
    lines = [f"{who} {partners}, and gets {number(result.payoff)} in {split}, which is {standing}."]
    for partner, contract in zip(result.partners[:MOST_NAMES], result.contracts, strict=False):
        own = contract.source_share if contract.source == result.player else contract.target_share
        whole = contract.source_share + contract.target_share
        lines.append(f"With {name(partner)} it earns {number(whole)}, and keeps {number(own)}.")
    if len(result.partners) > MOST_NAMES:
        lines.append(f"It has {counted(len(result.partners) - MOST_NAMES, 'more contract')}.")
    if solution.side_payments is not None and (side := solution.side_payments[result.player]):
        lines.append(f"It {f'draws {number(side)} from' if side > 0 else f'pays {number(-side)} into'} a common pot.")
    return "\n".join(lines)


def _why_no_less(who: str, low: Enforcement) -> Iterator[str]:
    if not low.groups and not low.teams:
        yield f"Why no less than 0: {who} can always stay out."
        return
    claimed, paid = _total(low.groups), _total(low.teams)
    yield (
        f"Why no less than {number(low.bound)}: each group below must get what it can earn alone, and each team "
        f"of the best matching gets just what it earns. Counted as shown, the groups need {number(claimed)} "
        f"and the teams get {number(paid)}. Only {who} is counted more often in the groups than in the teams, "
        f"so the difference must go to {who}."
    )
    yield _claims(low)


def _why_no_more(who: str, high: Enforcement) -> Iterator[str]:
    claimed, paid = _total(high.groups), _total(high.teams)
    if not high.groups and len(high.teams) == 1:
        (team,) = high.teams
        reason = f"that is all that its team earns ({pairs(team.pairs)})" if team.pairs else "it is not needed"
        yield f"Why no more than {number(high.bound)}: {reason}, and the others can earn the rest without it."
        return
    yield (
        f"Why no more than {number(high.bound)}: counted as shown, the teams below get {number(paid)}, as that is "
        f"what they earn. Out of that the groups must get {number(claimed)}, or they leave. "
        f"At most the rest can go to {who}."
    )
    yield _claims(high)


def _total(claims: Sequence[Claim]) -> Fraction:
    return sum((claim.share * claim.earns for claim in claims), Fraction(0))


def _claims(found: Enforcement) -> str:
    rows = (
        [role, claim.earns, f"× {claim.share}", _route(claim.pairs) or f"{names(claim.players)} alone"]
        for role, claims in (("team", found.teams), ("group", found.groups))
        for claim in claims
    )
    return table(["", "earns", "counted", "partners"], rows, len(found.groups) + len(found.teams))


def _route(matching: Pairs) -> str:
    """Partners side by side: "Lyon–Nice–Turin–Lyon" is a cycle of three."""
    players, steps = matching.game.players, walk(matching, _LONGEST_ROUTE)
    route, last = "", None
    for here, there, _ in steps:
        route += f", {name(players[here])}" * (here != last) + f"–{name(players[there])}"
        last = there
    return route[2:] + f", and {counted(len(matching) - len(steps), 'more pair')}" * (len(matching) > len(steps))


def proved(result: Explanation) -> str:
    said = f"The marginal contribution of {name(result.player)} is {number(result.marginal_contribution)}."
    if result.range is None:
        return f"{said} {unproved_in(result.certificate.solution)}".strip()
    low, high = map(number, result.range)
    return f"{said} Its core range is {low} to {high}, and the groups shown enforce both ends."
