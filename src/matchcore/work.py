"""Long work: telling a listener how far it is, and stopping at a time limit."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from matchcore.errors import InputError, LimitError

Listener = Callable[[str, int, int | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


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


def seconds_left() -> float:
    """The time until the limit: infinite without one, and 0 once it has passed."""
    return max(0.0, _deadline.get() - time.monotonic())


def progress(doing: str, done: int = 0, total: int | None = None) -> None:
    """Report a step of long work, and raise `LimitError` if the time limit has passed."""
    if not seconds_left():
        raise LimitError(f"The time limit passed while {doing}. Allow more seconds with --time-limit.")
    if listener := _listener.get():
        listener(doing, done, total)
