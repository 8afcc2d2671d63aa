"""`matchcore example`."""

from importlib import import_module
from importlib.resources import as_file, files
from typing import Annotated

from typer import Argument, Option

import matchcore
from matchcore.cli import terminal
from matchcore.cli.options import Output
from matchcore.errors import InputError

# Each example is a function of (output, edges), named as "module:function".
EXAMPLES = {
    "hauliers": "matchcore.cli.example:hauliers",
    "figure-1": "matchcore.cli.figure_1:figure_1",
}

_HAULIERS = """\
An invented market. Ten hauliers can save on empty runs by sharing return loads in pairs, each with up to two \
partners. An edge is a pair's saving in euros a week. How should they share it, so that no group walks away?
See the data with `matchcore example --edges`, and solve a file like it with `matchcore solve FILE`.
"""


def example(
    output: Output,
    name: Annotated[str, Argument(metavar="NAME", help=f"One of: {', '.join(EXAMPLES)}.")] = "hauliers",
    edges: Annotated[bool, Option("--edges", help="Print the example's edges as CSV instead of solving it.")] = False,
) -> None:
    """Solve a bundled example."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose one of: {', '.join(EXAMPLES)}.")
    if edges and output != Output():
        raise InputError("--edges prints CSV, and takes neither --json nor -o. Save it with > FILE.")
    module, _, function = EXAMPLES[name].partition(":")
    getattr(import_module(module), function)(output, edges)


def hauliers(output: Output, edges: bool) -> None:
    table = files("matchcore") / "data" / "hauliers.csv"
    if edges:
        terminal.send([table.read_bytes()])
        return
    if not output.as_json:
        terminal.say(terminal.wrapped(_HAULIERS))
    with as_file(table) as path:
        output.show(matchcore.solve(matchcore.read(path)))
