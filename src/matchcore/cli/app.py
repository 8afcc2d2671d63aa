"""The list of commands, and the way from a plain function to a command."""

import dataclasses
import gc
import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from matchcore import __version__
from matchcore.cli import status, terminal
from matchcore.cli.options import refuse_overwriting_input, refuse_reading_stdin_twice

# In the order of --help. The command "what-if" is the function `command` of cli/what_if.py.
COMMANDS = [
    "solve",
    "remedy",
    "check",
    "value",
    "verify",
    "ranges",
    "optimize",
    "vertices",
    "explain",
    "what-if",
    "report",
    "serve",
    "formulate",
    "convert",
    "example",
    "generate",
    "search",
    "coalitions",
]


def run(arguments: Sequence[str] | None) -> None:
    """Raises `SystemExit` with the command's status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    gc.set_threshold(1_000_000)  # or a large JSON file's lists are searched for cycles again and again as they grow
    named = [name for name in arguments[:1] if name in COMMANDS]
    _application(named or COMMANDS)(arguments, prog_name="matchcore")


def _application(names: Iterable[str]) -> typer.Typer:
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # plain help starts faster, and no name is ever taken for markup
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    application.callback()(_matchcore)
    for name in names:
        function = import_module(f"matchcore.cli.{name.replace('-', '_')}").command
        summary = inspect.cleandoc(function.__doc__).partition("\n")[0]
        application.command(name, short_help=summary)(_for_typer(function))
    return application


def _print_version(asked: bool) -> None:
    if asked:
        terminal.say(f"matchcore {__version__}")
        raise typer.Exit


def _matchcore(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Stable splits in matching markets: exact, with proofs.

    Start with `matchcore example`. Each command has its own --help.
    """


def _for_typer(function: Callable[..., int | None]) -> Callable[..., None]:
    """The function as typer needs it: each parameter that is a dataclass of options gives way to its fields."""
    parameters: list[inspect.Parameter] = []
    shared: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for parameter in inspect.signature(function, eval_str=True).parameters.values():
        if isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            for member in inspect.signature(parameter.annotation).parameters.values():
                (parameters if member.default is member.empty else shared).append(member)
        else:
            parameters.append(parameter)
    parameters += shared  # --help lists a command's own options first

    def call(given: dict[str, Any]) -> int | None:
        refuse_reading_stdin_twice(given)
        refuse_overwriting_input(given)
        for name, group in groups.items():
            given[name] = group(**{member.name: given.pop(member.name) for member in dataclasses.fields(group)})
        with terminal.showing_progress():
            return function(**given)

    def invoked(**given: Any) -> None:
        # Inside the command, since typer would report a closed pipe with the status of "not in the core".
        raise typer.Exit(status.of(lambda: call(given)))

    vars(invoked)["__signature__"] = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in parameters])
    invoked.__annotations__ = {each.name: each.annotation for each in parameters}
    invoked.__doc__ = function.__doc__
    return invoked
