"""The options that commands share. A command takes a group of them as one parameter, annotated with its class."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import matchcore
from matchcore.cli import terminal
from matchcore.errors import InputError
from matchcore.work import progress

if TYPE_CHECKING:
    from matchcore.game import Game
    from matchcore.results.base import Result

TimeLimit = Annotated[float | None, Option("--time-limit", metavar="SECONDS", help="Stop after this many seconds.")]


@dataclass(frozen=True)
class GameFile:
    """GAME, and how to read it. The options have the names of `matchcore.read`'s arguments."""

    path: Annotated[
        str, Argument(metavar="GAME", help="The game: a file such as CSV with source,target,weight, or - for stdin.")
    ]
    capacity: Annotated[
        str | None,
        Option(metavar="N|FILE", help="Partners per player, or a table of player,number. Default: GAME's own, or 2."),
    ] = None
    default_capacity: Annotated[
        int | None, Option(metavar="N", help="The capacity of players that a capacity table leaves out.")
    ] = None
    weight: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of weights: its name, or its position from 1.")
    ] = None
    duplicates: Annotated[
        str | None, Option(metavar="sum|max|min", help="How to merge a pair that is listed more than once.")
    ] = None
    two_sided: Annotated[
        bool, Option("--two-sided", help="The first two columns name different sets, even where ids coincide.")
    ] = False
    mutual: Annotated[bool, Option("--mutual", help="Keep only pairs that are listed both ways.")] = False
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook to read.")] = None

    def read(self) -> "Game":
        """The game. How it was read goes to standard error."""
        progress("reading the game")
        options = asdict(self)
        game = matchcore.read(options.pop("path"), **options)
        if game.notes:
            terminal.note("; ".join(game.notes))
        progress("working")
        return game


def read_table(path: str, game: "Game", what: str = "payoff") -> Mapping[Any, Fraction]:
    """A number for each player, from a table of player,number or from the payoffs of a saved result."""
    from matchcore.io.numbers_table import read_numbers

    return read_numbers(path, game, what)


@dataclass(frozen=True)
class Output:
    """Where a result goes."""

    as_json: Annotated[bool, Option("--json", help="Print the whole result as JSON.")] = False
    destination: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Also write the result: .json, .csv, .tsv, .xlsx or .txt."),
    ] = None

    def __post_init__(self) -> None:
        if self.destination is not None:  # refuse now what would otherwise be refused after all the work
            from matchcore.io.results import writer_for

            writer_for(self.destination)

    def show(self, result: "Result") -> None:
        """Write the file, if one is asked for, and print the result."""
        progress("writing the result")
        if self.destination is not None:
            from matchcore.io.results import write_result

            write_result(result, self.destination)
        if self.as_json:
            from matchcore.io.result_json import result_bytes

            terminal.send(result_bytes(result))
        else:
            from matchcore.report.text import render

            terminal.say(render(result))
        if self.destination is not None:
            terminal.note(f"Wrote {self.destination}.")


def refuse_overwriting_input(given: Mapping[str, object]) -> None:
    """The parameter `destination` of a command must lie in a folder, and be none of the files it was given."""
    destination = given.get("destination")
    if not isinstance(destination, str | Path) or str(destination) == "-":
        return
    if not Path(destination).parent.is_dir():
        raise InputError(f"{destination}: the folder {Path(destination).parent} does not exist. Create it first.")
    for name, source in given.items():
        if name != "destination" and isinstance(source, str | Path) and _same_file(source, destination):
            raise InputError(f"{destination} is an input of this command. Give the output another name.")


def _same_file(source: str | Path, destination: str | Path) -> bool:
    with suppress(OSError, ValueError):
        return os.path.samestat(os.fstat(0) if source == "-" else os.stat(source), os.stat(destination))
    return False
