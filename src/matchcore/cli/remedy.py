"""`matchcore remedy`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import matchcore
from matchcore.cli import status, terminal
from matchcore.cli.options import Currency, GameFile, Output, output_file
from matchcore.errors import InputError
from matchcore.files import format_named

_OF_RESULTS = ("json", "html", "svg", "png", "pdf", "tex")


def command(
    source: GameFile,
    destination: Annotated[
        Path | None,
        output_file(help="Also write the result, as .json, a page or a figure; or the mended game, as .csv and so on."),
    ] = None,
    apply: Annotated[
        str | None,
        Option(
            metavar="forbid|exclude", help="How -o mends the game. With it, .json is the game too. Default: forbid."
        ),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole result as JSON.")] = False,
    time_limit: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="Stop trimming the lists after this many seconds. Default: 60, once the subsidy is found.",
        ),
    ] = None,
    currency: Currency = None,
) -> int:
    """If no split is stable, what can be done?

    The ways out, each with its price and each proved to work: a subsidy to a few teams, a fee or a levy on leaving,
    pairs to forbid, and players to leave out.
    """
    from matchcore.io.writing import notes_on_reading

    mended_as = _mended_format(destination, apply)
    output = Output(as_json, None if mended_as else destination, currency)
    result = matchcore.remedy(source.read(), time_limit=time_limit)
    output.show(result)
    if destination is not None and mended_as is not None:
        way = apply or "forbid"
        matchcore.write(mended := result.mended(way), destination)
        terminal.note(f"Wrote {destination}: {_what(result, way)}.")
        for note in notes_on_reading(mended, mended_as):
            terminal.note(note)
    elif destination is not None:
        terminal.note("It holds the result. For the mended game, write a format such as .csv, or .json with --apply.")
    return status.BAD_INPUT if result.verdict == "undecided" else status.ANSWER


def _mended_format(destination: Path | None, apply: str | None) -> str | None:
    """The format of the mended game, if that is to be written. Whatever would be refused after the work is so now."""
    from matchcore.io.formats import ARROW_FORMATS
    from matchcore.io.writing import GAME_FORMATS, game_format

    if apply not in (None, "forbid", "exclude"):
        raise InputError(f"There is no way {apply!r} to mend a game. Give --apply forbid or --apply exclude.")
    if destination is None or str(destination) == "-":
        if apply is not None:
            raise InputError("--apply chooses the mended game to write. Name its file with -o.")
        return None
    named = format_named(str(destination).lower().removesuffix(".gz"), None)
    if apply is None and named in _OF_RESULTS:
        return None
    if apply is None and named not in GAME_FORMATS:
        raise InputError(
            f"{destination}: its extension names no format. Use .{', .'.join(_OF_RESULTS)} for the result, "
            "or a format such as .csv, .xlsx or .gml for the mended game."
        )
    if (chosen := game_format(destination)) in ARROW_FORMATS:
        from matchcore.io.tables.arrow import library

        library()
    return chosen


def _what(result: "matchcore.Remedy", way: str) -> str:
    from matchcore.market import counted

    if not result.subsidy:
        return "the game as it is, since nothing is needed"
    thing = "forbidden pair" if way == "forbid" else f"excluded {result.game.parties.role}"
    return f"the mended game, without the {counted(len(getattr(result, way)), thing)}"
