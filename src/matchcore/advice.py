"""Advice that differs between Python and the command line in more than the name of an option."""

from matchcore.errors import on_command_line


def advice(in_python: str, as_command: str) -> str:
    return as_command if on_command_line.get() else in_python
