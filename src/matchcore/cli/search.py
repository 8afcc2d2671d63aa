"""`matchcore search`."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from matchcore.cli import signals, status, terminal
from matchcore.cli.choices import FAMILIES, CapacityList, Degree, Verdict, numbers, whole_numbers
from matchcore.cli.options import TimeLimit, output_file, refuse_overwriting_input, save
from matchcore.cli.workers import Workers
from matchcore.errors import InputError
from matchcore.work import limited_to

if TYPE_CHECKING:
    from matchcore.research import Games, Search


@dataclass(frozen=True)
class GameChoice:
    players: Annotated[str, Option(metavar="LIST", help="The numbers of players: 5, or 4,6, or 2..7.")] = "2..5"
    capacities: CapacityList = "1,2"
    weights: Annotated[
        str | None, Option(metavar="LIST", help="Each edge has one of these. Default: 1, or with --random 1..100.")
    ] = None
    connected: Annotated[
        bool | None, Option("--connected/--no-connected", help="Only connected games: the default unless --random.")
    ] = None
    random: Annotated[int | None, Option(metavar="COUNT", help="Draw this many games, instead of trying all.")] = None
    family: Annotated[str | None, Option(metavar="NAME", help=f"With --random: {FAMILIES}.")] = None
    degree: Degree = None
    verdict: Verdict = None
    seed: Annotated[int | None, Option(metavar="N", help="With --random: the seed. Default: 0.")] = None

    def games(self) -> "Games":
        from matchcore import research

        players = whole_numbers(self.players, "--players")
        options = _given(
            capacities=whole_numbers(self.capacities, "--capacities"),
            weights=None if self.weights is None else numbers(self.weights),
            connected=self.connected,
        )
        drawing = _given(family=self.family, degree=self.degree, verdict=self.verdict, seed=self.seed)
        if self.random is not None:
            return research.random_games(self.random, players, **options, **drawing)
        if drawing:
            raise InputError(f"--{next(iter(drawing))} is for games drawn at random. Add --random COUNT.")
        return research.small_games(players, **options)


def command(
    script: Annotated[str, Argument(metavar="CLAIM.py", help="A Python file to run. It defines claim(game) -> bool.")],
    choice: GameChoice,
    pool: Workers,
    function: Annotated[str, Option(metavar="NAME", help="The name of the claim in the file.")] = "claim",
    shrink: Annotated[bool, Option(help="Make the counterexample minimal.")] = True,
    destination: Annotated[Path | None, output_file(help="Write the counterexample as a game file.")] = None,
    figure: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the counterexample: .svg, .pdf, .png, .tex.")
    ] = None,
    checkpoint: Annotated[
        Path | None, Option(metavar="FILE", help="Keep finished work in this file, and resume from it.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the outcome as JSON.")] = False,
    time_limit: TimeLimit = None,
) -> int:
    """Find the smallest game on which your claim fails.

    Prints the counterexample as Python, with exit status 1, or says how far the claim holds. Uses every core.
    """
    from matchcore import research
    from matchcore.cli.scripts import function_in

    _refuse_shared_files(script, destination, figure, checkpoint)
    _refuse_unknown_formats(destination, figure)
    games = choice.games()
    with (
        limited_to(time_limit),
        signals.cut_off_after(time_limit, "searching"),
        function_in(script, function) as claim,
        pool.cluster() as (executor, workers),
    ):
        terminal.note(f"Searching {games.description()}: {games.count:,} in all.")
        outcome = research.search(
            claim, games, shrink=shrink, executor=executor, workers=workers, checkpoint=checkpoint
        )
    if as_json:
        terminal.send([*_json(outcome), b"\n"])
    else:
        terminal.say(str(outcome))
    if outcome.counterexample is None:
        return status.ANSWER if outcome.held else status.BAD_INPUT
    for path in filter(None, (destination, figure)):
        save(outcome.counterexample, path)
    return status.REFUTED


def _given(**options: Any) -> dict[str, Any]:
    return {name: option for name, option in options.items() if option is not None}


def _refuse_shared_files(script: str, *outputs: Path | None) -> None:
    named = [output for output in outputs if output is not None]
    for output in named:
        refuse_overwriting_input({"script": script, "destination": output})
    if len({output.resolve() for output in named}) < len(named):
        raise InputError("Two of -o, --figure and --checkpoint name the same file. Give each its own.")


def _refuse_unknown_formats(destination: Path | None, figure: Path | None) -> None:
    """Now, and not after hours of search."""
    if destination is not None:
        from matchcore.io.writing import game_format

        game_format(destination)
    if figure is not None:
        from matchcore.api.figures import figure_format

        figure_format(figure)


def _json(outcome: "Search") -> Iterator[bytes]:
    from matchcore.io.game_json import game_to_json
    from matchcore.io.json_arrays import json_pieces

    games = {"counterexample": outcome.counterexample, "found": outcome.found}
    document = {"format": 1, "kind": "search", "held": outcome.held, "skipped": outcome.skipped}
    return json_pieces(document | {name: game and game_to_json(game) for name, game in games.items()})
