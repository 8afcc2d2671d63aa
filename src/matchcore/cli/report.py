"""`matchcore report`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import matchcore
from matchcore.cli import terminal
from matchcore.cli.options import Currency, GameFile, TimeLimit, output_file, read_table
from matchcore.cli.subsidized import Subsidized, payoff_column
from matchcore.errors import InputError
from matchcore.work import limited_to, searches_taking


def command(
    source: GameFile,
    destination: Annotated[
        Path | None, output_file(help="The page, .html; the workbook, .xlsx; or a figure: .svg, .png, .pdf or .tex.")
    ] = None,
    statements: Annotated[
        str | None, Option(metavar="FOLDER", help="Write a page for each party here, in place of earlier ones.")
    ] = None,
    payoffs: Annotated[
        str | None, Option(metavar="FILE", help="Report on this proposal: a table of player,number, or a saved result.")
    ] = None,
    rule: Annotated[str | None, Option(metavar="NAME", help="The rule that picks the split, as in solve.")] = None,
    unit: Annotated[str | None, Option(metavar="AMOUNT", help="Round the split to whole units, such as 0.01.")] = None,
    players: Annotated[
        list[str] | None,
        Option(
            "--player", metavar="NAME", help="A player to centre a large game on, or an axis of the core. Repeatable."
        ),
    ] = None,
    core: Annotated[
        bool, Option("--core", help="Draw the core, of a game of three or of two --player, instead of the network.")
    ] = False,
    title: Annotated[str | None, Option(metavar="TEXT", help="The heading. Default: from GAME's name.")] = None,
    subsidized: Subsidized = False,
    currency: Currency = None,
    time_limit: TimeLimit = None,
) -> None:
    """Write a page or a workbook for the meeting, a statement for each party, or a figure.

    The page works offline. It has the verdict, the network, payoffs against their ranges, the contracts, and the
    result's JSON to verify. The workbook has the verdict and the amounts, as numbers that add up. A statement shows
    only its own party's deals. The exit status is 0 whatever the verdict.
    """
    from matchcore.api.reports import require_places
    from matchcore.market import counted
    from matchcore.report.currency import valid_sign

    figure = _figure(destination, core)
    if figure is not None and statements is None:
        if title is not None:
            raise InputError("A figure has no heading. Leave --title out, or write a page, .html.")
        if currency is not None:
            raise InputError("A figure has bare numbers. Leave --currency out, or write a page, .html.")
    if core and subsidized:
        raise InputError("--core draws the stable splits without a subsidy. Leave out --subsidized, or --core.")
    valid_sign(currency or "")
    if payoffs is not None and (rule is not None or unit is not None):
        raise InputError("--payoffs reports on a proposal as it stands. Leave out --rule and --unit, or --payoffs.")
    if rule == "nearest":
        raise InputError(
            "The nearest rule needs a target, which only solve takes. "
            "Use: matchcore solve GAME --rule nearest --target FILE -o result.json, "
            "and then report with --payoffs result.json."
        )
    game = source.read()
    game.parties.locate(players or [])  # a misspelt name should not cost the work
    require_places(game, destination, statements)
    with limited_to(time_limit):
        with searches_taking(1 / 2):
            result = (
                matchcore.solve(game, rule or "midpoint", unit=unit, subsidized=subsidized)
                if payoffs is None
                else matchcore.check(
                    game, read_table(payoffs, game, payoff_column(subsidized), source=source), subsidized=subsidized
                )
            )
        if figure is not None:
            matchcore.draw(result, figure, players=players, core=core)
        if figure is None or statements is not None:
            named = None if source.path == "-" else f"Stability report: {Path(source.path).name}"
            matchcore.write_report(
                result,
                None if figure else destination,
                statements=statements,
                title=title or named,
                players=players,
                currency=currency,
            )
    if destination is not None:
        terminal.note(f"Wrote {destination}.")
    if statements is not None:
        terminal.note(f"Wrote {counted(game.parties.graph.n, 'statement')} to {statements}.")


def _figure(destination: Path | None, core: bool) -> Path | None:
    """The destination, if it is a figure."""
    from matchcore.api.figures import EXTENSIONS, figure_format

    if destination is None or destination.suffix.lower() in (".html", ".xlsx"):
        if core:
            raise InputError(f"--core makes a figure. Save it as one of {', '.join(EXTENSIONS)}, or leave --core out.")
        return None
    if destination.suffix.lower() not in EXTENSIONS:
        raise InputError(f"{destination}: name a page, .html, a workbook, .xlsx, or a figure: {', '.join(EXTENSIONS)}.")
    figure_format(destination)
    return destination
