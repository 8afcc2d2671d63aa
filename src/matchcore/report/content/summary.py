"""The top of a report: the verdict in a sentence, the figures that matter, and the reasons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from matchcore.market import game_size
from matchcore.report.content.columns import Fact
from matchcore.report.content.gathered import Content, surplus_of
from matchcore.report.content.payments import FROM_SUBSIDY, PAIR_EARNS, pairs_title
from matchcore.report.prose import Passage, passages, sentences
from matchcore.report.text import render
from matchcore.report.text.layout import number
from matchcore.report.text.parts import conflict_of
from matchcore.report.text.remedy import ways_out
from matchcore.report.text.rules import has_proved_subsidized_split, has_proved_subsidy, search_of
from matchcore.report.text.subsidy import how_bad, ways_on, whole_subsidy
from matchcore.report.text.trade import A_PRICE
from matchcore.results import Accounts, Finding, Ranges, Remedy, Solution

_STABLE = "stable: no group can earn more on its own."
_SEARCHED = "stable as far as a complete search in floating point can tell."


@dataclass(frozen=True)
class Summary:
    tone: str  # "good", "bad" or "plain"
    verdict: str
    facts: Sequence[Fact]
    reasons: Sequence[Passage]


def summary_of(content: Content) -> Summary:
    result = content.result
    if content.charge and content.remedy:
        return _under(content.charge, content.remedy, content)
    if isinstance(result, Solution):
        return _with_subsidy(result, content) if content.subsidy else _of_solution(result)
    if isinstance(result, Finding):
        return _of_finding(result.as_agreed(), content)
    verdict, _, rest = render(result).partition("\n")
    if isinstance(result, Remedy):  # the ways have a section of their own
        opening = rest.partition("\n\n")[0].replace(f" ({game_size(result.game)})", "")
        bounds = "" if result.search is None else search_of(result.search, "the least subsidy")
        tone = {"empty-core": "bad", "undecided": "plain"}.get(result.verdict, "good")
        return Summary(tone, verdict, [], list(passages(f"{opening}\n\n{bounds}")))
    reasons = (sentences if isinstance(result, Ranges) else passages)(rest.lstrip("\n"))
    return Summary("plain", verdict.replace(f" ({game_size(result.game)})", ""), [], list(reasons))


def stability_is_proved(split: Solution | Finding) -> bool:
    """For a split in the core: whether that rests on the certificate alone, and on no search in floating point."""
    if isinstance(split, Finding):
        return split.search is None
    if split.subsidized:
        return has_proved_subsidized_split(split)
    if split.rounding is not None:
        return split.rounding.search is None
    return has_proved_subsidy(split) and split.split_search is None


def _facts(solution: Solution) -> list[Fact]:
    pairs = Fact(pairs_title(solution.game), len(solution.matching))
    facts = [Fact("Total to share", solution.value, PAIR_EARNS), pairs]
    facts.append(Fact("Rule", solution.rule + ", estimated" * (solution.estimate is not None)))
    if solution.rounding is not None:
        facts.append(Fact("Unit", solution.rounding.unit))
    return facts + _bills(solution.accounts)


def _with_subsidy(solution: Solution, content: Content) -> Summary:
    facts, stable = _facts(solution), _STABLE if stability_is_proved(solution) else _SEARCHED
    facts.insert(1, Fact("Subsidy on top of it", content.subsidy, FROM_SUBSIDY))
    reasons = [f"Without a subsidy no split is stable. {how_bad(solution.before_rounding())}"]
    if solution.search is not None and not has_proved_subsidy(solution):
        reasons.append(search_of(solution.search, "the least subsidy"))
    if solution.rounding is not None:
        reasons.append(whole_subsidy(solution, solution.rounding))
    verdict = f"With a subsidy of {number(content.subsidy)}, this split is {stable}"
    return Summary("good", verdict, facts, sentences("\n\n".join(reasons)))


def _under(charge: str, remedy: Remedy, content: Content) -> Summary:
    price, base = next(way.price for way in ways_out(remedy) if way.field == charge), remedy.certificate.solution
    stable = "stable: no group gains by leaving." if has_proved_subsidized_split(base) else _SEARCHED
    reasons = f"Nobody leaves, so nobody pays the {charge}. Without it no split is stable."
    if content.split.payoffs.vector.numerators.min() < 0:
        reasons += f" Some {content.scene.role}s pay in, since leaving would cost them at least as much."
    facts = [Fact("Total to share", remedy.value, PAIR_EARNS), *_bills(content.accounts)]
    return Summary("good", f"With a {charge} of {price}, this split is {stable}", facts, sentences(reasons))


def _of_solution(solution: Solution) -> Summary:
    facts = _facts(solution)
    if solution.verdict == "empty-core":
        tone, verdict = "bad", "No split is stable: whatever is agreed, some group gains by leaving."
        subsidy = "Least subsidy for stability" if has_proved_subsidy(solution) else "A subsidy that gives stability"
        facts.insert(1, Fact(subsidy, solution.subsidy))
        if solution.rounding and solution.rounding.subsidy not in (None, solution.subsidy):
            facts.insert(2, Fact("Subsidy in whole units", solution.rounding.subsidy or 0))
    elif solution.in_core:
        tone, verdict = "good", f"This split is {_STABLE if stability_is_proved(solution) else _SEARCHED}"
    elif solution.blocking is not None:
        tone, verdict = "bad", "This split is not stable: a group gains by leaving."
    else:
        tone, verdict = "plain", "Whether this split is stable is undecided."
    # The contracts, the transfers and the conflict have sections of their own.
    deal = replace(solution.deal, contracts=None, side_payments=None)
    told = replace(solution, deal=deal, accounts=replace(solution.accounts, transfers=None))
    return Summary(tone, verdict, facts, _reasons(told))


def _bills(accounts: Accounts) -> list[Fact]:
    return [] if accounts.bills is None else [Fact("Bills in all", accounts.bills.vector.total(), "Bill")]


def _reasons(result: Solution | Finding) -> list[Passage]:
    """The result's text, less what the report has just said."""
    said = (
        f" ({game_size(result.game)})",
        "No split is stable: the core is empty. However the total is shared, some group gains by leaving.",
        f"The {getattr(result, 'rule', '')} split is {_STABLE}",
        ways_on(),
        f" {A_PRICE}",  # the table of prices says it
        conflict_of(result.conflict) if isinstance(result, Solution) and result.conflict else "",
    )
    text = render(result).replace("Not stable: ", "Who would leave: ", 1)
    for words in said:
        text = text.replace(words, "")
    return sentences(text)


