"""Results in words. A module here words one kind of result, and the table below says which."""

from collections.abc import Iterator
from typing import Any, Protocol

from matchcore.market import game_size
from matchcore.report.text import (
    check,
    check_paper,
    departures,
    explain,
    explain_verdict,
    optimize,
    ranges,
    solve,
    value,
    vertices,
    what_if,
)
from matchcore.report.text.layout import cut_table
from matchcore.results import Result


class Wording(Protocol):
    def describe(self, result: Any, /) -> Iterator[str]:
        """The paragraphs of the answer. An empty one is left out."""

    def proved(self, result: Any, /) -> str:
        """What the certificate establishes."""


_WORDINGS: dict[str, Wording] = {
    "check": check,
    "check-paper": check_paper,
    "departures": departures,
    "explain": explain,
    "explain-verdict": explain_verdict,
    "optimize": optimize,
    "ranges": ranges,
    "solve": solve,
    "value": value,
    "vertices": vertices,
    "what-if": what_if,
}


def render(result: Result) -> str:
    """The verdict in a sentence, then tables, cut short where they are long. A kind with no wording has only tables."""
    wording = _WORDINGS.get(result.kind)
    return "\n\n".join(filter(None, wording.describe(result) if wording else map(cut_table, result.tables())))


def proved(result: Result) -> str:
    """What the certificate of a verified result establishes."""
    wording = _WORDINGS.get(result.kind)
    held = f"The certificate of this {result.kind} result holds for the game in the file ({game_size(result.game)})."
    return f"{held}\n{wording.proved(result)}" if wording else held
