"""In words, one player's place in the market, or the reasons for a verdict."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from matchcore.errors import advice, call_of, option
from matchcore.market import counted, game_size
from matchcore.report.text import solve
from matchcore.report.text.deal import rounding_in, unproved_in
from matchcore.report.text.layout import MOST_NAMES, name, names, number, table
from matchcore.report.text.parts import claimant, conflict_of, walk
from matchcore.report.text.rules import has_open_subsidy
from matchcore.report.text.subsidy import how_bad, subsidy_included, ways_on
from matchcore.report.text.trade import A_PRICE, best, left_with_nothing, party_trade, trade_of, unpaid_party
from matchcore.results import Claim, Enforcement, Explanation, Pairs, VerdictExplanation

_LONGEST_ROUTE = 12
_ROOM = "To take a new partner, a player with no room gives up its worst contract."


def describe(result: Explanation) -> Iterator[str]:
    who, solution = name(result.player), result.certificate.solution
    yield _position(result)
    if result.outside_option is not None:
        yield _outside_option(result, result.outside_option)
    yield unpaid_party(solution, _party(result), ever_paid=not _is_replaceable(result))
    yield (
        f"Its marginal contribution is {number(result.marginal_contribution)}: the market earns "
        f"{number(result.value)} with {who}, and {number(result.value - result.marginal_contribution)} without."
    )
    if result.range is not None:
        yield from _range_of(result, *result.range)
    elif solution.subsidized_payoffs is not None and result.verdict == "empty-core":
        how = f"Run explain without {'an owner' if solution.alone else 'a player'} to see why no split is stable."
        involved = solution.conflict is not None and result.player in solution.conflict.players
        subsidy = "a subsidy that suffices" if has_open_subsidy(solution) else "the least subsidy"
        yield (
            f"The core is empty, so {who} has no range. With {subsidy}, {number(solution.subsidy)}, "
            f"it gets {number(solution.subsidized_payoffs[result.player])} in a stable split.\n"
            + f"{who} is part of a conflict that empties the core. " * involved
            + advice(how, how, "Step 2 says why no split is stable.")
        )
        yield ways_on()
    elif result.verdict == "undecided":
        too_fine = solution.search is not None and solution.search.resolution is not None
        fix = "Round the weights to fewer digits" if too_fine else f"Allow more seconds with {option('time_limit')}"
        yield f"It has no range yet: whether any split is stable is undecided. {fix}."
    elif not result.game.is_plain:
        search = f"the search over the {result.game.parties.role}s"
        took = "took" if result.game.supply is None else "takes"
        yield f"Its range in the core is left out: {search} {took} too long. Try `{call_of('ranges')}`."
    else:
        yield "Its range in the core is not computed: ranges need capacities up to 2, or partners of capacity 1."
    yield unproved_in(solution)


def _party(result: Explanation) -> int:
    return int(result.game.parties.locate([result.player])[0])


def _is_replaceable(result: Explanation) -> bool:
    """Whether it is known to get just what it earns alone in every stable split."""
    alone = result.certificate.solution.alone
    most = result.marginal_contribution if result.range is None else result.range[1]
    return most == (0 if alone is None else alone[result.player])


def _range_of(result: Explanation, least: Fraction, most: Fraction) -> Iterator[str]:
    who, low, high = name(result.player), result.low, result.high
    span = f"exactly {number(least)}" if least == most else f"between {number(least)} and {number(most)}"
    if result.subsidy is None:
        yield f"In every stable split, {who} gets {span}."
    else:
        yield (
            f"The least subsidy is {number(result.subsidy)}. "
            f"In every stable split of {number(result.value + result.subsidy)}, {who} gets {span}."
        )
    if low is None or high is None:
        yield "The groups that enforce this are too tangled to list; the certificate proves both ends."
    elif result.subsidy is None:
        yield from _why_no_less(who, low, best(result.game))
        yield from _why_no_more(who, high)
    else:
        yield from _why_with_subsidy(who, low, high)


def _position(result: Explanation) -> str:
    who, solution = name(result.player), result.certificate.solution.as_agreed()
    payoff, split = solution.payoffs[result.player], f"the {result.rule} split"
    split += " (an estimate)" * (solution.estimate is not None) + " with the subsidy" * bool(solution.subsidized)
    if solution.rounding is not None:
        split += f", in units of {number(solution.rounding.unit)}"
    standing = {True: "stable", False: "not stable", None: "not shown to be stable"}[solution.in_core]
    alone_in = "partner" if solution.alone is None else "pair with another owner"
    partners = f"works with {names(result.partners)}" if result.partners else f"has no {alone_in} in the best matching"
    if solution.flows is not None:
        nobody = "nobody" if solution.alone is None else "no other owner"
        partners = f"trades with {names(result.partners) if result.partners else nobody}"
    lines = [f"{who} {partners}, and gets {number(payoff)} in {split}, which is {standing}."]
    if solution.flows is not None and (traded := party_trade(solution.flows, _party(result))):
        lines.append(traded)
    if solution.alone is not None:
        alone = solution.alone[result.player]
        lines.append(f"Alone it earns {number(alone)}, so it gains {number(payoff - alone)} by joining.")
    if solution.bills is not None:
        lines.append(f"Its bill is {number(solution.bills[result.player])}.")
    for partner, contract in zip(result.partners[:MOST_NAMES], result.contracts, strict=False):
        own = contract.source_share if contract.source == result.player else contract.target_share
        whole = contract.source_share + contract.target_share
        lines.append(f"With {name(partner)} it earns {number(whole)}, and keeps {number(own)}.")
    if len(result.contracts) > MOST_NAMES:
        lines.append(f"It has {counted(len(result.partners) - MOST_NAMES, 'more contract')}.")
    if solution.side_payments is not None and (side := solution.side_payments[result.player]):
        purse = "the subsidy" if solution.subsidized else "a common pot"
        lines.append(f"It {f'draws {number(side)} from' if side > 0 else f'pays {number(-side)} into'} {purse}.")
    return "\n".join(lines)


def _outside_option(result: Explanation, amount: Fraction) -> str:
    who, rounded = name(result.player), result.certificate.solution.rounding is not None
    if result.offered_by is None:
        said = f"Its outside option is {number(amount)}: no new partner could leave it anything and be as well off."
    else:
        rival = name(result.offered_by)
        said = f"Its outside option is {number(amount)}, offered by {rival}: {who} could keep that much with {rival}, "
        said += f"and leave {rival} as well off as now."
    alike = f" In each contract, {who} and its partner get the same amount above their outside options"
    return said + f"{alike}{', but for rounding' * rounded}." * bool(result.partners)


def _why_no_less(who: str, low: Enforcement, whole: str = "best matching") -> Iterator[str]:
    if not low.groups and not low.teams:
        yield f"Why no less than {number(0)}: {who} can always stay out."
        return
    claimed, paid = _total(low.groups), _total(low.teams)
    yield (
        f"Why no less than {number(low.bound)}: each group below must get what it can earn alone, and each team "
        f"of the {whole} gets just what it earns. Counted as shown, the groups need {number(claimed)} "
        f"and the teams get {number(paid)}. Only {who} is counted more often in the groups than in the teams, "
        f"so the difference must go to {who}."
    )
    yield _claims(low)


def _why_no_more(who: str, high: Enforcement) -> Iterator[str]:
    claimed, paid = _total(high.groups), _total(high.teams)
    if not high.groups and len(high.teams) == 1:
        (team,) = high.teams
        reason = f"that is all that its team earns ({claimant(team)})" if team.pairs else "it is not needed"
        yield f"Why no more than {number(high.bound)}: {reason}, and the others can earn the rest without it."
        return
    yield (
        f"Why no more than {number(high.bound)}: counted as shown, the teams below get {number(paid)}, as that is "
        f"what they earn. Out of that the groups must get {number(claimed)}, or they leave. "
        f"At most the rest can go to {who}."
    )
    yield _claims(high)


def _why_with_subsidy(who: str, low: Enforcement, high: Enforcement) -> Iterator[str]:
    yield (
        "The least subsidy leaves nothing over. So each team below, a set of partners or of rivals for partners, "
        "gets just the amount shown. Each group must get what it can earn alone."
    )
    if not low.groups and not low.teams:
        yield from _why_no_less(who, low)
    else:
        yield (
            f"Why no less than {number(low.bound)}: counted as shown, the groups need {number(_total(low.groups))} and "
            f"the teams get {number(_total(low.teams))}. Only {who} is counted more often in the groups."
        )
        yield _claims(low)
    yield (
        f"Why no more than {number(high.bound)}: counted as shown, the teams get {number(_total(high.teams))}, and out "
        f"of that the groups must get {number(_total(high.groups))}. At most the rest can go to {who}."
    )
    yield _claims(high)


def _total(claims: Sequence[Claim]) -> Fraction:
    return sum((claim.share * claim.earns for claim in claims), Fraction(0))


def _claims(found: Enforcement) -> str:
    rows = (
        [role, claim.earns, f"× {claim.share}", _partners(claim)]
        for role, claims in (("team", found.teams), ("group", found.groups))
        for claim in claims
    )
    claims = found.groups + found.teams
    who = "members" if any(claim.pairs.game.supply for claim in claims) else "partners"
    return table(["", "earns", "counted", who], rows, len(claims))


def _partners(claim: Claim) -> str:
    if claim.pairs and claim.pairs.game.is_plain:
        return _route(claim.pairs)
    return names(claim.players) + " alone" * (len(claim.players) == 1)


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
    if result.outside_option is not None:
        said += f" Its outside option is {number(result.outside_option)}."
    said += rounding_in(result.certificate.solution)
    if result.range is None:
        return f"{said} {unproved_in(result.certificate.solution)}".strip()
    low, high = map(number, result.range)
    said = subsidy_included(result.value, result.subsidy) + said
    enforced = ", and the groups shown enforce both ends" * (result.low is not None)
    return f"{said} Its core range is {low} to {high}{enforced}."


def describe_verdict(result: VerdictExplanation) -> Iterator[str]:
    earns = f"The best matching earns {number(result.value)} ({game_size(result.game)})."
    among_owners = result.game.ownership is not None and result.verdict != "empty-core"
    if (flows := result.certificate.flows) is not None:
        yield solve.opening(result.certificate)
        yield (
            f"The reason is that prices clear the market{' in each period' * bool(result.game.periods)}. "
            "At them, no pair with room under its limit gains more per unit than its two prices, and whoever has some "
            "quantity left has the price 0. The midpoint rule pays at least those prices for each player's whole "
            "quantity, so no group can earn more on its own than it gets."
        )
        yield left_with_nothing(result.certificate) or A_PRICE
        yield from trade_of(flows)
    elif result.certificate.search is not None or among_owners:  # there the solution says all that is known
        yield from solve.describe(result.certificate)
    elif result.verdict == "pairwise-stable":
        yield f"A stable split exists, and even a pairwise-stable one. {earns}"
        yield (
            f"{_ROOM} Under the midpoint contracts, no two players would earn more together than they give up. "
            "So no group gains by leaving either: each new pair in it costs its members at least what it earns."
        )
        yield from _close_calls(result, "The closest calls:")
    elif result.verdict == "stable" and result.fractional_value is not None:
        yield f"A stable split exists, though no pairwise-stable one. {earns}"
        yield (
            f"If pairs could work part-time, the market could earn {number(result.fractional_value)}. Contracts that "
            f"leave no two players tempted to swap partners would cost at least that, and there is only "
            f"{number(result.value)}."
        )
        yield from _close_calls(result, f"{_ROOM} Under the midpoint contracts, these are the most tempted:")
        yield (
            "The split is stable all the same. Such a swap counts on the two keeping their other contracts. A group "
            "that leaves has only its own members to work with, and no group earns more that way than it gets."
        )
    elif result.verdict == "empty-core" and result.conflict is not None:
        yield f"No split is stable: the core is empty. {earns}\n{how_bad(result.certificate)}"
        yield conflict_of(result.conflict)
        least_core = advice("solve with rule='least-core'", "solve --rule least-core")
        yield f"{ways_on()} Without one, {least_core} keeps the largest gain from leaving as small as it can be."
    else:
        yield from solve.describe(result.certificate)


def _close_calls(result: VerdictExplanation, heading: str) -> Iterator[str]:
    if not result.close_calls:
        yield "Here every pair that could form is in the matching already."
        return
    rows = (
        [f"{name(call.source)}–{name(call.target)}", call.earns, call.gives_up, call.earns - call.gives_up]
        for call in result.close_calls
    )
    yield heading
    yield table(["pair", "would earn", "would give up", "gain"], rows)


def proved_verdict(result: VerdictExplanation) -> str:
    return solve.proved(result.certificate)
