"""The command line: options in, one library call, output. One file a command."""

import os
from collections.abc import Sequence
from functools import partial


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. Without `arguments`, the process is taken to be matchcore's own."""
    try:  # Ctrl-C may come while the program is still loading
        from matchcore.cli import memory, status
        from matchcore.work import exit_without_waiting

        command = partial(status.of_program, partial(_load_and_run, arguments), then_exit=arguments is None)
        if arguments is not None:
            return command()
        if (limit := memory.limit()) is None:
            ending = command()
        else:
            os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread would reserve tens of megabytes
            ending = memory.watched(command, partial(status.of_death, limit))
        exit_without_waiting(ending)
        return ending
    except KeyboardInterrupt:
        return 130


def _load_and_run(arguments: Sequence[str] | None) -> None:
    from matchcore.cli.app import run
    from matchcore.errors import on_command_line

    token = on_command_line.set(True)
    try:
        run(arguments)
    finally:
        on_command_line.reset(token)
