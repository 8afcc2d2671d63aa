"""Each party's statement as a page of its own."""

from collections.abc import Iterator
from functools import partial

from matchcore.report.amounts import money
from matchcore.report.content.gathered import Content
from matchcore.report.plain import harmless
from matchcore.report.statements.statement import statements
from matchcore.report.templates import template
from matchcore.results import Solution
from matchcore.version import __version__
from matchcore.work import progress


def statement_pages(content: Content, title: str | None) -> Iterator[bytes]:
    """For a solution or a proposal, in the order of the parties."""
    split, page = content.split, template("statements/statement.html")
    origin = (
        f"The split is that of the {split.rule} rule." if isinstance(split, Solution) else "The split is a proposal."
    )
    origin = f"The split counts on a {content.charge} on leaving." if content.charge else origin
    shared = {"title": harmless(title or ""), "origin": origin, "version": __version__}
    for done, statement in enumerate(statements(content)):
        progress("writing the statements", done, len(content.order))
        yield page.render(shared, it=statement, written=partial(money, places=statement.places)).encode()
