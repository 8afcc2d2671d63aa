"""Stable splits in matching markets: exact, with proofs that anyone can check.

The names below are loaded on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from matchcore.errors import EmptyCoreError, InputError, LimitError, MatchcoreError, ProofError

if TYPE_CHECKING:
    from matchcore.core.check import check as check
    from matchcore.core.optimize import optimize as optimize
    from matchcore.core.ranges import ranges as ranges
    from matchcore.core.value import value as value
    from matchcore.core.vertices import vertices as vertices
    from matchcore.deal.explain import explain as explain
    from matchcore.deal.solve import solve as solve
    from matchcore.deal.what_if import departures as departures
    from matchcore.deal.what_if import what_if as what_if
    from matchcore.game import Game as Game
    from matchcore.io.reading import read as read
    from matchcore.io.result_json import read_result as read_result
    from matchcore.io.writing import write as write
    from matchcore.report.figures.figure import draw as draw
    from matchcore.report.page.writing import write_report as write_report
    from matchcore.results.base import verify as verify
    from matchcore.results.comparison import Comparison as Comparison
    from matchcore.results.departures import Departures as Departures
    from matchcore.results.explanation import Explanation as Explanation
    from matchcore.results.explanation import VerdictExplanation as VerdictExplanation
    from matchcore.results.finding import Finding as Finding
    from matchcore.results.optimization import Condition as Condition
    from matchcore.results.optimization import Optimization as Optimization
    from matchcore.results.polytope import Polytope as Polytope
    from matchcore.results.ranges import Ranges as Ranges
    from matchcore.results.solution import Solution as Solution

__version__ = "0.1.0"

_HOMES = {
    "Comparison": "results.comparison",
    "Condition": "results.optimization",
    "Departures": "results.departures",
    "Explanation": "results.explanation",
    "Finding": "results.finding",
    "Game": "game",
    "Optimization": "results.optimization",
    "Polytope": "results.polytope",
    "Ranges": "results.ranges",
    "Solution": "results.solution",
    "VerdictExplanation": "results.explanation",
    "check": "core.check",
    "departures": "deal.what_if",
    "draw": "report.figures.figure",
    "explain": "deal.explain",
    "optimize": "core.optimize",
    "ranges": "core.ranges",
    "read": "io.reading",
    "read_result": "io.result_json",
    "solve": "deal.solve",
    "value": "core.value",
    "verify": "results.base",
    "what_if": "deal.what_if",
    "write": "io.writing",
    "write_report": "report.page.writing",
    "vertices": "core.vertices",
}

__all__ = ["EmptyCoreError", "InputError", "LimitError", "MatchcoreError", "ProofError"]
__all__ += list(_HOMES)

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'matchcore' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"matchcore.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *_HOMES})
