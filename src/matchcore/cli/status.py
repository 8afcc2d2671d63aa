"""Exit statuses, and the one place where an exception becomes a message."""

import os
import sys
from collections.abc import Callable

from matchcore import __version__
from matchcore.cli import terminal
from matchcore.errors import InputError, ProofError

ANSWER = 0
REFUTED = 1  # the split is not in the core, or a saved proof fails
BAD_INPUT = 2
OUR_FAULT = 3
# What a shell reports for a program that SIGINT or SIGPIPE ends.
INTERRUPTED = 130
CLOSED_PIPE = 141


def of(work: Callable[[], int | None]) -> int:
    """Do the work and return its status. Whatever goes wrong ends in a message, not a traceback."""
    try:
        status = _finished(work)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _stop(INTERRUPTED, "Interrupted.")
    except BrokenPipeError:
        return _stop(CLOSED_PIPE)
    except InputError as error:
        return _stop(BAD_INPUT, str(error))
    except MemoryError:
        return _stop(BAD_INPUT, "The memory ran out. Use a smaller game, or a machine with more memory.")
    except OSError as error:
        return _stop(BAD_INPUT, f"{error.filename or 'Input or output failed'}: {error.strerror or error}.")
    except Exception as error:
        if os.environ.get("MATCHCORE_DEBUG"):
            raise
        what = str(error) if isinstance(error, ProofError) else f"{type(error).__name__}: {error}"
        return _stop(
            OUR_FAULT,
            f"This is a fault in matchcore {__version__}, and no answer is given. {what}\n"
            "Please report it with your input. Set MATCHCORE_DEBUG=1 to see the traceback.",
        )
    return status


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
        terminal.abandon(sys.stdout)
    return status
