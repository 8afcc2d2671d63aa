"""Exit statuses, and the one place where an exception becomes a message."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from matchcore import __version__
from matchcore.cli import memory, signals, terminal
from matchcore.errors import InputError, ProofError, own_fault

ANSWER = 0
REFUTED = 1  # the split is not in the core, or a saved proof fails
BAD_INPUT = 2
OUR_FAULT = 3
# What a shell reports for a program that SIGINT or SIGPIPE ends.
INTERRUPTED = 130
CLOSED_PIPE = 141


def of_program(work: Callable[[], int | None], *, then_exit: bool) -> int:
    """`of`, with the streams and signals of a whole program."""
    terminal.prepare()
    status = INTERRUPTED
    with suppress(KeyboardInterrupt), signals.interrupting():
        status = of(work)
        if signals.received and then_exit:
            signals.ignore_from_now()
    return 128 + signals.received[0] if signals.received else status


def of(work: Callable[[], int | None]) -> int:
    """Do the work and return its status. Whatever goes wrong ends in a message, not a traceback."""
    try:
        status = _finished(work)
        terminal.flush()
        return status
    except KeyboardInterrupt:
        return _stop(INTERRUPTED, "Interrupted.")
    except BrokenPipeError:
        return _stop(CLOSED_PIPE)
    except InputError as error:
        return _stop(BAD_INPUT, str(error))
    except MemoryError:
        pass
    except Exception as error:
        if signals.received:  # a library that is interrupted as it loads raises an error of its own
            return _stop(INTERRUPTED, "Interrupted.")
        if isinstance(error, ProofError) or not memory.ran_out(error):
            return _of_unforeseen(error)
    # Only here has the error let go of the work's memory, of which the message needs a little.
    return _stop(BAD_INPUT, f"The memory ran out. {memory.ADVICE}")


def of_death(limit: int, how: str) -> int:
    """For a command that ended with no status of its own, under a limit of this many bytes."""
    terminal.prepare()
    terminal.show_cursor()
    return _stop(
        BAD_INPUT,
        f"The memory ran out, it seems: under a limit of {limit / 1e6:,.0f} MB, the work broke off ({how}). "
        f"{memory.ADVICE}",
    )


def _of_unforeseen(error: Exception) -> int:
    if isinstance(error, OSError):
        return _stop(BAD_INPUT, f"{error.filename or 'Input or output failed'}: {error.strerror or error}.")
    if os.environ.get("MATCHCORE_DEBUG"):
        raise error
    return _stop(
        OUR_FAULT,
        f"{own_fault(error, __version__)}\n"
        "Please report it with your input. Set MATCHCORE_DEBUG=1 to see the traceback.",
    )


def _finished(work: Callable[[], int | None]) -> int:
    try:
        return work() or ANSWER
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else ANSWER if leaving.code is None else BAD_INPUT


def _stop(status: int, message: str = "") -> int:
    if message:
        terminal.note(message)
    try:
        sys.stdout.flush()
    except OSError:
        terminal.discard(sys.stdout)
    return status
