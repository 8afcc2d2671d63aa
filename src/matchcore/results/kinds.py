"""The kinds of result that can be saved, each loaded when a file names it."""

from importlib import import_module

from matchcore.errors import InputError
from matchcore.results.base import Result

# kind: "module:class", with the module named from `matchcore`.
KINDS = {
    "check": "results.finding:Finding",
    "check-paper": "results.violation:PaperFinding",
    "departures": "results.departures:Departures",
    "explain": "results.explanation:Explanation",
    "explain-verdict": "results.explanation:VerdictExplanation",
    "optimize": "results.optimization:Optimization",
    "ranges": "results.ranges:Ranges",
    "solve": "results.solution:Solution",
    "value": "results.valuation:Valuation",
    "vertices": "results.polytope:Polytope",
    "what-if": "results.comparison:Comparison",
}


def result_class(kind: object) -> type[Result]:
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"Its kind is not one of {', '.join(KINDS)}. Give a result that matchcore saved as JSON.")
    module, _, name = KINDS[kind].partition(":")
    found: type[Result] = getattr(import_module(f"matchcore.{module}"), name)
    return found
