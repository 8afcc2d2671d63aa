"""Advice that differs between Python and the command line in more than the name of an option."""

from matchcore.errors import on_command_line


def advice(in_python: str, as_command: str) -> str:
    return as_command if on_command_line.get() else in_python


def call_of(name: str) -> str:
    """A command, or in Python the function of the same name."""
    return advice(f"matchcore.{name}", f"matchcore {name}")
