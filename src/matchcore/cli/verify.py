"""`matchcore verify`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import matchcore
from matchcore.cli import status, terminal
from matchcore.errors import InputError, ProofError
from matchcore.report.plain import harmless

_WITHOUT_PROOF = (".csv", ".tsv", ".xlsx", ".svg", ".png", ".pdf", ".tex")


def _print_schema(asked: bool) -> None:
    if asked:
        from matchcore.io.result_json import result_schema

        terminal.say(json.dumps(result_schema(), indent=1))
        raise Exit


def command(
    path: Annotated[str, Argument(metavar="RESULT", help="A result saved as JSON, or - for stdin.")],
    as_json: Annotated[bool, Option("--json", help="Print the answer as JSON.")] = False,
    schema: Annotated[
        bool, Option("--schema", callback=_print_schema, is_eager=True, help="Print the JSON Schema of results.")
    ] = False,
) -> int:
    """Does a saved result's proof hold?

    The result holds its game, and is checked in exact arithmetic with no solver. The exit status is 1 if it fails.
    """
    from matchcore.io.result_json import FORMAT
    from matchcore.report.text import proved

    try:
        result = matchcore.read_result(path)
    except ProofError as error:
        valid, message = False, harmless(str(error))  # it may quote the file, which must not add a line
    except InputError as error:
        raise _with_advice(error, path) from None
    else:
        valid, message = True, proved(result)
    answer = {"format": FORMAT, "kind": "verify", "valid": valid, "message": message}
    terminal.say(json.dumps(answer) if as_json else f"{'Valid' if valid else 'Not valid'}. {message}")
    return status.ANSWER if valid else status.REFUTED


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
