"""The options that commands share. A command takes a group of them as one parameter, annotated with its class."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import matchcore
from matchcore.cli import terminal
from matchcore.errors import InputError
from matchcore.work import progress

if TYPE_CHECKING:
    from matchcore.market import Game
    from matchcore.results import Result

output_file = partial(Option, "-o", "--output", metavar="FILE")
TimeLimit = Annotated[float | None, Option("--time-limit", metavar="SECONDS", help="Stop after this many seconds.")]
Currency = Annotated[
    str | None,
    Option(
        "--currency", metavar="SIGN", help="The sign of amounts, such as $ or CHF, or '' for none. Default: GAME's own."
    ),
]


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
    quantities: Annotated[
        str | None,
        Option(
            metavar="FILE|margins",
            help="Trade amounts, at a gain per unit: a table of player,quantity, with periods or without.",
        ),
    ] = None
    net: Annotated[
        bool, Option("--net", help="A positive quantity is a surplus and a negative one a need. Opposite signs trade.")
    ] = False
    owners: Annotated[
        str | None,
        Option(
            metavar="FILE|A,B|NAME",
            help="Split among owners: a table of player,owner, two columns of GAME, or a node attribute.",
        ),
    ] = None
    costs: Annotated[
        str | None,
        Option(
            metavar="FILE|A,B|NAME",
            help="What each player pays alone: a table of player,cost, two columns of GAME, or a node attribute.",
        ),
    ] = None
    joint_costs: Annotated[
        bool, Option("--joint-costs", help="A weight is what the pair costs together. Needs --costs and capacity 1.")
    ] = False
    weight: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of weights: its name, or its position from 1.")
    ] = None
    columns: Annotated[
        str | None, Option(metavar="A,B", help="The two columns of players: their names, or positions from 1.")
    ] = None
    duplicates: Annotated[
        str | None, Option(metavar="sum|max|min", help="How to merge a pair that is listed more than once.")
    ] = None
    two_sided: Annotated[
        bool, Option("--two-sided", help="The first two columns name different sets, even where ids coincide.")
    ] = False
    mutual: Annotated[bool, Option("--mutual", help="Keep only pairs that are listed both ways.")] = False
    skip_incomplete: Annotated[
        bool, Option("--skip-incomplete", help="Leave out rows that lack a player or a weight.")
    ] = False
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The sheet of a workbook, or the network of a Pajek project.")
    ] = None
    relation: Annotated[
        str | None, Option(metavar="NAME", help="The relation to read, of a Pajek or GEXF file with several.")
    ] = None
    format: Annotated[
        str | None, Option(metavar="NAME", help="The format of GAME, such as csv or gml. Default: from the file.")
    ] = None
    layout: Annotated[
        str | None, Option(metavar="edges|matrix", help="Whether a table lists edges or is a matrix.")
    ] = None
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether a table's first row holds headings.")
    ] = None
    separator: Annotated[
        str | None, Option(metavar="SIGN", help="What separates a table's cells: a sign, or tab or space.")
    ] = None
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark of numbers in tables.")] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="The encoding of text, such as cp1252.")] = None

    def arguments(self) -> dict[str, Any]:
        return asdict(self) | {"columns": None if self.columns is None else self.columns.split(",")}

    def read(self) -> "Game":
        """The game. How it was read goes to standard error."""
        progress("reading the game")
        options = self.arguments()
        try:
            game = matchcore.read(options.pop("path"), **options)
        except InputError as error:
            if self.capacity != self.path and str(error).startswith(f"{self.capacity}: there is no such file"):
                raise InputError(f"{error} --capacity takes one whole number, or a table of player,number.") from None
            raise
        _tell(game.notes)
        progress("working")
        return game


def read_table(path: str, game: "Game", what: str = "payoff", *, source: GameFile) -> Mapping[Any, Fraction]:
    """A number for each party, from a table of names and numbers or from a saved result.

    The --decimal, --encoding and --sheet of `source` apply to it too.
    """
    notes: list[str] = []
    decimal, encoding, sheet = source.decimal, source.encoding, source.sheet
    numbers = matchcore.read_numbers(path, game, what, decimal=decimal, encoding=encoding, sheet=sheet, notes=notes)
    _tell(notes)
    return numbers


def _tell(notes: Sequence[str]) -> None:
    """One line on how a file was read, and a line of its own for each warning."""
    from matchcore.io.draft import WARNING

    plain = "; ".join(note for note in notes if not note.startswith(WARNING))
    for line in filter(None, (plain, *(note for note in notes if note.startswith(WARNING)))):
        terminal.note(line)


@dataclass(frozen=True)
class Output:
    """Where a result goes."""

    as_json: Annotated[bool, Option("--json", help="Print the whole result as JSON.")] = False
    destination: Annotated[
        Path | None, output_file(help="Also write .json, .csv, .xlsx, .parquet, a page or a figure.")
    ] = None
    currency: Currency = None

    def __post_init__(self) -> None:
        if self.currency is not None:
            from matchcore.report.currency import valid_sign

            valid_sign(self.currency)
        if str(self.destination) == "-":
            raise InputError("-o takes a file. To print the whole result, use --json.")
        if self.destination is not None:  # refuse now what would otherwise be refused after all the work
            from matchcore.api.saving import result_format

            result_format(self.destination)

    def show(self, result: "Result") -> None:
        """Write the file, if one is asked for, and print the result."""
        progress("writing the result")
        if self.destination is not None:
            from matchcore.files import format_named

            if format_named(self.destination) == "html":
                matchcore.write_report(result, self.destination, currency=self.currency)
            else:
                matchcore.write(result, self.destination)
        if self.as_json:
            from matchcore.io.result_json import result_bytes

            terminal.send(result_bytes(result))
        else:
            terminal.say(terminal.wrapped(result.to_text(printed_sign(self.currency, result.game))))
        if self.destination is not None:
            terminal.note(f"Wrote {self.destination}.")


def printed_sign(given: str | None, game: "Game") -> str:
    """No sign where the terminal lacks it, since its escape would run into the digits, as in \\u20ac120."""
    sign = (game.currency or "") if given is None else given
    try:
        sign.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        terminal.note("The currency sign is left out, as the output's encoding lacks it. Give a code: --currency EUR.")
        return ""
    return sign


def save(thing: Any, path: str | Path, format: str | None = None) -> None:
    matchcore.write(thing, path, format=format)
    terminal.note(f"Wrote {path}.")


def refuse_reading_stdin_twice(given: Mapping[str, object]) -> None:
    """The second reader would find standard input empty, and blame the data."""
    inputs = "path", "result", "capacity", "quantities", "owners", "costs", "credits", "payoffs", "objective"
    if sum(given.get(name) == "-" for name in inputs) > 1:
        raise InputError("Only one input can be -, standard input. Save the other as a file.")


def refuse_overwriting_input(given: Mapping[str, object]) -> None:
    """The parameter `destination` of a command must lie in a folder, and be none of the files it was given."""
    destination = given.get("destination")
    if not isinstance(destination, str | Path) or str(destination) == "-":
        return
    if not Path(destination).parent.is_dir():
        raise InputError(f"{destination}: the folder {Path(destination).parent} does not exist. Create it first.")
    from matchcore.files import refuse_overwrite

    others = (source for name, source in given.items() if name != "destination")
    refuse_overwrite(destination, (source for source in others if isinstance(source, str | Path)))
