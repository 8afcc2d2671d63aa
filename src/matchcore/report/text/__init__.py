"""Results in words. A module here words the answers of one command."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from matchcore.market import game_size
from matchcore.report.text import check, explain, optimize, ranges, remedy, solve, value, vertices, what_if
from matchcore.results import Result


class Wording(NamedTuple):
    describe: Callable[[Any], Iterator[str]]  # the paragraphs of the answer. An empty one is left out
    proved: Callable[[Any], str]  # what the certificate establishes


_WORDINGS = {
    "check": Wording(check.describe, check.proved),
    "check-paper": Wording(check.describe_paper, check.proved_paper),
    "departures": Wording(what_if.describe_departures, what_if.proved_departures),
    "explain": Wording(explain.describe, explain.proved),
    "explain-verdict": Wording(explain.describe_verdict, explain.proved_verdict),
    "optimize": Wording(optimize.describe, optimize.proved),
    "ranges": Wording(ranges.describe, ranges.proved),
    "remedy": Wording(remedy.describe, remedy.proved),
    "solve": Wording(solve.describe, solve.proved),
    "value": Wording(value.describe, value.proved),
    "vertices": Wording(vertices.describe, vertices.proved),
    "what-if": Wording(what_if.describe, what_if.proved),
}


def render(result: Result) -> str:
    """The verdict in a sentence, then tables, cut short where they are long."""
    return "\n\n".join(filter(None, _WORDINGS[result.kind].describe(result)))


def proved(result: Result) -> str:
    """What the certificate of a verified result establishes."""
    held = f"The certificate of this {result.kind} result holds for the game in the file ({game_size(result.game)})."
    return f"{held}\n{_WORDINGS[result.kind].proved(result)}"
