"""`matchcore verify`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import matchcore
from matchcore.cli import status, terminal
from matchcore.cli.options import Currency, GameFile, printed_sign
from matchcore.errors import InputError, ProofError
from matchcore.report.plain import harmless

_WITHOUT_PROOF = (".csv", ".tsv", ".xlsx", ".svg", ".png", ".pdf", ".tex")


def _print_schema(asked: bool) -> None:
    if asked:
        terminal.say(json.dumps(matchcore.result_schema(), indent=1))
        raise Exit


def _export(path: Path, alone: bool) -> None:
    if not alone:
        raise InputError("--export-checker checks nothing. Leave out RESULT and --game, and verify in another run.")
    if path.suffix.lower() != ".pyz":  # or a slip of the hand could overwrite a result
        raise InputError(f"{path}: the checker is a Python archive. Name it like checker.pyz.")
    matchcore.export_checker(path)
    terminal.note(f"Wrote {path}. With Python and NumPy alone, check a result by: python {path} RESULT.json")


@dataclass(frozen=True)
class GivenGame(GameFile):
    path: Annotated[
        str | None, Option("--game", metavar="FILE", help="Exit with 1 unless the result is about this game.")
    ] = None  # type: ignore[assignment]


def command(
    source: GivenGame,
    result: Annotated[str | None, Argument(metavar="RESULT", help="A result saved as JSON, or - for stdin.")] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 1 if any field is taken on trust.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the answer as JSON.")] = False,
    schema: Annotated[
        bool, Option("--schema", callback=_print_schema, is_eager=True, help="Print the JSON Schema of results.")
    ] = False,
    export_checker: Annotated[
        Path | None, Option(metavar="FILE.pyz", help="Only write the checker, to run without matchcore.")
    ] = None,
    currency: Currency = None,
) -> int:
    """Does a saved result's proof hold?

    The result holds its game, and is checked in exact arithmetic with no solver. The exit status is 1 if it fails.
    The options that say how to read a game are for --game.
    """
    from matchcore.api.verifying import require_about
    from matchcore.proof.program import outcome
    from matchcore.report.currency import in_currency
    from matchcore.report.text import proved

    if export_checker is not None:
        _export(export_checker, result is None and source == GivenGame())
        return status.ANSWER
    if result is None:
        raise InputError("No result is named. Give a file that was saved with -o FILE.json.")
    if source.path is None and source != GivenGame():
        raise InputError("The options that say how to read a game need one. Add --game FILE, or leave them out.")
    game = None if source.path is None else source.read()
    try:
        found = matchcore.read_result(result)
        if game is not None:
            require_about(found, game)
    except ProofError as error:
        valid, unproved, message = False, tuple[str, ...](), harmless(str(error))  # it may quote the file
    except InputError as error:
        raise _with_advice(error, result) from None
    else:
        with in_currency(None if as_json else printed_sign(currency, found.game)):
            valid, unproved, message = True, found.unproved, proved(found)
        message += f"\nTaken on trust: {', '.join(unproved)}." * bool(unproved)
        message += f"\nIt is the game in {harmless(str(source.path))}." * (game is not None)
    ending, printed = outcome(valid, unproved, message, strict=strict, as_json=as_json)
    terminal.say(printed)
    return ending


def _with_advice(error: InputError, path: str) -> InputError:
    """For the other files that -o writes, where the proof is to be had says more than why they are not JSON."""
    file = Path(path)
    if file.suffix.lower() == ".html" and file.is_file():
        return InputError(f"{path} is a page. Open it in a browser, download its JSON, and verify that file.")
    if file.suffix.lower() in _WITHOUT_PROOF and file.is_file():
        return InputError(
            f"{path} holds no proof. Save the result as JSON, with -o FILE.json, and verify that. "
            "To test a table of payoffs, use: matchcore check GAME PAYOFFS"
        )
    return error
