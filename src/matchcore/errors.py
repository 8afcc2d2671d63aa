"""Every error that matchcore raises on purpose. A message says what is wrong, where, and what to do."""

from collections.abc import Callable
from contextvars import ContextVar

on_command_line = ContextVar("on_command_line", default=False)
# In the browser: what puts an option and its choices in the words of its control.
on_page: ContextVar[Callable[[str, tuple[object, ...]], str] | None] = ContextVar("on_page", default=None)


class MatchcoreError(Exception):
    """The base of all of matchcore's errors."""


class InputError(MatchcoreError, ValueError):
    """The input is wrong or ambiguous."""


class LimitError(InputError):
    """The input, or the work that it asks for, is past a stated limit of size or time."""


class EmptyCoreError(InputError):
    """A question about the points of the core was asked of a game that has none."""


class ProofError(MatchcoreError):
    """A certificate does not prove what its result claims."""


def option(name: str, *choices: object, flag: str | None = None) -> str:
    """An option as a message names it: as an argument, on the command line as its flag, or in the browser by its label.

    >>> option("duplicates", "sum", "max"), option("time_limit")
    ("duplicates='sum' or 'max'", 'time_limit=')
    >>> option("header", False), option("columns", ("A", "B"))  # on the command line, --no-header and --columns A,B
    ('header=False', "columns=('A', 'B')")
    """
    if flag is None and (labelled := on_page.get()):
        return labelled(name, choices)
    if not on_command_line.get():
        return f"{name}={with_or(list(map(repr, choices)))}"
    flag = flag or ("--no-" if choices and choices[0] is False else "--") + name.replace("_", "-")
    values = [",".join(each) if type(each) is tuple else str(each) for each in choices if type(each) is not bool]
    return f"{flag} {with_or(values)}".rstrip()


def advice(in_python: str, as_command: str, in_browser: str | None = None) -> str:
    if in_browser is not None and on_page.get():
        return in_browser
    return as_command if on_command_line.get() else in_python


def call_of(name: str) -> str:
    """A command, or in Python the function of the same name."""
    return advice(f"matchcore.{name}", f"matchcore {name}")


def own_fault(error: Exception, version: str) -> str:
    """The message for an error that is not the user's."""
    what = str(error) if isinstance(error, ProofError) else f"{type(error).__name__}: {error}"
    return f"This is a fault in matchcore {version}, and no answer is given. {what}"


def with_or(words: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
