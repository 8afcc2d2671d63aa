"""A solution in words."""

from collections.abc import Iterator
from fractions import Fraction

from matchcore.market import PerPlayer, counted, game_size
from matchcore.report.text.accounts import accounts_of, percent
from matchcore.report.text.deal import contracts_of, deal_proved, rounding_of
from matchcore.report.text.layout import number, player_table
from matchcore.report.text.nearness import changes, epsilon_of
from matchcore.report.text.parts import blocks, conflict_of
from matchcore.report.text.rules import PROVED_OF_RULE, estimate_of, has_open_subsidy, has_proved_subsidy, search_of
from matchcore.report.text.subsidy import draws_of, how_bad, ways_on, whole_subsidy
from matchcore.report.text.trade import amount_columns, left_with_nothing, trade_of, volume
from matchcore.results import Solution, interval_ends

_VERDICTS = {
    "pairwise-stable": "A stable split exists, even a pairwise-stable one, where no two players would swap partners.",
    "stable": "A stable split exists, though no pairwise-stable one: some two players would always swap partners.",
    "empty-core": "No split is stable: the core is empty. However the total is shared, some group gains by leaving.",
    "undecided": "Undecided: the search for a stable split and the least subsidy did not finish.",
}
_AMONG_OWNERS = "A stable split exists among the owners."
_WITH_QUANTITIES = "A stable split exists, as always where quantities trade in any amounts."


def describe(deal: Solution) -> Iterator[str]:
    result = deal.before_rounding()
    yield opening(result)
    yield from _searches(result)
    agreed = deal.as_agreed()
    columns, unrounded = {"payoff": agreed.payoffs}, agreed.unrounded_payoffs or agreed.payoffs
    is_moved = unrounded.vector != agreed.payoffs.vector
    if result.subsidized_payoffs is None and result.in_core is None:
        yield f"Whether the {result.rule} split is stable is undecided."
    elif result.subsidized_payoffs is None:
        stable = ": no group can earn more on its own." if result.in_core else "."
        yield f"The {result.rule} split is {'' if result.in_core else 'not '}stable{stable}"
    else:
        stable_split = deal.subsidized_payoffs or result.subsidized_payoffs
        columns = {**({} if result.subsidized else columns), "subsidized": stable_split}
        yield _with_and_without(deal)
    if result.excess is not None:
        yield _without_transfers(result, result.excess, rounded=is_moved)
    if result.estimate is not None:
        yield estimate_of(result, result.estimate)
        columns["low"], columns["high"] = interval_ends(result.estimate, result.payoffs)
    if result.epsilon is not None:
        yield epsilon_of(result.epsilon)
    if result.target is not None:
        yield changes(result.largest_change or 0, result.total_change or 0)
        columns["target"] = result.target
    if result.spread is not None:
        spread = (
            number(result.spread) if result.game.player_costs is None else f"{percent(result.spread)} of the cost alone"
        )
        the = "Before rounding, the" if is_moved else "The"
        yield f"{the} highest and the lowest saving are {spread} apart, and in no stable split are they closer."
    if deal.rounding is not None and not deal.subsidized:
        yield rounding_of(deal, deal.rounding)
    if is_moved:
        columns["unrounded"] = unrounded
    if deal.alone is not None and deal.earned is not None:
        joining = PerPlayer(deal.game.parties, agreed.payoffs.vector - deal.alone.vector)
        columns |= {"alone": deal.alone, "gains by joining": joining, "earned": deal.earned}
    traded = amount_columns(deal.flows if deal.alone is None else None)
    yield player_table(columns | traded, deal.matching, unsigned=traded)
    yield left_with_nothing(result)
    if agreed.blocking is not None:
        yield f"Who would leave: {blocks(agreed.blocking)}"
    if deal.flows is not None:
        yield from trade_of(deal.flows)
    if deal.contracts is not None:
        yield from contracts_of(deal.contracts, None if deal.subsidized else deal.side_payments)
    if deal.subsidized and deal.side_payments is not None:
        yield from draws_of(deal.side_payments)
    yield from accounts_of(agreed)
    if result.conflict is not None:
        yield conflict_of(result.conflict)
    if result.verdict == "empty-core" and not result.subsidized:
        yield ways_on()


