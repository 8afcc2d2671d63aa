"""A finding in words, with what the paper's method found."""

from collections.abc import Iterator

from matchcore.report.plain import harmless
from matchcore.report.text import check
from matchcore.report.text.layout import MOST_ROWS, name, number
from matchcore.results import PaperFinding, Violation


def describe(result: PaperFinding) -> Iterator[str]:
    yield from check.describe(result)
    if result.violation is None:
        yield "The paper's method agrees: it finds no violated player, edge, cycle or path."
    else:
        yield f"The paper's method stops at its first violated constraint:\n{constraint(result.violation)}."


def constraint(found: Violation) -> str:
    """The constraint, its two sides, and the auxiliary graph that gave it."""
    route = "–".join(map(name, found.players[:MOST_ROWS])) + "–…" * (len(found.players) > MOST_ROWS)
    source = "" if found.graph is None else f", from the auxiliary graph {harmless(found.graph)}"
    return f"the {found.constraint} {route}, with p = {number(found.gets)} < w = {number(found.earns)}{source}"


def proved(result: PaperFinding) -> str:
    also = "" if result.violation is None else f"\nThe {result.violation.constraint} that it lists is violated."
    return check.proved(result) + also
