"""The top of the page: the verdict in a sentence, the figures that matter, and the reasons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from matchcore.report.amounts import short
from matchcore.report.page.dossier import Dossier
from matchcore.report.prose import Passage, passages, sentences
from matchcore.report.text import render
from matchcore.report.text.layout import number
from matchcore.results.finding import Finding
from matchcore.results.ranges import Ranges
from matchcore.results.solution import Solution


class Fact(NamedTuple):
    meaning: str
    figure: str


@dataclass(frozen=True)
class Summary:
    tone: str  # "good", "bad" or "plain"
    verdict: str
    facts: Sequence[Fact]
    reasons: Sequence[Passage]


def summary_of(dossier: Dossier) -> Summary:
    result = dossier.result
    if isinstance(result, Solution):
        return _of_solution(result)
    if isinstance(result, Finding):
        return _of_finding(result, dossier.solution)
    first, *rest = (sentences if isinstance(result, Ranges) else passages)(render(result))
    if first.aligned:
        return Summary("plain", f"The result of {result.kind}.", [], [])
    verdict, stop, more = first.words.partition(". ")
    return Summary("plain", verdict + stop.strip(), [], [Passage(more, False)] * bool(more) + rest)


def _figure(amount: Fraction) -> str:
    return short(amount, 13)


def _of_solution(solution: Solution) -> Summary:
    facts = [Fact("Total to share", _figure(solution.value)), Fact("Matched pairs", f"{len(solution.matching):,}")]
    facts.append(Fact("Rule", solution.rule))
    if solution.rounding is not None:
        facts.append(Fact("Unit", _figure(solution.rounding.unit)))
    if solution.verdict == "empty-core":
        tone, verdict = "bad", "No split is stable: whatever is agreed, some group gains by leaving."
        if solution.subsidy:
            facts.insert(1, Fact("Least subsidy for stability", _figure(solution.subsidy)))
    elif solution.in_core:
        tone, verdict = "good", "This split is stable: no group can earn more on its own."
    elif solution.blocking is not None:
        tone, verdict = "bad", "This split is not stable: a group gains by leaving."
    else:
        tone, verdict = "plain", "Whether this split is stable is undecided."
    # The contracts and the conflict have sections of their own.
    told = replace(solution, contracts=None, side_payments=None, conflict=None)
    return Summary(tone, verdict, facts, sentences(render(told)))


def _of_finding(finding: Finding, solution: Solution | None) -> Summary:
    gap = finding.total - finding.value
    facts = [Fact("Total to share", _figure(finding.value)), Fact("The proposal hands out", _figure(finding.total))]
    facts.append(Fact("Most that a group gains by leaving", _figure(finding.excess)))
    if finding.in_core:
        within = f"stable to within {number(finding.tolerance)}."
        verdict = f"The proposal is {within if gap or finding.excess else 'stable: no group can earn more on its own.'}"
    elif abs(gap) > finding.tolerance:
        verdict = (
            f"The proposal does not add up: it hands out {number(abs(gap))} too {'much' if gap > 0 else 'little'}."
        )
    elif finding.in_core is None:
        return Summary("plain", "Whether the proposal is stable is undecided.", facts, sentences(render(finding)))
    else:
        verdict = "The proposal is not stable: a group gains by leaving."
    reasons = sentences(render(finding))
    if solution is not None and (advice := _advice(finding, solution)):
        reasons.append(Passage(advice, False))
    return Summary("good" if finding.in_core else "bad", verdict, facts, reasons)


def _advice(finding: Finding, solution: Solution) -> str:
    if solution.verdict == "empty-core":
        subsidy = f" The least subsidy that makes a split stable is {number(solution.subsidy or 0)}."
        return "No other proposal would be stable: the core is empty." + subsidy * bool(solution.subsidy)
    if not solution.in_core:
        return ""
    if solution.rule != "nearest":
        return "A stable split exists. The table of players shows one beside the proposal."
    change = max(abs(new - old) for new, old in zip(solution.payoffs.vector, finding.payoffs.vector, strict=True))
    return (
        f"A stable split exists. The nearest one changes no payoff by more than {number(change)}, "
        "and is in the table of players."
    )