def opening(result: Solution) -> str:
    earns = f"earns {number(result.value)} ({game_size(result.game)})."
    if result.flows is not None:
        return f"{_WITH_QUANTITIES}\nThe best trade moves {volume(result.flows)}, and {earns}"
    verdict = _AMONG_OWNERS if result.verdict == "stable" and result.alone is not None else _VERDICTS[result.verdict]
    bad = f"\n{how_bad(result)}" if result.subsidy else ""
    return f"{verdict}\nThe best matching has {counted(len(result.matching), 'pair')} and {earns}{bad}"


def _with_and_without(deal: Solution) -> str:
    which = f"The {deal.rule} split with the subsidy" if deal.subsidized else "The subsidized split"
    lines = [f"{which} is stable and totals {number(deal.value + deal.subsidy)}."]
    if deal.rounding is not None:
        lines.append(whole_subsidy(deal, deal.rounding))
    if not deal.subsidized:
        how = "in the same proportions" if deal.rule == "midpoint" else f"by the {deal.rule} rule"
        lines.append(f"Without the subsidy, the payoffs share {number(deal.value)} {how}.")
    return "\n".join(filter(None, lines))


def _without_transfers(result: Solution, excess: Fraction, *, rounded: bool = False) -> str:
    said = "Each team of partners shares just what it earns, so no money passes between strangers."
    if not excess:
        return said
    most = (
        "The most that any group could gain by leaving is" if result.split_search is None else "Some group could gain"
    )
    return f"{said}\n{most} {number(excess)}{', before rounding' * rounded}."


def _searches(result: Solution) -> Iterator[str]:
    if result.search is not None and not has_proved_subsidy(result):
        empty = " The core is certainly empty." * (result.verdict == "undecided" and result.search.low > 0)
        yield search_of(result.search, "the least subsidy", by_gap=result.search.low > 0) + empty
    if result.split_search is not None:
        yield search_of(result.split_search, f"the most that a coalition gains in the {result.rule} split")


def proved(result: Solution) -> str:
    if result.rounding is None:
        return _proved(result) + deal_proved(result)
    return f"Before rounding: {_proved(result.before_rounding())}\nAfter it:{deal_proved(result)}"


def _proved(result: Solution) -> str:
    least = "" if result.epsilon is None else f" The payoffs attain the least ε, {number(result.epsilon)}."
    nearest = "" if result.target is None else " No core point is nearer to the target."
    middle = f" The split {'is' if result.alone is None else 'adds up'} the midpoint rule's." * (
        result.rule == "midpoint" and result.certificate.midpoint is not None
    )
    picked = " The subsidized payoffs are stable, and here the core means such splits." * bool(result.subsidized)
    alone = "" if result.excess is None else " " + _without_transfers(result, result.excess).replace("\n", " ")
    return _verdict_proved(result) + picked + least + nearest + middle + alone + PROVED_OF_RULE.get(result.rule, "")


def _verdict_proved(result: Solution) -> str:
    best = f"The {'matching' if result.flows is None else 'trade'} earns {number(result.value)}, and none earns more."
    if searches := " ".join(_searches(result)):
        empty = " The core is empty." * (result.verdict == "empty-core")
        enough = f" The subsidized split is stable, with a subsidy of {number(result.subsidy)}."
        return f"{best}{empty}{enough * has_open_subsidy(result)} {searches}"
    if result.verdict == "empty-core":
        return f"{best} The core is empty, and the least subsidy is {number(result.subsidy)}."
    return f"{best} The game is {result.verdict}, and the payoffs are {'' if result.in_core else 'not '}in the core."
