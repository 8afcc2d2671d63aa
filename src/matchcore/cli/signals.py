"""Signals that stop a command. Their handlers last only as long as the command, and the library sets none."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from matchcore.work import STOPPING, overdue

_SECONDS_TO_TIDY = 1  # `timeout`, for one, signals both a process and its group
_GRACE_SECONDS = 0.5
_LONGEST_ALARM = min(2**31 - 1, threading.TIMEOUT_MAX)

received: list[int] = []  # the signals that have interrupted this command


@contextmanager
def interrupting() -> Iterator[None]:
    """Make SIGTERM and SIGHUP raise `KeyboardInterrupt`, as Ctrl-C does."""
    received.clear()
    deaf_until = 0.0

    def interrupt(number: int, _frame: object) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + _SECONDS_TO_TIDY
            received.append(number)
            raise KeyboardInterrupt

    with handling(STOPPING, interrupt):
        yield


def ignore_from_now() -> None:
    """For a process that has only to exit, where one more signal would print a traceback."""
    for number in STOPPING:
        signal.signal(number, signal.SIG_IGN)


class _Overdue(BaseException):
    """Not an `Exception`, which the code that it stops may catch."""


@contextmanager
def cut_off_after(seconds: float | None, doing: str) -> Iterator[None]:
    """Enforce a time limit on a user's own code, which never looks at it. Ours has stopped by then."""

    def ring(_number: int, _frame: object) -> None:
        raise _Overdue

    with handling([_ALARM] if seconds else [], ring) as handled:
        if seconds is None or not handled:
            yield
            return
        try:
            with _alarm_after(min(seconds + _GRACE_SECONDS, _LONGEST_ALARM)):
                yield
        except _Overdue:
            raise overdue(doing) from None


if sys.platform == "win32":
    _ALARM = signal.SIGABRT  # there is no alarm, so a thread feigns a signal that no key sends. It wakes no sleeper

    @contextmanager
    def _alarm_after(seconds: float) -> Iterator[None]:
        timer = threading.Timer(seconds, _thread.interrupt_main, [_ALARM])
        try:
            timer.start()
            yield
        finally:
            timer.cancel()

else:
    _ALARM = signal.SIGALRM

    @contextmanager
    def _alarm_after(seconds: float) -> Iterator[None]:
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def handling(numbers: Iterable[int], handler: Callable[[int, object], None]) -> Iterator[list[int]]:
    """Handle those of the signals that nobody else handles or, as `nohup` does, ignores. Gives their list."""
    is_main = threading.current_thread() is threading.main_thread()
    free = [each for each in numbers if signal.getsignal(each) in (signal.SIG_DFL, signal.default_int_handler)]
    before = {number: signal.signal(number, handler) for number in free if is_main}
    try:
        yield list(before)
    finally:
        for number, earlier in before.items():
            if signal.getsignal(number) is handler:
                signal.signal(number, earlier)
