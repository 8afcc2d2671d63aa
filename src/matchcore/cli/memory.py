"""Telling a lack of memory from a fault. Libraries report it in many ways, and some just end the process."""

import errno
import mmap
import os
import re
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

from matchcore.cli import signals
from matchcore.work import STOPPING

ADVICE = "Use a smaller game, or allow more memory."

_COMPLAINT = re.compile(
    "failed to map segment|cannot map zero-fill|cannot allocate memory|out of memory|bad_alloc|can't start new thread",
    re.IGNORECASE,
)
_LAST_BYTES = 16 << 20  # with less than this to spare, any step can fail in any way


def ran_out(error: BaseException) -> bool:
    """Whether a lack of memory caused the error. Ask while it is being handled, and so still holds that memory."""
    try:
        mmap.mmap(-1, _LAST_BYTES, access=mmap.ACCESS_COPY).close()
    except (OSError, MemoryError):
        return True
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, MemoryError) or (isinstance(cause, OSError) and cause.errno == errno.ENOMEM):
            return True
        if isinstance(cause, ImportError | RuntimeError) and _COMPLAINT.search(str(cause)):
            return True
        cause = cause.__context__
    return False


def limit() -> int | None:
    """The bytes that `ulimit -v` or `ulimit -d` allows this process. Only Linux enforces them."""
    if sys.platform != "linux":
        return None
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((each for each in limits if each != resource.RLIM_INFINITY), default=None)


def watched(command: Callable[[], int], on_death: Callable[[str], int]) -> int:
    """Run the command in a fork of this process. Both return its status, or this one what `on_death` makes of its end.

    When an allocation fails, FLINT and the C++ runtime abort, and OpenBLAS exits with the status of a verdict.
    """
    if sys.platform == "win32":
        return command()
    import socket

    ours, theirs = socket.socketpair()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, a child leaves no status
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOPPING)
    child = 0  # where no other process may start, this one does the work
    with suppress(OSError):
        if not (child := os.fork()):
            ours.close()
            _end_when_closed(theirs.fileno())
    if not child:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        status = command()
        theirs.send(bytes([status]))
        theirs.detach()  # it stays open until this process ends
        return status
    theirs.close()

    def pass_on(number: int, _frame: object) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, number)

    with ours, signals.handling(STOPPING, pass_on):
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        with suppress(BlockingIOError):
            if reported := ours.recv(1, socket.MSG_DONTWAIT):
                return reported[0]
    if code >= 0:
        return code if code - 128 in STOPPING else on_death(f"status {code}")
    crashed = -code in (signal.SIGABRT, signal.SIGBUS, signal.SIGSEGV)
    return on_death(signal.Signals(-code).name) if crashed else 128 - code


def _end_when_closed(connection: int) -> None:
    """Have SIGIO end this process if the one at the other end is killed."""
    if sys.platform != "win32":
        import fcntl

        fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
