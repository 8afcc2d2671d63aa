"""`matchcore.write_report`: a page or a workbook on a result, and a statement for each party."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from matchcore.api.gathering import content_of, with_remedy
from matchcore.api.solving import solve
from matchcore.errors import InputError, advice, option
from matchcore.files import PathLike, format_named, write_whole
from matchcore.market import Game, Player
from matchcore.report.content.gathered import Content
from matchcore.report.currency import in_currency
from matchcore.report.statements.folder import replacing_statements, require_folder
from matchcore.report.statements.naming import file_names, folded
from matchcore.results import Finding, Remedy, Result, Solution, verified
from matchcore.work import limited_to, searches_taking


def write_report(
    subject: Game | Result,
    path: PathLike | None = None,
    *,
    statements: PathLike | None = None,
    title: str | None = None,
    players: Iterable[Player] | None = None,
    currency: str | None = None,
    time_limit: float | None = None,
) -> None:
    """Save a report on a result, or on a game's default solution. For a proposal, pass the result of `check`.

    If `path` ends in .xlsx it is a workbook for a meeting. Otherwise it is one HTML page, which works offline and
    holds the result's JSON. The page adds core ranges, which take most of the time: those of all players of a small
    game, and else of `players` or of the 20 that matter most. With an empty core, both add the remedies.

    The folder `statements` gets a page for each party, with no amount of a deal that the party has no part in. They
    replace the statements that were there. Amounts carry the sign `currency`, by default the game's own.
    After `time_limit` seconds it raises `LimitError`, and has written nothing.

    >>> game = Game([("a", "b", 4), ("b", "c", 6)])
    >>> write_report(game, "report.html", title="Three partners")
    >>> write_report(game, "meeting.xlsx", statements="statements", currency="€")
    >>> sorted(os.listdir("statements"))
    ['a.html', 'b.html', 'c.html']
    """
    if not isinstance(subject, Game | Result):
        raise InputError(f"write_report takes a game or a result of matchcore, not a {type(subject).__name__}.")
    with limited_to(time_limit):
        save_report(subject, path, path is not None and is_workbook(path), statements, title, players, currency)


def is_workbook(path: PathLike) -> bool:
    return format_named(path) == "xlsx"


def require_places(game: Game, path: PathLike | None, statements: PathLike | None) -> None:
    """Refuses what would otherwise be refused only after the work."""
    if path is None and statements is None:
        file = advice("a path", "-o FILE")
        raise InputError(f"Say where the report goes: give {file}, or {option('statements')} and a folder, or both.")
    if statements is not None:
        require_folder(statements)
    if path is not None and statements is not None:
        target, folder = Path(os.path.realpath(path)), Path(os.path.realpath(statements))
        taken = map(folded, file_names(game.parties.names)) if target.parent == folder else ()
        if target == folder or folded(target.name) in taken:
            raise InputError(f"{path} is needed for the statements. Give the report another name.")


def save_report(
    subject: Game | Result,
    path: PathLike | None,
    as_workbook: bool = False,
    statements: PathLike | None = None,
    title: str | None = None,
    players: Iterable[Player] | None = None,
    currency: str | None = None,
    gathered: Content | None = None,
) -> None:
    """What is `gathered` on the subject already is not worked out again."""
    game, title = subject if isinstance(subject, Game) else subject.game, None if title is None else str(title)
    require_places(game, path, statements)
    needs_split = as_workbook or statements is not None
    if needs_split and not isinstance(subject, Game | Solution | Finding | Remedy):
        raise InputError(
            f"A workbook or a statement is about a split, which a result of {subject.kind} is not. "
            "Give the game or a result of solve or check, or write a page, .html."
        )
    if as_workbook:
        from matchcore.report.workbook.sheets import require_rows

        require_rows(game.parties.graph.n, f"{game.parties.role}s")
    with in_currency(game.currency if currency is None else currency), ExitStack() as pending:
        content = gathered or content_of(_default(subject) if isinstance(subject, Game) else verified(subject), players)
        on_split = content
        if needs_split and isinstance(subject, Remedy):
            on_split = replace(content_of(subject.certificate.solution), remedy=subject)
        if statements is not None:
            from matchcore.report.statements.writing import statement_pages

            names = file_names(game.parties.names)
            pending.enter_context(replacing_statements(statements, names, statement_pages(on_split, title)))
        if path is not None:
            report = _report(
                with_remedy(on_split if as_workbook else content), title or "Stability report", as_workbook
            )
            write_whole(path, [report])


def _default(game: Game) -> Solution:
    with searches_taking(1 / 2):
        return solve(game)


def _report(content: Content, title: str, as_workbook: bool) -> bytes:
    """Each form loads its own libraries."""
    if as_workbook:
        from matchcore.report.workbook.writing import workbook

        return workbook(content, title)
    from matchcore.api.page import page_of

    return page_of(content, title)
