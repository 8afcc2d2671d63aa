"""`matchcore example`."""

from collections.abc import Callable
from importlib.resources import as_file, files
from typing import Annotated

from typer import Argument, Option

import matchcore
from matchcore.cli import terminal
from matchcore.cli.options import Output
from matchcore.errors import InputError

_HAULIERS = """\
An invented market. Ten hauliers can save on empty runs by sharing return loads in pairs, each with up to two \
partners. An edge is a pair's saving in euros a week. How should they share it, so that no group walks away?
See the data with `matchcore example --edges`, and solve a file like it with `matchcore solve FILE`.
"""


def _hauliers(output: Output, edges: bool) -> None:
    table = files("matchcore") / "data" / "hauliers.csv"
    if edges:
        terminal.send([table.read_bytes()])
        return
    if not output.as_json:
        terminal.say(terminal.wrapped(_HAULIERS))
    with as_file(table) as path:
        output.show(matchcore.solve(matchcore.read(path)))


def _figure_1(output: Output, edges: bool) -> None:
    from matchcore.api.figure_1 import story
    from matchcore.paper import cross_check
    from matchcore.paper.figure import FIGURE_1, FIGURE_1_PAYOFFS

    if edges:
        terminal.say("\n".join(["source,target,weight", *(f"{s},{t},{weight}" for s, t, weight in FIGURE_1.edges)]))
        terminal.note(f"Capacities: {', '.join(f'{player} {most}' for player, most in FIGURE_1.capacity.items())}.")
        return
    finding = cross_check(matchcore.check(FIGURE_1, FIGURE_1_PAYOFFS))
    if not output.as_json:
        terminal.say("\n\n".join(story(finding)) + "\n")
    output.show(finding)


EXAMPLES: dict[str, Callable[[Output, bool], None]] = {"hauliers": _hauliers, "figure-1": _figure_1}


def command(
    output: Output,
    name: Annotated[str, Argument(metavar="NAME", help=f"One of: {', '.join(EXAMPLES)}.")] = "hauliers",
    edges: Annotated[bool, Option("--edges", help="Print the example's edges as CSV instead of solving it.")] = False,
) -> None:
    """Solve a bundled example."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose one of: {', '.join(EXAMPLES)}.")
    if edges and output != Output():
        raise InputError("--edges prints CSV, and takes neither --json nor -o, nor --currency. Save it with > FILE.")
    EXAMPLES[name](output, edges)
