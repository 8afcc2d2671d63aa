"""Long work: telling a listener how far it is, and stopping at a time limit."""

import atexit
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

from matchcore.errors import InputError, LimitError, option

T = TypeVar("T")
Listener = Callable[[str, int, int | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_lifted: ContextVar[float] = ContextVar("lifted", default=math.inf)  # a deadline that only searches keep
_search_share: ContextVar[float] = ContextVar("search_share", default=1.0)
_abandoned: list[threading.Event] = []

DEFAULT_SEARCH_SECONDS = 60
STOPPING = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


class OverdueError(LimitError):
    """The time limit has passed."""


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send each `progress` call inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def limited_to(seconds: float | None) -> Iterator[None]:
    """Give the block a time limit. An outer, earlier limit still holds."""
    if seconds is not None and not seconds > 0:
        raise InputError(f"The time limit is {seconds}. Give a positive number of seconds.")
    token = _deadline.set(min(_deadline.get(), math.inf if seconds is None else time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def limit_lifted() -> Iterator[None]:
    """For the work that any answer needs: only the searches in the block still stop at the time limit."""
    lifted, deadline = _lifted.set(min(_lifted.get(), _deadline.get())), _deadline.set(math.inf)
    try:
        yield
    finally:
        _deadline.reset(deadline)
        _lifted.reset(lifted)


@contextmanager
def limit_restored() -> Iterator[None]:
    """Undo `limit_lifted` for the block."""
    token = _deadline.set(min(_lifted.get(), _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    """The time until the limit: infinite without one, and 0 once it has passed."""
    return max(0.0, _deadline.get() - time.monotonic())


def heed_limit(doing: str) -> None:
    """Raise `LimitError` if the time limit has passed. For inner loops, whose steps mean nothing to a listener."""
    if not seconds_left():
        raise overdue(doing)


def overdue(doing: str) -> OverdueError:
    return OverdueError(f"The time limit passed while {doing}. Allow more seconds with {option('time_limit')}.")


def heeding(items: Iterable[T], doing: str) -> Iterator[T]:
    """The items, with `heed_limit` before each few thousand. For long runs of cheap steps."""
    rest = iter(items)
    while some := list(islice(rest, 4096)):
        heed_limit(doing)
        yield from some


def progress(doing: str, done: int = 0, total: int | None = None) -> None:
    """Report a step of long work, and raise `LimitError` if the time limit has passed."""
    heed_limit(doing)
    if listener := _listener.get():
        listener(doing, done, total)


@contextmanager
def searches_taking(share: float) -> Iterator[None]:
    """Let each search in the block take only this share of the time that it would have, as other work follows."""
    token = _search_share.set(_search_share.get() * share)
    try:
        yield
    finally:
        _search_share.reset(token)


@contextmanager
def until_time_is_up() -> Iterator[None]:
    """A search: leave the block quietly after its share of the time left, or without a limit after the default."""
    with limit_restored():
        left = seconds_left()
    with limited_to(DEFAULT_SEARCH_SECONDS if left == math.inf else max(left * _search_share.get(), 1e-9)):
        try:
            yield
        except LimitError:
            if seconds_left():
                raise


def beside(job: Callable[[], T], worth_it: bool) -> Callable[[], T]:
    """Starts the job on a thread, with no listener and no time limit, if that is worth it. Returns what awaits it."""
    if not worth_it:
        return job
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    started = pool.submit(job)
    pool.shutdown(wait=False)
    return started.result


def abandon(ended: threading.Event) -> None:
    """Go on without a thread that is slow to stop. Python waits for it at exit: tearing it down in C++ would abort."""
    _abandoned[:] = [earlier for earlier in _abandoned if not earlier.is_set()]
    _abandoned.append(ended)


def exit_without_waiting(status: int) -> None:
    """For a command that has done its work: if an abandoned thread still runs, end the process now with this status."""
    if not all(ended.is_set() for ended in _abandoned):
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(status)


@atexit.register
def _wait_for_abandoned() -> None:
    for ended in _abandoned:
        ended.wait()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_abandoned.clear)
