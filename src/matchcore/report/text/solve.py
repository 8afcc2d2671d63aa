"""A solution in words."""

from collections.abc import Iterator
from fractions import Fraction

from matchcore.errors import advice, call_of
from matchcore.market import PerPlayer, counted, game_size
from matchcore.report.text.accounts import accounts_of, percent
from matchcore.report.text.deal import contracts_of, deal_proved, rounding_of
from matchcore.report.text.layout import number, player_table
from matchcore.report.text.nearness import changes, epsilon_of
from matchcore.report.text.parts import blocks, conflict_of
from matchcore.report.text.rules import PROVED_OF_RULE, estimate_of, has_open_subsidy, has_proved_subsidy, search_of
from matchcore.report.text.subsidy import how_bad, ways_on, whole_subsidy
from matchcore.results import Solution, interval_ends

_VERDICTS = {
    "pairwise-stable": "A stable split exists, even a pairwise-stable one, where no two players would swap partners.",
    "stable": "A stable split exists, though no pairwise-stable one: some two players would always swap partners.",
    "empty-core": "No split is stable: the core is empty. However the total is shared, some group gains by leaving.",
    "undecided": "Undecided: the search for a stable split and the least subsidy did not finish.",
}
_AMONG_OWNERS = "A stable split exists among the owners."


def describe(deal: Solution) -> Iterator[str]:
    result = deal.before_rounding()
    yield (
        f"{_AMONG_OWNERS if result.verdict == 'stable' and result.alone is not None else _VERDICTS[result.verdict]}\n"
        f"The best matching has {counted(len(result.matching), 'pair')} and earns {number(result.value)} "
        f"({game_size(result.game)})." + (f"\n{how_bad(result)}" if result.subsidy else "")
    )
    yield from _searches(result)
    columns = {"payoff": result.payoffs}
    if result.subsidized_payoffs is None and result.in_core is None:
        yield f"Whether the {result.rule} split is stable is undecided."
    elif result.subsidized_payoffs is None:
        stable = ": no group can earn more on its own." if result.in_core else "."
        yield f"The {result.rule} split is {'' if result.in_core else 'not '}stable{stable}"
    else:
        columns["subsidized"] = deal.subsidized_payoffs or result.subsidized_payoffs
        which = f"The {result.rule} split with the subsidy" if result.subsidized else "The subsidized split"
        scaled = result.rule == "midpoint" or result.subsidized
        yield (
            f"{which} is stable and totals {number(result.value + result.subsidy)}.\n"
            f"Without the subsidy, the payoffs share {number(result.value)} "
            f"{'in the same proportions' if scaled else f'by the {result.rule} rule'}."
        )
    if result.excess is not None:
        yield _without_transfers(result, result.excess)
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
        the = "Before rounding, the" if deal.rounding is not None and deal.rounding.largest_change else "The"
        yield f"{the} highest and the lowest saving are {spread} apart, and in no stable split are they closer."
    if deal.rounding is not None:
        yield rounding_of(deal, deal.rounding)
        yield whole_subsidy(deal, deal.rounding)
        if deal.rounding.largest_change:
            columns = {**columns, "payoff": deal.payoffs, "unrounded": result.payoffs}
    if deal.alone is not None and deal.earned is not None:
        joining = PerPlayer(deal.game.parties, deal.payoffs.vector - deal.alone.vector)
        columns |= {"alone": deal.alone, "gains by joining": joining, "earned": deal.earned}
    yield player_table(columns, deal.matching)
    if deal.blocking is not None:
        yield f"Who would leave: {blocks(deal.blocking)}"
    if deal.contracts is not None:
        yield from contracts_of(deal.contracts, deal.side_payments)
    yield from accounts_of(deal)
    if result.conflict is not None:
        yield conflict_of(result.conflict)
    if result.verdict == "empty-core" and not result.subsidized:
        yield ways_on()
    elif result.subsidized and deal.credits is None and (deal.contracts or deal.transfers or deal.bills):
        report = call_of(advice("write_report", "report"))
        yield f"These payments are those without the subsidy. `{report}` has those with it."


def _without_transfers(result: Solution, excess: Fraction) -> str:
    said = "Each team of partners shares just what it earns, so no money passes between strangers."
    if not excess:
        return said
    most = (
        "The most that any group could gain by leaving is" if result.split_search is None else "Some group could gain"
    )
    return f"{said}\n{most} {number(excess)}."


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
    best = f"The matching earns {number(result.value)}, and none earns more."
    if searches := " ".join(_searches(result)):
        empty = " The core is empty." * (result.verdict == "empty-core")
        enough = f" The subsidized split is stable, with a subsidy of {number(result.subsidy)}."
        return f"{best}{empty}{enough * has_open_subsidy(result)} {searches}"
    if result.verdict == "empty-core":
        return f"{best} The core is empty, and the least subsidy is {number(result.subsidy)}."
    return f"{best} The game is {result.verdict}, and the payoffs are {'' if result.in_core else 'not '}in the core."
