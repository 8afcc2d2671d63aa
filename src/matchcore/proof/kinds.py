"""The kinds of result, and the claim that each makes."""

from collections.abc import Callable
from typing import Any, NamedTuple

from matchcore.errors import LimitError, ProofError
from matchcore.proof import remedies, saved
from matchcore.proof.claims import comparison, explanation, finding, optimum, polytope, ranges, remedy, solution, value


class Kind(NamedTuple):
    form: type
    check: Callable[[Any], list[str] | None]  # returns the fields that it takes on trust, if there can be any


KINDS = {
    "check": Kind(saved.Finding, finding.require_finding),
    "check-paper": Kind(saved.Finding, finding.require_finding),
    "departures": Kind(saved.Departures, comparison.require_departures),
    "explain": Kind(saved.Explanation, explanation.require_explanation),
    "explain-verdict": Kind(saved.VerdictExplanation, explanation.require_verdict_explanation),
    "optimize": Kind(saved.Optimization, optimum.require_optimum),
    "ranges": Kind(saved.Ranges, ranges.require_ranges),
    "remedy": Kind(remedies.Remedy, remedy.require_remedy),
    "solve": Kind(saved.Solution, solution.require_solution),
    "value": Kind(saved.Valuation, value.require_valuation),
    "vertices": Kind(saved.Polytope, polytope.require_polytope),
    "what-if": Kind(saved.Comparison, comparison.require_comparison),
}


def checked(result: Any) -> tuple[str, ...]:
    """The fields of a saved result that are taken on trust. Raises `ProofError` unless all others are proved."""
    try:
        return tuple(dict.fromkeys(KINDS[result.kind].check(result) or ()))
    except LimitError:
        raise
    except (ArithmeticError, AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
        # Parts of the right types can still disagree in size or meaning. A check that cannot finish proves nothing.
        raise ProofError(f"The proof fails: the result's parts do not fit together ({error!r:.200}).") from error
