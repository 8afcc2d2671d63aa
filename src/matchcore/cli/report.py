"""`matchcore report`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import matchcore
from matchcore.cli import terminal
from matchcore.cli.options import GameFile, TimeLimit, output_file, read_table
from matchcore.errors import InputError
from matchcore.work import limited_to, searches_taking


def command(
    source: GameFile,
    destination: Annotated[Path, output_file(help="The page, .html, or a figure: .svg, .png, .pdf or .tex.")],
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
    title: Annotated[str | None, Option(metavar="TEXT", help="The page's heading. Default: from GAME's name.")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """Write one page to take into the meeting, or a figure.

    The page works offline. It has the verdict, the network, payoffs against their ranges, the contracts, and the
    result's JSON to verify. The exit status is 0 whatever the verdict.
    """
    is_page = _is_page(destination, core, title)
    if payoffs is not None and (rule is not None or unit is not None):
        raise InputError("--payoffs reports on a proposal as it stands. Leave out --rule and --unit, or --payoffs.")
    if rule == "nearest":
        raise InputError(
            "The nearest rule needs a target, which only solve takes. "
            f"Use: matchcore solve GAME --rule nearest --target FILE -o {destination}"
        )
    game = source.read()
    game.parties.locate(players or [])  # a misspelt name should not cost the work
    with limited_to(time_limit):
        with searches_taking(1 / 2):
            result = (
                matchcore.solve(game, rule or "midpoint", unit=unit)
                if payoffs is None
                else matchcore.check(game, read_table(payoffs, game, source=source))
            )
        if is_page:
            named = None if source.path == "-" else f"Stability report: {Path(source.path).name}"
            matchcore.write_report(result, destination, title=title or named, players=players)
        else:
            matchcore.draw(result, destination, players=players, core=core)
    terminal.note(f"Wrote {destination}.")


def _is_page(destination: Path, core: bool, title: str | None) -> bool:
    from matchcore.api.figures import EXTENSIONS, figure_format

    if destination.suffix.lower() == ".html":
        if core:
            raise InputError(f"--core makes a figure. Save it as one of {', '.join(EXTENSIONS)}, or leave --core out.")
        return True
    if destination.suffix.lower() not in EXTENSIONS:
        raise InputError(f"{destination}: name a page, .html, or a figure: {', '.join(EXTENSIONS)}.")
    if title is not None:
        raise InputError("A figure has no heading. Leave --title out, or write a page, .html.")
    figure_format(destination)
    return False