def _of_finding(finding: Finding, content: Content) -> Summary:
    gap, solution = surplus_of(finding), content.solution
    facts = [
        Fact("Total to share", finding.value, PAIR_EARNS),
        Fact("The proposal hands out", finding.total, "Proposed"),
    ]
    if finding.subsidy:
        facts.insert(1, Fact("Subsidy on top of it", finding.subsidy, FROM_SUBSIDY))
    gain = "Most that a group gains by leaving" if finding.search is None else "Largest gain found for a group"
    facts += [Fact(gain, finding.excess), *_bills(content.accounts)]
    if finding.in_core:
        within = f"stable to within {number(finding.tolerance)}."
        stable = _STABLE if stability_is_proved(finding) else _SEARCHED
        proposal = "With the subsidy, the proposal" if finding.subsidy else "The proposal"
        verdict = f"{proposal} is {within if gap or finding.excess else stable}"
    elif abs(gap) > finding.tolerance:
        amiss = f"{number(abs(gap))} too {'much' if gap > 0 else 'little'}"
        verdict = f"The proposal does not add up: it hands out {amiss}."
    elif finding.in_core is None:
        return Summary("plain", "Whether the proposal is stable is undecided.", facts, _reasons(finding))
    else:
        verdict = "The proposal is not stable: a group gains by leaving."
    reasons = _reasons(cast(Finding, content.result))
    if solution is not None and (advice := _advice(finding, solution)):
        reasons.append(Passage(advice, False))
    return Summary("good" if finding.in_core else "bad", verdict, facts, reasons)


def _advice(finding: Finding, solution: Solution) -> str:
    if solution.verdict == "empty-core":
        subsidy = f"The least subsidy that makes a split stable is {number(solution.subsidy)}."
        return f"No other proposal would be stable: the core is empty. {subsidy}"
    if not solution.in_core:
        return ""
    if solution.rule != "nearest":
        return f"A stable split exists. The table of {finding.game.parties.role}s shows one beside the proposal."
    change = (solution.payoffs.vector - finding.payoffs.vector).magnitude()
    return (
        f"A stable split exists. The nearest one changes no payoff by more than {number(change)}, "
        f"and is in the table of {finding.game.parties.role}s."
    )
