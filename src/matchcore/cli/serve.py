"""`matchcore serve`."""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import Annotated

from typer import Argument, Option

from matchcore.cli import terminal
from matchcore.cli.options import GameFile
from matchcore.errors import InputError


@dataclass(frozen=True)
class OptionalGameFile(GameFile):
    path: Annotated[str, Argument(metavar="[GAME]", help="A game to open at once.", show_default=False)] = ""


def command(
    source: OptionalGameFile,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="The port. With 0, any that is free.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a page in the browser: bring a file, see the answer, negotiate, take it away.

    Only this computer can reach the page, and only at the address that is printed. Ctrl-C stops it, and deletes the
    files that were brought.
    """
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError('The page needs the extra "web". Run pip install starlette uvicorn, or in a clone ".[web]".')
    if not source.path and source != OptionalGameFile():
        raise InputError("The options say how to read GAME, and none is given. Name the file, or leave them out.")
    from matchcore.web.serving import serve

    serve(source.arguments(), port, not no_browser, _announce)


def _announce(address: str) -> None:
    terminal.say(address)
    terminal.flush()  # a program that reads the address from a pipe must not wait for more
    terminal.note("The page is at this address, for this computer only. Ctrl-C stops it.")
